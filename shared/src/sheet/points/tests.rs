use super::*;

macro_rules! sample {
    ($name:literal) => {
        &include_bytes!(concat!("../../../../tests/files/points/", $name))[..]
    };
}

/// The points as text, such as `snr | a fer 14:2.0e-1 14.2:4.0e-3 | b ber …`.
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

#[track_caller]
fn assert_all_read(cases: &[(&[u8], &str, &str)]) {
    cases.iter().for_each(|(file, expected, note)| assert_reads(file, None, expected, note));
}

#[test]
fn a_mark_for_no_errors_is_no_point() {
    assert_all_read(&[
        (
            sample!("no-errors-mark.csv"),
            "pre-fec-ber | Port = 2, Effective Physical BER ber 0.0004:6.0e-12",
            "rows 2, 4: a rate such as 15E-255",
        ),
        (b"snr,fer\n14,0.2\n14.2,4e-3\n15,1.5E-254\n16,1E-99", TWO_ROWS, "rows 4, 5: a rate such as"),
        (b"snr,fer\n20,1e-120", "snr | fer 20:1.0e-120", ""),
    ]);
}

#[test]
fn a_row_with_few_numbers_is_not_taken_for_the_header() {
    assert_reads(
        sample!("columns-drop-leading-rows.txt"),
        Some("label,-,pre_fec_ber,ber,cer"),
        "pre-fec-ber | rig-a cer 0.0004:1.0e-9 | rig-b, UCW_BER ber 0.0006:9.0e-10 | rig-b cer 0.0006:3.0e-7",
        "rows 2, 3: a bound",
    );
    for file in ["a x y\nu 13 <min\nv 14 0.2\nw 14.2 4e-3", "a,x,y\nu,13,<min\nv,14,0.2\nw,14.2,4e-3"] {
        assert_reads(file.as_bytes(), Some("-,snr_db,fer"), TWO_ROWS, "row 2: a bound");
    }
    assert_reads(b"13,NaN\n14,0.2\n14.2,4e-3", Some("snr_db,fer"), TWO_ROWS, "row 1: a value is missing");
    assert_reads(b"x,4\n14,0.2\n14.2,4e-3", Some("snr_db,fer"), TWO_ROWS, "");
}

#[test]
fn curves_that_share_a_label_are_told_apart_or_noted() {
    assert_all_read(&[
        (
            sample!("interleave-repeats.csv"),
            "snr | off, interleave = 1 cer 16.5:9.0e-4 17:6.0e-6 17.5:2.0e-8 \
             | off, interleave = 2 cer 16.5:4.0e-4 17:5.0e-7 | on, interleave = 1 cer 16.5:8.0e-3 17:9.0e-5 \
             | on, interleave = 2 cer 16.5:3.0e-3 17:1.0e-5",
            "",
        ),
        (
            b"snr,J,I,fer\n14,2,1,0.4\n14,2,8,0.3\n14,4,1,0.2\n14,4,8,0.1",
            "snr | J = 2, I = 1 fer 14:4.0e-1 | J = 2, I = 8 fer 14:3.0e-1 | J = 4, I = 1 fer 14:2.0e-1 \
             | J = 4, I = 8 fer 14:1.0e-1",
            "",
        ),
        (
            b"soft\ncode,snr,fer\nkp4,14,0.2\nkp4,15,4e-3\nhard\ncode,snr,fer\nkp4,14,0.5\nkp4,15,0.01",
            "snr | kp4, soft fer 14:2.0e-1 15:4.0e-3 | kp4, hard fer 14:5.0e-1 15:1.0e-2",
            "",
        ),
        (b"snr,run,fer\n14,1,0.2\n14,2,0.3", "snr | fer 14:2.0e-1 14:3.0e-1", "row 3: x repeats"),
    ]);
}

#[test]
fn a_second_snr_is_the_x_of_a_curve_only_where_the_names_say_so() {
    assert_all_read(&[
        (
            sample!("second-snr-column.csv"),
            "snr | ber 17:3.0e-7 17.5:2.0e-9 | ber_ideal ber 17:1.0e-7 17.5:6.0e-10",
            "\"snr_db\" is used",
        ),
        (
            b"snr,ber,snr_ideal,ber_ideal\n17,3e-7,16.4,1e-7",
            "snr | ber 17:3.0e-7 | ber_ideal ber 16.4:1.0e-7",
            "\"ber_ideal\" against \"snr_ideal\"",
        ),
        (b"snr,fer,rx_snr\n14,0.2,13\n14.2,4e-3,13.1", TWO_ROWS, "\"snr\" is used"),
    ]);
}

