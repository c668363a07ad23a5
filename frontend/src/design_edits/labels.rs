//! What each parameter is called, and what it means.

use super::Parameter::{self, *};
use crate::widgets::Label;

impl Parameter {
    /// Its letter, name and meaning.
    pub fn label(self) -> Label {
        let (symbol, name, help) = match self {
            OuterWords => (
                "M",
                "outer words",
                "Reed-Solomon words in one frame. More of them spread each inner word's errors more \
                 thinly, at the price of latency. M steps through the values that fill a whole number \
                 of inner words.",
            ),
            OuterLength => (
                "N",
                "length",
                "Symbols in one Reed-Solomon word, of which K = N − 2T carry data. It must be below \
                 2^B. KP4 has N = 544.",
            ),
            OuterRadius => (
                "T",
                "corrects",
                "Wrong symbols that one Reed-Solomon word survives. Each costs two parity symbols. \
                 KP4 has T = 15.",
            ),
            SymbolBits => {
                ("B", "symbol bits", "Bits in one Reed-Solomon symbol. Ethernet and the paper use 10.")
            }
            InnerWords => (
                "m",
                "inner words",
                "Inner words in one frame. The M·N outer symbols are dealt out to them like cards, \
                 so m follows from M, and M from m.",
            ),
            InnerLength => (
                "n",
                "length",
                "Bits in one inner word, of which k = n − b·t − 1 carry data. n steps through the \
                 lengths at which a word holds whole Reed-Solomon symbols.",
            ),
            FieldBits => (
                "b",
                "field bits",
                "The BCH code is shortened from length 2^b, and each error that it corrects costs b \
                 parity bits. The smallest b that fits n is the usual choice.",
            ),
            InnerRadius => (
                "t",
                "corrects",
                "Wrong bits that the extended BCH code corrects without soft information. SPC (t = \
                 0) is a single parity bit with Wagner decoding. None leaves the Reed-Solomon code \
                 alone on Gray PAM4.",
            ),
            TestBits => (
                "J",
                "test bits",
                "Chase-II flips the J least reliable bits in all 2^J ways, decodes each, and keeps \
                 the likeliest result. J = 0 is hard decoding.",
            ),
        };
        Label { symbol, name, help }
    }
}
