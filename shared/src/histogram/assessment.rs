//! The figures and the verdict of one histogram.

use serde::Serialize;

use super::{
    Bin, Histogram, HistogramRequest, MatchingLink,
    bursts::{self, Cause, Fit},
    poisson, sentences,
    tail::{Obstacle, Tail},
};
use crate::{
    Control, Error, control,
    design::Design,
    error::invalid,
    estimate::Estimator,
    numeric::{Binomial, Z_95},
    report::{Outcome, Scenario},
    settings::{PORT_SPEED, TARGET_CER},
    simulate::Interval,
    units::Metric,
};

/// Whether a range is too wide to quote one figure. Its ends are then rounded to powers of ten.
pub(super) fn is_rough(low: f64, high: f64) -> bool {
    high > 1e3 * low
}

/// What the CER of an [`Assessment`] rests on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Basis {
    /// Words were lost, and it is their share.
    Counted,
    /// It is projected from the last bins.
    Projected,
    /// The tail cannot be projected, so there is only the bound from losing no word.
    Bound,
}

/// What a histogram says about its port. Ranges are 95%, and what does not apply is `None`.
///
/// ```
/// use fec_model::histogram::{Assessment, Basis, Histogram, HistogramRequest};
/// let counts = [36_787_944_117, 1_224_000_000, 20_330_000, 224_700, 1_859, 12, 0, 0];
/// let port = Histogram::new("Ethernet0", "kr4".parse()?, &counts, Some(0))?;
/// let found = Assessment::new(&port, &HistogramRequest::default());
/// assert_eq!(found.basis, Basis::Projected);
/// assert!(found.verdict.starts_with("meets CER 1.45e-11"));
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Assessment {
    /// The port's name.
    pub label: String,
    /// Its code, such as `RS(544,514)`.
    pub outer: String,
    /// The words in each bin, from bin 0.
    pub counts: Vec<u64>,
    /// The first and the last number of wrong symbols in each bin.
    pub bins: Vec<[u32; 2]>,
    /// All words, the lost ones included.
    pub words: u64,
    /// The words with more than T wrong symbols. It is 0 if they were not counted.
    pub lost_words: u64,
    /// Whether they were counted.
    pub lost_words_counted: bool,
    /// The share of the symbols that were wrong.
    pub symbol_error_rate: Option<f64>,
    /// The CER that independent errors would give at that rate.
    pub cer_independent: Option<f64>,
    /// The best figure for the codeword error rate. `None` where the tail cannot be projected.
    pub cer: Option<f64>,
    /// The lower end of its range.
    pub cer_low: Option<f64>,
    /// The upper end of its range.
    pub cer_high: Option<f64>,
    /// The same as a frame loss ratio.
    pub flr: Option<f64>,
    /// The lower end of its range.
    pub flr_low: Option<f64>,
    /// The upper end of its range.
    pub flr_high: Option<f64>,
    /// What those figures rest on.
    pub basis: Basis,
    /// `meets` or `misses` if the whole range does, and else `unknown`.
    pub outcome: Outcome,
    /// That in words.
    pub verdict: String,
    /// What counting alone shows, and how long it takes to settle the question.
    pub counting: String,
    /// What is projected, or why nothing is.
    pub projection: String,
    /// How the errors differ from independent ones, and whether bursts explain that.
    pub clustering: String,
    /// What else to know, such as an assumption in reading the file.
    pub note: Option<String>,
    /// The unit of the target.
    pub target_metric: Metric,
    /// The error rate to stay under.
    pub target: f64,
    /// X, which enters the FLR and the search for bursts.
    pub pcs_codewords: u32,
    /// The port's speed at the RS encoder's input, for the times.
    pub payload_gbps: f64,
    /// The mean time between lost words at that speed, from `cer`.
    pub seconds_between_lost_words: Option<f64>,
    /// The whole measuring time after which counting alone would give a verdict. `None` if it gives one already.
    pub seconds_to_be_sure: Option<f64>,
    /// A link of the model with this histogram, as the arguments of `eval`.
    #[serde(serialize_with = "as_arguments")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<String>))]
    pub matching_link: Option<MatchingLink>,
    #[serde(skip)]
    findings: Findings,
}