#[test]
fn a_quotient_or_a_prediction_of_a_switch_is_no_error_rate() {
    let with = |own: &str| format!("snr | cer {own} | cer_pred cer 16:3.7e-2 16.5:2.6e-4");
    let renamed = String::from_utf8_lossy(sample!("ratio-column-below-1.csv")).replace("over_pred", "q");
    assert_all_read(&[
        (sample!("ratio-column-below-1.csv"), &with("16:3.3e-2 16.5:2.4e-4"), "not read: \"cer_over_pred\""),
        (sample!("ratio-column-above-1.csv"), &with("16:4.4e-2 16.5:3.9e-4"), "not read: \"cer_over_pred\""),
        (renamed.as_bytes(), &with("16:3.3e-2 16.5:2.4e-4"), "not read: \"cer_q\""),
        (b"snr,BER over AWGN\n16,1e-4", "snr | BER over AWGN ber 16:1.0e-4", ""),
        (
            sample!("fec-stats-accuracy.txt"),
            "pre-fec-ber | Ethernet2 ber 0.00041:7.0e-12 | Ethernet2, FLR(O) flr 0.00041:5.0e-9 \
             | Ethernet10 ber 0.0009:2.0e-7 | Ethernet10, FLR(O) flr 0.0009:1.5e-4",
            "\"FLR(P) (Accuracy)\"",
        ),
    ]);
}

#[test]
fn a_ber_above_the_rate_of_words_is_not_taken_as_post_fec() {
    let (file, cer) = (sample!("raw-ber-named-ber.csv"), "cer 16.5:2.7e-4 16.8:4.8e-6");
    assert_reads(file, None, &format!("snr | {cer}"), "so it is not drawn");
    let both = format!("snr | ber 16.5:1.0e-3 16.8:7.4e-4 | {cer}");
    assert_reads(file, Some("snr_db,-,ber,cer"), &both, "row 2: a post-FEC BER cannot exceed");
    let pairs = b"snr,ber,snr,cer\n14,1e-2,17,1e-6";
    assert_reads(pairs, None, "snr | ber 14:1.0e-2 | cer 17:1.0e-6", "");
}

#[test]
fn text_and_other_tables_around_the_points_are_skipped_with_a_note() {
    assert_all_read(&[
        (sample!("footer-line.log"), "ebn0 | ber 10.5:8.1e-6 11:1.9e-8", "row 7: this is text"),
        (
            sample!("report-sections.csv"),
            "pre-fec-ber | ber 0.0005:9.0e-11 0.0006:9.5e-10",
            "row 10: another table",
        ),
        (
            sample!("title-above-next-block.txt"),
            "snr | 8-bit, first run ber 16:1.3e-4 16.5:7.5e-7 | 8-bit, first run fer 16:4.0e-2 16.5:2.5e-4 \
             | 6-bit, second run, Q_{6,3} ber 16:1.6e-4 16.5:1.5e-6 \
             | 6-bit, second run, Q_{6,3} fer 16:5.0e-2 16.5:5.0e-4",
            "row 8: this is text",
        ),
    ]);
    for (file, note) in [
        ("snr,fer\n14,0.2\n\ndown,down\n14.2,4e-3", "row 4: this is text"),
        ("snr,fer\n14,0.2\n14.2,4e-3\nMean,0.102", "row 4: this is text"),
        ("snr fer\n14 0.2\n14.2 4e-3\n2 points in 41 s\nElapsed: 41", "rows 4, 5: this is text"),
        ("snr,fer\n14,0.2\n14.2,4e-3\n\nLoad,Delay\n50,0.4", "row 5: another table"),
        ("snr,fer\n14,0.2\nsnr,delay\n50,0.4\nsnr,fer\n14.2,4e-3", "row 3: another table"),
        ("snr fer\n14 0.2\n14.2 4e-3\nLoad (%) Delay (ns)\n50 0.4", "row 4: another table"),
        ("Load,Delay\n50,0.4\n\nsnr,fer\n14,0.2\n14.2,4e-3", "row 1: another table"),
        ("snr fer\n14 0.2 not converged\n14.2 4e-3", "row 2: the words after the last column"),
    ] {
        assert_reads(file.as_bytes(), None, TWO_ROWS, note);
    }
}

