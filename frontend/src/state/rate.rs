//! The rates that have a shipped front.

use std::fmt;

use fec_model::search::{Query, RATES};

/// One of [`RATES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rate(usize);

impl Rate {
    /// Every rate, in rising order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..RATES.len()).map(Self)
    }

    /// The lowest and the highest rate.
    pub fn range() -> (f64, f64) {
        (RATES[0], RATES[RATES.len() - 1])
    }

    /// The shipped rate whose window holds `rate`.
    pub fn holding(rate: f64) -> Option<Self> {
        Self::all().find(|each| in_window(&Query { rate: each.value(), ..Query::default() }, rate))
    }

    /// The middle of its window.
    pub fn value(self) -> f64 {
        RATES[self.0]
    }
}

/// Whether `query` admits a design of this rate.
pub fn in_window(query: &Query, rate: f64) -> bool {
    (rate - query.rate).abs() <= query.rate_tolerance + 1e-12
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2}", self.value())
    }
}
