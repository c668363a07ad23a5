//! The samples behind a set of tables, to which more can be added.

use super::{
    Effort, GRID_POINTS, Table,
    encoding::StoredTable,
    fast::{self, Samples},
    table::{Node, grid_db},
};
use crate::{Control, Error, design::InnerCode, error::require};

pub(crate) struct Sampling<'a> {
    codes: &'a [InnerCode],
    seed: u64,
    points: Vec<Samples>,
}

impl<'a> Sampling<'a> {
    pub fn new(codes: &'a [InnerCode], seed: u64) -> Result<Self, Error> {
        require!(
            !codes.is_empty()
                && codes.iter().all(|code| code.with_test_bits(0) == codes[0].with_test_bits(0)),
            "J",
            "tables that share samples must be of one code: give one or more that differ only in J"
        );
        Ok(Self { codes, seed, points: (0..GRID_POINTS).map(grid_db).map(Samples::new).collect() })
    }

    /// Samples what is missing for this effort, and gives a table for each code.
    pub fn tables(&mut self, effort: &Effort, control: &Control) -> Result<Vec<Table>, Error> {
        let wanted: Vec<_> = self.points.iter().zip(*effort).collect();
        self.points = fast::extend(self.codes, &wanted, self.seed, control)?;
        let table = |(index, &code): (usize, &InnerCode)| {
            let node = |point: &Samples| {
                (point.batches, point.words, Node::new(code, point.snr_db, &point.estimates(index)))
            };
            // Going through the stored form makes a fresh table equal to a reloaded one.
            StoredTable::new(code, self.seed, self.points.iter().map(node)).into_table()
        };
        self.codes.iter().enumerate().map(table).collect()
    }
}