/// One bin as a chart shows it. The values are numbers of outer words, and a histogram's last bin holds the lost words.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct BinFigures {
    /// The fewest wrong symbols of its words.
    pub first: u32,
    /// The most wrong symbols of its words.
    pub last: u32,
    /// Whether it holds the lost words.
    pub is_lost: bool,
    /// The count with its 95% interval, if the port has one.
    pub counted: Option<Interval>,
    /// The count that independent errors of the same mean would give.
    pub independent: f64,
    /// The projected count with its 95% range, from the last well-filled bin on.
    pub projected: Option<Interval>,
}

/// What the figures and the sentences are made from.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Findings {
    pub histogram: Histogram,
    pub tail: Result<Tail, Obstacle>,
    pub scenario: Scenario,
    pub payload_gbps: f64,
    /// The factor that converts a CER to the target's metric.
    pub per_cer: f64,
}

/// Whether a link of the model reproduces the histogram.
#[derive(Debug, Clone, Copy)]
pub(super) enum Explanation {
    Independent(Fit),
    Bursts(Fit),
    /// Bursts reproduce it, but only with this smaller number of interleaved codewords.
    OtherDepth(u32),
    TooFewBins,
    None,
}

impl Findings {
    pub fn words(&self) -> f64 {
        self.histogram.words() as f64
    }

    pub fn lost_words(&self) -> u64 {
        self.histogram.lost_words.unwrap_or(0)
    }

    pub fn target_cer(&self) -> f64 {
        self.scenario.target / self.per_cer
    }

    pub fn words_a_second(&self) -> f64 {
        self.histogram.outer.words_a_second(self.payload_gbps)
    }

    /// The law of the wrong symbols in a word, if they were independent.
    fn independent(&self) -> Binomial {
        let length = self.histogram.outer.length();
        Binomial::new(length as usize, self.histogram.mean_errors() / f64::from(length))
    }

    /// The words that independent errors would put in a bin.
    pub fn independent_words(&self, bin: &Bin) -> f64 {
        let law = self.independent();
        let is_lost = bin.first > self.histogram.outer.radius();
        self.words()
            * if is_lost { law.at_least(bin.first as usize) } else { bin.errors().map(|k| law.pmf(k)).sum() }
    }

    fn lost_bin(&self) -> Bin {
        let outer = self.histogram.outer;
        Bin { first: outer.radius() + 1, last: outer.length(), count: self.lost_words() }
    }

    /// Every bin up to T and then the lost words, each with whether the port counted it.
    fn all_bins(&self) -> impl Iterator<Item = (Bin, bool)> {
        let Histogram { bins, outer, lost_words, .. } = &self.histogram;
        let end = bins.last().map_or(0, |bin| bin.last + 1);
        let unread =
            (end..=outer.radius()).map(|errors| (Bin { first: errors, last: errors, count: 0 }, false));
        bins.iter().map(|&bin| (bin, true)).chain(unread).chain([(self.lost_bin(), lost_words.is_some())])
    }

    /// The CER's 95% range from the count of lost words. If they were not counted, that count is taken as 0.
    fn lost_range(&self) -> Option<(f64, f64)> {
        let (low, high) = poisson::interval(self.lost_words());
        (self.words() > 0.0).then(|| (low / self.words(), (high / self.words()).min(1.0)))
    }

    /// Like `lost_range`, but `None` if lost words were not counted and the bins cannot rule them out.
    pub fn counted_range(&self) -> Option<(f64, f64)> {
        let (bins, radius) = (&self.histogram.bins, self.histogram.outer.radius());
        let is_safe = || match &self.tail {
            _ if bins.last().is_none_or(|bin| bin.last < radius) => false,
            Ok(tail) => tail.chance_of(1, radius + 1) < 0.05,
            Err(_) => bins.iter().all(|bin| bin.count == 0 || 4 * bin.first <= 3 * radius),
        };
        self.lost_range().filter(|_| self.histogram.lost_words.is_some() || is_safe())
    }

