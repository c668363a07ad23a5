//! Works out the figures of a [`Report`].

use super::{Conditions, OperatingPoint, Report, Scenario, operating_point::LineSnr, verdict};
use crate::{
    Error,
    channel::decibels,
    codes::decoding_chance,
    cost,
    design::{Design, Modulation, OuterCode},
    estimate::{Estimator, Evidence, RequiredSnr, Unreached},
    link::{LOSS_CAVEAT, Link, Method, Power},
    sampled::{Sample, SampleKey},
    units::{Axis, Metric, net_coding_gain_db, overhead_percent},
    weights::Table,
};

/// From about this post-cursor on, unprecoded bursts are so long that the line interleaver only spreads them.
const LARGE_TAP: f64 = 0.7;

/// Below this FER, errors too rare for a table or a sample may matter.
const RESOLVED_FER: f64 = 1e-20;

impl Report {
    /// Evaluates a design on the ideal link. `table` is that of its inner code, and is not needed without one.
    ///
    /// # Errors
    /// If the conditions are invalid, if their SNR is outside the model's range, or if the design's table is missing.
    pub fn new(design: Design, table: Option<&Table>, conditions: &Conditions) -> Result<Self, Error> {
        conditions.validate()?;
        if let Some(snr_db) = conditions.snr_db {
            Estimator::new(design, table, conditions.link_ber)?.cer(snr_db)?;
        }
        Self::evaluate(design, Evidence::new(table, None), &(*conditions).into())
    }

    /// Evaluates a design. On the sampled route `evidence` holds the table too, for the penalty.
    ///
    /// An operating point outside the model's range has a margin and a note, and no error rates.
    ///
    /// # Errors
    /// If the scenario is invalid, if the link has no model for the design, or if `evidence` lacks a table or a sample
    /// that is needed. A target that no SNR reaches is not an error: [`Report::note`] then says why.
    ///
    /// # Examples
    /// ```
    /// use fec_model::{estimate::Evidence, report::{Report, Scenario}};
    /// let mut scenario = Scenario::default();
    /// scenario.set("snr_db", "20")?;
    /// // RS alone on AWGN needs neither a table nor a sample.
    /// let report = Report::evaluate("kp4".parse()?, Evidence::default(), &scenario)?;
    /// assert!(report.margin_db > Some(1.0));
    /// # Ok::<(), fec_model::Error>(())
    /// ```
    pub fn evaluate(design: Design, evidence: Evidence, scenario: &Scenario) -> Result<Self, Error> {
        scenario.validate()?;
        let scenario = &scenario.with_link(scenario.link.for_design(&design));
        let Scenario { metric, target, link, .. } = *scenario;
        let estimator = Estimator::on_link(design, evidence, &link)?;
        let required = estimator.required(metric, target);
        let mut report = Self::of_the_code(design, estimator.method(), scenario);
        report.set_slicer(&link)?;
        match required {
            Ok(required) => report.set_threshold(&estimator, required, evidence)?,
            Err(why) => {
                if let Unreached::Between(low, high) = why {
                    (report.required_snr_at_least_db, report.required_snr_at_most_db) =
                        (Some(low), Some(high));
                }
                report.add_note(&why.to_string());
            }
        }
        if let Some(point) = scenario.point {
            report.set_point(&estimator, point, scenario.line_snr(point, &estimator, evidence)?, required);
        } else if scenario.measured_with.is_some() && !link.has_loss() {
            report.add_note("no operating point is given, so what it was measured with changes nothing");
        }
        let is_unfinished =
            |sample: &Sample| !sample.is_final() && !sample.serves(Some(&scenario.sample_goal(&design)));
        if report.method == Method::Sampled && evidence.sample.is_some_and(is_unfinished) {
            report.add_note("the sample is unfinished, so these figures are a first estimate");
        }
        if report.method != Method::Sampled && scenario.effort != Scenario::default().effort {
            report
                .add_note("this design needs no sample of this link, so the sampling effort changes nothing");
        }
        if has_unsampled_miscorrections(&design) && report.method == Method::Table {
            report.add_note(
                "with so large a b, miscorrections are too rare to sample well, and strips this long are \
                 sensitive to them: the required SNR may be higher than its standard error suggests",
            );
        }
        if report.lacks_its_interleaver() {
            report.add_note(if report.slicer_isi.unwrap_or(link.isi) < LARGE_TAP || design.transceiver().precode {
                "802.3dj's line interleaver is left out, which matters with a post-cursor: set the line \
                 interleaver (interleave) to 8"
            } else {
                "802.3dj's line interleaver is left out. With so large a post-cursor it helps only beside \
                 precoding: turn on precoding (precode), and set the line interleaver (interleave) to 8"
            });
        }
        if link.link_ber == 0.0 && (link.link_burst.is_some() || link.link_precode) {
            report.add_note(
                "the electrical BER is 0, so bursts and precoding on the electrical links change nothing",
            );
        }
        report.note_the_signal(scenario);
        Ok(report)
    }

