//! The designs that compete, and how each kind is judged on the user's link.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError},
};

use crate::{
    Control, Error,
    control::try_map,
    design::{Design, InnerCode, Preset, Transceiver},
    estimate::{Estimator, Evidence, Unreached},
    link::{Link, Method},
    optimise::{InnerShape, Objective, Run, Solution},
    report::{Report, Scenario},
    sampled::{Sample, SampleKey},
    search::{Query, Tables},
    weights::Table,
};

/// The most designs that one answer has sampled, beside the references.
pub(super) const SHORT_LIST: usize = 4;
/// A sample's share of the progress, in inner codes searched.
const STEPS_PER_SAMPLE: usize = 2000;

/// Where a choice gets what it cannot work out at once.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    tables: Tables<'a>,
    samples: &'a (dyn Fn(&SampleKey) -> Result<Sample, Error> + Sync),
    only: Option<&'a [InnerCode]>,
}

impl<'a> Sources<'a> {
    /// `tables` is asked for shipped tables only, and for that of a design whose [rivals](super::rivals)
    /// are wanted. `samples` is asked for a few designs, and only on a link that has to be sampled.
    pub fn new(
        tables: Tables<'a>,
        samples: &'a (dyn Fn(&SampleKey) -> Result<Sample, Error> + Sync),
    ) -> Self {
        Self { tables, samples, only: None }
    }

    /// Tries only these inner codes, and says so. See [`Budget::promising_codes`](super::Budget::promising_codes).
    pub fn only(self, codes: &'a [InnerCode]) -> Self {
        Self { only: Some(codes), ..self }
    }
}

/// How designs of one kind are ranked.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Route {
    /// Every one, on the user's link.
    Exact,
    /// By the ideal line and receiver, for a few to be sampled on the user's.
    ShortList,
    /// Not at all: the link has no model for them.
    Refused,
}

/// The winners of one objective, each by rising price.
#[derive(Debug, Clone, Default)]
pub(super) struct Ranked {
    /// On the user's link.
    pub exact: Vec<Solution>,
    /// Of the designs that have to be sampled, on the ideal link.
    pub ideal: Vec<Solution>,
    /// Whether designs are left out because they meet the target below the tables.
    pub cut_off: bool,
}

/// One scenario and one transceiver, for any number of objectives.
pub(super) struct Candidates<'a> {
    pub scenario: &'a Scenario,
    transceiver: Transceiver,
    sources: &'a Sources<'a>,
    control: &'a Control,
    alone: Route,
    concatenated: Route,
    codes: Vec<Vec<InnerCode>>,
    samples: Mutex<BTreeMap<SampleKey, Arc<Sample>>>,
}

impl<'a> Candidates<'a> {
    pub fn new(
        scenario: &'a Scenario,
        transceiver: Transceiver,
        sources: &'a Sources<'a>,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let route = |design: Design| match scenario.link.method(&fitted(design, transceiver)?)? {
            Method::Sampled => Ok(Route::ShortList),
            _ => Ok::<_, Error>(Route::Exact),
        };
        let [ethernet, kp4] = references()?;
        let (alone, concatenated) = (route(kp4)?, route(ethernet).unwrap_or(Route::Refused));
        let mut codes = Vec::new();
        if concatenated == Route::Refused {
            // No design would use a setting of the inner decoder.
            kp4.with_transceiver(transceiver)?;
        } else {
            codes = shipped_codes();
        }
        if let Some(only) = sources.only {
            codes.iter_mut().for_each(|variants| variants.retain(|code| only.contains(code)));
            codes.retain(|variants| !variants.is_empty());
        }
        let candidates = Self {
            scenario,
            transceiver,
            sources,
            control,
            alone,
            concatenated,
            codes,
            samples: Mutex::default(),
        };
        if candidates.is_sampled() {
            control.plan((SHORT_LIST + 1) * STEPS_PER_SAMPLE);
        }
        Ok(candidates)
    }

    /// Whether some designs are ranked by the ideal link.
    pub fn is_sampled(&self) -> bool {
        [self.alone, self.concatenated].contains(&Route::ShortList)
    }

    /// Whether the link has a model for this design.
    pub fn admits(&self, design: &Design) -> bool {
        design.inner().is_none() || self.concatenated != Route::Refused
    }

    /// Runs the objectives. On the ideal link their ceilings are `penalty_db` lower.
    pub fn run(&self, objectives: &[Objective], penalty_db: f64) -> Result<Vec<Ranked>, Error> {
        let exact = self.run_on(objectives, Route::Exact, *self.scenario, self.transceiver)?;
        let lowered: Vec<_> = objectives
            .iter()
            .map(|objective| Objective { ceiling_db: objective.ceiling_db - penalty_db, ..*objective })
            .collect();
        let awgn = self.scenario.with_link(Link { isi: 0.0, burst: None, ..self.scenario.link });
        let ideal = self.run_on(&lowered, Route::ShortList, awgn, Transceiver::default())?;
        let rank = |(mut exact, mut ideal): (Vec<Solution>, Vec<Solution>)| {
            let cut_off = exact.iter().chain(&ideal).any(|one| one.below_range);
            [&mut exact, &mut ideal].into_iter().for_each(|list| list.retain(|one| !one.below_range));
            Ranked { exact, ideal, cut_off }
        };
        Ok(exact.into_iter().zip(ideal).map(rank).collect())
    }

