//! Runs the estimator, and remembers recent results so that an edit recomputes only its own design.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Arc;

use fec_model::Error;
use fec_model::design::Design;
use fec_model::estimate::{Estimator, Evidence};
use fec_model::link::Link;
use fec_model::report::{self, Report, Scenario};
use fec_model::sampled::Sample;
use fec_model::weights::Table;
use leptos::prelude::*;

use super::{Data, Load};
use crate::format;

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

/// The table and the sample that the figures of a design on a link need.
struct Basis {
    /// If there is also a sample, the table gives the ideal link that the penalty is measured against.
    table: Option<Arc<Table>>,
    sample: Option<Arc<Sample>>,
}

impl Basis {
    fn evidence(&self) -> Evidence<'_> {
        Evidence::new(self.table.as_deref(), self.sample.as_deref())
    }

    /// The cache key for these inputs. It changes with each round of the sample.
    fn name(&self, inputs: &dyn Debug) -> String {
        format!("{inputs:?} {:?}", self.sample.as_ref().map(|sample| (sample.rounds(), sample.goal())))
    }
}

impl Data {
    fn basis(self, design: &Design, link: &Link) -> Load<Basis> {
        loaded(link.method(design)).and_then(|_| {
            // Both are asked for before either is waited for.
            let (table, sample) = (self.table(design), self.sample(design, link));
            table.and_then(|table| sample.map(|rounds| Basis { table, sample: rounds.map(|it| it.sample) }))
        })
    }

    /// What `ask` gets from the estimator of `design` on `link`.
    pub fn estimate<T>(
        self,
        design: Design,
        link: Link,
        ask: impl FnOnce(&Estimator) -> Result<T, Error>,
    ) -> Load<T> {
        self.basis(&design, &link).and_then(|basis| {
            loaded(Estimator::on_link(design, basis.evidence(), &link).and_then(|estimator| ask(&estimator)))
        })
    }

    /// The figures of `design`. Once any sample is final, they are the same as `eval` gives.
    pub fn report(self, design: Design, scenario: Scenario) -> Load<Report> {
        let (basis, of_line) = (self.basis(&design, &scenario.link), self.line_sample(&scenario));
        // Only the penalty needs the ideal link's sample, so the report does not wait for it.
        let of_ideal = self.ideal_sample(&design, &scenario.link);
        let of_ideal = of_ideal.ready().and_then(Option::as_ref).map(|rounds| &*rounds.sample);
        basis.and_then(|basis| {
            of_line.and_then(|of_line| {
                let of_line = of_line.as_ref().map(|rounds| &*rounds.sample);
                let name =
                    basis.name(&(scenario, [of_line, of_ideal].map(|sample| sample.map(Sample::rounds))));
                let evidence = basis.evidence().with_line_sample(of_line).with_ideal_sample(of_ideal);
                cached(self.results.reports, (design, name), || {
                    loaded(Report::evaluate(design, evidence, &scenario))
                })
            })
        })
    }

    /// The error-rate curve of `design` on `link`.
    pub fn curve(self, design: Design, link: Link) -> Load<Curve> {
        self.basis(&design, &link).and_then(|basis| {
            cached(self.results.curves, (design, basis.name(&link)), || {
                let estimator = Estimator::on_link(design, basis.evidence(), &link);
                loaded(estimator.and_then(|estimator| report::outline(&estimator)).map(Arc::new))
            })
        })
    }
}
