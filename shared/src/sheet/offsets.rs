//! How far measured points lie from the model: the implementation loss.

use serde::Serialize;

use super::{Points, Series};
use crate::{
    estimate::Estimator,
    report::OperatingPoint,
    units::{Axis, Metric},
};

/// Above this FER the union bound M·CER overstates it by 5% or more.
const LOOSE_FER: f64 = 0.1;

/// A measured point beside the model.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Offset {
    /// The label of its series, which may be empty.
    pub label: String,
    /// Its x as an SNR, Es/σ², at the design's rate and on its line.
    pub snr_db: Option<f64>,
    /// The metric of `value`.
    pub metric: Metric,
    /// The measured error rate.
    pub value: f64,
    /// The model's error rate at that SNR.
    pub estimate: Option<f64>,
    /// `snr_db` minus the SNR at which the model gives `value`. Positive is worse than the model.
    pub offset_db: Option<f64>,
    /// The standard error of `offset_db` from the model's sampling. It leaves out the measurement's, which is unknown.
    pub offset_std_db: Option<f64>,
    /// Why a figure is missing, or is to be read with care.
    pub note: Option<&'static str>,
}

impl Offset {
    fn new(estimator: &Estimator, axis: Axis, series: &Series, (x, value): (f64, f64)) -> Self {
        let (design, metric) = (estimator.design(), series.metric);
        let snr_db = OperatingPoint::new(axis, x).snr_db(estimator);
        let at =
            |snr_db| estimator.rate(metric, snr_db).ok().flatten().filter(|_| estimator.is_resolved(snr_db));
        let found = if value < 1.0 { estimator.required(metric, value).ok() } else { None };
        let required = found.filter(|required| at(required.snr_db).is_some());
        let estimate = snr_db.and_then(at);
        let is_loose = metric == Metric::Fer && design.outer_words() > 1 && value > LOOSE_FER;
        let is_too_high =
            metric == Metric::Ber && metric.at_cer(metric.to_cer(value, &design, 1), &design, 1).is_none();
        let note = match (snr_db, required) {
            (None, _) => Some("no SNR gives this pre-FEC BER on this line"),
            (_, None) if value >= 1.0 => Some("an error rate of 1 fixes no SNR"),
            (_, None) if is_too_high => Some("the model's post-FEC BER does not hold at so high a FER"),
            (_, None) => Some("the model does not reach or resolve this error rate"),
            _ if is_loose => Some("the model's FER is a union bound, so this offset is a little too low"),
            _ if estimate.is_none() => Some("at this SNR the model's error rate is outside its range"),
            _ => None,
        };
        let pair = snr_db.zip(required);
        Self {
            label: series.label.clone(),
            snr_db,
            metric,
            value,
            estimate,
            offset_db: pair.map(|(snr_db, required)| snr_db - required.snr_db),
            offset_std_db: pair.map(|(_, required)| required.std_db),
            note,
        }
    }
}

impl Points {
    /// Compares each point with the model of one design on one link, series by series.
    ///
    /// ```
    /// use fec_model::{estimate::Estimator, sheet::read_points};
    /// let kp4 = Estimator::new("kp4".parse()?, None, 0.0)?;
    /// let points = read_points(b"snr_db,fer\n18.25,1e-13")?;
    /// let loss_db = points.offsets(&kp4).next().and_then(|point| point.offset_db);
    /// assert!(loss_db.is_some_and(|loss_db| (loss_db - 0.5).abs() < 0.01));
    /// # Ok::<(), fec_model::Error>(())
    /// ```
    pub fn offsets<'a>(&'a self, estimator: &'a Estimator) -> impl Iterator<Item = Offset> {
        self.series.iter().flat_map(move |series| {
            series.points.iter().map(move |&point| Offset::new(estimator, self.axis, series, point))
        })
    }

    /// What the offsets assume of the measurement, beyond what the file says.
    pub fn assumptions(&self, estimator: &Estimator) -> Vec<String> {
        let design = estimator.design();
        let (words, has_fer) =
            (design.outer_words(), self.series.iter().any(|series| series.metric == Metric::Fer));
        let frames = (has_fer && words > 1).then(|| {
            format!("a FER counts frames of {words} outer words; if yours counts single words, name it cer")
        });
        let axis = match self.axis {
            Axis::Snr => Some("the SNR is Es/σ²; if yours is Es/N0, 3.01 dB less, name it esn0_db".into()),
            Axis::EbN0 => Some(format!("Eb/N0 is taken at the design's rate, {:.4}", design.rate())),
            _ => None,
        };
        axis.into_iter().chain(frames).collect()
    }
}
