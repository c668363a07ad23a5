//! Every figure of a design, declared once: its key, name, unit, digits and definition.
//!
//! [`Report::figure`](crate::report::Report::figure) gives their values.

use crate::settings::{self, Group, Setting};

/// How many digits a figure deserves. Exports hold them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Digits {
    /// This many decimals.
    Fixed(usize),
    /// This many decimals, and a sign.
    Signed(usize),
    /// Three digits and an exponent.
    Scientific,
    /// A whole number.
    Count,
}

/// One figure of a design.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figure {
    /// Its name in JSON and in a CSV header.
    pub key: &'static str,
    /// Its name for people.
    pub name: &'static str,
    /// Empty for a pure number.
    pub unit: &'static str,
    /// How it is printed.
    pub digits: Digits,
    /// How it is defined, in a line.
    pub definition: &'static str,
}

impl Figure {
    /// The figure with this key.
    pub fn find(key: &str) -> Option<&'static Self> {
        FIGURES.iter().find(|figure| figure.key == key)
    }

    /// Its name and unit, for a column or an axis.
    pub fn title(&self) -> String {
        if self.unit.is_empty() { self.name.into() } else { format!("{} ({})", self.name, self.unit) }
    }

    /// A value with its digits.
    pub fn number(&self, value: f64) -> String {
        match self.digits {
            Digits::Fixed(decimals) => format!("{value:.decimals$}"),
            Digits::Signed(decimals) => format!("{value:+.decimals$}"),
            Digits::Scientific if value == 0.0 => "0".into(),
            Digits::Scientific => format!("{value:.2e}"),
            Digits::Count => format!("{value:.0}"),
        }
    }

    /// A value with its digits and its unit.
    pub fn text(&self, value: f64) -> String {
        let gap = if matches!(self.unit, "" | "%") { "" } else { " " };
        format!("{}{gap}{}", self.number(value), self.unit)
    }
}

macro_rules! figures {
    ($($id:ident($key:literal, $name:literal, $unit:literal, $digits:expr) $definition:literal)+) => {
        $(
            #[doc = $definition]
            pub const $id: Figure = {
                use Digits::*;
                Figure { key: $key, name: $name, unit: $unit, digits: $digits, definition: $definition }
            };
        )+
        /// Every figure, in the order of help texts.
        pub static FIGURES: &[Figure] = &[$($id),+];
    };
}