#[test]
fn a_damaged_row_is_refused_and_not_skipped_as_text() {
    for (file, cause) in [
        ("snr,fer\n14,0.2\n15,failed", "\"failed\""),
        ("snr,fer\n14,0.2\nabout 15,0.1", "\"about 15\""),
        ("snr,fer\n14,0.2\nl5,0.1", "\"l5\""),
        ("label snr fer\na 14 0.2\nBench three 15 0.1", "more cells"),
        ("port snr fer\na 14 0.2\nEthernet8 15", "ends before"),
        ("snr,fer\n14,0.2\n15,0.5 (x1e-6)", "x1e-6"),
        ("snr,fer\n14,0.2\n15,0.5 (ppm)", "ppm"),
        ("snr fer\n14 0.2\n15 0.5 ppm", "more cells"),
        ("snr,fer\n14,0.2\n15,0.5 ± 0.1e-6", "±"),
    ] {
        let message = read_points(file.as_bytes()).unwrap_err().to_string();
        assert!(message.starts_with("row 3: ") && message.contains(cause), "{message}:\n{file}");
    }
}

#[test]
fn other_names_of_the_pre_fec_ber_and_double_pipes_are_read() {
    let bsc = "pre-fec-ber | ber 0.0015:3.2e-5 0.001:5.0e-7 | fer 0.0015:9.6e-3 0.001:1.6e-4";
    assert_reads(sample!("aff3ct-bsc.txt"), Some("pre_fec_ber,-,-,-,ber,fer,-"), bsc, "\"EP\" is taken as");
    assert_reads(
        sample!("aff3ct-bsc.txt"),
        Some("pre_fec_ber,-,-,-,-,ber,-"),
        "pre-fec-ber | ber 0.0015:9.6e-3 0.001:1.6e-4",
        "\"FER\" is read as ber",
    );
    assert_all_read(&[
        (sample!("aff3ct-bsc.txt"), bsc, "\"EP\" is taken as"),
        (
            sample!("joined-names.csv"),
            "pre-fec-ber | EffPhyBER ber 0.0004:7.0e-12 0.0006:9.0e-10",
            "\"RawPhyBER\" is taken as",
        ),
        (b"snr||fer\n14|a|0.2\n14.2||4e-3", TWO_ROWS, ""),
        (b"||snr||fer||\n|14|0.2|\n|14.2|4e-3|", TWO_ROWS, ""),
    ]);
}

#[test]
fn a_number_is_read_in_a_formula_and_beside_a_remark() {
    assert_all_read(&[
        (
            sample!("approx.md"),
            "pre-fec-ber | ber 0.0006:9.0e-10 0.001:5.0e-7",
            "row 4: a number is read without",
        ),
        (
            sample!("math-cells.md"),
            "pre-fec-ber | RS(544,514), P_cw cer 0.0006:3.2e-7 0.0008:1.2e-5",
            "is taken as",
        ),
        ("snr,fer\n14,0.2*\n14.2,4e-3 ± 1e-4".as_bytes(), TWO_ROWS, "rows 2, 3: a number is read without"),
        (b"snr,fer\n14,0.2\n14.2,~4e-3\n15,1e-9 (no errors)", TWO_ROWS, "row 4: a bound"),
    ]);
}

#[test]
fn lines_of_names_and_values_are_read() {
    let expected = "snr | ber 16:1.2e-4 17:2.0e-8 | fer 16:3.8e-2 17:6.0e-6";
    assert_reads(sample!("key-value-lines.txt"), None, expected, "");
    for (file, note) in [
        ("snr=14 dB fer=20 %\nsnr=14.2 dB fer=4 x 10^-3", ""),
        ("[09:00:01] SNR: 14,0; FER: 0,2\n[09:00:02] SNR: 14,2; FER: 0,004", ""),
        ("snr=\"14\" fer=\"0.2\"\n\"snr=14.2\",\"fer=4e-3\"", ""),
        ("snr=14,fer=0.2\nsnr=14.2,fer=4e-3\nDone in 41 s", "row 3: this is text"),
        ("Start at snr=14, fer=0.2\nsnr,fer\n14,0.2\n14.2,4e-3", ""),
    ] {
        assert_reads(file.as_bytes(), None, TWO_ROWS, note);
    }
}

