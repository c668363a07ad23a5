use super::*;
use crate::{estimate::Estimator, reference, units::Metric};

#[test]
fn meets_the_separate_simulator() {
    for (design, link, row) in reference::links() {
        let Some(key) = SampleKey::of(&design, &link) else { continue };
        let sample = Sample::on_demand(&key, &Control::default()).unwrap();
        let estimator = Estimator::on_link(design, (&sample).into(), &link).unwrap();
        let found = estimator.required(Metric::Fer, 1e-13).unwrap();
        assert!((found.snr_db - row["required_snr_db"].as_f64().unwrap()).abs() < 0.04, "{row}: {found:?}");
    }
}