    /// Fills in the signal at the design's own slicer, on a channel with loss.
    fn set_slicer(&mut self, link: &Link) -> Result<(), Error> {
        if let Some(scale) = link.scale(&self.design)? {
            let (ratio, (isi, lags)) = (link.baud_ratio(&self.design), scale.post_cursor_and_lags());
            (self.baud_ratio, self.nyquist_loss_db) = (Some(ratio), Some(link.loss_at(ratio)));
            (self.slicer_isi, self.slicer_noise_correlation) = (Some(isi), Some(lags));
        }
        Ok(())
    }

    /// Adds the caveats about the modulation and the channel.
    fn note_the_signal(&mut self, scenario: &Scenario) {
        let (design, link) = (self.design, &scenario.link);
        let is_ber = scenario.point.is_some_and(|point| point.axis == Axis::PreFecBer);
        let is_like_kp4 =
            Some(design.transceiver()).is_some_and(|own| !own.precode && own.receiver == Default::default());
        let notes = [
            (
                link.has_loss() && is_ber && scenario.measured_with.is_none() && !is_like_kp4,
                "your pre-FEC BER is read as that of KP4 on PAM4 behind a DFE, with no precoding: if it was measured \
                 otherwise, say with what",
            ),
            (link.has_loss(), LOSS_CAVEAT),
            (
                !link.has_loss() && link.power != Power::Peak,
                "the line has no loss, so the transmitter's limit changes nothing",
            ),
            (
                design.modulation() == Modulation::Pam6,
                "no standard has fixed PAM6's labels yet: these are a cross of 32 points",
            ),
            (
                design.is_pam4() && design.inner().is_none() && design.outer() == OuterCode::KR4,
                "this is KR4 on PAM4, and Ethernet uses it with NRZ: that is the preset kr4-nrz",
            ),
        ];
        notes.into_iter().filter(|(applies, _)| *applies).for_each(|(_, note)| self.add_note(note));
    }

    /// The figures that need no estimate.
    fn of_the_code(design: Design, method: Method, scenario: &Scenario) -> Self {
        let Scenario { metric, target, link, payload_gbps, effort, .. } = *scenario;
        let Link { link_ber, pcs_codewords, isi, burst, link_burst, link_precode, .. } = link;
        let rate = design.rate();
        let padded = design.has_pad();
        let rate_with_pad = padded.then(|| design.block_rate(true));
        let target_cer = metric.to_cer(target, &design, pcs_codewords);
        let as_fer = || Metric::Fer.at_cer(target_cer, &design, pcs_codewords).unwrap_or(1.0);
        Self {
            design,
            target_fer: if metric == Metric::Fer { target } else { as_fer() },
            target_metric: metric,
            target,
            link_ber,
            rate,
            latency_bits: design.latency_bits(),
            complexity: cost::complexity(&design),
            shannon_limit_db: design.modulation().shannon_limit_db(rate),
            required_snr_db: None,
            required_snr_std_db: None,
            gap_db: None,
            pre_fec_ber: None,
            net_coding_gain_db: None,
            overhead_percent: overhead_percent(rate),
            rate_with_pad,
            latency_bits_with_pad: padded.then(|| design.block_bits(true)),
            gap_with_pad_db: None,
            payload_gbps,
            baud_gbd: payload_gbps.map(|payload| design.baud_gbd(payload, false)),
            latency_ns: payload_gbps.map(|payload| design.latency_ns(payload)),
            snr_db: None,
            fer: None,
            cer: None,
            flr: None,
            ber: None,
            note: None,
            overhead_with_pad_percent: rate_with_pad.map(overhead_percent),
            line_ber: None,
            margin_db: None,
            outcome: None,
            verdict: None,
            method,
            penalty_db: None,
            required_snr_at_least_db: None,
            pcs_codewords,
            isi,
            burst,
            link_burst,
            link_precode,
            required_snr_at_most_db: None,
            effort,
            measured_with: scenario.measuring_design().map(|design| design.name()),
            noise_correlation: link.noise_correlation,
            loss_db: link.loss_db,
            channel: link.channel,
            power: link.power,
            baud_gbd_with_pad: payload_gbps.filter(|_| padded).map(|payload| design.baud_gbd(payload, true)),
            required_peak_snr_db: None,
            baud_ratio: None,
            nyquist_loss_db: None,
            slicer_snr_db: None,
            slicer_isi: None,
            slicer_noise_correlation: None,
        }
    }

