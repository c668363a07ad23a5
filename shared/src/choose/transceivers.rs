//! The ways to send a design that a choice tries: precoding, the line interleaver and, for RS alone, the codewords.

use super::budget::Budget;
use crate::{
    design::{Design, Transceiver},
    link::Link,
};

/// The depths of the line interleaver that are tried. One post-cursor makes few bursts that are longer, and in deeper
/// groups more words fail together.
const DEPTHS: [u32; 4] = [1, 2, 4, 8];

/// A depth may move by this factor, so that the frame's last group is full.
const DEPTH_LEEWAY: f64 = 1.3;

/// The depth of 802.3dj's own interleaver.
const ETHERNET_DEPTH: u32 = 8;

#[derive(Debug, Clone)]
pub(super) struct Transceivers {
    given: Transceiver,
    precodes: Vec<bool>,
    searches_interleave: bool,
    /// For RS alone, the most first.
    codewords: Vec<Option<u32>>,
}

impl Transceivers {
    /// The transceivers that a budget allows on a link.
    ///
    /// Where errors have memory, RS alone gains from the X codewords that the PCS interleaves, so its latency must
    /// count them. It may interleave fewer, to fit a latency cap.
    pub fn new(budget: &Budget, link: &Link) -> Self {
        let given = budget.transceiver;
        let has_memory = link.has_memory() || given.precode;
        let halved = |&words: &u32| (words > 1).then(|| words.div_ceil(2));
        Self {
            given,
            precodes: if !link.has_memory() || budget.fixes_precode {
                vec![given.precode]
            } else {
                vec![false, true]
            },
            searches_interleave: has_memory && !budget.fixes_interleave,
            codewords: match given.codewords {
                None if has_memory && link.pcs_codewords > 1 => {
                    std::iter::successors(Some(link.pcs_codewords), halved).map(Some).collect()
                }
                given => vec![given],
            },
        }
    }

    /// The transceivers of a design's rivals. If the design is RS alone, they interleave and count their codewords as
    /// it does.
    pub fn like(design: &Design, link: &Link) -> Self {
        let mut all = Self::new(&Budget::of(design), link);
        if design.inner().is_none() {
            all.codewords = vec![design.transceiver().codewords];
        }
        all
    }

    /// The transceiver that the user gave.
    pub fn given(&self) -> Transceiver {
        self.given
    }

    /// What is searched, in words.
    pub fn searched(&self) -> Vec<String> {
        let all = [
            (self.precodes.len() > 1).then(|| "with and without precoding".into()),
            self.searches_interleave.then(|| "with line interleavers up to 10 deep".into()),
            self.codewords[0]
                .filter(|_| self.codewords.len() > 1)
                .map(|words| format!("with up to {words} codewords of RS alone interleaved")),
        ];
        all.into_iter().flatten().collect()
    }

    /// Every transceiver that is tried for RS alone.
    pub fn alone(&self) -> Vec<Transceiver> {
        let bare = Transceiver { receiver: self.given.receiver, ..Transceiver::IDEAL };
        let with =
            |&codewords| self.precodes.iter().map(move |&precode| Transceiver { precode, codewords, ..bare });
        self.codewords.iter().flat_map(with).collect()
    }

    /// These codes with each transceiver that is tried. RS alone keeps its own number of codewords, if it has one.
    pub fn each(&self, codes: Design) -> Vec<Design> {
        match codes.inner_words().filter(|_| self.searches_interleave) {
            Some(words) => {
                let mut depths: Vec<_> = DEPTHS
                    .iter()
                    .filter(|&&depth| depth <= words)
                    .map(|&depth| depth_with_fullest_group(depth, words))
                    .collect();
                depths.dedup();
                self.with_depths(codes, &depths)
            }
            None => self.with_depths(codes, &[self.given.interleave]),
        }
    }

    /// A reference as its standard sends it, with and without precoding.
    pub fn of_reference(&self, codes: Design) -> Vec<Design> {
        self.with_depths(
            codes,
            &[if self.searches_interleave { ETHERNET_DEPTH } else { self.given.interleave }],
        )
    }

    /// These codes with the transceiver that is nearest to `other`, among those that are tried.
    pub fn nearest(&self, codes: Design, other: Transceiver) -> Option<Design> {
        let distance = |design: &Design| {
            let own = design.transceiver();
            (own.precode != other.precode, own.interleave.abs_diff(other.interleave))
        };
        self.each(codes).into_iter().min_by_key(distance)
    }

    fn with_depths(&self, codes: Design, depths: &[u32]) -> Vec<Design> {
        let codewords = codes.transceiver().codewords.or(self.codewords[0]);
        let with = |precode, interleave| {
            let transceiver = Transceiver { precode, interleave, codewords, ..self.given };
            codes.with_transceiver(transceiver.as_far_as_fits(&codes)).ok()
        };
        let of_precode = |&precode| depths.iter().filter_map(move |&depth| with(precode, depth));
        self.precodes.iter().flat_map(of_precode).collect()
    }
}

/// The interleaver depth near `depth` that leaves the fullest last group in a frame of `words` inner words. A small
/// last group would spread a burst over too few words.
fn depth_with_fullest_group(depth: u32, words: u32) -> u32 {
    let wanted = f64::from(depth);
    let near = (wanted / DEPTH_LEEWAY).ceil() as u32..=(wanted * DEPTH_LEEWAY) as u32;
    let missing = |depth: u32| words.next_multiple_of(depth) - words;
    near.min_by_key(|&other| (missing(other), other.abs_diff(depth))).unwrap_or(depth)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_depth_moves_to_one_that_fills_the_last_group() {
        assert_eq!(DEPTHS.map(|depth| depth_with_fullest_group(depth, 544)), DEPTHS);
        assert_eq!(DEPTHS.map(|depth| depth_with_fullest_group(depth, 175)), [1, 2, 5, 7]);
    }
}