    /// The basis, the best figure for the CER, and its range.
    fn cer(&self) -> (Basis, Option<f64>, Option<(f64, f64)>) {
        let counted = self.counted_range();
        match &self.tail {
            _ if self.lost_words() > 0 => {
                (Basis::Counted, Some(self.lost_words() as f64 / self.words()), counted)
            }
            Ok(tail) => {
                let share = |words: f64| words / (self.words() + words);
                let [mut low, mut cer, mut high] = tail.words_in(&self.lost_bin()).map(share);
                if is_rough(low, high) {
                    let power = |exponent: f64| format!("1e{exponent}").parse().unwrap_or(0.0);
                    [low, cer, high] =
                        [low.log10().floor(), cer.log10().round(), high.log10().ceil()].map(power);
                }
                let most =
                    counted.filter(|_| self.histogram.lost_words.is_some()).map_or(1.0, |(_, most)| most);
                (Basis::Projected, Some(cer.min(most)), Some((low.min(most), high.min(most))))
            }
            Err(_) => (Basis::Bound, None, self.lost_range()),
        }
    }

    pub fn outcome_of(&self, range: Option<(f64, f64)>) -> Outcome {
        match range {
            Some((_, high)) if high <= self.target_cer() => Outcome::Meets,
            Some((low, _)) if low > self.target_cer() => Outcome::Misses,
            _ => Outcome::Unknown,
        }
    }

    /// The number of words after which counting alone would give a verdict, or `None` if it does already. With no lost
    /// word this follows from the rule of three, and otherwise from the normal approximation at the rate so far.
    pub fn words_to_be_sure(&self) -> Option<f64> {
        let (rate, target) = (self.lost_words() as f64 / self.words().max(1.0), self.target_cer());
        let needed = match self.lost_words() {
            0 => poisson::RULE_OF_THREE / target,
            _ => (rate.max(target) * (Z_95 / (rate - target)).powi(2)).clamp(2.0 * self.words(), 1e30),
        };
        (self.outcome_of(self.counted_range()) == Outcome::Unknown).then_some(needed)
    }

    /// Looks for a link that reproduces the bins, and whose CER lies in `range` or close to it.
    fn explanation(&self, range: Option<(f64, f64)>) -> Explanation {
        let (histogram, depth) = (&self.histogram, self.scenario.link.pcs_codewords);
        let agrees =
            |fit: &Fit| range.is_some_and(|(low, high)| (0.8 * low..=1.25 * high).contains(&fit.cer));
        if self.tail.is_err() {
            return Explanation::None;
        }
        if let Some(fit) = Fit::independent(histogram, depth).filter(agrees) {
            return Explanation::Independent(fit);
        }
        if bursts::filled_bins(histogram) < 3 {
            return Explanation::TooFewBins;
        }
        if let Some(fit) = Fit::bursts(histogram, &[Cause::Bursts, Cause::Dfe], depth).filter(agrees) {
            return Explanation::Bursts(fit);
        }
        let fits =
            |&fewer: &u32| Fit::bursts(histogram, &[Cause::Bursts], fewer).is_some_and(|fit| agrees(&fit));
        let fewer = [2, 1].into_iter().filter(|&fewer| fewer < depth).find(fits);
        fewer.map_or(Explanation::None, Explanation::OtherDepth)
    }
}

