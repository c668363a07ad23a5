//! Runs the estimator, and remembers recent results so that an edit recomputes only its own design.

use std::collections::BTreeMap;
use std::sync::Arc;

use fec_model::Error;
use fec_model::design::Design;
use fec_model::estimate::Estimator;
use fec_model::report::{self, Conditions, Report};
use leptos::prelude::*;

use super::{Data, Load};
use crate::format;

/// The distance between the points of an error-rate curve, in dB.
const CURVE_STEP_DB: f64 = 0.1;
/// A cache starts afresh once it holds this many results.
const CAPACITY: usize = 2000;

/// (SNR in dB, CER), by rising SNR.
pub type Curve = Arc<Vec<(f64, f64)>>;

/// Results by design and by their other inputs as text.
type Cache<T> = StoredValue<BTreeMap<(Design, String), T>>;

#[derive(Clone, Copy)]
pub(super) struct Results {
    reports: Cache<Report>,
    curves: Cache<Curve>,
}

impl Results {
    pub(super) fn new() -> Self {
        Self { reports: StoredValue::default(), curves: StoredValue::default() }
    }
}

fn cached<T: Clone + Send + Sync + 'static>(
    cache: Cache<T>,
    key: (Design, String),
    compute: impl FnOnce() -> Load<T>,
) -> Load<T> {
    if let Some(known) = cache.read_value().get(&key) {
        return Load::Ready(known.clone());
    }
    let result = compute();
    if let Load::Ready(value) = &result {
        let mut cache = cache.write_value();
        if cache.len() >= CAPACITY {
            cache.clear();
        }
        cache.insert(key, value.clone());
    }
    result
}

fn loaded<T>(result: Result<T, Error>) -> Load<T> {
    result.map_err(format::explained).into()
}

impl Data {
    /// What `ask` gets from the estimator of `design`.
    pub fn estimate<T>(
        self,
        design: Design,
        link_ber: f64,
        ask: impl FnOnce(&Estimator) -> Result<T, Error>,
    ) -> Load<T> {
        self.table(&design).and_then(|table| {
            loaded(Estimator::new(design, table.as_deref(), link_ber).and_then(|estimator| ask(&estimator)))
        })
    }

    /// The figures of `design`, the same as `eval` gives.
    pub fn report(self, design: Design, conditions: Conditions) -> Load<Report> {
        cached(self.results.reports, (design, format!("{conditions:?}")), || {
            self.table(&design).and_then(|table| loaded(Report::new(design, table.as_deref(), &conditions)))
        })
    }

    /// The error-rate curve of `design`.
    pub fn curve(self, design: Design, link_ber: f64) -> Load<Curve> {
        cached(self.results.curves, (design, link_ber.to_string()), || {
            self.estimate(design, link_ber, |estimator| Ok(Arc::new(report::curve(estimator, CURVE_STEP_DB))))
        })
    }
}