figures! {
    REQUIRED_SNR("required_snr_db", "Required SNR", "dB", Fixed(3))
        "The SNR, Es/σ², at which the estimate meets the target."
    STANDARD_ERROR("required_snr_std_db", "Standard error", "dB", Fixed(3))
        "The standard error of the required SNR, from sampling. It says nothing of the model's assumptions."
    REQUIRED_SNR_AT_LEAST("required_snr_at_least_db", "Required SNR, at least", "dB", Fixed(2))
        "The lower end of a 95% range. It is given in place of the required SNR where a sample leaves that uncertain \
         by more than 0.15 dB."
    REQUIRED_SNR_AT_MOST("required_snr_at_most_db", "Required SNR, at most", "dB", Fixed(2))
        "The upper end of that 95% range. Sampling longer narrows it."
    MARGIN("margin_db", "Margin", "dB", Signed(2))
        "Your line's SNR less the required SNR. Within two standard errors of zero it is too close to call."
    PENALTY("penalty_db", "Link penalty", "dB", Signed(2))
        "The required SNR less that of the same code on the ideal link: AWGN, exact LLRs, every test pattern, \
         and the same electrical BER without bursts. MLSE can make it negative."
    PRE_FEC_BER("pre_fec_ber", "Pre-FEC BER threshold", "", Scientific)
        "The BER that a tester counts at the required SNR: the receiver's hard decisions, read with Gray labels."
    SHANNON_LIMIT("shannon_limit_db", "Shannon limit", "dB", Fixed(3))
        "The SNR at which the constellation, used uniformly, carries the design's data bits a symbol on AWGN. It \
         does not apply to a line with memory or loss."
    GAP("gap_db", "Gap to capacity", "dB", Fixed(3))
        "The required SNR less the Shannon limit at the design's own rate. A smaller gap at a higher rate can \
         still need more SNR."
    GAP_WITH_PAD("gap_with_pad_db", "Gap with padding", "dB", Fixed(3))
        "Padding is the zeros that fill the last symbol of an inner word: on PAM4 one, when n − k is odd. This gap \
         counts it as overhead."
    CODING_GAIN("net_coding_gain_db", "Net coding gain", "dB", Fixed(2))
        "The Q-factor net coding gain, 20·log10(Q⁻¹(BER out)/Q⁻¹(BER in)) + 10·log10(rate), from the pre-FEC \
         BER threshold to the post-FEC BER at the target. The errors that bursts or precoding add to the \
         threshold are not counted as a gain."
    RATE("rate", "Rate", "", Fixed(4))
        "Data bits over bits sent: (K/N)·(k/n) for BICM, (K/N)·2k/(n + k) for MLC on PAM4. Padding is not counted."
    RATE_WITH_PAD("rate_with_pad", "Rate with padding", "", Fixed(4))
        "The rate with the zeros counted that fill the last symbol of an inner word."
    OVERHEAD("overhead_percent", "Overhead", "%", Fixed(2))
        "The bits added to 100 data bits: 100·(1/rate − 1). Padding is not counted."
    OVERHEAD_WITH_PAD("overhead_with_pad_percent", "Overhead with padding", "%", Fixed(2))
        "The overhead as it is really sent, with padding counted. A budget is held to this."
    COMPLEXITY("complexity", "Complexity", "ops/bit", Fixed(2))
        "Worst-case elementary decoder operations per data bit, by the formula of Sukmadji and Kschischang. It is a count and not power, \
         and without the receiver or the extra work of PAM6's and PAM8's wider demappers."
    LATENCY("latency_bits", "Latency", "bits", Count)
        "The block length: m·n for BICM, m·(n + k) for MLC on PAM4, M·N·B with no inner code, times its \
         own interleaved codewords. Not a decoder's delay."
    LATENCY_WITH_PAD("latency_bits_with_pad", "Latency with padding", "bits", Count)
        "The block length with padding of each inner word counted."
    BLOCK_TIME("latency_ns", "Latency", "ns", Fixed(1))
        "The time to receive one block, with or without padding. Decoding time is left out."
    BAUD_RATE("baud_gbd", "Baud rate", "GBd", Fixed(2))
        "The payload rate over the code rate and the bits in a symbol. Padding is left out: with it, 802.3dj \
         runs 200GbE at 113.4375 GBd, not 113.33."
    LINE_SNR("snr_db", "Your SNR", "dB", Fixed(2))
        "The operating point as an SNR, Es/σ², whichever unit it was given in."
    LINE_BER("line_ber", "Your pre-FEC BER", "", Scientific)
        "The operating point as the BER of the receiver's hard decisions."
    BAUD_RATE_WITH_PAD("baud_gbd_with_pad", "Baud rate with padding", "GBd", Fixed(2))
        "The baud rate with the zeros counted that fill the last symbol of an inner word. A channel's loss is taken at \
         half of it."
    REQUIRED_PEAK_SNR("required_peak_snr_db", "Required peak SNR", "dB", Fixed(3))
        "The largest level squared over σ², at the design's own slicer, where it meets the target."
    BAUD_RATIO("baud_ratio", "Baud ratio", "", Fixed(4))
        "With a loss: the design's baud rate over that of the signal that your line was measured with, padding counted."
    NYQUIST_LOSS("nyquist_loss_db", "Loss at its Nyquist", "dB", Fixed(2))
        "The channel's loss at the design's own Nyquist frequency."
    SLICER_SNR("slicer_snr_db", "SNR at its slicer", "dB", Fixed(2))
        "With a loss: the Es/σ² that the design has on your line, behind an ideal feed-forward equaliser."
    SLICER_ISI("slicer_isi", "Post-cursor at its slicer", "", Fixed(3))
        "With a loss: the one post-cursor that the equaliser leaves for the DFE or the MLSE."
}

/// The figures and link settings that the first release's CSV has.
const RELEASED: &str = "link_ber rate latency_bits complexity shannon_limit_db required_snr_db \
    required_snr_std_db gap_db pre_fec_ber net_coding_gain_db overhead_percent rate_with_pad \
    latency_bits_with_pad gap_with_pad_db baud_gbd latency_ns snr_db";

/// The fields of an evaluation that are words, and came after the first release.
const IN_WORDS: [&str; 3] = ["method", "outcome", "verdict"];

/// The CSV columns that came after the second release.
const LATEST: [&str; 18] = [
    REQUIRED_SNR_AT_MOST.key,
    settings::EFFORT.key,
    settings::CODEWORDS.key,
    settings::MEASURED_WITH.key,
    "baseline_transceiver",
    settings::MODULATION.key,
    settings::NOISE_CORRELATION.key,
    settings::LOSS.key,
    settings::CHANNEL.key,
    settings::POWER.key,
    BAUD_RATE_WITH_PAD.key,
    REQUIRED_PEAK_SNR.key,
    BAUD_RATIO.key,
    NYQUIST_LOSS.key,
    SLICER_SNR.key,
    SLICER_ISI.key,
    "slicer_noise_correlation",
    "picks",
];

/// Whether a CSV column came after the second release. Those follow all others, in the order of this number.
#[doc(hidden)]
pub fn late_place(column: &str) -> Option<usize> {
    LATEST.iter().position(|late| *late == column.strip_prefix("ours_").unwrap_or(column))
}

/// Whether a CSV column keeps its place, as programs may read it by that. All others follow these.
pub fn is_released(column: &str) -> bool {
    // `paper` puts this in front of an evaluation's columns.
    let column = column.strip_prefix("ours_").unwrap_or(column);
    let declared = Figure::find(column).is_some()
        || late_place(column).is_some()
        || Setting::of(&[Group::Link, Group::Transceiver]).any(|setting| setting.key == column);
    RELEASED.split(' ').any(|released| released == column) || !(declared || IN_WORDS.contains(&column))
}
