use super::*;
use crate::settings::{Group, SETTINGS};

macro_rules! sample {
    ($name:literal) => {
        include_str!(concat!("../../../../tests/files/designs/", $name))
    };
}

#[track_caller]
fn list(file: &str) -> DesignRows {
    read_design_rows(file.as_bytes()).unwrap_or_else(|error| panic!("{error}:\n{file}"))
}

#[track_caller]
fn titles(file: &str) -> String {
    list(file).rows.iter().map(|row| row.design.to_string()).collect::<Vec<_>>().join(" | ")
}

const HAMMING: &str = "BICM 3×RS(544,514) + 136×eBCH(128,120), J = 4";
const LIGHTER: &str = "MLC 10×RS(544,520) + 544×eBCH(57,50), J = 3";
const KP4: &str = "RS(544,514) alone";

#[test]
fn the_sample_files_give_their_designs() {
    for (file, expected) in [
        (sample!("quote-in-comment.csv"), "RS(544,514) alone | RS(528,514) alone | RS(272,258) alone"),
        (sample!("K-and-k.csv"), HAMMING),
        (sample!("code-names.csv"), HAMMING),
        (sample!("latex.tex"), LIGHTER),
        (sample!("html-paste-marker.tsv"), LIGHTER),
        (sample!("ieee-nktm.csv"), KP4),
        (sample!("target-ber.csv"), KP4),
    ] {
        assert_eq!(titles(file), expected);
    }
    assert_eq!(list(sample!("target-ber.csv")).rows[0].scenario.target_text(), "post-FEC BER 1e-15");
    assert!(list(sample!("ieee-nktm.csv")).rows[0].note.as_ref().unwrap().contains("n, k, t and m"));
}

#[test]
fn designs_are_read_as_people_name_and_tabulate_them() {
    for (file, expected) in [
        (&*format!("Design\n\"{HAMMING}\"\nkp4"), &*format!("{HAMMING} | {KP4}")),
        (
            "| Outer code | Inner code | Chase J | Scheme |\n|-|-|-|-|\n| KP4 | Hamming(128,120) | 4 | BICM |",
            HAMMING,
        ),
        ("RS n;RS k;inner n;inner t;test bits;type\n544;514;128;1;4;bicm", HAMMING),
        ("name  N (symbols)  T  inner\nOur KP4  544  15  none", KP4),
        ("code,N,T\nOption A,544,15", KP4),
        ("n k t m\n255 239 8 8", "RS(255,239) alone, B = 8"),
        (
            "$M$ & $N$ & $T$ & $n$ & $t$ & $J$ & Type\\\\\n\
             {\\color{green!40!black}${}^\\clubsuit$}10 & 544 & 12 & 57 & 1 & 3 & MLC\\\\\\hline",
            LIGHTER,
        ),
    ] {
        assert_eq!(titles(file), expected);
    }
    assert_eq!(list("code,N,T\nOption A,544,15").rows[0].label, "Option A");
    assert!(list("N,K,T,M\n544,514,15,10").rows[0].note.as_ref().unwrap().contains("name the column B"));
}

#[test]
fn what_would_be_misread_is_refused_with_its_row() {
    for (file, cause) in [
        (sample!("inner-in-words.csv"), "scheme is missing"),
        (sample!("K-contradicts.csv"), "K = 520 needs T = 12"),
        ("code,N,T\nKP4 + Hamming,544,15", "not understood"),
        ("outer,T\n\"RS(544,514)\",12", "needs T = 15"),
        ("n,k,t\n128,120,1", "N"),
        ("preset,BER\nkp4,1e-15", "\"BER\" looks like a setting"),
        ("preset,Pre-FEC BER\nkp4,1e-4", "looks like a setting"),
        ("preset,Target BER (%)\nkp4,1e-13", "looks like a setting"),
        ("preset,Interleaver depth\nkp4,4", "looks like a setting"),
        ("N,T,inner decoder\n544,15,Chase", "looks like a setting"),
        ("preset,target\nkp4,1e-15", "does not say what it is a rate of"),
        ("preset,target_fer,target_ber\nkp4,1e-15,1e-15", "exclude each other"),
        ("preset,snr_db,ebn0_db\nkp4,17,10", "exclude each other"),
        ("preset,isi\nkp4,#REF!", "isi"),
    ] {
        let message = read_design_rows(file.as_bytes()).unwrap_err().to_string();
        assert!(message.starts_with("row 2: ") && message.contains(cause), "{message}:\n{file}");
    }
}

