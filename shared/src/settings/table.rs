//! The table of settings.

use super::{Group, Kind, Kind::*, Setting};
use crate::quantity::Unit::*;

const PLAIN: Setting = Setting {
    key: "",
    group: Group::Code,
    name: "",
    kind: Text,
    default: "",
    left_out: "",
    example: "",
    definition: "",
    flags: &[],
};

const fn count(least: u32, most: u32) -> Kind {
    Number(Count, least as f64, most as f64)
}

const TARGET: Kind = Number(Probability, 1e-20, 0.5);
const BURSTS: Kind = Number(Probability, 0.0, 0.9);

/// A row is its constant, key, name, kind and example, then any other fields, then its definition.
macro_rules! settings {
    ($($group:ident { $($id:ident($key:literal, $name:literal, $kind:expr, $example:literal
        $(, $field:ident = $value:expr)*) $definition:literal)+ })+) => {
        $($(
            #[doc = $definition]
            pub const $id: Setting = Setting {
                key: $key, group: Group::$group, name: $name, kind: $kind, example: $example,
                definition: $definition, $($field: $value,)* ..PLAIN
            };
        )+)+
        /// Every setting, in the order of help texts and links.
        pub static SETTINGS: &[Setting] = &[$($($id,)+)+];
    };
}

settings! {
    Code {
        PRESET("preset", "Preset", Text, "paper-2")
            "A named design, which further settings change."
        SCHEME("scheme", "Scheme", Choice(&["mlc", "bicm"]), "bicm")
            "The coded modulation: under MLC the inner code protects one bit of each line symbol, under BICM all."
        OUTER_WORDS("M", "outer words", count(1, 10_000), "24", flags = &["outer-words"],
            left_out = "the smallest that fills whole inner words")
            "Reed-Solomon words in one frame. More of them spread each inner word's errors more thinly, at the \
             price of latency."
        OUTER_LENGTH("N", "length", count(3, 4095), "528", flags = &["outer-length"])
            "Symbols in one Reed-Solomon word, with 2T < N < 2^B. KP4 has N = 544."
        OUTER_RADIUS("T", "corrects", count(1, 32), "12", flags = &["outer-radius"])
            "Wrong symbols that one Reed-Solomon word survives. Each costs two parity symbols. KP4 has T = 15."
        INNER_WORDS("m", "inner words", count(1, 40_950_000), "272", flags = &["inner-words"],
            left_out = "the smallest that fills whole inner words")
            "Inner words in one frame. The M·N outer symbols are distributed over them in turn, so m follows from M."
        INNER_LENGTH("n", "length", count(2, 2048), "128", flags = &["inner-length"])
            "Bits in one inner word, of which k = n − b·t − 1 carry data. A word holds whole Reed-Solomon symbols."
        FIELD_BITS("b", "field bits", count(5, 11), "7", flags = &["field-bits"],
            left_out = "the smallest that fits")
            "The BCH code is shortened from length 2^b, and each error that it corrects costs b parity bits."
        INNER_RADIUS("t", "corrects", count(0, 3), "1", flags = &["inner-radius"])
            "Wrong bits that the extended BCH code corrects without soft information. 0 is SPC, a single parity \
             bit with Wagner decoding, and has no b or J."
        TEST_BITS("J", "test bits", count(0, 8), "4", flags = &["test-bits"])
            "Chase-II flips the J least reliable bits in all 2^J ways, decodes each, and keeps the likeliest \
             result. 0 is hard decoding."
        SYMBOL_BITS("B", "symbol bits", count(6, 12), "12", flags = &["symbol-bits"], default = "10")
            "Bits in one Reed-Solomon symbol, an even number. Ethernet and the paper use 10."
        NO_INNER("no_inner", "No inner code", Switch, "true", default = "false")
            "The Reed-Solomon code alone."
        MODULATION("modulation", "Modulation", Choice(&["nrz", "pam4", "pam6", "pam8"]), "pam6", default = "pam4")
            "The levels on the line. PAM6 carries five bits on two symbols, with labels that no standard has fixed \
             yet. Only a channel's loss makes two modulations comparable."
    }
    CodeName {
        OUTER_DIMENSION("K", "data symbols", count(1, 4093), "520", flags = &["outer-dimension"])
            "Data symbols in one Reed-Solomon word, K = N − 2T, in place of T."
        INNER_DIMENSION("k", "data bits", count(1, 2047), "60", flags = &["inner-dimension"])
            "Data bits in one inner word, k = n − b·t − 1, in place of t."
        OUTER("outer", "Outer code", Text, "RS(528,514)")
            "The outer code by name: kp4, kr4, RS(544,514), or N,T such as 544,15."
        INNER("inner", "Inner code", Text, "Hamming(128,120)")
            "The inner code by name: eBCH(68,60), Hamming(128,120) or SPC(11,10)."
        DESIGN("design", "Design", Text, "MLC 12×RS(544,514) + 544×eBCH(68,60), J = 6")
            "A whole design as it is printed, with x for × too, or a preset's name."
    }
    Transceiver {
        RECEIVER("receiver", "Receiver", Choice(&["dfe", "mlse"]), "mlse", default = "dfe")
            "What undoes the post-cursor: a decision-feedback equaliser, or sequence estimation on the \
             trellis. With no post-cursor both are the slicer."
        PRECODE("precode", "Precoding", Switch, "true", default = "false")
            "1/(1+D) precoding on the line, modulo the number of levels. It cuts a burst to two errors, and doubles a single one."
        INTERLEAVE("interleave", "Line interleaver", count(1, 32), "8", default = "1")
            "I: this many inner words are interleaved on the line, one symbol each. 802.3dj has 8."
        LLR_BITS("llr_bits", "LLR bits", count(1, 8), "3", left_out = "exact")
            "The bits, beside the sign, in which the inner decoder keeps each reliability."
        MAX_FLIPS("max_flips", "Most flips", count(0, 8), "3", left_out = "all")
            "Chase-II tries only the test patterns with at most this many flips, up to J."
        CODEWORDS("codewords", "Codewords interleaved", count(1, 64), "2", left_out = "as the PCS")
            "For RS alone: this many of its words are interleaved on the line, and its latency counts them all. It \
             takes the place of the PCS codewords for this one design."
    }
    Target {
        TARGET_FER("target_fer", "Target FER", TARGET, "1e-15", default = "1e-13")
            "The target as a frame error rate: any of the M outer words is lost."
        TARGET_CER("target_cer", "Target CER", TARGET, "1e-12")
            "The target as a codeword error rate: one outer word is lost."
        TARGET_FLR("target_flr", "Target FLR", TARGET, "6e-11")
            "The target as an Ethernet frame loss ratio."
        TARGET_BER("target_ber", "Target post-FEC BER", TARGET, "1e-15")
            "The target as a bit error rate after decoding."
    }
    Link {
        LINK_BER("link_ber", "Electrical BER", Number(Probability, 0.0, 0.01), "2e-5", default = "0")
            "The BER of the electrical links between the chip with the outer code and the module with the inner code. These errors reach the outer code, but not the inner \
             decoder."
        PCS_CODEWORDS("pcs_codewords", "PCS codewords", count(1, 64), "2", default = "4")
            "X, the codewords that the PCS interleaves, one outer symbol each. It enters the FLR, and spreads \
             bursts on the electrical links and on a line with no inner code. It is not M."
        ISI("isi", "Post-cursor", Number(Plain, 0.0, 1.0), "0.5", default = "0")
            "The line adds this share of the last symbol to each: the tap of a DFE. The SNR stays that of the \
             main cursor."
        BURST("burst", "Line bursts", BURSTS, "0.75", left_out = "none")
            "The chance that an error is followed by another, which standards call a and use as a shorthand for a DFE. For \
             RS alone, in place of a post-cursor."
        LINK_BURST("link_burst", "Electrical bursts", BURSTS, "0.5", left_out = "none")
            "The chance that an error on the electrical links is followed by another. The electrical BER stays their \
             mean."
        LINK_PRECODE("link_precode", "Electrical precoding", Switch, "true", default = "false")
            "The electrical links are precoded, so that each burst leaves two errors."
        NOISE_CORRELATION("noise_correlation", "Noise correlation", Text, "-0.32,-0.23,0.15,-0.08", left_out = "white")
            "The correlation of the noise at the slicer, at lags of 1 to 4 symbols. The noise is the autoregressive \
             process with those lags, and the receiver takes it to be white."
        LOSS("loss_db", "Channel loss", Number(Decibels, 0.0, 60.0), "30", flags = &["loss", "loss-db"], left_out = "none")
            "The channel's loss at the Nyquist frequency of the signal that your line was measured with, by default KP4 \
             on PAM4. Each design then gets the SNR, post-cursor and noise of its own baud rate, and every SNR is \
             stated as the one that the measured signal has."
        CHANNEL("channel", "Channel", Text, "0:0,20:9.5,60:24.25", left_out = "none")
            "The channel's loss against frequency: a Touchstone file or a table of GHz and dB, or such pairs as in \
             0:0,20:9.5,60:24. It needs the payload rate. A channel loss beside it is added, as for packages."
        POWER("power", "Transmitter limit", Choice(&["peak", "average"]), "average", default = "peak")
            "What the transmitter holds fixed between modulations on a channel with loss: its peak or its average power."
    }
    Payload {
        PAYLOAD_GBPS("payload_gbps", "Payload", Number(GigabitsPerSecond, 1e-3, 1e5), "400")
            "The bit rate at the input of the RS encoder, for the baud rate and the latency in ns. \
             An Ethernet rate such as 200GbE includes the 257/256 transcoding."
    }
    Point {
        SNR_DB("snr_db", "SNR", Number(Decibels, 0.0, 100.0), "15.5", flags = &["snr", "snr-db"])
            "Your line as an SNR, Es/σ². It gives the margin, and the error rates there."
        ESN0_DB("esn0_db", "Es/N0", Number(Decibels, -3.0, 96.0), "12.5", flags = &["esn0", "esn0-db"])
            "Your line as Es/N0, which is the SNR less 3.01 dB."
        EBN0_DB("ebn0_db", "Eb/N0", Number(Decibels, -3.0, 93.0), "10", flags = &["ebn0", "ebn0-db"])
            "Your line as Eb/N0, which is another SNR for each code rate."
        OPERATING_BER("operating_ber", "Pre-FEC BER", Number(Probability, 1e-20, 0.2), "3e-3",
            flags = &["operating-ber", "pre-fec-ber"])
            "Your line as the BER that a tester counts before decoding."
    }
    Measurement {
        MEASURED_WITH("measured_with", "Measured with", Text, "kp4, MLSE", left_out = "each design itself")
            "The design, with its transceiver, that your line was measured with. It turns a pre-FEC BER or an \
             Eb/N0 into one SNR, which then holds for every design. With a loss it is the signal that \
             the loss and every SNR refer to."
    }
    Sampling {
        EFFORT("effort", "Sampling effort", Number(Plain, 0.01, 100.0), "4", default = "1")
            "Where the link has to be sampled, samples this many times as long, and goes on from what is stored. \
             Four times the effort halves the error bar."
    }
    Baseline {
        BASELINE("baseline", "Baseline", Text, "802.3dj", default = "kp4")
            "The design that differences are taken from: a preset, a title, or pairs such as preset=paper-2&J=3."
    }
    Limit {
        MAX_OVERHEAD("max_overhead", "Max. overhead", Number(Percent, 0.1, 100.0), "12.5")
            "The most bits that may be added to 100 data bits, padding included."
        MIN_RATE("min_rate", "Min. rate", Number(CodeRate, 0.5, 0.999), "0.889")
            "The least code rate, padding included, in place of an overhead."
        RATE("rate", "Rate", Number(CodeRate, 0.5, 0.99), "0.85", default = "0.88")
            "The middle of the window of code rates. Fronts from 0.75 to 0.93 are built in; outside those, \
             tables have to be computed first."
        RATE_TOLERANCE("rate_tolerance", "Rate tolerance", Number(Plain, 1e-4, 0.1), "0.01", default = "0.005")
            "Half the width of the window of rates."
        MAX_LATENCY("max_latency", "Latency cap", Number(Bits, 1.0, 1e6), "60000", default = "200000")
            "The longest block. To choose a design, it may also be a time such as 100 ns, with a payload rate."
        MAX_COMPLEXITY("max_complexity", "Complexity cap", Number(Plain, 1.0, 1e4), "40", left_out = "none")
            "The most decoder operations per data bit."
        MAX_OUTER_RADIUS("max_T", "Largest T", count(1, 32), "15", default = "20")
            "The most symbol errors that the outer code corrects."
        MAX_INNER_RADIUS("max_t", "Largest t", count(0, 3), "2", default = "3")
            "The most bit errors that the inner code corrects. With 0, only SPC is tried."
        MAX_TEST_BITS("max_J", "Largest J", count(1, 6), "4", default = "6")
            "The most test bits of Chase-II."
        CHARGE_PAD("charge_pad", "Count padding", Switch, "true", default = "false")
            "When n − k is odd, a zero bit pads the last PAM4 symbol of an inner word. With this, the \
             rate, the latency and the gap count it."
        NO_PRECODE("no_precode", "No precoding", Switch, "true", default = "false")
            "Rules precoding out. Otherwise a choice on a line with memory tries each design with and without it."
        ALL("all", "Every design", Switch, "true", default = "false")
            "Lists the whole curve, not only the designs that gain 0.01 dB on the last one shown."
        MARGIN("margin", "Margin", Number(Decibels, 0.0, 10.0), "0.5", default = "0")
            "How much SNR a design must have to spare on your line."
    }
}

