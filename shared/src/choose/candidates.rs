//! Evaluates candidate designs on the user's link, exactly or by sampling.

use std::sync::OnceLock;

use super::{answer::Choice, transceivers::Transceivers};
use crate::{
    Control, Error,
    control::try_map,
    design::{Design, InnerCode, Modulation, OuterCode, Preset, Transceiver},
    estimate::{Estimator, Evidence, Unreached},
    link::Method,
    optimise::{InnerShape, Modulations, Objective, Optimiser, Solution},
    report::{Report, Scenario},
    sampled::{Sample, SampleKey},
    search::{Query, Tables},
    weights::Table,
};

/// Supplies the tables and samples that a choice needs, so that the caller can store or fetch them.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    tables: Tables<'a>,
    samples: &'a (dyn Fn(&SampleKey) -> Result<Sample, Error> + Sync),
    only: Option<&'a [InnerCode]>,
    pub(super) watcher: Option<&'a (dyn Fn(Choice) + Sync)>,
}

impl<'a> Sources<'a> {
    /// `tables` is called only for the shipped tables, and for that of a design whose [rivals](super::rivals()) are
    /// wanted. `samples` is called for that design's sample, and for the one that converts a measured BER into an SNR.
    /// A choice makes its other samples itself, so that its result does not depend on what is stored.
    pub fn new(
        tables: Tables<'a>,
        samples: &'a (dyn Fn(&SampleKey) -> Result<Sample, Error> + Sync),
    ) -> Self {
        Self { tables, samples, only: None, watcher: None }
    }

    /// Restricts the search to these inner codes. The answer then has a caveat about that. See
    /// [`Budget::promising_codes`](super::Budget::promising_codes).
    pub fn only(self, codes: &'a [InnerCode]) -> Self {
        Self { only: Some(codes), ..self }
    }

    /// Calls `watcher` with each preliminary answer, on a link that has to be sampled.
    pub fn watched(self, watcher: &'a (dyn Fn(Choice) + Sync)) -> Self {
        Self { watcher: Some(watcher), ..self }
    }
}

/// How the designs of one kind, RS alone or concatenated, are ranked.
#[derive(Debug, Clone, Copy, PartialEq)]
enum RankingMethod {
    /// Every design is ranked by branch and bound on the user's link.
    Exact,
    /// By samples. Branch and bound can rank them only on the ideal link.
    Sampled,
    /// They are not ranked, as the link has no model for them.
    Refused,
}

/// The optimal designs of one objective. Each list is sorted by rising price.
#[derive(Debug, Clone, Default)]
pub(super) struct Ranked {
    /// The designs that were ranked exactly on the user's link.
    pub exact: Vec<Solution>,
    /// The designs that have to be sampled, as ranked on the ideal link.
    pub ideal: Vec<Solution>,
    /// Whether designs are left out because they meet the target below the tables.
    pub cut_off: bool,
}

/// One scenario and its transceivers, for any number of objectives.
pub(super) struct Candidates<'a> {
    pub scenario: &'a Scenario,
    pub transceivers: Transceivers,
    pub control: &'a Control,
    /// The inner codes, each as its variants in J.
    pub codes: Vec<Vec<InnerCode>>,
    /// 802.3dj, where it is comparable, and KP4.
    pub references: [Option<Design>; 2],
    /// KP4 on the modulation whose SNR the figures are in, where no loss refers them to another signal.
    pub kp4: Design,
    sources: &'a Sources<'a>,
    alone: RankingMethod,
    concatenated: RankingMethod,
    /// Where a measured BER has to be turned into an SNR by a sample: its first round, and the whole of it.
    first_line_sample: Option<Sample>,
    line_sample: OnceLock<Sample>,
}