impl Assessment {
    /// Assesses one port. It takes a few milliseconds.
    pub fn new(histogram: &Histogram, request: &HistogramRequest) -> Self {
        let scenario = request.scenario;
        let pcs_codewords = scenario.link.pcs_codewords;
        let design = Design::new(histogram.outer, None, 1).expect("one word of an outer code is a design");
        let findings = Findings {
            histogram: histogram.clone(),
            tail: Tail::of(histogram),
            scenario,
            payload_gbps: scenario.payload_gbps.or(histogram.payload_gbps).unwrap_or(PORT_SPEED),
            per_cer: scenario.metric.per_cer(&design, pcs_codewords),
        };
        let (basis, cer, range) = findings.cer();
        let (cer_low, cer_high) = range.unzip();
        let as_flr = |cer: Option<f64>| Metric::Flr.at_cer(cer?, &design, pcs_codewords);
        let outcome =
            findings.outcome_of(if basis == Basis::Bound { findings.counted_range() } else { range });
        let explanation = findings.explanation(range);
        let has_words = histogram.words() > 0;
        Self {
            label: histogram.label.clone(),
            outer: histogram.outer.to_string(),
            counts: histogram.bins.iter().map(|bin| bin.count).collect(),
            bins: histogram.bins.iter().map(|bin| [bin.first, bin.last]).collect(),
            words: histogram.words(),
            lost_words: findings.lost_words(),
            lost_words_counted: histogram.lost_words.is_some(),
            symbol_error_rate: has_words
                .then(|| histogram.mean_errors() / f64::from(histogram.outer.length())),
            cer_independent: has_words
                .then(|| findings.independent_words(&findings.lost_bin()) / findings.words()),
            cer,
            cer_low,
            cer_high,
            flr: as_flr(cer),
            flr_low: as_flr(cer_low),
            flr_high: as_flr(cer_high),
            basis,
            outcome,
            verdict: sentences::verdict(&findings, basis, outcome, cer, range),
            counting: sentences::counting(&findings),
            projection: sentences::projection(&findings, basis, cer.zip(range)),
            clustering: sentences::clustering(&findings, explanation),
            note: sentences::note(&findings),
            target_metric: scenario.metric,
            target: scenario.target,
            pcs_codewords,
            payload_gbps: findings.payload_gbps,
            seconds_between_lost_words: cer.map(|cer| 1.0 / (cer * findings.words_a_second())),
            seconds_to_be_sure: findings.words_to_be_sure().map(|words| words / findings.words_a_second()),
            matching_link: match explanation {
                Explanation::Independent(fit) | Explanation::Bursts(fit) => fit.link(histogram),
                _ => None,
            },
            findings,
        }
    }

