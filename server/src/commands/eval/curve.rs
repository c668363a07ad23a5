//! `eval --curve`: lists a design's error rates against the channel.

use fec_model::{
    estimate::Estimator,
    link::Method,
    report,
    units::{Axis, Metric},
};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::{
    commands::{
        output::Format,
        readable::{self, fixed, rate},
    },
    error::Error,
    evaluation::{Evaluation, OwnedEvidence, Source},
};

/// The curve ends at the lowest target that may be set, as tables resolve no more.
const LOWEST_FER: f64 = 1e-20;

#[derive(Serialize)]
struct WithCurve<'a> {
    #[serde(flatten)]
    evaluation: &'a Evaluation,
    curve: &'a [Map<String, Value>],
}

/// Prints the four error rates against one measure of the channel.
pub fn print(evaluation: &Evaluation, axis: Axis, source: &dyn Source, format: &Format) -> Result<(), Error> {
    let (design, link) = (evaluation.report.design, evaluation.report.link());
    let gathered = OwnedEvidence::new(design, &evaluation.report.scenario(), source)?;
    let estimator = Estimator::on_link(design, gathered.evidence(), &link)?;
    let in_units = |(snr_db, cer)| {
        let rate = |metric| estimator.rate_with_cer(metric, snr_db, cer).ok().flatten();
        Ok((estimator.on_axis(axis, snr_db)?, Metric::ALL.map(rate)))
    };
    let resolved = |&(snr_db, cer): &(f64, f64)| {
        Metric::Fer.at_cer(cer, &design, 1) >= Some(LOWEST_FER) && estimator.is_resolved(snr_db)
    };
    let points = report::curve(&estimator, report::CURVE_STEP_DB).into_iter().take_while(resolved);
    let points = points.map(in_units).collect::<Result<Vec<_>, Error>>()?;

    // These names let the page read the file back as an overlay.
    let x_name = if axis == Axis::PreFecBer { "pre_fec_ber".into() } else { format!("{}_db", axis.name()) };
    let object = |&(x, rates): &(f64, [Option<f64>; 4])| {
        let rates =
            Metric::ALL.into_iter().zip(rates).map(|(metric, value)| (metric.name().into(), value.into()));
        [(x_name.clone(), x.into())].into_iter().chain(rates).collect()
    };
    let curve: Vec<_> = points.iter().map(object).collect();
    format.print(&WithCurve { evaluation, curve: &curve }, &curve, || {
        let header =
            [axis.label()].into_iter().chain(Metric::ALL.map(Metric::label)).map(Into::into).collect();
        let rows = points.iter().map(|&(x, rates)| {
            let x = if axis == Axis::PreFecBer { rate(x) } else { fixed(x, 2) };
            [x].into_iter().chain(rates.map(rate)).collect()
        });
        let table = readable::table(0, [header].into_iter().chain(rows));
        let sampled = estimator.method() == Method::Sampled;
        format!(
            "{design}\nLink: {link}. The FLR is for {} codewords interleaved by the PCS.{}\n\n{table}",
            link.pcs_codewords,
            if sampled { " The curve ends where its sampling error becomes too large." } else { "" }
        )
    })
}
