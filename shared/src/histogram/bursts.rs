//! Fits a link of the model to a measured histogram.

use super::{Bin, Histogram, poisson};
use crate::{
    bursts::Chain,
    channel::Channel,
    design::{Design, Transceiver},
    link::{Line, Link},
    settings::{BURST, ISI},
};

/// The relative error that a fit is allowed in each bin, in addition to the Poisson noise of the count.
const SLACK: f64 = 0.05;
const SNR_RANGE_DB: (f64, f64) = (10.0, 28.0);

/// A PAM4 link on which the port's code, with no inner code, has the measured histogram. Others may have it too.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MatchingLink {
    /// The code, with precoding or without.
    pub design: Design,
    /// The line and the PCS codewords.
    pub link: Link,
    /// The SNR, Es/σ², that gives the measured share of words without an error.
    pub snr_db: f64,
}

/// A model of correlated errors with one parameter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// The two-state model, whose parameter is a.
    Bursts,
    /// A DFE, whose parameter is its tap.
    Dfe,
}

/// One link, and how well it fits the counts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    pub cause: Cause,
    pub parameter: f64,
    pub precode: bool,
    pub pcs_codewords: u32,
    pub snr_db: f64,
    pub cer: f64,
    deviance: f64,
}

/// The bins past the first, with the lost words.
fn error_bins(histogram: &Histogram) -> impl Iterator<Item = Bin> {
    histogram.bins[1..].iter().copied().chain(histogram.lost_bin())
}

/// The deviance of the counts from a law of the wrong symbols in a word.
fn deviance(histogram: &Histogram, law: &[f64]) -> f64 {
    let words = histogram.words() as f64;
    error_bins(histogram)
        .map(|bin| poisson::deviance(bin.count as f64, words * bin.share_of(law), SLACK))
        .sum()
}

/// The number of bins past the first that hold words.
pub(super) fn filled_bins(histogram: &Histogram) -> usize {
    error_bins(histogram).filter(|bin| bin.count > 0).count()
}

/// Whether chance could give this deviance. The limit lies three standard deviations above its mean.
fn is_chance(histogram: &Histogram, deviance: f64) -> bool {
    let freedom = filled_bins(histogram) as f64;
    deviance <= freedom + 3.0 * (2.0 * freedom).sqrt()
}

impl Fit {
    /// The fit of independent errors, if the counts are consistent with them.
    pub fn independent(histogram: &Histogram, pcs_codewords: u32) -> Option<Self> {
        Self::at(histogram, (Cause::Dfe, false), 0.0, pcs_codewords)
            .filter(|fit| is_chance(histogram, fit.deviance))
    }

    /// The best fit of bursts, if the counts are consistent with it. A later cause, or precoding, replaces an earlier
    /// fit only if it lowers the deviance by more than 4.
    pub fn bursts(histogram: &Histogram, causes: &[Cause], pcs_codewords: u32) -> Option<Self> {
        let mut best = None::<Self>;
        for kind in
            [false, true].into_iter().flat_map(|precode| causes.iter().map(move |&cause| (cause, precode)))
        {
            let to_beat = best.map_or(f64::MAX, |best| best.deviance - 4.0);
            if to_beat > 0.0 {
                best = Self::best_of(histogram, kind, pcs_codewords)
                    .filter(|fit| fit.deviance < to_beat)
                    .or(best);
            }
        }
        best.filter(|fit| is_chance(histogram, fit.deviance))
    }

    /// Minimises the deviance over the parameter: a coarse scan, and then six steps that each halve the step size.
    fn best_of(histogram: &Histogram, kind: (Cause, bool), pcs_codewords: u32) -> Option<Self> {
        let most = if kind.0 == Cause::Bursts { BURST.bounds().1 } else { ISI.bounds().1 };
        let best_among = |so_far: Option<Self>, parameters: &[f64]| {
            let valid = parameters.iter().filter(|parameter| (0.0..=most).contains(*parameter));
            let fits =
                valid.filter_map(|parameter| Self::at(histogram, kind, rounded(*parameter), pcs_codewords));
            so_far.into_iter().chain(fits).min_by(|a, b| a.deviance.total_cmp(&b.deviance))
        };
        let (mut best, mut step) =
            (best_among(None, &[0.2, 0.4, 0.6, 0.8, 1.0].map(|share| share * most))?, most / 10.0);
        for _ in 0..6 {
            best = best_among(Some(best), &[best.parameter - step, best.parameter + step])?;
            step /= 2.0;
        }
        Some(best)
    }

    /// The fit with this parameter, at the SNR that gives the first bin its measured share of the words.
    fn at(histogram: &Histogram, kind: (Cause, bool), parameter: f64, pcs_codewords: u32) -> Option<Self> {
        let (cause, precode) = kind;
        let law = |snr_db: f64, cap: usize| {
            let channel = Channel::new(snr_db);
            let chain = match cause {
                Cause::Bursts => Chain::two_state(channel.symbol_error_rate(), parameter, precode),
                Cause::Dfe => Chain::dfe(channel, Line { isi: parameter, noise: None }, precode),
            };
            chain.word_law(histogram.outer, pcs_codewords, cap)
        };
        let snr_db = rounded(histogram.snr_db_for(SNR_RANGE_DB, law)?);
        let law = law(snr_db, histogram.outer.radius() as usize + 1);
        let (cer, deviance) = (*law.last()?, deviance(histogram, &law));
        Some(Self { cause, parameter, precode, pcs_codewords, snr_db, cer, deviance })
    }

    /// The fit as a design and a link.
    pub fn link(&self, histogram: &Histogram) -> Option<MatchingLink> {
        let transceiver = Transceiver { precode: self.precode, ..Transceiver::default() };
        let design = Design::new(histogram.outer, None, 1).ok()?.with_transceiver(transceiver).ok()?;
        let plain = Link { pcs_codewords: self.pcs_codewords, ..Link::default() };
        let link = match self.cause {
            Cause::Bursts => Link { burst: Some(self.parameter), ..plain },
            Cause::Dfe => Link { isi: self.parameter, ..plain },
        };
        Some(MatchingLink { design, link, snr_db: self.snr_db })
    }
}

/// Rounds to three decimals, so that the fit uses exactly the value that is shown.
fn rounded(value: f64) -> f64 {
    (1e3 * value).round() / 1e3
}
