//! What a sample depends on, and its name.

use std::{fmt, str::FromStr};

use crate::{
    Error,
    design::{Design, InnerCode, Modulation, OuterCode, Receiver, Transceiver},
    error::invalid,
    link::{Line, Link, MOST_LAGS, Method},
    numeric::gcd,
};

/// Names one [`Sample`](super::Sample): the codes, the transceiver and the line, but not T, the target or
/// the electrical links. As text it is safe in a file name or a URL.
///
/// On AWGN, with any modulation but PAM4, the inner words are independent and the sample is one of single words. It then
/// serves any N too, as an error-weight table does.
///
/// ```
/// use fec_model::{link::Link, sampled::SampleKey};
/// let mut link = Link::default();
/// link.set("isi", "0.5")?;
/// let key = SampleKey::of(&"802.3dj&interleave=8".parse()?, &link).expect("the line has memory");
/// assert_eq!(key.to_string(), "mlc-n68-b7-t1-j6_12x544x10_gray_isi0.5_i8");
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SampleKey {
    /// With T = 1, and without the settings that change nothing on this line.
    pub(super) design: Design,
    isi_bits: u64,
    /// The lags of coloured noise.
    lag_bits: [Option<u64>; MOST_LAGS],
    /// X for an outer code alone. With an inner code, only the electrical links see it.
    pub(super) pcs_codewords: Option<u32>,
}

impl SampleKey {
    /// The key of the sample that this design needs on this link, if it needs one.
    pub fn of(design: &Design, link: &Link) -> Option<Self> {
        link.method(design).ok().filter(|&method| method == Method::Sampled)?;
        Self::new(design, link)
    }

    /// The key of the sample that this design needs on the ideal link for its penalty, if it needs a second one.
    pub fn of_ideal(design: &Design, link: &Link) -> Option<Self> {
        Self::of(&design.ideal(), &link.ideal())
            .filter(|&key| !link.has_loss() && Some(key) != Self::of(design, link))
    }

    /// The key for any design, even one that is better evaluated in another way.
    pub(crate) fn new(design: &Design, link: &Link) -> Option<Self> {
        let (line, mut transceiver) = (link.line(design).ok()?, design.transceiver());
        transceiver.codewords = None;
        if line.isi == 0.0 {
            transceiver.receiver = Receiver::Dfe;
        }
        if !line.has_memory() && !transceiver.precode {
            transceiver.interleave = 1;
        }
        let (mut length, symbol_bits) = (design.outer().length(), design.outer().symbol_bits());
        let mut words = if design.inner().is_some() { design.outer_words() } else { 1 };
        if let Some(slots) = design.symbols_per_inner_word().filter(|_| has_single_words(design, line)) {
            // A strip has S/M symbols or one, whatever N is. The key has the N that is nearest to KP4's.
            words = words.min(slots);
            let step = slots / gcd(slots, words);
            length = ((17 << symbol_bits) / 32 / step).max(1) * step;
        }
        let outer = OuterCode::new(length, 1, symbol_bits).ok()?;
        let codes = design.modulation().design(outer, design.inner(), words).ok()?.labelled_like(design);
        Some(Self {
            design: codes.with_transceiver(transceiver).ok()?,
            isi_bits: line.isi.abs().to_bits(),
            lag_bits: std::array::from_fn(|lag| Some(line.noise?.lags().get(lag)?.to_bits())),
            pcs_codewords: design.inner().is_none().then_some(link.for_design(design).pcs_codewords),
        })
    }

    pub(super) fn line(&self) -> Line {
        let lags: Vec<f64> = self.lag_bits.into_iter().flatten().map(f64::from_bits).collect();
        Line { isi: f64::from_bits(self.isi_bits), noise: lags.try_into().ok() }
    }

    /// Whether its sample is one of single inner words, which serves any N.
    pub(super) fn serves_any_length(&self) -> bool {
        has_single_words(&self.design, self.line())
    }

    fn has_relabelled_data(&self) -> bool {
        self.design.spec().preset.is_some()
    }

    fn parse(text: &str) -> Option<Self> {
        let mut parts = text.split('_').peekable();
        let inner = Some(parts.next()?).filter(|&part| part != "rs").map(str::parse::<InnerCode>).transpose();
        let mut sizes = parts.next()?.split('x').map(|size| size.parse().ok());
        let (words, outer) = (sizes.next()??, OuterCode::new(sizes.next()??, 1, sizes.next()??).ok()?);
        let modulation =
            parts.next_if(|part| part.parse::<Modulation>().is_ok()).and_then(|part| part.parse().ok());
        let mut design = modulation.unwrap_or(Modulation::Pam4).design(outer, inner.ok()?, words).ok()?;
        let (mut link, mut transceiver) = (Link::default(), Transceiver::default());
        for part in parts {
            let (name, value) =
                part.split_at(part.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(part.len()));
            match name {
                "gray" => design = design.labelled_like(&"802.3dj".parse().ok()?),
                "isi" => link.isi = value.parse().ok()?,
                "lags" => link.noise_correlation = Some(value.parse().ok()?),
                "mlse" => transceiver.receiver = Receiver::Mlse,
                "precode" => transceiver.precode = true,
                "i" => transceiver.interleave = value.parse().ok()?,
                "q" => transceiver.llr_bits = Some(value.parse().ok()?),
                "w" => transceiver.max_flips = Some(value.parse().ok()?),
                "x" => link.pcs_codewords = value.parse().ok()?,
                _ => return None,
            }
        }
        Self::of(&design.with_transceiver(transceiver).ok()?, &link)
    }
}

pub(super) fn has_single_words(design: &Design, line: Line) -> bool {
    !design.is_pam4() && design.inner().is_some() && !line.has_memory() && !design.transceiver().precode
}

impl fmt::Display for SampleKey {
    /// The inner code's key or `rs`, M×N×B, and then what is not the default.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (outer, transceiver, line) = (self.design.outer(), self.design.transceiver(), self.line());
        let parts = [
            Some(self.design.inner().map_or("rs".into(), |inner| inner.key())),
            Some(format!("{}x{}x{}", self.design.outer_words(), outer.length(), outer.symbol_bits())),
            (!self.design.is_pam4()).then(|| self.design.modulation().name().into()),
            self.has_relabelled_data().then(|| "gray".into()),
            (line.isi > 0.0).then(|| format!("isi{:?}", line.isi)),
            line.noise.map(|noise| format!("lags{noise}")),
            (transceiver.receiver == Receiver::Mlse).then(|| "mlse".into()),
            transceiver.precode.then(|| "precode".into()),
            (transceiver.interleave > 1).then(|| format!("i{}", transceiver.interleave)),
            transceiver.llr_bits.map(|bits| format!("q{bits}")),
            transceiver.max_flips.map(|flips| format!("w{flips}")),
            self.pcs_codewords.map(|pcs_codewords| format!("x{pcs_codewords}")),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<String>>().join("_"))
    }
}

impl FromStr for SampleKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text).filter(|key| key.to_string() == text).ok_or_else(|| {
            invalid!(
                "key",
                "\"{text}\" names no sample: write it like mlc-n68-b7-t1-j6_12x544x10_gray_isi0.5_i8"
            )
        })
    }
}