#[test]
fn every_setting_is_honoured_or_refused() {
    let plain = &list("preset\npaper-2").rows[0];
    // In a list, `rate` and `margin` are results, and `charge_pad` only describes results.
    for setting in
        SETTINGS.iter().filter(|setting| !["preset", "rate", "margin", "charge_pad"].contains(&setting.key))
    {
        let file = format!("preset\t{}\npaper-2\t{}", setting.key, setting.example);
        let Ok(read) = read_design_rows(file.as_bytes()) else {
            let may_clash = [Group::Code, Group::CodeName, Group::Limit].contains(&setting.group);
            assert!(may_clash || ["max_flips", "codewords"].contains(&setting.key), "{file}");
            continue;
        };
        let row = &read.rows[0];
        assert!(setting.group != Group::Limit && read.notes.is_empty(), "{file}");
        assert!(
            row.design != plain.design
                || row.baseline.is_some()
                || row.scenario != plain.scenario
                || setting.key == "t",
            "{file}"
        );
    }
}

#[test]
fn results_are_skipped_and_named_unless_they_are_ours() {
    let read = list(
        "preset,gap_db,fer_low,charge_pad,difference_rate,Required SNR (dB),Code rate,Owner\nkp4,1,2,0,3,4,5,me",
    );
    assert_eq!(
        read.notes,
        ["row 1: these columns were not read: \"Required SNR (dB)\", \"Code rate\", \"Owner\""]
    );
}

#[test]
fn an_edited_target_fer_holds_over_the_target_beside_it_and_says_so() {
    let row = &list("preset,target_fer,target_metric,target\nkp4,1e-15,flr,6e-11").rows[0];
    assert_eq!(row.scenario.target_text(), "FER 1e-15");
    assert!(row.note.as_ref().unwrap().contains("not the FLR 6e-11"));
}

#[test]
fn the_two_targets_of_an_old_list_give_its_pcs_codewords() {
    let file = "preset,target_fer,target_metric,target\nkp4,2.82e-11,flr,6e-11";
    assert_eq!(
        list(file).rows[0].scenario.to_string(),
        "FLR 6e-11 (2 PCS codewords), AWGN, no electrical errors"
    );
}

#[test]
fn the_short_form_converts_a_target_and_refuses_a_link() {
    let listed = &read_designs(b"preset,M,target_cer\nkp4,4,1e-15").unwrap().designs[0];
    assert_eq!((listed.target_fer, listed.link_ber), (Some(4e-15), None));
    assert!(read_designs(b"preset,isi\nkp4,0.5").is_err());
}

#[test]
fn a_payload_whose_mark_may_separate_thousands_is_refused_or_noted() {
    for file in [sample!("thousands-dot.csv"), "design;payload_gbps;isi\nkp4;100,000 Gb/s;\nkr4;;0,5"] {
        let message = read_design_rows(file.as_bytes()).unwrap_err().to_string();
        assert!(message.starts_with("row 2: ") && message.contains("thousands separator"), "{message}");
    }
    for (file, gbps, note) in [
        ("design,payload_gbps\nkp4,1.600", 1.6, Some("payload_gbps = 1.600 is read as 1.6 Gb/s")),
        ("outer;payload_gbps\n544,15;53.125", 53.125, None),
        ("design;payload_gbps;isi\nkp4;1600;0,5", 1600.0, None),
        ("design;payload_gbps;isi\nkp4;1,6000;0,5", 1.6, None),
    ] {
        let row = &list(file).rows[0];
        assert_eq!((row.scenario.payload_gbps, row.note.as_deref()), (Some(gbps), note), "{file}");
    }
}

