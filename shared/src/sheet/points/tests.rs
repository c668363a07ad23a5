use super::*;

macro_rules! sample {
    ($name:literal) => {
        &include_bytes!(concat!("../../../../tests/files/points/", $name))[..]
    };
}

/// As `snr | a fer 14:2.0e-1 14.2:4.0e-3 | b ber …`.
fn summary(points: &Points) -> String {
    let series = points.series.iter().map(|Series { label, metric, points }| {
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x}:{y:.1e}")).collect();
        format!("{label} {} {}", metric.name(), points.join(" ")).trim().to_owned()
    });
    [points.axis.name().to_owned()].into_iter().chain(series).collect::<Vec<_>>().join(" | ")
}

#[track_caller]
fn assert_reads(file: &[u8], columns: Option<&str>, expected: &str, note: &str) {
    let shown = String::from_utf8_lossy(file);
    let points = read_points_as(file, columns, "").unwrap_or_else(|error| panic!("{error}:\n{shown}"));
    assert_eq!(summary(&points), expected, "{shown}");
    let notes = points.notes.join("; ");
    assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{notes}:\n{shown}");
}

const TWO_ROWS: &str = "snr | fer 14:2.0e-1 14.2:4.0e-3";

#[test]
fn the_sample_files_give_their_curves() {
    for (file, expected, note) in [
        (
            sample!("aff3ct-pipes.txt"),
            "esn0 | RS (544,514) on 4-PAM ber 12.76:8.5e-4 13.26:1.6e-5 13.76:3.1e-8 \
             | RS (544,514) on 4-PAM fer 12.76:2.5e-1 13.26:5.0e-3 13.76:1.0e-5",
            "\"Es/N0\" is used",
        ),
        (
            sample!("spaces-aligned.dat"),
            "snr | ber 14:3.0e-4 14.2:5.0e-6 | PER fer 14:2.0e-1 14.2:4.0e-3",
            "\"SNR [dB]\" is used",
        ),
        (
            sample!("spaces-pgfplots.dat"),
            "snr | fer 14:2.0e-1 14.2:4.0e-3 | ber 14:3.0e-4 14.2:5.0e-6",
            "not read: \"frames\"",
        ),
        (sample!("numpy-default.txt"), TWO_ROWS, ""),
        (sample!("bler.csv"), "ebn0 | BLER cer 8.5:4.0e-2 8.8:7.0e-4", ""),
        (
            sample!("ber-and-bler.csv"),
            "ebn0 | ber 8.5:2.0e-4 8.8:3.0e-6 | BLER cer 8.5:4.0e-2 8.8:7.0e-4",
            "",
        ),
        (sample!("ber-and-coded.csv"), "snr | ber 16:2.0e-4 16.5:2.0e-6", "\"SNR (dB)\" is used"),
        (
            sample!("ber-sim.csv"),
            "ebn0 | ber_sim ber 10.5:2.0e-5 11:3.0e-8 | ber_theory ber 10.5:2.1e-5 11:2.9e-8",
            "",
        ),
        (
            sample!("code-column.csv"),
            "ebn0 | kp4 fer 10:2.5e-1 10.5:5.0e-3 | kr4 fer 10:9.0e-1 10.5:3.0e-1",
            "",
        ),
        (
            sample!("sonic-names.csv"),
            "pre-fec-ber | Ethernet0 ber 0.0004:1.0e-11 | Ethernet0 flr 0.0004:3.0e-9 \
             | Ethernet8 ber 0.0006:2.0e-9 | Ethernet8 flr 0.0006:7.0e-7",
            "",
        ),
        (sample!("log10.csv"), "snr | ber 16:2.0e-4 16.5:2.0e-6", ""),
        (sample!("nan.csv"), TWO_ROWS, "row 4: a value is missing"),
        (sample!("na.csv"), TWO_ROWS, "row 4: a value is missing"),
        (sample!("less-than.csv"), "pre-fec-ber | ber 0.0055:1.0e-6 0.0048:1.0e-9", "row 4: a bound"),
        (sample!("prefec-zero.csv"), "pre-fec-ber | flr 0.0002:1.0e-12", "row 3: an error rate of 0"),
    ] {
        assert_reads(file, None, expected, note);
    }
}

