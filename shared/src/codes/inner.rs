//! One inner word on PAM4, under BICM or MLC (the paper's Section III).
//!
//! MLC puts each information bit on the LSB of a naturally labelled symbol. All other bits go in
//! pairs on Gray-labelled symbols, the last of them beside a zero pad if it has no partner.

use super::Bch;
use crate::{
    channel::{BitKind, Labelling, demap_msb},
    design::{InnerCode, Scheme},
};

/// The MSB and LSB of one PAM4 symbol of data.
pub(crate) type Pair = [u8; 2];

pub(crate) struct InnerCodec {
    pub bch: Bch,
    /// J, or 1 for Wagner decoding.
    pub test_bits: usize,
    /// For each of the n bits, its symbol and its kind there.
    pub places: Vec<(usize, BitKind)>,
    /// How many symbols carry data. They come first.
    pub information_symbols: usize,
    /// How many symbols are naturally labelled: k for MLC, 0 for BICM.
    pub natural_symbols: usize,
}

impl InnerCodec {
    pub fn new(code: InnerCode) -> Self {
        let length = code.length() as usize;
        let information_symbols = code.information_symbols() as usize;
        let natural_symbols = if code.scheme() == Scheme::Mlc { information_symbols } else { 0 };
        let place = |bit: usize| match bit.checked_sub(natural_symbols) {
            None => (bit, BitKind::NaturalLsb),
            Some(gray) if gray % 2 == 1 => (natural_symbols + gray / 2, BitKind::GrayLsb),
            Some(gray) if bit + 1 == length => (natural_symbols + gray / 2, BitKind::PaddedMsb),
            Some(gray) => (natural_symbols + gray / 2, BitKind::GrayMsb),
        };
        Self {
            bch: Bch::new(code),
            test_bits: code.test_bits().unwrap_or(1) as usize,
            places: (0..length).map(place).collect(),
            information_symbols,
            natural_symbols,
        }
    }

    /// How many PAM4 symbols a word takes.
    pub fn symbols(&self) -> usize {
        self.places[self.places.len() - 1].0 + 1
    }

    /// How many of them have no pad bit: all, or all but the last.
    pub fn unpadded_symbols(&self) -> usize {
        self.symbols() - usize::from(self.places[self.places.len() - 1].1 == BitKind::PaddedMsb)
    }

    /// Encodes `data` into the n bits of `word`, and maps both to amplitudes in `levels`.
    pub fn modulate(&self, data: &[Pair], word: &mut [u8], levels: &mut [f64]) {
        let (natural, gray) = data.split_at(self.natural_symbols);
        for ((&[msb, lsb], bit), level) in natural.iter().zip(&mut *word).zip(&mut *levels) {
            *bit = lsb;
            *level = Labelling::Natural.level(msb, lsb);
        }
        word[..2 * gray.len()].copy_from_slice(gray.as_flattened());
        self.bch.encode(word);
        for (pair, level) in word[natural.len()..].chunks(2).zip(&mut levels[natural.len()..]) {
            *level = Labelling::Gray.level(pair[0], pair.get(1).copied().unwrap_or(0));
        }
    }

    /// The data of one symbol, from the decoded word. MLC demaps the MSB given the decoded LSB.
    #[inline]
    pub fn deliver(&self, word: &[u8], received: &[f64], symbol: usize) -> Pair {
        if symbol < self.natural_symbols {
            [demap_msb(received[symbol], word[symbol]), word[symbol]]
        } else {
            [word[2 * symbol], word[2 * symbol + 1]]
        }
    }
}
