//! What a sample depends on, and its name.

use std::{fmt, str::FromStr};

use crate::{
    Error,
    design::{Design, InnerCode, OuterCode, Receiver, Transceiver},
    error::invalid,
    link::{Link, Method},
};

/// Names one [`Sample`](super::Sample): the codes, the transceiver and the line, but not T, the target or
/// the electrical links. As text it is safe in a file name or a URL.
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
    /// X for an outer code alone. With an inner code, only the electrical links see it.
    pub(super) pcs_codewords: Option<u32>,
}

impl SampleKey {
    /// The key of the sample that this design needs on this link, if it needs one.
    pub fn of(design: &Design, link: &Link) -> Option<Self> {
        link.method(design).ok().filter(|&method| method == Method::Sampled)?;
        Self::new(design, link)
    }

    /// The key for any design, even one that is better evaluated in another way.
    pub(crate) fn new(design: &Design, link: &Link) -> Option<Self> {
        let (link, mut transceiver) = (link.for_design(design), design.transceiver());
        transceiver.codewords = None;
        if link.isi == 0.0 {
            transceiver.receiver = Receiver::Dfe;
            transceiver.interleave = if transceiver.precode { transceiver.interleave } else { 1 };
        }
        let outer = OuterCode::new(design.outer().length(), 1, design.outer().symbol_bits()).ok()?;
        let words = if design.inner().is_some() { design.outer_words() } else { 1 };
        let codes = Design::new(outer, design.inner(), words).ok()?.labelled_like(design);
        Some(Self {
            design: codes.with_transceiver(transceiver).ok()?,
            isi_bits: link.isi.abs().to_bits(),
            pcs_codewords: design.inner().is_none().then_some(link.pcs_codewords),
        })
    }

    pub(super) fn link(&self) -> Link {
        let ideal = Link::default();
        Link { isi: self.isi(), pcs_codewords: self.pcs_codewords.unwrap_or(ideal.pcs_codewords), ..ideal }
    }

    pub(super) fn isi(&self) -> f64 {
        f64::from_bits(self.isi_bits)
    }

    fn has_relabelled_data(&self) -> bool {
        let plain = Design::new(self.design.outer(), self.design.inner(), self.design.outer_words());
        plain.is_ok_and(|plain| plain != self.design.ideal())
    }

    fn parse(text: &str) -> Option<Self> {
        let mut parts = text.split('_');
        let inner = Some(parts.next()?).filter(|&part| part != "rs").map(str::parse::<InnerCode>).transpose();
        let mut sizes = parts.next()?.split('x').map(|size| size.parse().ok());
        let (words, outer) = (sizes.next()??, OuterCode::new(sizes.next()??, 1, sizes.next()??).ok()?);
        let mut design = Design::new(outer, inner.ok()?, words).ok()?;
        let (mut link, mut transceiver) = (Link::default(), Transceiver::default());
        for part in parts {
            let (name, value) = part.split_at(part.find(|c: char| c.is_ascii_digit()).unwrap_or(part.len()));
            match name {
                "gray" => design = design.labelled_like(&"802.3dj".parse().ok()?),
                "isi" => link.isi = value.parse().ok()?,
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

impl fmt::Display for SampleKey {
    /// The inner code's key or `rs`, M×N×B, and then what is not the default.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (outer, transceiver) = (self.design.outer(), self.design.transceiver());
        let parts = [
            Some(self.design.inner().map_or("rs".into(), |inner| inner.key())),
            Some(format!("{}x{}x{}", self.design.outer_words(), outer.length(), outer.symbol_bits())),
            self.has_relabelled_data().then(|| "gray".into()),
            (self.isi() > 0.0).then(|| format!("isi{:?}", self.isi())),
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