#[test]
fn a_file_that_does_not_say_what_its_columns_are_is_asked_about() {
    for (file, names, columns, expected) in [
        (sample!("no-header.txt"), "1 (no name), 2 (no name)", "snr_db,fer", TWO_ROWS),
        (
            sample!("wide-curves.csv"),
            "1 \"Eb/N0 (dB)\", 2 \"KP4, (n=544)\", 3 \"KR4, (n=528)\"",
            "ebn0_db,ber,ber",
            "ebn0 | KP4, (n=544) ber 10.5:2.0e-5 11:3.0e-8 | KR4, (n=528) ber 10.5:4.0e-4 11:2.0e-5",
        ),
        (
            sample!("wpd.csv"),
            "3 \"Concatenated: X\"",
            "snr_db,fer,snr_db,fer",
            "snr | KP4 fer 16.1:2.0e-2 16.6:3.0e-5 | Concatenated fer 14:2.0e-1 14.2:4.0e-3",
        ),
        (b"BER\n14,0 0,2\n14,2 0,004", "2 (no name)", "snr_db,fer", TWO_ROWS),
        (b"run;x;y (%)\n1;14;20\n2;14,2;0,4", "3 \"y (%)\"", "-,snr_db,fer", TWO_ROWS),
        (b"snr,BER (x1e-6)\n14,0.2\n14.2,4e-3", "x1e-6", "snr_db,fer", TWO_ROWS),
    ] {
        let error = read_points_as(file, None, "").unwrap_err();
        assert!(error.field() == Some("columns") && error.to_string().contains(names), "{error}");
        assert_eq!(preview_points(file).unwrap().len(), columns.split(',').count());
        assert_reads(file, Some(columns), expected, "");
    }
    let preview = preview_points(sample!("wide-curves.csv")).unwrap();
    assert_eq!([&preview[0].key, &preview[1].key, &preview[1].cells[1]], ["ebn0_db", "-", "3e-8"]);
    for (columns, cause) in [
        ("snr_db,fer,ber,ber,ber", "the file has 4"),
        ("snr_db,loss", "no kind of column"),
        ("snr_db,fer,ebn0_db,fer", "different units"),
        ("fer,snr_db,fer,snr_db", "to the left"),
    ] {
        let message = read_points_as(sample!("wpd.csv"), Some(columns), "").unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn tables_from_documents_and_terminals_read_alike() {
    for file in [
        "| SNR (dB) | **FER** |\n|---:|:-:|\n| 14 | 0.2 |\n| 14.2 | 4×10⁻³ |",
        "+------+------+\n| snr  | fer  |\n+------+------+\n| 14   | 0.2  |\n| 14.2 | 4e-3 |\n+------+------+",
        "\\begin{tabular}{|c|c|}\\toprule\n\\textbf{SNR} (dB) & FER \\\\ \\midrule\n14 & 20\\% \\\\\n\
         $14.2$ & $4\\times10^{-3}$ \\\\ % measured\n\\bottomrule\n\\end{tabular}",
        "Measured SNR and FER\n\nSNR dB  Frame error rate\n------  ----\n14      0.2\n14.2    4e-3",
        "% snr,ber\n% SNR\tFER\n14\t0.2\n14.2\t4e-3",
        "\u{1b}[1msnr\u{1b}[0m\u{a0}fer\n14\u{a0}0.2\n14.2\u{a0}\u{1b}[1;32m4e-3\u{1b}[0m",
        "SNR\t\tFER\n14\t0.2\n14.2\t\t4e-3",
        "snr,FER (%)\n14,20\n14.2,0.4",
        "snr,fer\ndB,%\n14,20\n14.2,0.4%",
        "# snr | fer\n# (dB) | (%)\n14 | 20\n14.2 | 0.4",
        "SNR_dB,-log10(FER)\n14,0.699\n14.2,2.398",
        "\"Bench 3\nsnr,fer\n14,0.2\n\n# after lunch\nsnr,fer\n14.2,4e-3",
        "\"SNR\n(dB)\",FER\n14,0.2\n14.2,4e-3",
    ] {
        assert_reads(file.as_bytes(), None, TWO_ROWS, "");
    }
}

#[test]
fn several_curves_in_a_file_are_told_apart() {
    let two = |a: &str, b: &str| format!("snr | {a} fer 14:2.0e-1 15:4.0e-3 | {b} fer 14:5.0e-1 15:1.0e-2");
    for (file, expected) in [
        ("# snr fer\n# soft\n14 0.2\n15 4e-3\n\n\n# hard\n14 0.5\n15 0.01", two("soft", "hard")),
        ("snr fer\n14 0.2\n15 4e-3\n\n14 0.5\n15 0.01", two("Curve 1", "Curve 2")),
        ("soft\nsnr,fer\n14,0.2\n15,4e-3\nhard\nsnr,fer\n14,0.5\n15,0.01", two("soft", "hard")),
        (
            "title=a\n# snr|fer\n14|0.2\n15|4e-3\n[metadata]\ntitle=b\n# snr|fer\n14|0.5\n15|0.01",
            two("a", "b"),
        ),
        ("J,snr,fer\n4,14,0.2\n2,14,0.5\n4,15,4e-3\n2,15,0.01", two("J = 4", "J = 2")),
        ("soft,,hard,\nsnr,fer,snr,fer\n14,0.2,14,0.5\n15,4e-3,15,0.01", two("soft", "hard")),
        ("snr,FER (J=4),FER (J=2)\n14,0.2,0.5\n15,4e-3,0.01", two("FER (J=4)", "FER (J=2)")),
    ] {
        assert_reads(file.as_bytes(), None, &expected, "");
    }
}

#[test]
fn a_name_is_read_only_where_it_leaves_no_doubt() {
    let key = |name: &str| columns::as_named(&[name.to_owned()])[0].key();
    for (expected, names) in [
        ("ebn0_db", &["EbNo [dB]", "$E_b/N_0$ in dB", "EbN0dB", "SNR per bit", "Eb/N₀"][..]),
        ("pre_fec_ber", &["preFEC_BER", "Raw BER", "BER in", "uncoded bit error rate", "BER before FEC"]),
        ("ber", &["BERout", "Decoded BER", "BER in lab"]),
        ("cer", &["WER", "Block error rate", "codeword error ratio"]),
        ("fer", &["per", "Packet error rate"]),
        (
            "-",
            &["fer_low", "link_ber", "target_fer", "required_snr_db", "SNR (linear)", "OSNR", "frame errors"],
        ),
        (
            "-",
            &["BER (ppm)", "BER [dB]", "ln(BER)", "BER ×10^-6", "errors per frame", "BER vs SNR", "number"],
        ),
    ] {
        names.iter().for_each(|name| assert_eq!(key(name), expected, "{name}"));
    }
}

#[test]
fn an_snr_that_is_es_over_n0_is_pointed_out() {
    assert_reads(b"SNR,Eb/N0,FER\n12.76,10,0.25", None, "snr | fer 12.76:2.5e-1", "name its column esn0_db");
    assert_reads(b"Es/N0,Eb/N0,FER\n-,10,0.25", None, "ebn0 | fer 10:2.5e-1", "not read: \"Es/N0\"");
}