    /// The figures that follow from the required SNR.
    fn set_threshold(
        &mut self,
        estimator: &Estimator,
        required: RequiredSnr,
        evidence: Evidence,
    ) -> Result<(), Error> {
        let (design, link, snr_db) = (self.design, estimator.link(), required.snr_db);
        (self.required_snr_db, self.required_snr_std_db) = (Some(snr_db), Some(required.std_db));
        if link.is_awgn() {
            self.gap_db = Some(snr_db - self.shannon_limit_db);
            self.gap_with_pad_db =
                self.rate_with_pad.map(|rate| snr_db - design.modulation().shannon_limit_db(rate));
        }
        self.pre_fec_ber = Some(estimator.pre_fec_ber(snr_db)?);
        let slicer_snr_db = estimator.slicer_snr_db(snr_db);
        self.required_peak_snr_db = Some(slicer_snr_db + decibels(design.constellation().peak_to_average()));
        self.penalty_db = match link.is_ideal_with(&design) {
            true => Some(0.0),
            false => on_the_ideal_link(estimator, evidence)?
                .and_then(|ideal| ideal.required(self.target_metric, self.target).ok())
                .map(|needed| snr_db - needed.snr_db),
        };
        let ber_at_target = if link.is_ideal_with(&design) && design.is_pam4() {
            let target_cer = self.target_metric.to_cer(self.target, &design, link.pcs_codewords);
            Metric::Ber.at_cer(target_cer, &design, link.pcs_codewords)
        } else {
            if self.target_metric == Metric::Ber {
                // Bursts put more wrong bits into a lost word, so the rule of thumb does not convert it.
                self.target_fer = estimator.rate(Metric::Fer, snr_db)?.unwrap_or(self.target_fer);
            }
            estimator.rate(Metric::Ber, snr_db)?
        };
        // Bursts raise the BER at a given SNR, which must not count as coding gain.
        let without_bursts = Axis::PreFecBer.at_snr_of(slicer_snr_db, &design);
        let gain =
            |(before, after): (f64, f64)| net_coding_gain_db(before.min(without_bursts), after, self.rate);
        self.net_coding_gain_db = self.pre_fec_ber.zip(ber_at_target).map(gain);
        Ok(())
    }

    /// The margin, the verdict and the error rates at the operating point.
    fn set_point(
        &mut self,
        estimator: &Estimator,
        point: OperatingPoint,
        line: Option<LineSnr>,
        required: Result<RequiredSnr, Unreached>,
    ) {
        let target = self.scenario().target_text();
        let Some(LineSnr { snr_db, std_db, given_ber }) = line else {
            self.outcome = Some(verdict::Outcome::Unknown);
            self.verdict = Some(format!("cannot tell whether it meets {target}: the note says why"));
            return self
                .add_note(&format!("{point} is outside what is modelled for this receiver: give an SNR"));
        };
        let required = required.map(|own| RequiredSnr { std_db: own.std_db.hypot(std_db), ..own });
        let (outcome, words) = verdict::outcome_at(required, snr_db, &target);
        (self.snr_db, self.outcome, self.verdict) = (Some(snr_db), Some(outcome), Some(words));
        self.slicer_snr_db = self.baud_ratio.map(|_| estimator.slicer_snr_db(snr_db));
        self.margin_db = self.required_snr_db.map(|needed| snr_db - needed);
        self.line_ber = given_ber.or_else(|| estimator.pre_fec_ber(snr_db).ok());

        let Ok(cer) = estimator.cer(snr_db) else {
            let (lowest, highest) = estimator.snr_range_db().into_inner();
            return self.add_note(&format!(
                "error rates are modelled from {lowest} to {highest} dB, so there are none at {snr_db:.2} dB"
            ));
        };
        if self.method == Method::Sampled && cer < f64::MIN_POSITIVE {
            return self.add_note("errors on your line are too rare for the sample to give them a rate");
        }
        let rate = |metric| estimator.rate_with_cer(metric, snr_db, cer).ok().flatten();
        (self.fer, self.cer) = (rate(Metric::Fer), Some(cer));
        (self.flr, self.ber) = (rate(Metric::Flr), rate(Metric::Ber));
        if self.method == Method::Table && self.fer < Some(RESOLVED_FER) {
            self.add_note("a FER below 1e-20 is past what the table resolves: the true value may be higher");
        } else if self.method == Method::Sampled && !estimator.is_resolved(snr_db) {
            let (low, high) = estimator.cer_interval(snr_db).unwrap_or((0.0, 1.0));
            self.add_note(&format!(
                "the error rates on your line are rough: the sample puts the CER between {low:.0e} and {high:.0e}"
            ));
        }
    }
}

/// The estimator of the same codes on the ideal link. With a loss the two have no common SNR scale, and the sample for
/// it may be left out.
fn on_the_ideal_link<'a>(own: &Estimator, evidence: Evidence<'a>) -> Result<Option<Estimator<'a>>, Error> {
    let (design, link) = (own.design(), own.link());
    let is_another = SampleKey::of_ideal(&design, &link).is_some();
    let sample = if is_another { evidence.ideal_sample } else { evidence.sample };
    let is_known = !link.has_loss() && (sample.is_some() || !is_another);
    is_known
        .then(|| Estimator::on_link(design.ideal(), Evidence::new(evidence.table, sample), &link.ideal()))
        .transpose()
}

fn has_unsampled_miscorrections(design: &Design) -> bool {
    let (Some(inner), Some(words)) = (design.inner(), design.inner_words()) else { return false };
    decoding_chance(inner) < 1e-3 && design.outer().length() > 4 * words
}
