//! Runs objectives over every inner code, or over RS alone, on all cores.
//!
//! The objectives share each table and the laws that come from it. Threads share the incumbents, which only prune: a
//! design is dropped only for one that is strictly better, so the result does not depend on timing.

use std::sync::{Mutex, PoisonError};

use super::{
    Incumbents, Objective, Solution, Tables,
    bound::CerBound,
    branch::{BranchAndBound, Evaluator, SOLVER_SLACK_DB},
    link_errors::LinkErrorCache,
    space::{InnerShape, Region},
};
use crate::{
    Control, Error,
    control::try_map,
    design::{InnerCode, OuterCode, Transceiver},
    report::Scenario,
};

/// Quick first passes, each as the least gain in dB that it looks for and the number of inner codes that it covers.
/// They set incumbents near the final ones, so that few designs are solved only to be beaten later.
const FIRST_PASSES: [(f64, usize); 2] = [(0.2, 48), (0.02, 128)];
/// The inner codes are searched this many at a time, shortest first: the short ones set the incumbents that prune the
/// long ones.
const CODES_PER_BATCH: usize = 32;

/// The state of a search for several objectives at once.
pub(crate) struct Optimiser<'a> {
    objectives: &'a [Objective],
    scenario: Scenario,
    control: &'a Control,
    /// The incumbents and the solutions of each objective.
    found: Vec<(Incumbents, Mutex<Vec<Solution>>)>,
}

impl<'a> Optimiser<'a> {
    pub fn new(objectives: &'a [Objective], scenario: Scenario, control: &'a Control) -> Self {
        let found =
            objectives.iter().map(|objective| (Incumbents::new(objective.by_latency), Mutex::default()));
        Self { objectives, scenario, control, found: found.collect() }
    }

    /// Searches RS alone with M = 1. A larger M loses no fewer words, and has more latency.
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
                self.search_shape(&shape, &regions, Evaluator::Alone(transceiver), least_gain_db)
            })?;
        }
        Ok(())
    }

    /// Searches every design with one of these inner codes, each given as its variants in J. The scenario's line must
    /// be ideal.
    pub fn concatenated(&self, codes: &[Vec<InnerCode>], tables: Tables) -> Result<(), Error> {
        let is_wanted = |variants: &&Vec<InnerCode>| {
            let shape = self.shape(variants.first().copied());
            self.objectives.iter().any(|objective| objective.space.region(&shape).is_some())
        };
        let codes: Vec<_> = codes.iter().filter(is_wanted).collect();
        let link_errors = LinkErrorCache::new(self.scenario.link);
        let passes = FIRST_PASSES.into_iter().chain([(0.0, codes.len())]);
        let passes: Vec<_> = passes.map(|(gain, count)| (gain, &codes[..count.min(codes.len())])).collect();
        self.control.plan(passes.iter().map(|pass| pass.1.len()).sum());
        for (least_gain_db, codes) in passes {
            for wave in codes.chunks(CODES_PER_BATCH) {
                try_map(wave, |variants| {
                    self.control.step()?;
                    variants
                        .iter()
                        .try_for_each(|code| self.search_code(code, tables, &link_errors, least_gain_db))
                })?;
            }
        }
        Ok(())
    }

    /// The optimal designs of each objective. For a front, the result is a superset of the front, in no order.
    pub fn finish(self) -> Vec<Vec<Solution>> {
        let winners = |(objective, (incumbents, found)): (&Objective, (Incumbents, Mutex<_>))| {
            non_dominated(objective, &incumbents, found.into_inner().unwrap_or_else(PoisonError::into_inner))
        };
        self.objectives.iter().zip(self.found).map(winners).collect()
    }

    /// The objectives of one run count the pad bit alike.
    fn shape(&self, inner: Option<InnerCode>) -> InnerShape {
        InnerShape::of(inner, self.objectives.iter().all(|objective| objective.space.charge_pad))
    }

    fn search_code(
        &self,
        code: &InnerCode,
        tables: Tables,
        link_errors: &LinkErrorCache,
        least_gain_db: f64,
    ) -> Result<(), Error> {
        let shape = self.shape(Some(*code));
        let regions: Vec<_> =
            self.objectives.iter().map(|objective| objective.space.region(&shape)).collect();
        let Some(max_radius) = regions.iter().flatten().map(|region| region.radii.1).max() else {
            return Ok(());
        };
        let table = tables(code)?;
        let evaluator = Evaluator::Table(CerBound::new(&table, link_errors, max_radius));
        self.search_shape(&shape, &regions, evaluator, least_gain_db)
    }

    /// Explores a region for each objective that has one.
    fn search_shape(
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
            let found = non_dominated(objective, incumbents, search.found);
            all.lock().unwrap_or_else(PoisonError::into_inner).extend(found);
        }
        Ok(())
    }
}

/// These solutions, less those that are known to be beaten.
fn non_dominated(objective: &Objective, incumbents: &Incumbents, mut found: Vec<Solution>) -> Vec<Solution> {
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
