//! From the laws of V to that of Y, and how far the CER depends on each of them.
//!
//! Y is the sum of an outer word's own V. The words of a frame differ, and the CER of their mean law of V can be
//! thousands of times too low. So the sum is taken word by word, and only then the mean.

use std::{array, ops::Deref, sync::Arc};

use super::{
    curve::{ProbitCurve, ProbitPoint, Quantile, norm},
    law::{Law, from_tails},
    places::{Factors, Places},
    splitting::SplitRun,
    stretch::{FrameLayout, Share, Words},
    tally::{MOST_COUNTED, WeightedTally},
};
use crate::{bursts::WordErrors, design::OuterCode, numeric::Capped, stages::LANES};

/// The smoothed laws that are computed from a sample's counts.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Laws {
    pub(super) frame: FrameLayout,
    /// By form and share.
    pub(super) shares: Vec<Vec<(Law, Places)>>,
    line_ber: Option<ProbitCurve>,
}

/// The laws of V, to be combined into that of Y for one outer code.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WordLaws<'a> {
    laws: &'a Laws,
    /// Its N, and that of the sample's frame. They differ only for a sample of single inner words, where the number of
    /// each kind of strip is in proportion to N.
    lengths: [u32; 2],
}

impl Deref for WordLaws<'_> {
    type Target = Laws;

    fn deref(&self) -> &Laws {
        self.laws
    }
}

/// A value for each form, share and v.
type ByTail<T> = Vec<Vec<Vec<T>>>;

/// The CER at one SNR, with its derivatives.
pub(super) struct Sensitivity {
    pub cer: f64,
    /// ∂ ln CER / ∂ ln Pr(V ≥ v).
    pub to_tails: ByTail<f64>,
    /// The standard error of ln CER that the factors of the places give.
    of_places: f64,
}

/// The uncertainty of ln CER.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CerUncertainty {
    /// From the scatter of the samples.
    pub standard_error: f64,
    /// How far below and above the estimate it may lie beyond that, at 95%, because of the values of V that were seen
    /// rarely or never, and the smoothing.
    pub unseen: [f64; 2],
}

impl Laws {
    /// From the tallies by form and grid point, and the splitting runs.
    pub(super) fn new(frame: FrameLayout, tallies: &[Vec<WeightedTally>], runs: &[SplitRun]) -> Self {
        let of_form = |form: usize| {
            let (stretch, tallies) = (&frame.forms[form], &tallies[form]);
            let runs: Vec<&SplitRun> = runs.iter().filter(|run| run.form == form).collect();
            let (lengths, first) = (stretch.strip_lengths(), stretch.shares.len());
            let in_a_row = [0, 1].map(|kind| Arc::new(Law::new(lengths[kind], first + kind, tallies, &[])));
            let law = |(index, share): (usize, &Share)| {
                let strips = in_a_row.iter().cloned().zip(share.strips().map(|count| count as u32));
                let strips = strips.filter(|(law, count)| stretch.rows > 1 && law.symbols > 0 && *count > 0);
                let law = Law::new(share.symbols(), index, tallies, &runs).over_strips(strips.collect());
                (law, Places::new(index, stretch, tallies))
            };
            stretch.shares.iter().enumerate().map(law).collect()
        };
        let line_ber =
            |tally: &WeightedTally| ProbitPoint::from_weights(&tally.line_errors, tally.stretches, 0.0);
        Self {
            shares: (0..frame.forms.len()).map(of_form).collect(),
            line_ber: ProbitCurve::fit(&array::from_fn(|point| line_ber(&tallies[0][point]))),
            frame,
        }
    }

    /// Whether every share has had errors at enough SNRs for a curve.
    pub fn has_seen_errors(&self) -> bool {
        self.shares.iter().flatten().all(|(law, _)| law.is_seen())
    }

    /// For words of `code`, where the frame has words of `sampled`.
    pub(super) fn for_words(&self, sampled: OuterCode, code: OuterCode) -> WordLaws<'_> {
        WordLaws { laws: self, lengths: [code.length(), sampled.length()] }
    }
}