#[test]
fn a_condition_that_is_unknown_gets_its_default_with_a_note() {
    let notes =
        |file| list(file).rows.into_iter().map(|row| row.note.unwrap_or_default()).collect::<Vec<_>>();
    assert_eq!(
        notes(sample!("link-ber-unknown.csv")),
        ["n/a", "NaN"].map(|cell| format!("link_ber is \"{cell}\", so the default is used, which is 0"))
    );
    assert!(notes("design,target_ber\nkp4,n/a")[0].ends_with("FER 1e-13"));
    assert_eq!(notes("design,J,link_ber,target_fer,target_ber\nkp4,n/a,none,n/a,1e-15"), [""]);
}

#[test]
fn tables_of_rs_codes_are_read_as_the_standards_write_them() {
    assert_eq!(titles(sample!("list-small-t.md")), "RS(360,326) alone | RS(272,258) alone");
    assert_eq!(titles(sample!("list-fec-type.md")), "RS(360,326) alone | RS(544,514) alone");
    assert_eq!(titles("outer;n;k;m\nRS(255,239);255;239;8"), "RS(255,239) alone, B = 8");
    assert!(read_design_rows(b"code;t\nRS(360,326);16").is_err());
}

#[test]
fn a_sentence_below_a_list_is_skipped_with_a_note() {
    let read = list("| Code | Owner |\n|-|-|\n| kp4 | me |\n\nAll of these are in use.\nSource: IEEE 802.3");
    assert_eq!(
        (read.rows.len(), &*read.notes[1]),
        (1, "rows 5, 6: this is text and not data, so it is skipped")
    );
    assert!(read_design_rows(b"design,owner\nkp4,me\n\nkp5").is_err());
}

#[test]
fn json_is_read_in_its_usual_forms() {
    let expected = list("design,link_ber\nkp4,2e-5\n802.3dj,2e-5");
    for file in [
        sample!("list.json"),
        "{\"design\": \"kp4\", \"link_ber\": 2e-5}\n{\"preset\": \"802.3dj\", \"link\": {\"ber\": 2e-5}}",
        r#"{"link_ber": 2e-5, "designs": [{"N": 544.0, "T": 15, "n": null}, {"design": "802.3dj"}]}"#,
        r#"{"design": ["kp4", "802.3dj"], "link_ber": [2e-5, 2e-5]}"#,
    ] {
        let read =
            |list: &DesignRows| list.rows.iter().map(|row| (row.design, row.scenario)).collect::<Vec<_>>();
        assert_eq!((read(&list(file)), list(file).notes), (read(&expected), Vec::new()), "{file}");
    }
    for (file, cause) in [
        (r#"[{"design": "kp4"}, {"design": "kp4", "isi": [0, 5]}]"#, "row 2: "),
        (r#"[{"owner": "me"}]"#, "none of its keys is known"),
    ] {
        let message = read_design_rows(file.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}:\n{file}");
    }
}

#[test]
fn a_line_is_read_as_our_json_writes_it() {
    let row = |file: &str| list(file).rows[0].scenario;
    assert_eq!(
        row(r#"{"preset": "kp4", "noise_correlation": [-0.3, 0.1, 0.0, 0.005], "required_snr_db": 17.5}"#),
        row("preset;noise_correlation\nkp4;-0.3,0.1,0,0.005")
    );
    assert_eq!(
        row(
            r#"{"preset": "kp4", "channel": "0:0,20:9.5,60:24", "slicer_noise_correlation": [0.1, 0, 0, 0]}"#
        ),
        row("preset;channel\nkp4;0:0,20:9.5,60:24")
    );
}