impl<'a> Candidates<'a> {
    pub fn new(
        scenario: &'a Scenario,
        modulations: Modulations,
        transceivers: Transceivers,
        sources: &'a Sources<'a>,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let transceiver = transceivers.given();
        let method_for = |design: Design| match scenario
            .link
            .method(&with_applicable_transceiver(design, transceiver)?)?
        {
            Method::Sampled => Ok(RankingMethod::Sampled),
            _ => Ok::<_, Error>(RankingMethod::Exact),
        };
        let ([ethernet, _], kp4, link) = (references()?, plain_kp4(scenario, modulations)?, &scenario.link);
        let (alone, mut concatenated) = (
            if link.has_loss() { RankingMethod::Sampled } else { method_for(kp4)? },
            method_for(ethernet).unwrap_or(RankingMethod::Refused),
        );
        // Branch and bound models neither the extra loss at a higher baud rate nor any modulation but PAM4.
        if link.has_loss() || !kp4.is_pam4() {
            concatenated = RankingMethod::Sampled;
        }
        let references = [Some(ethernet).filter(|_| kp4.is_pam4()), Some(kp4)];
        let references = references.map(|design| design.filter(|design| link.check_covers(design).is_ok()));
        let mut codes = Vec::new();
        if concatenated == RankingMethod::Refused {
            // No design would use a setting of the inner decoder.
            kp4.with_transceiver(transceiver)?;
        } else {
            codes = shipped_codes();
        }
        if let Some(only) = sources.only {
            codes.iter_mut().for_each(|variants| variants.retain(|code| only.contains(code)));
            codes.retain(|variants| !variants.is_empty());
        }
        let first_line_sample =
            scenario.line_sample_key().map(|key| Sample::first(&key, control)).transpose()?;
        let line_sample = OnceLock::new();
        Ok(Self {
            scenario,
            transceivers,
            control,
            codes,
            references,
            kp4,
            sources,
            alone,
            concatenated,
            first_line_sample,
            line_sample,
        })
    }

    /// Gets the complete sample of the line, which later reports use in place of its first round. Returns whether that
    /// changed anything.
    pub fn finish_line_sample(&self) -> Result<bool, Error> {
        let open = self.first_line_sample.as_ref().filter(|_| self.line_sample.get().is_none());
        let whole = open.map(|first| (self.sources.samples)(&first.key())).transpose()?;
        Ok(whole.is_some_and(|whole| self.line_sample.set(whole).is_ok()))
    }

    /// Whether some designs have to be sampled.
    pub fn is_sampled(&self) -> bool {
        [self.alone, self.concatenated].contains(&RankingMethod::Sampled)
    }

    /// Whether the link has a model for this design.
    pub fn admits(&self, design: &Design) -> bool {
        design.inner().is_none() || self.concatenated != RankingMethod::Refused
    }

    /// The scenario with an ideal line.
    pub fn on_awgn(&self) -> Scenario {
        self.scenario.with_link(self.scenario.link.on_awgn())
    }

    /// Whether branch and bound can rank the designs, at least on the ideal link.
    pub fn has_tables(&self) -> bool {
        self.kp4.is_pam4() && !self.scenario.link.has_loss()
    }

    /// The SNR of the user's line.
    pub fn line_snr_db(&self) -> Result<Option<f64>, Error> {
        let evidence = Evidence::default().with_line_sample(self.line_sample());
        self.scenario.line_snr_db(&Estimator::on_link(self.kp4, evidence, &self.on_awgn().link)?, evidence)
    }

    fn line_sample(&self) -> Option<&Sample> {
        self.line_sample.get().or(self.first_line_sample.as_ref())
    }

    /// The SNR that these codes need on AWGN, or the end of the model's range if they need an SNR outside it.
    pub fn on_awgn_db(&self, codes: Design) -> Result<f64, Error> {
        let (awgn, table) = (self.on_awgn(), self.table_of(&codes)?);
        let estimator = Estimator::on_link(codes, Evidence::new(table.as_ref(), None), &awgn.link)?;
        Ok(match estimator.solve_for(awgn.metric, awgn.target) {
            Ok(snr_db) | Err(Unreached::Below(snr_db)) => snr_db,
            Err(_) => *estimator.snr_range_db().end(),
        })
    }

    /// Runs branch and bound for each objective. For designs that are ranked on the ideal link, the ceiling on the
    /// score is lowered by `penalty_db`.
    pub fn run(&self, objectives: &[Objective], penalty_db: f64) -> Result<Vec<Ranked>, Error> {
        let exact = self.run_on(objectives, RankingMethod::Exact)?;
        let lowered: Vec<_> = objectives
            .iter()
            .map(|objective| Objective { ceiling_db: objective.ceiling_db - penalty_db, ..*objective })
            .collect();
        let ideal = self.run_on(&lowered, RankingMethod::Sampled)?;
        let rank = |(mut exact, mut ideal): (Vec<Solution>, Vec<Solution>)| {
            let cut_off = exact.iter().chain(&ideal).any(|one| one.below_range);
            [&mut exact, &mut ideal].into_iter().for_each(|list| list.retain(|one| !one.below_range));
            for one in exact.iter_mut().filter(|one| one.design.inner().is_some()) {
                one.design = with_applicable_transceiver(one.design, self.transceivers.given())?;
            }
            Ok(Ranked { exact, ideal, cut_off })
        };
        exact.into_iter().zip(ideal).map(rank).collect()
    }

