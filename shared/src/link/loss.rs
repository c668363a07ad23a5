//! A channel with loss: the SNR, post-cursor and noise of each signal behind an ideal MMSE feed-forward equaliser that
//! leaves one post-cursor.
//!
//! The user gives the SNR that a *reference* signal has at its slicer. That fixes the noise's density, and so the SNR, the
//! post-cursor and the noise of any other signal, at its own baud rate and power.
//!
//! With S(ω) a signal's SNR over its band, e = 1/(1 + S) and ⟨ ⟩ the mean over ω from 0 to π, the post-cursor is
//! max(0, −⟨e·cos ω⟩/⟨e⟩) and the spectrum of the error is E = e·(1 + isi² + 2·isi·cos ω). The slicer's SNR is 1/⟨E⟩ − 1,
//! and lag k of its noise is ⟨E·cos kω⟩/⟨E⟩.

use std::{f64::consts::PI, sync::LazyLock};

use serde::{Deserialize, Serialize};

use super::{Line, Link, NoiseCorrelation, noise::MOST_LAGS};
use crate::{
    Error,
    design::{Design, OuterCode},
    error::{invalid, require},
    numeric::falling_root,
};

/// The post-cursor and the noise hardly move with the SNR. They are taken where the reference has this many dB, so that one
/// sample serves a whole curve.
const TYPICAL_SNR_DB: f64 = 17.0;

/// They are rounded to this many steps, so that a sample has a short name.
const STEPS: f64 = 1000.0;

/// The means are taken at the middles of this many equal parts of the band.
const NODES: usize = 512;

static COSINES: LazyLock<[f64; NODES]> =
    LazyLock::new(|| std::array::from_fn(|node| libm::cos(PI * middle(node))));

fn middle(node: usize) -> f64 {
    (node as f64 + 0.5) / NODES as f64
}

/// What the transmitter holds fixed between modulations.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Power {
    /// Its largest level.
    #[default]
    Peak,
    /// Its mean energy.
    Average,
}

/// What a loss refers to. A [`Scenario`](crate::report::Scenario) keeps it in step with its own settings.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Reference {
    /// `None` for KP4 on PAM4.
    pub design: Option<Design>,
    pub payload_gbps: Option<f64>,
}

impl Reference {
    pub fn design(&self) -> Design {
        self.design.unwrap_or_else(|| Design::new(OuterCode::KP4, None, 1).expect("KP4 is a design"))
    }
}

/// A signal's SNR at each node of its band, up to a factor that all signals share: the *level*.
#[derive(Debug, Clone, PartialEq)]
struct Spectrum(Vec<f64>);

impl Spectrum {
    /// ⟨e⟩ and the post-cursor.
    fn equalised(&self, level: f64) -> (f64, f64) {
        let (mut mean, mut first_lag) = (0.0, 0.0);
        for (gain, cosine) in self.0.iter().zip(&*COSINES) {
            let error = (1.0 + level * gain).recip();
            (mean, first_lag) = (mean + error, first_lag + error * cosine);
        }
        (mean / NODES as f64, (-first_lag / mean).max(0.0))
    }

    fn slicer_snr_db(&self, level_db: f64) -> f64 {
        let (mean, isi) = self.equalised(libm::exp10(level_db / 10.0));
        10.0 * libm::log10(((mean * (1.0 - isi * isi)).recip() - 1.0).max(1e-15))
    }

    /// The level in dB that gives this SNR at the slicer, which lies between the lowest and the highest in the band.
    fn level_db(&self, snr_db: f64) -> f64 {
        let (least, most) =
            self.0.iter().fold((f64::MAX, 0.0_f64), |(least, most), &gain| (least.min(gain), most.max(gain)));
        let shortfall = |level_db| snr_db - self.slicer_snr_db(level_db);
        let [low, high] =
            [(most, -0.1), (least, 0.1)].map(|(gain, room)| snr_db - 10.0 * libm::log10(gain) + room);
        falling_root(shortfall, (low, shortfall(low)), (high, shortfall(high)), 1e-9)
    }
}

/// Converts between the SNR of a design's signal and that of the reference signal, on one channel.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SnrScale {
    own: Spectrum,
    reference: Spectrum,
}

impl SnrScale {
    /// The design's SNR at its slicer, where the reference has this one.
    pub fn at_slicer(&self, snr_db: f64) -> f64 {
        if self.own == self.reference {
            snr_db
        } else {
            self.own.slicer_snr_db(self.reference.level_db(snr_db))
        }
    }

    /// The inverse of [`SnrScale::at_slicer`].
    pub fn of_reference(&self, slicer_snr_db: f64) -> f64 {
        if self.own == self.reference {
            slicer_snr_db
        } else {
            self.reference.slicer_snr_db(self.own.level_db(slicer_snr_db))
        }
    }

    /// The post-cursor and the lags of the noise at the design's slicer.
    pub fn post_cursor_and_lags(&self) -> (f64, [f64; MOST_LAGS]) {
        let level = libm::exp10(self.reference.level_db(TYPICAL_SNR_DB) / 10.0);
        let ((_, isi), mut sums) = (self.own.equalised(level), [0.0; MOST_LAGS + 1]);
        for (gain, &cosine) in self.own.0.iter().zip(&*COSINES) {
            let error = (1.0 + isi * isi + 2.0 * isi * cosine) / (1.0 + level * gain);
            // cos kω, from cos (−ω) and cos 0 on.
            let (mut before, mut now) = (cosine, 1.0);
            for sum in &mut sums {
                *sum += error * now;
                (before, now) = (now, 2.0 * cosine * now - before);
            }
        }
        let rounded = |value: f64| (value * STEPS).round() / STEPS + 0.0;
        (rounded(isi), std::array::from_fn(|lag| rounded(sums[lag + 1] / sums[0])))
    }

