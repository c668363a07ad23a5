//! Runs races over every inner code, or over RS alone, on all cores.
//!
//! The races share each table and the laws that come from it. Threads share the records, which only
//! prune: a design is dropped for one that is strictly better, so the winners do not depend on timing.

use std::sync::{Mutex, PoisonError};

use super::{
    bound::CerBound,
    descent::{Descent, Judge},
    race::{Found, Race, Records},
    space::{Mould, Region},
};
use crate::{
    Control, Error,
    control::try_map,
    design::{InnerCode, OuterCode, Transceiver},
    report::Scenario,
    search::{Losses, Tables},
};

/// First looks, each as the least gain in dB that it heeds and the inner codes that it covers.
/// They set records near the final ones, so that few designs are solved only to be beaten.
const SCOUTS: [(f64, usize); 2] = [(0.2, 48), (0.02, 128)];
/// Short codes go first, some at a time: they set the records that dismiss the long ones.
const WAVE: usize = 32;

/// Races under way.
pub(super) struct Sweep<'a> {
    races: &'a [Race],
    scenario: Scenario,
    control: &'a Control,
    /// For each race.
    standings: Mutex<Vec<Standing>>,
}

#[derive(Clone, Default)]
struct Standing {
    records: Records,
    found: Vec<Found>,
}

impl<'a> Sweep<'a> {
    pub fn new(races: &'a [Race], scenario: Scenario, control: &'a Control) -> Self {
        Self { races, scenario, control, standings: Mutex::new(vec![Standing::default(); races.len()]) }
    }

    /// Enters RS alone with M = 1. A larger M loses no fewer words, and is longer.
    pub fn alone(&self, transceiver: Transceiver) -> Result<(), Error> {
        let mould = Mould::of(None);
        let radii: Vec<u32> = (1..=OuterCode::MAX_RADIUS).collect();
        self.control.plan(radii.len());
        for least_gain_db in [SCOUTS[0].0, 0.0] {
            try_map(&radii, |&radius| {
                if least_gain_db > 0.0 { self.control.check() } else { self.control.step() }?;
                let of_radius = |race: &Race| {
                    let region = race.space.region(&mould)?;
                    (region.radii.0..=region.radii.1)
                        .contains(&radius)
                        .then_some(Region { radii: (radius, radius), ..region })
                };
                let regions: Vec<_> = self.races.iter().map(of_radius).collect();
                self.enter(&mould, &regions, Judge::Alone(transceiver), least_gain_db)
            })?;
        }
        Ok(())
    }

    /// Enters every design with one of these inner codes, each given as its variants in J.
    /// The scenario's line is ideal.
    pub fn concatenated(&self, codes: &[Vec<InnerCode>], tables: Tables) -> Result<(), Error> {
        let is_wanted = |variants: &&Vec<InnerCode>| {
            let mould = Mould::of(variants.first().copied());
            self.races.iter().any(|race| race.space.region(&mould).is_some())
        };
        let codes: Vec<_> = codes.iter().filter(is_wanted).collect();
        let losses = Losses::new(self.scenario.link);
        let passes = SCOUTS.into_iter().chain([(0.0, codes.len())]);
        let passes: Vec<_> = passes.map(|(gain, count)| (gain, &codes[..count.min(codes.len())])).collect();
        self.control.plan(passes.iter().map(|pass| pass.1.len()).sum());
        for (least_gain_db, codes) in passes {
            for wave in codes.chunks(WAVE) {
                try_map(wave, |variants| {
                    self.control.step()?;
                    variants.iter().try_for_each(|code| self.enter_code(code, tables, &losses, least_gain_db))
                })?;
            }
        }
        Ok(())
    }

    /// The winners of each race.
    pub fn finish(self) -> Vec<Vec<Found>> {
        let standings = self.standings.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.races.iter().zip(standings).map(|(race, standing)| race.winners(standing.found)).collect()
    }

    fn enter_code(
        &self,
        code: &InnerCode,
        tables: Tables,
        losses: &Losses,
        least_gain_db: f64,
    ) -> Result<(), Error> {
        let mould = Mould::of(Some(*code));
        let regions: Vec<_> = self.races.iter().map(|race| race.space.region(&mould)).collect();
        let Some(max_radius) = regions.iter().flatten().map(|region| region.radii.1).max() else {
            return Ok(());
        };
        let table = tables(code)?;
        let judge = Judge::Table(CerBound::new(&table, losses, max_radius));
        self.enter(&mould, &regions, judge, least_gain_db)
    }

    /// Explores a region for each race that has one.
    fn enter(
        &self,
        mould: &Mould,
        regions: &[Option<Region>],
        mut judge: Judge,
        least_gain_db: f64,
    ) -> Result<(), Error> {
        let standings = || self.standings.lock().unwrap_or_else(PoisonError::into_inner);
        for (index, (race, region)) in self.races.iter().zip(regions).enumerate() {
            let Some(region) = *region else { continue };
            let records = &mut standings()[index].records.clone();
            let (scenario, judge, found) = (&self.scenario, &mut judge, Vec::new());
            let mut descent = Descent { race, scenario, mould, judge, records, least_gain_db, found };
            descent.explore(region)?;
            let (found, standing) = (race.winners(descent.found), &mut standings()[index]);
            found.iter().for_each(|one| standing.records.insert(one));
            standing.found.extend(found);
        }
        Ok(())
    }
}
