use super::*;

type Reader = fn(&str) -> Result<Pairs, Error>;

#[test]
fn names_become_keys_and_values() {
    let cases: &[(Reader, &str, &str)] = &[
        (outer, "RS(544,514)", "N=544 K=514"),
        (outer, "rs (544, 514, t=15, m=10)", "N=544 K=514 T=15 B=10"),
        (outer, "RS[255,239,17], B = 8", "N=255 K=239 B=8"),
        (outer, "KP4", "N=544 T=15"),
        (outer, "RS(544,514) - KP4", "N=544 K=514 N=544 T=15"),
        (title, "KP4 (RS(544,514))", "N=544 T=15 N=544 K=514 no_inner=true"),
        (outer, "544,15", "N=544 T=15"),
        (outer, "544, 514", "N=544 K=514"),
        (inner, "eBCH(68,60)", "n=68 k=60"),
        (inner, "BCH(144,127,2)", "n=144 k=127 t=2"),
        (inner, "extended Hamming (128,120,4)", "n=128 k=120 t=1 t=1"),
        (inner, "SPC(11,10)", "n=11 k=10 t=0"),
        (title, "kp4", "preset=kp4"),
        (title, "kp4-spc", "preset=kp4-spc"),
        (title, "802.3dj, MLSE, J=4", "preset=802.3dj receiver=mlse J=4"),
        (title, "RS(544,514)", "N=544 K=514 no_inner=true"),
        (title, "2×RS(255,239) alone, B = 8", "N=255 K=239 M=2 no_inner=true B=8"),
        (title, "KP4 + Hamming(128,120), BICM, J=4", "N=544 T=15 n=128 k=120 t=1 scheme=bicm J=4"),
        (
            title,
            "MLC 10xRS(544,514) + 544 x eBCH(59,50), b = 8, J = 2, precoded, I = 8, 5-bit LLRs, ≤ 3 flips",
            "scheme=mlc N=544 K=514 M=10 m=544 n=59 k=50 b=8 J=2 precode=true interleave=8 llr_bits=5 max_flips=3",
        ),
    ];
    for (read, text, expected) in cases {
        let pairs: Vec<_> = read(text).unwrap().iter().map(|(key, value)| format!("{key}={value}")).collect();
        assert_eq!(pairs.join(" "), *expected);
    }
}

#[test]
fn what_is_not_modelled_or_not_understood_is_refused() {
    let cases: &[(Reader, &str, &str)] = &[
        (inner, "BCH(127,120)", "the nearest is eBCH(128,120)"),
        (inner, "Hamming(127,120)", "the nearest is eBCH(128,120)"),
        (inner, "BCH(63,51)", "the nearest is eBCH(64,51)"),
        (inner, "SPC(12,10)", "use SPC(11,10)"),
        (inner, "eBCH(60,68)", "out of range"),
        (inner, "RS(544,514)", "is no inner code"),
        (outer, "KP4 + SPC(11,10)", "is no outer code"),
        (outer, "", "is no outer code"),
        (title, "KP4 + Hamming", "\"Hamming\" is not understood"),
        (title, "KP4 + LDPC(100,90)", "not understood"),
        (title, "RS(544,514) + RS(528,514)", "gives N as 544 and as 528"),
        (title, "RS(544,514) - KR4", "gives N as 544 and as 528"),
        (title, "eBCH(68,60)", "names no outer code"),
    ];
    for (read, text, cause) in cases {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_swapped_pair_and_a_code_over_bytes_are_pointed_out() {
    let request = |name: &str| name.parse::<crate::design::DesignRequest>().unwrap();
    assert!(request("RS(514,544)").resolve().unwrap_err().to_string().ends_with("did you mean RS(544,514)?"));
    assert!(request("RS(204,188)").note().unwrap().ends_with("give B = 8"));
    for name in ["RS(204,188), B = 8", "RS(204,188), B = 10", "RS(204,190)"] {
        assert_eq!(request(name).note(), None, "{name}");
    }
}
