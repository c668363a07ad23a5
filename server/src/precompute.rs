//! Builds the shipped database: every table of a space, then rounds of searching and re-estimating
//! until every member of every front rests on fresh samples.
//!
//! Each round's plan is stored before its work starts, and each code is stored as it ends. So a run
//! can be killed at any moment, and its resumption gives the same results as an unbroken run.

#[cfg(test)]
mod tests;

use std::{
    cell::RefCell,
    collections::HashMap,
    path::{Path, PathBuf},
};

use fec_model::{
    Control,
    design::InnerCode,
    search::{Family, Front, Query, Refinement, search},
    weights::Table,
};
use rayon::prelude::*;

use crate::{
    error::Error,
    store::{Database, DatabaseError, Kind},
};

/// A table's seed is the run's seed, shifted left by this many bits, plus its round.
const ROUND_SHIFT: u32 = 8;
const MAX_ROUNDS: u64 = 1 << ROUND_SHIFT;

/// A callback that gets the name of a stage, the steps done, and the steps in all.
pub type Progress<'a> = &'a dyn Fn(&str, usize, usize);

/// One run, on one file.
pub struct Precomputation {
    path: PathBuf,
    database: RefCell<Database>,
    seed: u32,
    /// The limits that every front shares.
    space: Query,
    rates: Vec<f64>,
}

impl Precomputation {
    /// Opens or creates the file. One that was begun with another seed is refused.
    pub fn open(path: &Path, seed: u32, space: Query, rates: &[f64]) -> Result<Self, Error> {
        let database = RefCell::new(Database::open(path).map_err(|error| failure(path, &error))?);
        let run = Self { path: path.into(), database, seed, space, rates: rates.into() };
        match run.fact("seed")? {
            Some(found) if found != seed.to_string() => Err(Error::Input(format!(
                "{} was begun with seed {found}: give --seed {found} to resume it, or another --output",
                path.display()
            ))),
            None if !run.with(|database| database.keys(Kind::Table))?.is_empty() => {
                Err(Error::Input(format!(
                    "{} holds results that precompute did not make: give another --output",
                    path.display()
                )))
            }
            _ => Ok(run),
        }
    }

    /// Runs or resumes the precomputation. Returns the file's metadata.
    pub fn run(&self, progress: Progress) -> Result<Vec<(&'static str, String)>, Error> {
        let mut codes = self.space.inner_codes();
        codes.retain(|variants| self.space.covers(variants[0]));
        if self.fact("round")?.is_none() {
            self.begin_round(0, &Refinement::first_pass(&codes))?;
        }
        while let Some(plan) = self.fact("plan")?.filter(|plan| !plan.is_empty()) {
            let round =
                self.fact("round")?.and_then(|round| round.parse().ok()).filter(|&round| round < MAX_ROUNDS);
            let (round, plan) = round.zip(serde_json::from_str(&plan).ok()).ok_or_else(|| {
                Error::System(format!(
                    "{} holds no usable plan: delete it and start again",
                    self.path.display()
                ))
            })?;
            self.sample(&codes, round, &plan, progress)?;

            let blobs = self.blobs(&codes)?;
            let tables = |code: &InnerCode| Table::from_bytes(blobs.get(code).map_or(&[], Vec::as_slice));
            let fronts = self.fronts(&tables, round, progress)?;
            let next = Refinement::plan(&fronts, &tables, |table| round_of(table) > 0)?;
            if next.is_empty() {
                self.publish(
                    &fronts,
                    blobs.keys().map(tables).map(|table| Ok(table?.words())).sum::<Result<_, Error>>()?,
                )?;
            } else {
                self.begin_round(round + 1, &next)?;
            }
        }
        self.with(|database| database.compact())?;
        let fact = |key| Ok((key, self.fact(key)?.unwrap_or_default()));
        ["model_version", "seed", "round", "words_sampled", "designs_searched"]
            .into_iter()
            .map(fact)
            .collect()
    }

    fn begin_round(&self, round: u64, plan: &Refinement) -> Result<(), Error> {
        let (seed, round, plan) = (self.seed.to_string(), round.to_string(), serde_json::to_string(plan)?);
        self.with(|database| database.write(&[], &[("seed", &seed), ("round", &round), ("plan", &plan)]))
    }