    fn run_on(&self, objectives: &[Objective], method: RankingMethod) -> Result<Vec<Vec<Solution>>, Error> {
        let (mut scenario, mut alone) = (*self.scenario, self.transceivers.alone());
        if method == RankingMethod::Sampled {
            scenario = self.on_awgn();
            alone = vec![Transceiver { codewords: alone[0].codewords, ..Transceiver::IDEAL }];
        }
        let run = Optimiser::new(objectives, scenario, self.control);
        if self.alone == method {
            alone.into_iter().try_for_each(|transceiver| run.alone(transceiver))?;
        }
        if self.concatenated == method {
            run.concatenated(&self.codes, self.sources.tables)?;
        }
        Ok(run.finish())
    }

    pub fn table(&self, code: &InnerCode) -> Result<Table, Error> {
        (self.sources.tables)(code)
    }

    /// The figures of a design on the user's link, from this sample if it needs one.
    pub fn report_on(&self, design: Design, sample: Option<&Sample>) -> Result<Report, Error> {
        self.control.check()?;
        let table = self.table_of(&design)?;
        Report::evaluate(
            design,
            Evidence::new(table.as_ref(), sample).with_line_sample(self.line_sample()),
            self.scenario,
        )
    }

    /// The figures of many designs that need no sample.
    pub fn reports(&self, found: &[Solution]) -> Result<Vec<Report>, Error> {
        try_map(found, |one| self.report_on(one.design, None))
    }

    /// The figures of the design that the user named, and the SNR that it needs. That is a lower bound if it has no
    /// figure, and infinite if no SNR is enough.
    pub fn own(&self, design: Design) -> Result<(Report, Option<f64>), Error> {
        let Scenario { metric, target, link, .. } = *self.scenario;
        let sample = SampleKey::of(&design, &link).map(|key| (self.sources.samples)(&key)).transpose()?;
        let table = self.table_of(&design)?;
        let estimator = Estimator::on_link(design, Evidence::new(table.as_ref(), sample.as_ref()), &link)?;
        let needed_db = match estimator.required(metric, target) {
            Ok(required) => Some(required.snr_db),
            Err(Unreached::Above(bound) | Unreached::Between(bound, _)) => Some(bound),
            Err(Unreached::Link(_)) => Some(f64::INFINITY),
            Err(_) => None,
        };
        Ok((self.report_on(design, sample.as_ref())?, needed_db))
    }

    fn table_of(&self, design: &Design) -> Result<Option<Table>, Error> {
        design.tabulated_code().map(|code| self.table(&code)).transpose()
    }

    /// What the link and the sources keep out of the search, in sentences.
    pub fn caveats(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.concatenated == RankingMethod::Refused {
            notes.push(
                "Only RS alone was searched, as the burst model gives an inner code no soft information. \
                 Describe the line by its post-cursor (isi) to include inner codes."
                    .into(),
            );
        }
        if self.sources.only.is_some() && self.concatenated != RankingMethod::Refused {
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

/// 802.3dj and KP4, which every answer includes for comparison.
pub(super) fn references() -> Result<[Design; 2], Error> {
    Ok([Preset::find("802.3dj")?.design(), Preset::find("kp4")?.design()])
}

/// KP4 on the one modulation that is searched, or with a loss on PAM4.
pub(super) fn plain_kp4(scenario: &Scenario, modulations: Modulations) -> Result<Design, Error> {
    let modulation = modulations.single().filter(|_| !scenario.link.has_loss());
    modulation.unwrap_or(Modulation::Pam4).design(OuterCode::KP4, None, 1)
}

fn with_applicable_transceiver(design: Design, transceiver: Transceiver) -> Result<Design, Error> {
    design.with_transceiver(transceiver.as_far_as_fits(&design))
}