/// [`MODULATION`] as a budget has it. It is not in [`SETTINGS`], where each key stands once.
pub const MODULATIONS: Setting = Setting {
    group: Group::Limit,
    kind: Text,
    example: "pam4,pam6",
    definition: "The modulations that are searched: one of nrz, pam4, pam6 and pam8, a list of them, or any. More than \
                 one needs the channel's loss.",
    ..MODULATION
};

/// The Gbit/s at which the times of a histogram are stated where its port has no speed.
pub(crate) const PORT_SPEED: f64 = 200.0;

/// [`TARGET_CER`] for a histogram. Its default is Ethernet's FLR of 6e-11, with four interleaved codewords.
pub(crate) const PORT_TARGET_CER: Setting = Setting { default: "1.45e-11", ..TARGET_CER };

const PORT: Setting = Setting { group: Group::Port, ..PLAIN };

/// The settings of a histogram. They are not in [`SETTINGS`], which has those of a design and its link.
pub(crate) static PORT_SETTINGS: [Setting; 8] = [
    PORT_TARGET_CER,
    TARGET_FLR,
    Setting {
        group: Group::Port,
        left_out: "as in the file",
        definition: "The port's Reed-Solomon code: kp4, kr4, or a name such as RS(272,258). Where the file names none, it \
                     is KP4, or KR4 if the bins end at 7.",
        ..OUTER
    },
    Setting {
        group: Group::Port,
        definition: "The codewords that the port's PCS interleaves. They enter the FLR, and the search for bursts that \
                     explain the histogram.",
        ..PCS_CODEWORDS
    },
    Setting {
        group: Group::Port,
        name: "Port speed",
        example: "400GbE",
        left_out: "as in the file",
        definition: "The port's bit rate, such as 400GbE, which turns words into time. Where the file names none, 200 \
                     Gbit/s is assumed.",
        ..PAYLOAD_GBPS
    },
    Setting {
        key: "lost_words",
        name: "Lost words",
        kind: Number(Count, 0.0, 1e19),
        example: "0",
        left_out: "as in the file",
        definition: "The port's count of uncorrectable codewords over the same time, for a file that lacks it.",
        ..PORT
    },
    Setting {
        key: "words",
        name: "All words",
        kind: Number(Count, 1.0, 1e19),
        example: "4e10",
        left_out: "as in the file",
        definition: "All codewords that the port received, for a file that lacks bin 0.",
        ..PORT
    },
    Setting {
        key: "rows",
        name: "Repeated rows",
        kind: Choice(&["last", "sum", "ports"]),
        example: "sum",
        left_out: "as in the file",
        definition: "What several histograms with one name, or with none, are: snapshots of which the last counts, \
                     intervals to sum, or separate ports.",
        ..PORT
    },
];