    pub(super) fn line(&self) -> Result<Line, Error> {
        let (isi, lags) = self.post_cursor_and_lags();
        let noise = NoiseCorrelation::try_from(lags.to_vec()).map_err(|_| {
            invalid!("loss_db", "this channel passes so little of the signal's band that its noise cannot be modelled: lower the loss")
        })?;
        Ok(Line { isi, noise: Some(noise).filter(|noise| !noise.is_white()) })
    }
}

impl Link {
    /// Whether a channel's loss describes the line. Every SNR is then that of the signal which the line was measured with.
    pub fn has_loss(&self) -> bool {
        self.loss_db.is_some() || self.channel.is_some()
    }

    /// The channel's loss in dB at this frequency, unless it has none, lacks the payload rate or ends below that.
    pub fn loss_at_ghz(&self, ghz: f64) -> Option<f64> {
        let is_known = self.has_loss() && self.channel.is_none_or(|curve| ghz <= curve.last_ghz());
        Some(self.loss_at(ghz / self.nyquist_ghz()?)).filter(|_| is_known)
    }

    /// The design whose Es/σ² the SNR is: with a loss the one that the line was measured with, and otherwise this one.
    pub fn signal_of_snr(&self, design: &Design) -> Design {
        if self.has_loss() { self.reference.design() } else { *design }
    }

    /// With a loss, the signal whose SNR every figure is stated in: `KP4 on PAM4`.
    pub fn signal_text(&self) -> Option<String> {
        self.has_loss().then(|| self.reference.design().signal_text())
    }

    /// The Es/σ² that `design` has at its own slicer, where the line has this SNR. With no loss that is the same.
    ///
    /// # Errors
    /// If the channel's curve does not reach the design's Nyquist frequency.
    pub fn slicer_snr_db(&self, design: &Design, snr_db: f64) -> Result<f64, Error> {
        Ok(self.scale(design)?.map_or(snr_db, |scale| scale.at_slicer(snr_db)))
    }

    /// The design's baud rate over that of the reference.
    pub(crate) fn baud_ratio(&self, design: &Design) -> f64 {
        self.reference.design().data_bits_per_symbol(true) / design.data_bits_per_symbol(true)
    }

    /// The loss in dB at this multiple of the reference's Nyquist frequency.
    pub(crate) fn loss_at(&self, ratio: f64) -> f64 {
        self.loss_with(self.nyquist_ghz().unwrap_or(0.0), ratio)
    }

    /// `None` with no loss. An error if the channel's curve lacks the payload rate or does not cover both signals.
    pub(crate) fn scale(&self, design: &Design) -> Result<Option<SnrScale>, Error> {
        let scale = || {
            Ok(SnrScale { reference: self.spectrum(&self.reference.design())?, own: self.spectrum(design)? })
        };
        self.has_loss().then(scale).transpose()
    }

    /// Checks that the channel's curve reaches the design's Nyquist frequency.
    pub(crate) fn check_covers(&self, design: &Design) -> Result<(), Error> {
        let Some(curve) = &self.channel else { return Ok(()) };
        let payload_gbps = self.reference.payload_gbps.ok_or_else(|| {
            invalid!("payload_gbps", "a channel's curve needs the payload rate (payload_gbps), which sets the frequencies: give it, such as 200GbE")
        })?;
        let (needed_ghz, last_ghz) = (design.baud_gbd(payload_gbps, true) / 2.0, curve.last_ghz());
        require!(
            needed_ghz <= last_ghz + 1e-3,
            "channel",
            "the channel ends at {last_ghz} GHz, and {} needs it up to its Nyquist frequency, {needed_ghz:.2} GHz: use a \
             channel that goes further, or lower the payload rate",
            design.ideal().name()
        );
        Ok(())
    }

    fn nyquist_ghz(&self) -> Option<f64> {
        Some(self.reference.design().baud_gbd(self.reference.payload_gbps?, true) / 2.0)
    }

    /// One figure stands for skin effect and dielectric loss, in these shares at the Nyquist frequency.
    fn loss_with(&self, nyquist_ghz: f64, ratio: f64) -> f64 {
        let of_curve = self.channel.as_ref().map_or(0.0, |curve| curve.at(ratio * nyquist_ghz));
        of_curve + self.loss_db.unwrap_or(0.0) * (0.3 * ratio.sqrt() + 0.7 * ratio)
    }

    fn spectrum(&self, design: &Design) -> Result<Spectrum, Error> {
        self.check_covers(design)?;
        let (ratio, nyquist_ghz) = (self.baud_ratio(design), self.nyquist_ghz().unwrap_or(0.0));
        let power = match self.power {
            Power::Peak => design.constellation().peak_to_average().recip(),
            Power::Average => 1.0,
        };
        let gain = |node| {
            power / ratio * libm::exp10(-self.loss_with(nyquist_ghz, ratio * middle(node)).min(250.0) / 10.0)
        };
        Ok(Spectrum((0..NODES).map(gain).collect()))
    }
}