#[test]
fn json_is_read_in_its_usual_forms() {
    for file in [
        r#"[{"snr_db": 14, "fer": 0.2}, {"fer": "4e-3", "snr_db": 14.200}]"#,
        "{\"snr\": 14, \"fer\": 0.2}\n{\"snr\": 14.2, \"fer\": 4e-3}\n",
        "```json\n{\"snr\": [14, 14.2], \"fer\": [0.2, 4e-3]}\n```",
        "// by hand\n[{\"snr\": 14, \"fer\": 0.2,},\n{\"snr\": 14.2, \"fer\": 4e-3},\n]",
        r#"[["snr", "fer"], [14, 0.2], [14.2, 4e-3]]"#,
        r#"{"snr": {"0": 14, "1": 14.2}, "fer": {"0": 0.2, "1": 4e-3}}"#,
        r#"{"ber": 1e-15, "run": {"points": [{"snr": 14, "fer": 0.2}, {"snr": 14.2, "fer": 4e-3}]}}"#,
        r#"{"required_snr_db": 17, "method": "exact", "curve": [{"snr_db": 14, "fer": 0.2}, {"snr_db": 14.2, "fer": 4e-3}]}"#,
        r#"[{"snr_db": 14, "metric": "fer", "value": 0.2}, {"snr_db": 14.2, "metric": "fer", "value": 4e-3}]"#,
    ] {
        assert_reads(file.as_bytes(), None, TWO_ROWS, "");
    }
    let two = "snr | a fer 14:2.0e-1 | b fer 14:5.0e-1";
    assert_all_read(&[
        (br#"{"a": [{"snr": 14, "fer": 0.2}], "b": [{"snr": 14, "fer": 0.5}]}"#, two, ""),
        (br#"{"a": {"snr": 14, "fer": 0.2}, "b": {"snr": 14, "fer": 0.5}}"#, two, ""),
        (br#"[{"name": "a", "snr": [14], "fer": [0.2]}, {"name": "b", "snr": [14], "fer": [0.5]}]"#, two, ""),
        (
            br#"{"snr": [14, 14.2, 15, 16], "fer": [0.2, 4e-3, NaN, null]}"#,
            TWO_ROWS,
            "rows 3, 4: a value is missing",
        ),
        (
            br#"{"required_snr_db": 17.7, "pre_fec_ber": 2e-4, "snr_db": 17, "cer": 1e-7, "line_ber": 6e-4}"#,
            "snr | cer 17:1.0e-7",
            "\"snr_db\" is used",
        ),
    ]);
    assert_reads(b"[[14, 0.2], [14.2, 4e-3]]", Some("snr_db,fer"), TWO_ROWS, "");
    assert_eq!(read_points_as(sample!("curve.json"), None, "").unwrap_err().field(), Some("columns"));
    assert_reads(
        sample!("curve.json"),
        Some("snr_db,cer,label"),
        "snr | hard, WER cer 16:4.0e-2 16.5:3.0e-4",
        "",
    );
}

#[test]
fn the_columns_are_not_asked_for_where_no_answer_could_help() {
    for (file, cause) in [
        (r#"[{"design": "kp4", "link_ber": 2e-5}]"#, "fewer than two columns hold numbers"),
        ("snr,errors,frames\n14.5,100,500", "no column holds error rates"),
        ("fer\n0.2\n4e-3", "fewer than two columns"),
        (r#"[{"snr": 14, "fer": 0.2}, {"snr""#, "JSON, but is cut off"),
        (r#"["a", "b"]"#, "stands where a record should"),
        ("[]", "JSON, but has no records"),
        (r#"{"snr": [14, 15], "fer": [0.2]}"#, "differ in their length"),
        (
            r#"[{"snr": 14, "fer": 0.2}, {"snr": 15, "fer": 0.2, "fer": 0.1}]"#,
            "row 2: \"fer\" is given twice",
        ),
    ] {
        let error = read_points_as(file.as_bytes(), None, "").unwrap_err();
        assert!(error.field() == Some("file") && error.to_string().contains(cause), "{error}:\n{file}");
    }
}