impl WordLaws<'_> {
    /// The law of Y, which stops counting at `cap`.
    pub fn word_law(&self, snr_db: f64, cap: usize) -> Capped {
        self.read(snr_db, cap, Quantile::Best)
    }

    /// The law of Y together with the wrong bits, which follow the product rule.
    pub fn word_errors(&self, snr_db: f64, cap: usize) -> WordErrors {
        let tails = self.tails(snr_db, MOST_COUNTED, Quantile::Best);
        let mean_bits = self.by_tail(&tails, |law, wrong| law.mean_bits(snr_db, wrong));
        let (mut law, mut bits) = (vec![0.0; cap + 1], vec![0.0; cap + 1]);
        for words in self.words(snr_db) {
            let parts = self.parts(&tails, snr_db, &words);
            let laws: Vec<_> = parts.iter().map(|part| (part.law(cap), part.count)).collect();
            add_scaled(&mut law, &Capped::sum(&laws, None), words.fraction);
            for (index, part) in parts.iter().enumerate() {
                let cells = part.law(MOST_COUNTED);
                let weighted =
                    cells.cells().iter().zip(&mean_bits[part.form][part.share]).map(|(p, bits)| p * bits);
                let with_others = Capped::new(weighted.collect(), cap).plus(&Capped::sum(&laws, Some(index)));
                add_scaled(&mut bits, &with_others, words.fraction * f64::from(part.count));
            }
        }
        WordErrors { law, bits }
    }

    /// The uncertainty of the CER, where a word with y wrong symbols is lost with probability `lost_given[y]`.
    pub fn spread(&self, snr_db: f64, lost_given: &[f64]) -> CerUncertainty {
        let sensitivity = self.sensitivity(snr_db, lost_given, Quantile::Best);
        let mut deviations = [0.0; LANES];
        for ((law, _), to_tails) in self.shares.iter().flatten().zip(sensitivity.to_tails.iter().flatten()) {
            for (wrong, weight) in to_tails.iter().enumerate().skip(1).filter(|(_, weight)| **weight > 1e-6) {
                deviations
                    .iter_mut()
                    .zip(law.deviations(snr_db, wrong))
                    .for_each(|(sum, own)| *sum += weight * own);
            }
        }
        let best = libm::log(sensitivity.cer.max(1e-300));
        let [lowest, highest] =
            [Quantile::Lowest, Quantile::Highest].map(|quantile| self.ln_cer(snr_db, lost_given, quantile));
        CerUncertainty {
            standard_error: norm(&deviations).hypot(sensitivity.of_places),
            unseen: [best - lowest, highest - best].map(|distance| distance.max(0.0)),
        }
    }

    /// Whether an outer word often has more errors in one stretch than the largest V that is counted.
    pub fn exceeds_the_count(&self, snr_db: f64) -> bool {
        let is_lumped = |law: &Law| {
            law.tails(snr_db, MOST_COUNTED, Quantile::Best).get(MOST_COUNTED).is_some_and(|&p| p > 1e-6)
        };
        self.shares.iter().flatten().any(|(law, _)| law.symbols > MOST_COUNTED && is_lumped(law))
    }

    /// The pre-FEC BER.
    pub fn line_ber(&self, snr_db: f64) -> f64 {
        self.line_ber.as_ref().map_or(0.0, |curve| curve.at(snr_db, Quantile::Best))
    }

    /// Its standard error, relative to it.
    pub fn line_ber_error(&self, snr_db: f64) -> f64 {
        self.line_ber.as_ref().map_or(0.0, |curve| curve.relative_error(snr_db))
    }

    pub(super) fn ln_cer(&self, snr_db: f64, lost_given: &[f64], quantile: Quantile) -> f64 {
        libm::log(self.read(snr_db, lost_given.len() - 1, quantile).mean_of(lost_given).max(1e-300))
    }

    pub(super) fn sensitivity(&self, snr_db: f64, lost_given: &[f64], quantile: Quantile) -> Sensitivity {
        let cap = lost_given.len() - 1;
        let tails = self.tails(snr_db, cap, quantile);
        let (mut cer, mut to_tails) = (0.0, self.by_tail(&tails, |_, _| 0.0));
        // For each kind of word: its share of the words, and the change in the CER by one error of its factors.
        let mut moved_by_place = Vec::new();
        for words in self.words(snr_db) {
            let parts = self.parts(&tails, snr_db, &words);
            let laws: Vec<_> = parts.iter().map(|part| (part.law(cap), part.count)).collect();
            let mut moved = 0.0;
            for (index, part) in parts.iter().enumerate() {
                let others = Capped::sum(&laws, Some(index));
                let lost: Vec<f64> =
                    (0..part.tails.len()).map(|wrong| others.mean_of(&lost_given[wrong..])).collect();
                if index == 0 {
                    cer += words.fraction * laws[0].0.mean_of(&lost);
                }
                for wrong in 1..lost.len() {
                    let change = words.fraction
                        * f64::from(part.count)
                        * part.tails[wrong]
                        * (lost[wrong] - lost[wrong - 1]);
                    to_tails[part.form][part.share][wrong] += change;
                    moved += change * part.factors.error_on(wrong);
                }
            }
            moved_by_place.push((words.fraction, moved));
        }
        let per_cer = cer.max(1e-300).recip();
        to_tails.iter_mut().flatten().flatten().for_each(|change| *change *= per_cer);
        // The factors' mean is fixed, so what all places have in common cancels.
        let total: f64 = moved_by_place.iter().map(|(_, moved)| moved).sum();
        let squares =
            moved_by_place.iter().map(|(fraction, moved)| ((moved - fraction * total) * per_cer).powi(2));
        Sensitivity { cer, to_tails, of_places: squares.sum::<f64>().sqrt() }
    }

    fn read(&self, snr_db: f64, cap: usize, quantile: Quantile) -> Capped {
        let (tails, mut mean) = (self.tails(snr_db, cap, quantile), vec![0.0; cap + 1]);
        for words in self.words(snr_db) {
            let parts = self.parts(&tails, snr_db, &words);
            let laws: Vec<_> = parts.iter().map(|part| (part.law(cap), part.count)).collect();
            add_scaled(&mut mean, &Capped::sum(&laws, None), words.fraction);
        }
        Capped::new(mean, cap)
    }

    fn tails(&self, snr_db: f64, cap: usize, quantile: Quantile) -> ByTail<f64> {
        self.shares
            .iter()
            .map(|shares| shares.iter().map(|(law, _)| law.tails(snr_db, cap, quantile)).collect())
            .collect()
    }

    /// A value for each of these tails.
    fn by_tail(&self, tails: &ByTail<f64>, value: impl Fn(&Law, usize) -> f64) -> ByTail<f64> {
        let of_share = |((law, _), tails): (&(Law, Places), &Vec<f64>)| {
            (0..tails.len()).map(|wrong| value(law, wrong)).collect()
        };
        self.shares
            .iter()
            .zip(tails)
            .map(|(shares, tails)| shares.iter().zip(tails).map(of_share).collect())
            .collect()
    }

    /// The kinds of outer word that differ at this SNR.
    fn words(&self, snr_db: f64) -> Vec<Words> {
        let mut words = self.frame.words.clone();
        if !self.shares.iter().flatten().any(|(_, places)| places.differ(snr_db)) {
            words.dedup_by(|next, kept| {
                let is_alike = next.composition == kept.composition;
                kept.fraction += if is_alike { next.fraction } else { 0.0 };
                is_alike
            });
        }
        words
    }

    fn parts(&self, tails: &ByTail<f64>, snr_db: f64, words: &Words) -> Vec<PartOfWord> {
        let part = |&super::stretch::Part { form, share, count }: &_| {
            let factors = self.shares[form][share].1.at(snr_db, words.place);
            let mut before: f64 = 1.0;
            let own = |(wrong, &tail): (usize, &f64)| {
                // As a factor on the odds, it cannot take a probability past 1.
                before = before.min(tail * factors.on(wrong) / (1.0 + tail * (factors.on(wrong) - 1.0)));
                before
            };
            PartOfWord {
                form,
                share,
                count: ((u64::from(count) * u64::from(self.lengths[0])).div_ceil(self.lengths[1].into()))
                    as u32,
                tails: tails[form][share].iter().enumerate().map(own).collect(),
                factors,
            }
        };
        self.frame.compositions[words.composition].iter().map(part).collect()
    }
}

/// A number of stretches of an outer word, with the law of V at that word's place.
struct PartOfWord {
    form: usize,
    share: usize,
    count: u32,
    tails: Vec<f64>,
    factors: Factors,
}

impl PartOfWord {
    fn law(&self, cap: usize) -> Capped {
        from_tails(&self.tails, cap)
    }
}

fn add_scaled(sums: &mut [f64], law: &Capped, factor: f64) {
    sums.iter_mut().zip(law.cells()).for_each(|(sum, p)| *sum += factor * p);
}
