//! Runs objectives over every inner code, or over RS alone, on all cores.
//!
//! The objectives share each table and the laws that come from it. Threads share the incumbents, which only
//! prune: a design is dropped for one that is strictly better, so the winners do not depend on timing.

use std::sync::{Mutex, PoisonError};

use super::{
    Incumbents, Objective, Solution, Tables,
    bound::CerBound,
    branch::{BranchAndBound, Evaluator, SOLVER_SLACK_DB},
    losses::Losses,
    space::{InnerShape, Region},
};
use crate::{
    Control, Error,
    control::try_map,
    design::{InnerCode, OuterCode, Transceiver},
    report::Scenario,
};

/// Quick passes, each as the least gain in dB that it heeds and the inner codes that it covers.
/// They set incumbents near the final ones, so that few designs are solved only to be beaten.
const FIRST_PASSES: [(f64, usize); 2] = [(0.2, 48), (0.02, 128)];
/// Short codes go first, some at a time: they set the incumbents that dismiss the long ones.
const WAVE: usize = 32;

/// Objectives under way.
pub(crate) struct Run<'a> {
    objectives: &'a [Objective],
    scenario: Scenario,
    control: &'a Control,
    /// For each objective.
    found: Vec<(Incumbents, Mutex<Vec<Solution>>)>,
}

impl<'a> Run<'a> {
    pub fn new(objectives: &'a [Objective], scenario: Scenario, control: &'a Control) -> Self {
        let found =
            objectives.iter().map(|objective| (Incumbents::new(objective.by_latency), Mutex::default()));
        Self { objectives, scenario, control, found: found.collect() }
    }

    /// Enters RS alone with M = 1. A larger M loses no fewer words, and is longer.
    pub fn alone(&self, transceiver: Transceiver) -> Result<(), Error> {
        let shape = InnerShape::alone(transceiver);
        let radii: Vec<u32> = (1..=OuterCode::MAX_RADIUS).collect();
        self.control.plan(radii.len());
        for least_gain_db in [FIRST_PASSES[0].0, 0.0] {
            try_map(&radii, |&radius| {
                if least_gain_db > 0.0 { self.control.check() } else { self.control.step() }?;
                let of_radius = |objective: &Objective| {
                    let region = objective.space.region(&shape)?;
                    (region.radii.0..=region.radii.1)
                        .contains(&radius)
                        .then_some(Region { radii: (radius, radius), ..region })
                };
                let regions: Vec<_> = self.objectives.iter().map(of_radius).collect();
                self.enter(&shape, &regions, Evaluator::Alone(transceiver), least_gain_db)
            })?;
        }
        Ok(())
    }

    /// Enters every design with one of these inner codes, each given as its variants in J.
    /// The scenario's line is ideal.
    pub fn concatenated(&self, codes: &[Vec<InnerCode>], tables: Tables) -> Result<(), Error> {
        let is_wanted = |variants: &&Vec<InnerCode>| {
            let shape = self.shape(variants.first().copied());
            self.objectives.iter().any(|objective| objective.space.region(&shape).is_some())
        };
        let codes: Vec<_> = codes.iter().filter(is_wanted).collect();
        let losses = Losses::new(self.scenario.link);
        let passes = FIRST_PASSES.into_iter().chain([(0.0, codes.len())]);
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

    /// The winners of each objective. Those of a front are a superset of it, in no order.
    pub fn finish(self) -> Vec<Vec<Solution>> {
        let winners = |(objective, (incumbents, found)): (&Objective, (Incumbents, Mutex<_>))| {
            still_standing(objective, &incumbents, found.into_inner().unwrap_or_else(PoisonError::into_inner))
        };
        self.objectives.iter().zip(self.found).map(winners).collect()
    }

    /// The objectives of one run count the pad bit alike.
    fn shape(&self, inner: Option<InnerCode>) -> InnerShape {
        InnerShape::of(inner, self.objectives.iter().all(|objective| objective.space.charge_pad))
    }

    fn enter_code(
        &self,
        code: &InnerCode,
        tables: Tables,
        losses: &Losses,
        least_gain_db: f64,
    ) -> Result<(), Error> {
        let shape = self.shape(Some(*code));
        let regions: Vec<_> =
            self.objectives.iter().map(|objective| objective.space.region(&shape)).collect();
        let Some(max_radius) = regions.iter().flatten().map(|region| region.radii.1).max() else {
            return Ok(());
        };
        let table = tables(code)?;
        let evaluator = Evaluator::Table(CerBound::new(&table, losses, max_radius));
        self.enter(&shape, &regions, evaluator, least_gain_db)
    }

    /// Explores a region for each objective that has one.
    fn enter(
        &self,
        shape: &InnerShape,
        regions: &[Option<Region>],
        mut evaluator: Evaluator,
        least_gain_db: f64,
    ) -> Result<(), Error> {
        for ((objective, region), (incumbents, all)) in self.objectives.iter().zip(regions).zip(&self.found) {
            let Some(region) = *region else { continue };
            let (scenario, evaluator, found) = (&self.scenario, &mut evaluator, Vec::new());
            let mut search =
                BranchAndBound { objective, scenario, shape, evaluator, incumbents, least_gain_db, found };
            search.explore(region)?;
            let found = still_standing(objective, incumbents, search.found);
            all.lock().unwrap_or_else(PoisonError::into_inner).extend(found);
        }
        Ok(())
    }
}

/// These solutions, less those that are known to be beaten.
fn still_standing(objective: &Objective, incumbents: &Incumbents, mut found: Vec<Solution>) -> Vec<Solution> {
    if !objective.by_latency {
        return objective.winners(found);
    }
    found.retain(|one| {
        let latency_bits = one.design.block_bits(objective.space.charge_pad) as f64;
        one.below_range
            || one.score_db <= objective.score_to_beat(incumbents, one.price, latency_bits) + SOLVER_SLACK_DB
    });
    // One design below the tables is enough to tell that the front is incomplete.
    found.dedup_by(|next, kept| next.below_range && kept.below_range);
    found
}
