//! The flags that several commands share. Their values go to the model's parsers as text.

use clap::Args;
use fec_model::{
    design::{Design, DesignSpec, PRESETS},
    report::Conditions,
};

use crate::error::Error;

/// The flags of an inner code.
#[derive(Args)]
#[command(next_help_heading = "Design")]
pub struct InnerFlags {
    /// A named design, which further flags change (--help lists them)
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// The coded modulation
    #[arg(long, value_name = "mlc|bicm")]
    scheme: Option<String>,
    /// The inner code's length in bits, up to 2048
    #[arg(short = 'n', long, value_name = "n", allow_negative_numbers = true)]
    inner_length: Option<String>,
    /// The inner code is over GF(2^b), 5 to 11 [default: the smallest that fits]
    #[arg(short = 'b', long, value_name = "b", allow_negative_numbers = true)]
    field_bits: Option<String>,
    /// The bit errors that the inner code corrects, 1 to 3; 0 is SPC, with no -b or -J
    #[arg(short = 't', long, value_name = "t", allow_negative_numbers = true)]
    inner_radius: Option<String>,
    /// The test bits of Chase-II, 0 to 8
    #[arg(short = 'J', long, value_name = "J", allow_negative_numbers = true)]
    test_bits: Option<String>,
}

impl InnerFlags {
    /// The parameters that were given.
    pub fn spec(&self) -> Result<DesignSpec, Error> {
        let mut spec = DesignSpec::default();
        let flags = [
            ("preset", &self.preset),
            ("scheme", &self.scheme),
            ("n", &self.inner_length),
            ("b", &self.field_bits),
            ("t", &self.inner_radius),
            ("J", &self.test_bits),
        ];
        set_given(&flags, |key, text| spec.set(key, text))?;
        Ok(spec)
    }
}

/// The flags of a whole design.
#[derive(Args)]
#[command(next_help_heading = "Design")]
pub struct DesignFlags {
    #[command(flatten)]
    inner: InnerFlags,
    /// The inner words in a frame [default: the smallest that balances]
    #[arg(short = 'm', long, value_name = "m", allow_negative_numbers = true)]
    inner_words: Option<String>,
    /// The outer words in a frame, up to 10000 [default: the smallest that balances]
    #[arg(short = 'M', long, value_name = "M", allow_negative_numbers = true)]
    outer_words: Option<String>,
    /// The outer code's length in symbols, 2T < N < 2^B
    #[arg(short = 'N', long, value_name = "N", allow_negative_numbers = true)]
    outer_length: Option<String>,
    /// The symbol errors that the outer code corrects, 1 to 32
    #[arg(short = 'T', long, value_name = "T", allow_negative_numbers = true)]
    outer_radius: Option<String>,
    /// The bits in an outer symbol: 6, 8, 10 or 12 [default: 10]
    #[arg(short = 'B', long, value_name = "B", allow_negative_numbers = true)]
    symbol_bits: Option<String>,
    /// The outer code alone, on Gray PAM4
    #[arg(long)]
    no_inner: bool,
}

impl DesignFlags {
    /// The parameters that were given.
    pub fn spec(&self) -> Result<DesignSpec, Error> {
        let mut spec = DesignSpec { no_inner: self.no_inner, ..self.inner.spec()? };
        let flags = [
            ("m", &self.inner_words),
            ("M", &self.outer_words),
            ("N", &self.outer_length),
            ("T", &self.outer_radius),
            ("B", &self.symbol_bits),
        ];
        set_given(&flags, |key, text| spec.set(key, text))?;
        Ok(spec)
    }

    /// The design that they name.
    pub fn design(&self) -> Result<Design, Error> {
        let spec = self.spec()?;
        if spec == DesignSpec::default() {
            return Err(Error::Input(
                "no design is given: name one, as in --preset 802.3dj or --scheme mlc -N 544 \
                 -T 15 -n 57 -t 1 -J 2"
                    .into(),
            ));
        }
        Ok(spec.resolve()?)
    }
}

/// The target, the link and the units.
#[derive(Args)]
#[command(next_help_heading = "Conditions")]
pub struct ConditionFlags {
    /// The target as a frame error rate, 1e-20 to 0.5 [default: 1e-13]
    #[arg(long, value_name = "FER", group = "target", allow_hyphen_values = true)]
    target_fer: Option<String>,
    /// The target as a codeword error rate
    #[arg(long, value_name = "CER", group = "target", allow_hyphen_values = true)]
    target_cer: Option<String>,
    /// The target as an Ethernet frame loss ratio
    #[arg(long, value_name = "FLR", group = "target", allow_hyphen_values = true)]
    target_flr: Option<String>,
    /// The target as a post-FEC bit error rate
    #[arg(long, value_name = "BER", group = "target", allow_hyphen_values = true)]
    target_ber: Option<String>,
    /// The bit error rate of the electrical links, up to 0.01 [default: 0]
    #[arg(long, value_name = "BER", allow_hyphen_values = true)]
    link_ber: Option<String>,
    /// The codewords that the PCS interleaves, for the FLR, 1 to 64 [default: 4]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pcs_codewords: Option<String>,
    /// The payload rate in Gbit/s, to get the baud rate and the latency in ns
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    payload_gbps: Option<String>,
    /// Also give the error rates at this SNR, Es/σ² in dB
    #[arg(long, value_name = "DB", allow_hyphen_values = true)]
    snr: Option<String>,
}

impl ConditionFlags {
    /// `conditions`, changed by the flags that were given.
    pub fn over(&self, mut conditions: Conditions) -> Result<Conditions, Error> {
        let flags = [
            ("target_fer", &self.target_fer),
            ("target_cer", &self.target_cer),
            ("target_flr", &self.target_flr),
            ("target_ber", &self.target_ber),
            ("link_ber", &self.link_ber),
            ("pcs_codewords", &self.pcs_codewords),
            ("payload_gbps", &self.payload_gbps),
            ("snr_db", &self.snr),
        ];
        set_given(&flags, |key, text| conditions.set(key, text))?;
        Ok(conditions)
    }
}

fn set_given(
    flags: &[(&str, &Option<String>)],
    mut set: impl FnMut(&str, &str) -> Result<(), fec_model::Error>,
) -> Result<(), fec_model::Error> {
    flags.iter().try_for_each(|(key, text)| text.as_deref().map_or(Ok(()), |text| set(key, text)))
}

/// A command's examples, then the presets, for its long help.
pub fn with_presets(examples: &str) -> String {
    let lines = PRESETS.iter().map(|preset| format!("\n  {:<9}{}", preset.name, preset.about));
    format!("{examples}\n\nPresets:{}", lines.collect::<String>())
}