    /// Samples the planned codes that this round has not reached yet.
    fn sample(
        &self,
        codes: &[Vec<InnerCode>],
        round: u64,
        plan: &Refinement,
        progress: Progress,
    ) -> Result<(), Error> {
        let mut due = Vec::new();
        for variants in codes.iter().filter(|variants| plan.takes(variants[0])) {
            let stored = self.with(|database| database.get(Kind::Table, &variants[0].key()))?;
            if stored
                .map(|bytes| Table::from_bytes(&bytes))
                .transpose()?
                .is_none_or(|table| round_of(&table) < round)
            {
                due.push(variants);
            }
        }
        let stage = if round == 0 { "Tables".into() } else { format!("Re-estimation {round}") };
        let seed = u64::from(self.seed) << ROUND_SHIFT | round;
        let space = &self.space;
        let (total, mut done) = (due.len(), 0);
        progress(&stage, done, total);
        for wave in due.chunks(8 * rayon::current_num_threads()) {
            let sampled = wave.par_iter().map(|variants| plan.tables(space, variants, seed));
            let tables = sampled.collect::<Result<Vec<_>, _>>()?.concat();
            self.store(Kind::Table, tables.iter().map(|table| (table.code().key(), table.to_bytes())), &[])?;
            done += wave.len();
            progress(&stage, done, total);
        }
        Ok(())
    }

    fn blobs(&self, codes: &[Vec<InnerCode>]) -> Result<HashMap<InnerCode, Vec<u8>>, Error> {
        let blob = |&code: &InnerCode| {
            Ok((code, self.with(|db| db.get(Kind::Table, &code.key()))?.unwrap_or_default()))
        };
        codes.iter().flatten().map(blob).collect()
    }

    /// For each rate, a front for each of [`Family::ALL`].
    fn fronts(
        &self,
        tables: fec_model::search::Tables,
        round: u64,
        progress: Progress,
    ) -> Result<Vec<Front>, Error> {
        let stage = format!("Search {}", round + 1);
        let (space, mut fronts) = (&self.space, Vec::new());
        for (done, &rate) in self.rates.iter().enumerate() {
            progress(&stage, done, self.rates.len());
            let front = |family: Family| {
                let Query { scheme, outer, rate_tolerance, .. } = family.query(rate);
                search(
                    &Query { rate, rate_tolerance, scheme, outer, ..space.clone() },
                    tables,
                    &Control::default(),
                )
            };
            let (kp4, (bicm, mlc)) = rayon::join(
                || front(Family::Kp4),
                || rayon::join(|| front(Family::Bicm), || front(Family::Mlc)),
            );
            let (bicm, mlc) = (bicm?, mlc?);
            fronts.extend([Front::of_both_schemes(&mlc, &bicm), kp4?, bicm, mlc]);
        }
        progress(&stage, self.rates.len(), self.rates.len());
        Ok(fronts)
    }

    fn publish(&self, fronts: &[Front], words: u64) -> Result<(), Error> {
        let named = fronts.iter().zip(Family::ALL.iter().cycle());
        let blobs = named.map(|(front, family)| (family.key(front.query.rate), front.to_bytes()));
        let designs: u64 = fronts.iter().step_by(Family::ALL.len()).map(|front| front.designs).sum();
        let (words, designs) = (words.to_string(), designs.to_string());
        self.store(
            Kind::Front,
            blobs,
            &[("plan", ""), ("words_sampled", &words), ("designs_searched", &designs)],
        )
    }

    fn store(
        &self,
        kind: Kind,
        blobs: impl Iterator<Item = (String, Vec<u8>)>,
        facts: &[(&str, &str)],
    ) -> Result<(), Error> {
        let blobs: Vec<_> = blobs.collect();
        let rows: Vec<_> = blobs.iter().map(|(key, bytes)| (kind, key.as_str(), bytes.as_slice())).collect();
        self.with(|database| database.write(&rows, facts))
    }

    fn fact(&self, key: &str) -> Result<Option<String>, Error> {
        self.with(|database| database.meta(key))
    }

    fn with<T>(&self, work: impl FnOnce(&mut Database) -> Result<T, DatabaseError>) -> Result<T, Error> {
        let mut database = self.database.borrow_mut();
        work(&mut database).map_err(|error| failure(&self.path, &error))
    }
}

fn round_of(table: &Table) -> u64 {
    table.seed() % MAX_ROUNDS
}

fn failure(path: &Path, error: &DatabaseError) -> Error {
    Error::System(format!("{} {error}", path.display()))
}