    fn run_on(
        &self,
        objectives: &[Objective],
        route: Route,
        scenario: Scenario,
        transceiver: Transceiver,
    ) -> Result<Vec<Vec<Solution>>, Error> {
        let run = Run::new(objectives, scenario, self.control);
        if self.alone == route {
            run.alone(transceiver.as_far_as_fits(&references()?[1]))?;
        }
        if self.concatenated == route {
            run.concatenated(&self.codes, self.sources.tables)?;
        }
        Ok(run.finish())
    }

    /// The figures of these codes with the candidates' transceiver, on the user's link.
    pub fn report(&self, design: Design) -> Result<Report, Error> {
        self.control.check()?;
        let design = fitted(design, self.transceiver)?;
        let (table, sample) = self.evidence(&design)?;
        let of_line = self.scenario.line_sample_key().map(|key| self.sample(key)).transpose()?;
        let evidence = Evidence::new(table.as_ref(), sample.as_deref()).with_line_sample(of_line.as_deref());
        Report::evaluate(design, evidence, self.scenario)
    }

    /// The SNR that a design needs, or a lower bound on it, which is infinite if no SNR is enough.
    pub fn least_needed_db(&self, design: Design) -> Result<Option<f64>, Error> {
        let (table, sample) = self.evidence(&design)?;
        let evidence = Evidence::new(table.as_ref(), sample.as_deref());
        let estimator = Estimator::on_link(design, evidence, &self.scenario.link)?;
        Ok(match estimator.required(self.scenario.metric, self.scenario.target) {
            Ok(required) => Some(required.snr_db),
            Err(Unreached::Above(bound) | Unreached::Between(bound, _)) => Some(bound),
            Err(Unreached::Link(_)) => Some(f64::INFINITY),
            Err(_) => None,
        })
    }

    fn evidence(&self, design: &Design) -> Result<(Option<Table>, Option<Arc<Sample>>), Error> {
        let table = design.inner().as_ref().map(self.sources.tables).transpose()?;
        Ok((table, SampleKey::of(design, &self.scenario.link).map(|key| self.sample(key)).transpose()?))
    }

    /// [`Candidates::report`] for many designs that need no sample.
    pub fn reports(&self, found: &[Solution]) -> Result<Vec<Report>, Error> {
        try_map(found, |one| self.report(one.design))
    }

    fn sample(&self, key: SampleKey) -> Result<Arc<Sample>, Error> {
        let kept = || self.samples.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(sample) = kept().get(&key) {
            return Ok(sample.clone());
        }
        let sample = Arc::new((self.sources.samples)(&key)?);
        (0..STEPS_PER_SAMPLE).try_for_each(|_| self.control.step())?;
        kept().insert(key, sample.clone());
        Ok(sample)
    }

    /// What the link and the sources keep out of the search, in sentences.
    pub fn caveats(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.concatenated == Route::Refused {
            notes.push(
                "Only RS alone was searched, as the burst model gives an inner code no soft information. \
                 Describe the line by its post-cursor, isi, to include inner codes."
                    .into(),
            );
        }
        if self.is_sampled() {
            let (which, rest) = match self.alone {
                Route::Exact => ("Designs with an inner code", " RS alone is exact on your link."),
                _ => ("Designs", ""),
            };
            notes.push(format!(
                "{which} were ranked on the ideal link, and only a short list of them was evaluated again on \
                 your link and receiver, from a brief sample. One that was not sampled may do better there.{rest}"
            ));
        }
        if self.sources.only.is_some() && self.concatenated != Route::Refused {
            notes.push(format!(
                "Only the {} inner decoders that do best on the shipped fronts were tried, as this site has no \
                 server. Another may do better: the fec-explorer program tries them all.",
                self.codes.iter().flatten().count()
            ));
        }
        notes
    }
}

/// The inner codes whose tables are shipped, shortest first, each as its variants in J.
/// The others are too short for any design to reach a rate of 0.745.
pub(super) fn shipped_codes() -> Vec<Vec<InnerCode>> {
    let shipped = Query::whole_space();
    let mut codes = shipped.inner_codes();
    // Listing a code's designs is slow, and only the shortest codes can have none.
    codes
        .retain(|variants| InnerShape::of(Some(variants[0]), true).rate > 0.8 || shipped.covers(variants[0]));
    codes
}

/// 802.3dj and KP4, which stand beside every answer.
pub(super) fn references() -> Result<[Design; 2], Error> {
    Ok([Preset::find("802.3dj")?.design(), Preset::find("kp4")?.design()])
}

fn fitted(design: Design, transceiver: Transceiver) -> Result<Design, Error> {
    design.with_transceiver(transceiver.as_far_as_fits(&design))
}
