//! Presets for the link.

use super::Link;
use crate::design::{Design, Transceiver};

/// A line with the transceiver that goes with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedLink {
    /// Its name for people.
    pub name: &'static str,
    /// One line on what it is.
    pub about: &'static str,
    settings: &'static [(&'static str, &'static str)],
}

/// Every named link, the ideal one first.
pub const NAMED_LINKS: &[NamedLink] = &[
    NamedLink {
        name: "Ideal (AWGN)",
        about: "White Gaussian noise, and a receiver with exact LLRs.",
        settings: &[],
    },
    NamedLink {
        name: "DFE, tap 0.5",
        about: "A post-cursor of 0.5 behind a DFE: a wrong decision often causes the next.",
        settings: &[("isi", "0.5")],
    },
    NamedLink {
        name: "DFE, worst-case bursts",
        about: "A tap of 1: three errors in four cause another, which standards call a = 0.75.",
        settings: &[("isi", "1")],
    },
    NamedLink {
        name: "DFE, worst case, precoded",
        about: "A tap of 1 with precoding, which leaves two errors of each burst.",
        settings: &[("isi", "1"), ("precode", "true")],
    },
    NamedLink {
        name: "MLSE with 802.3dj's interleaver",
        about: "A post-cursor of 0.5, an MLSE, and eight interleaved inner words.",
        settings: &[("isi", "0.5"), ("receiver", "mlse"), ("interleave", "8")],
    },
    NamedLink {
        name: "30 dB of loss, MLSE, precoded",
        about: "A channel on which a higher baud rate costs SNR, with an MLSE, precoding and eight interleaved inner words.",
        settings: &[("loss_db", "30"), ("receiver", "mlse"), ("precode", "true"), ("interleave", "8")],
    },
];

impl NamedLink {
    /// `design` and `link` on this line. The link BER and X stay; every other setting is replaced.
    pub fn apply(&self, design: Design, link: Link) -> (Design, Link) {
        let (mut link, mut transceiver) = (link.ideal(), Transceiver::IDEAL);
        for (key, text) in self.settings {
            link.set(key, text).or_else(|_| transceiver.set(key, text)).expect("a test applies every link");
        }
        (design.with_transceiver(transceiver.as_far_as_fits(&design)).unwrap_or(design), link)
    }

    /// The named link that `design` on `link` is, if there is one.
    pub fn of(design: Design, link: Link) -> Option<&'static Self> {
        let link = Link { reference: Default::default(), ..link };
        NAMED_LINKS.iter().find(|named| named.apply(design, link) == (design, link))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_named_link_is_modelled_for_every_preset_and_is_found_again() {
        for (named, preset) in
            NAMED_LINKS.iter().flat_map(|l| crate::design::PRESETS.iter().map(move |p| (l, p)))
        {
            let (design, link) = named.apply(preset.design(), 1e-5.into());
            assert!(link.method(&design).is_ok() && link.link_ber == 1e-5);
            assert_eq!(NamedLink::of(design, link), Some(named));
        }
    }
}