    /// Assesses several ports, on all cores, and keeps their order.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn of_all(
        histograms: &[Histogram],
        request: &HistogramRequest,
        control: &Control,
    ) -> Result<Vec<Self>, Error> {
        control::try_map(histograms, |histogram| control.check().map(|()| Self::new(histogram, request)))
    }

    /// Orders ports with the worst first: those that miss the target, those with a second population or with no verdict,
    /// those that meet it, and last those with no counters. Within each group the highest CER comes first,
    /// and among those too low to be a target, the highest symbol error rate.
    pub fn worst_first(a: &Self, b: &Self) -> std::cmp::Ordering {
        let rank = |port: &Self| {
            let has_obstacle = !matches!(port.findings.tail, Ok(_) | Err(Obstacle::NoErrors));
            let group = match port.outcome {
                _ if port.words == 0 => 4,
                Outcome::Misses => 0,
                Outcome::Meets if !has_obstacle => 3,
                _ if has_obstacle || port.cer.is_some() => 1,
                _ => 2,
            };
            (
                group,
                -port.cer_high.unwrap_or(1.0).max(TARGET_CER.bounds().0),
                -port.symbol_error_rate.unwrap_or(0.0),
            )
        };
        rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal)
    }

    /// The error rate in the target's unit, in a few words: `8e-18 (2e-18 to 5e-17)` or `below 1e-20`. It has no more
    /// digits than its range allows, and is empty if there is neither a figure nor a bound.
    pub fn rate_text(&self) -> String {
        sentences::rate(&self.findings, self.cer, self.cer_low.zip(self.cer_high))
    }

    /// Whether `cer` is known well enough to be quoted without its range.
    pub fn has_figure(&self) -> bool {
        self.cer.and(self.cer_low.zip(self.cer_high)).is_some_and(|(low, high)| !is_rough(low, high))
    }

    /// The outcome and its basis, for a table: `meets, projected`, `misses, counted` or `no counters`.
    pub fn short_verdict(&self) -> String {
        sentences::short_verdict(&self.findings, self.basis, self.outcome)
    }

    /// The most errors that a corrected word can have had, by the last bin that holds a word.
    pub fn last_filled_bin(&self) -> Option<u32> {
        self.findings.histogram.last_filled_bin()
    }

    /// The number of lost words at which the port would just meet the target.
    pub fn lost_words_at_target(&self) -> f64 {
        self.findings.target_cer() * self.findings.words()
    }

    /// Every bin up to T, and then the lost words.
    pub fn bin_figures(&self) -> Vec<BinFigures> {
        let (findings, histogram) = (&self.findings, &self.findings.histogram);
        let figures = |(bin, is_counted): (Bin, bool)| {
            let tail = findings.tail.as_ref().ok();
            let tail = tail.filter(|tail| self.basis == Basis::Projected && bin.first >= tail.anchor());
            let projected = tail.and_then(|tail| match bin.first > histogram.outer.radius() {
                true => Some([self.cer_low?, self.cer?, self.cer_high?].map(|cer| cer * findings.words())),
                false => Some(tail.words_in(&bin)),
            });
            let (low, high) = poisson::interval(bin.count);
            BinFigures {
                first: bin.first,
                last: bin.last,
                is_lost: bin.first > histogram.outer.radius(),
                counted: is_counted.then_some(Interval { value: bin.count as f64, low, high }),
                independent: findings.independent_words(&bin),
                projected: projected.map(|[low, value, high]| Interval { value, low, high }),
            }
        };
        findings.all_bins().map(figures).collect()
    }

    /// The SNR in dB, and the counts that the estimator predicts at it for these bins and this many words. If `snr_db`
    /// is `None`, it uses the SNR at which the first bin has its measured share. The lost words are included only if
    /// the design has the port's T.
    ///
    /// # Errors
    /// If the SNR lies outside the estimator's range, or no SNR in that range gives the first bin its measured share.
    pub fn predicted_words(
        &self,
        estimator: &Estimator,
        snr_db: Option<f64>,
    ) -> Result<(f64, Vec<f64>), Error> {
        let (findings, histogram) = (&self.findings, &self.findings.histogram);
        let (lowest, highest) = estimator.snr_range_db().into_inner();
        let matching = || {
            histogram.snr_db_for((lowest, highest), |snr_db, cap| {
                estimator.symbol_errors(snr_db, cap).unwrap_or_default()
            })
        };
        let snr_db = snr_db.or_else(matching).ok_or_else(|| {
            invalid!(
                "snr_db",
                "no SNR from {lowest} to {highest} dB gives this design the port's symbol error rate"
            )
        })?;
        let radius = histogram.outer.radius();
        let law = estimator.symbol_errors(snr_db, radius as usize + 1)?;
        let bins = findings
            .all_bins()
            .filter(|(bin, _)| bin.first <= radius || estimator.design().outer().radius() == radius);
        Ok((snr_db, bins.map(|(bin, _)| findings.words() * bin.share_of(&law)).collect()))
    }
}

impl MatchingLink {
    /// The arguments that make `eval` evaluate it.
    pub fn arguments(&self) -> String {
        let mut scenario = Scenario::default().with_link(self.link);
        let _ = scenario.set("snr_db", &self.snr_db.to_string());
        let pairs = self.design.transceiver().pairs().into_iter().chain(scenario.pairs());
        let flags =
            pairs.filter_map(|(key, text)| Some(crate::settings::Setting::find(key)?.command_words(&text)));
        let outer = self.design.outer();
        let code =
            format!("--no-inner -N {} -T {} -B {}", outer.length(), outer.radius(), outer.symbol_bits());
        [code].into_iter().chain(flags).collect::<Vec<_>>().join(" ")
    }
}

fn as_arguments<S: serde::Serializer>(link: &Option<MatchingLink>, serializer: S) -> Result<S::Ok, S::Error> {
    link.as_ref().map(MatchingLink::arguments).serialize(serializer)
}
