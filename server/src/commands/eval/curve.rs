//! `eval --curve`

use fec_model::{
    estimate::Estimator,
    report::{self, Conditions},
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
    evaluation::{Evaluation, Tables},
};

const STEP_DB: f64 = 0.1;

/// The curve ends at the lowest target that may be set, as tables resolve no more.
const LOWEST_FER: f64 = 1e-20;

#[derive(Serialize)]
struct WithCurve<'a> {
    #[serde(flatten)]
    evaluation: &'a Evaluation,
    curve: &'a [Map<String, Value>],
}

/// Prints the four error rates against one measure of the channel.
pub fn print(
    evaluation: &Evaluation,
    conditions: &Conditions,
    axis: Axis,
    tables: Tables,
    format: &Format,
) -> Result<(), Error> {
    let design = evaluation.report.design;
    let table = design.inner().map(tables).transpose()?;
    let estimator = Estimator::new(design, table.as_ref(), conditions.link_ber)?;
    let in_units = |(snr_db, cer)| {
        let rates = Metric::ALL.map(|metric| metric.at_cer(cer, &design, conditions.pcs_codewords));
        (axis.at_snr(snr_db, design.rate()), rates)
    };
    let resolved = |&(_, cer): &(f64, f64)| Metric::Fer.at_cer(cer, &design, 1) >= Some(LOWEST_FER);
    let points: Vec<_> =
        report::curve(&estimator, STEP_DB).into_iter().take_while(resolved).map(in_units).collect();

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
        let (link, codewords) = (rate(conditions.link_ber), conditions.pcs_codewords);
        let table = readable::table(0, [header].into_iter().chain(rows));
        format!(
            "{design}\nLink BER {link}; the FLR is for {codewords} codewords interleaved by \
             the PCS.\n\n{table}"
        )
    })
}
