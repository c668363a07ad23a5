//! A cache of the electrical links' effect on each outer code, which the searches share between all inner codes.

use std::sync::OnceLock;

use crate::{
    Error,
    design::{Design, OuterCode},
    estimate::{Estimator, Evidence},
    link::Link,
    weights::Table,
};

const SYMBOL_BITS: u32 = OuterCode::DEFAULT_SYMBOL_BITS;

/// What the electrical links do to the words of each outer code with 10-bit symbols.
pub(crate) struct LinkErrorCache {
    link: Link,
    by_code: Vec<OnceLock<Result<Vec<f64>, Error>>>,
}

impl LinkErrorCache {
    /// `link` has an ideal line.
    pub fn new(link: Link) -> Self {
        let codes = (OuterCode::MAX_RADIUS as usize + 1) << SYMBOL_BITS;
        Self { link, by_code: (0..codes).map(|_| OnceLock::new()).collect() }
    }

    /// Pr(a word is lost | y errors from the line), from y = 0 to T + 1.
    pub fn of(&self, outer: OuterCode) -> Result<&[f64], Error> {
        let compute = || {
            let alone = Estimator::on_link(Design::new(outer, None, 1)?, Evidence::default(), &self.link)?;
            Ok(alone.lost_given().to_vec())
        };
        let index = outer.radius() << SYMBOL_BITS | outer.length();
        self.by_code[index as usize].get_or_init(compute).as_deref().map_err(Error::clone)
    }

    /// The estimator of a design with the table's code.
    pub fn estimator<'a>(&self, design: Design, table: &'a Table) -> Result<Estimator<'a>, Error> {
        Ok(Estimator::on_table(design, table, &self.link, self.of(design.outer())?))
    }
}
