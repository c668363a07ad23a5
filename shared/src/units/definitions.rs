//! The text that explains each figure, for tooltips and help.

/// How a figure of a [`Report`](crate::report::Report) is defined, by its field's name.
pub fn definition(field: &str) -> Option<&'static str> {
    Some(match field {
        "rate" => {
            "Data bits over bits sent: (K/N)·(k/n) for BICM, (K/N)·2k/(n + k) for MLC. Pad bits are not counted."
        }
        "overhead_percent" => "The bits added for each data bit: 100·(1/rate − 1).",
        "latency_bits" => {
            "The block length: m·n for BICM, m·(n + k) for MLC, M·N·B with no inner code. Not a decoder's delay."
        }
        "complexity" => {
            "Worst-case elementary decoder operations per data bit, by the paper's formula. A count, not power."
        }
        "shannon_limit_db" => "The SNR at which uniform PAM4 carries 2·rate bits a symbol.",
        "required_snr_db" => "The SNR, Es/σ², at which the estimate meets the target.",
        "required_snr_std_db" => {
            "The standard error of the required SNR, from the sampling of the error-weight table."
        }
        "gap_db" => "The required SNR less the Shannon limit at the design's own rate.",
        "pre_fec_ber" => "The pre-FEC BER threshold: the BER of uncoded Gray PAM4 at the required SNR.",
        "net_coding_gain_db" => {
            "The Q-factor net coding gain, 20·log10(Q⁻¹(BER out)/Q⁻¹(BER in)) + 10·log10(rate), from the \
             pre-FEC BER threshold to the post-FEC BER at the target."
        }
        "baud_gbd" => {
            "Half the line rate, which is the payload rate over the code rate. Ethernet's 257/256 transcoding \
             and padding are left out: with them 200G runs at 113.4375 GBd, not 112.9."
        }
        "latency_ns" => {
            "The latency in bits over the line rate: the time to receive one block. Decoding time is left out."
        }
        "rate_with_pad" | "latency_bits_with_pad" | "gap_with_pad_db" => {
            "When n − k is odd, a zero bit fills the last PAM4 symbol. The paper does not count it; this figure does."
        }
        "link_ber" => {
            "Independent bit errors on the electrical links. They reach the outer code, but not the inner decoder."
        }
        "pcs_codewords" => "X, the codewords that the PCS interleaves. It enters only the FLR, and is not M.",
        "payload_gbps" => "The bit rate at the input of the RS encoder.",
        _ => return None,
    })
}
