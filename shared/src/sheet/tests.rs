use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::{
    design::Design,
    units::{Axis, Metric},
};

const POINTS: &str = "snr_db,fer,label\n14.5,1.2e-5,Müller\n15,1e-13,Müller\n";
const JSON: &str = r#"{"name":"a","curve":[{"snr":14.5,"fer":1e-5},{"snr":[15],"fer":[1e-13]}]}"#;
const LOG: &str = "snr = 14.5 dB fer=1.2e-5 (é), n: 1\nsnr=15|fer=1e-13\nDone in 4 s\n";
const DESIGNS: &str = "scheme,M,N,T,m,n,b,t,J\nmlc,10,544,15,544,57,6,1,2\n";

fn designs(text: &str) -> Vec<Design> {
    read_designs(text.as_bytes()).unwrap().designs.iter().map(|listed| listed.design).collect()
}

fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, parts: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} not in: {message}");
}

#[test]
fn points_read_the_same_however_they_were_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{POINTS}");
    let mut files: Vec<Vec<u8>> = vec![
        utf16(&marked.replace(',', "\t"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(POINTS, u16::to_le_bytes),
        POINTS.chars().map(|c| c as u8).collect(),
    ];
    let texts = [
        &marked,
        &POINTS.replace('\n', "\r\n"),
        &POINTS.replace('\n', "\r"),
        &POINTS.replace(',', " , "),
        &POINTS.replace('\n', ",\n \n,,,\n"),
        &format!("Bench 3, SNR sweep\n\n# taken on Monday\n{POINTS}# the end"),
        &format!("```csv\n# {POINTS}```"),
        "sep=;\nSNR (dB);FER;Label\ndB;-;\n14,5;1,2E-05;Müller\n15,000;1E-13;Müller",
        "label,extra,FER,SNR\n\"Müller\",x,\"0,000012\",14.5 dB\nlabel,extra,FER,SNR\nMüller,y, \"1e-13\",15",
    ];
    files.extend(texts.map(|text: &str| text.as_bytes().to_vec()));
    let expected =
        [Series {
            label: "Müller".into(), metric: Metric::Fer, points: vec![(14.5, 1.2e-5), (15.0, 1e-13)]
        }];
    for file in files {
        let points = read_points(&file).unwrap_or_else(|error| panic!("{error}: {}", file.escape_ascii()));
        assert_eq!((points.axis, &points.series[..]), (Axis::Snr, &expected[..]), "{}", file.escape_ascii());
    }
}

#[test]
fn the_header_gives_the_axis_and_the_metrics() {
    let points =
        read_points(b"Pre-FEC BER,FLR,post-FEC BER\n2.4e-4,1e-12,\n0.1%,1e-3,1e-5\n1e-5,0,0").unwrap();
    assert_eq!(points.axis, Axis::PreFecBer);
    let series: Vec<_> = points.series.iter().map(|one| (one.metric, one.points.clone())).collect();
    assert_eq!(
        series,
        [(Metric::Flr, vec![(2.4e-4, 1e-12), (1e-3, 1e-3)]), (Metric::Ber, vec![(1e-3, 1e-5)])]
    );
    assert!(points.notes[0].starts_with("row 4: an error rate of 0"));
    assert_eq!(read_points(b"Es/N0,cer\n11,0.1").unwrap().axis, Axis::EsN0);
}

#[test]
fn what_is_ambiguous_is_refused_with_its_row() {
    for (file, parts) in [
        (&b"snr,fer\n\n14,5,0,001"[..], ["row 3", "decimal comma"]),
        (b"snr,fer\n14,1e-3\n15,1e-5x", ["row 3", "1e-5x"]),
        (b"snr,fer\n14,NaN", ["row 1", "no error rate above 0"]),
        (b"snr,fer\n14,-13", ["row 2", "0 to 1"]),
        (b"snr,fer\n14", ["row 2", "ends before"]),
        (b"snr fer ber\n14 0.5 0.1\n15 0.01", ["row 3", "ends before"]),
        (b"snr,fer\n14,0.5\nfer,snr\n0.1,15", ["row 3", "other columns"]),
        (b"snr,fer,label\n14,0.1,\"\n15,0.01,\"\n", ["row 2", "never closed"]),
        (b"ber,fer\n0.1,0.5", ["row 1", "pre_fec_ber"]),
        (b"snr,fer,FER\n14,0.5,0.4", ["row 1", "the same thing"]),
        (b"snr,fer,label\n14,0.1,\"a\n15,0.01,b\n", ["row 2", "never closed"]),
        (b"label,snr,fer\n#1 board,14,0.1", ["row 2", "looks like data"]),
        (b"snr,fer,label\n14,0.1,\xd1\xf2\xe5\xed\xe4", ["row 2", "UTF-8"]),
        (b"13,0.9\nsnr,fer\n14,0.5", ["row 1", "above the header"]),
        (b"snr,fer\n", ["row 1", "no data"]),
        (b"14,0.1", ["no row names", "snr_db,fer"]),
        (b" \n", ["empty", "snr_db,fer"]),
        (b"PK\x03\x04", ["workbook", "as CSV"]),
    ] {
        assert_refused(read_points(file), &parts);
    }
}

#[test]
fn a_guessed_code_page_and_an_ignored_column_are_noted() {
    let points = read_points(b"snr,fer,label,temp\n14,0.1,25 \xb0C \x96 hot,1").unwrap();
    assert_eq!(points.series[0].label, "25 °C – hot");
    assert!(points.notes[0].contains("\"temp\"") && points.notes[1].contains("Windows-1252"));
}

#[test]
fn files_past_the_limits_are_refused() {
    let rows = |count| format!("snr,fer\n{}", "14,0.1\n".repeat(count));
    assert_eq!(read_points(rows(MAX_ROWS).as_bytes()).unwrap().series[0].points.len(), MAX_ROWS);
    assert_refused(read_points(rows(MAX_ROWS + 1).as_bytes()), &["row 10002", "at most"]);
    assert_refused(read_points(&vec![b' '; MAX_BYTES + 1]), &["4 MB"]);
}

#[test]
fn designs_are_read_with_the_papers_columns() {
    let paper_2: Design = "paper-2".parse().unwrap();
    for text in [
        DESIGNS,
        "M\tN\tT\tm\tn\tb\tt\tJ\tLat.\tCompl.\tGap (dB)\tType\n10\t544\t15\t544\t57\t6\t1\t2\t58208\t38.10\t3.556\tMLC",
        "j;t;n;T;N;M;SCHEME\n2,0;1;57.0;1.5E+01;544;10;MLC",
        "Preset\npaper-2",
    ] {
        assert_eq!(designs(text), [paper_2], "{text}");
    }
    assert_eq!(designs(&format!("{DESIGNS},,544,15,-,-,,,"))[1], "kp4".parse().unwrap());
    let listed = &read_designs(b"preset,Target FER,link_ber,name\nkp4,1E-15,,a").unwrap().designs[0];
    assert_eq!((listed.row, listed.target_fer, listed.link_ber, &*listed.label), (2, Some(1e-15), None, "a"));
}

#[test]
fn a_doubtful_design_is_refused_with_its_row() {
    for (file, parts) in [
        (DESIGNS.to_uppercase(), ["row 1", "differ by case"]),
        (DESIGNS.replace("10,", "11,"), ["row 2", "balance"]),
        ("N;T\n1.000;15".into(), ["row 2", "thousands"]),
        ("N,T\n544,15.5".into(), ["row 2", "whole number"]),
        ("n,t\n544,15".into(), ["row 2", "case matters"]),
        ("N,T,scheme\n544,15,mlc".into(), ["row 2", "n is missing"]),
    ] {
        assert_refused(read_designs(file.as_bytes()), &parts);
    }
}

#[test]
fn labels_are_no_formulas_and_read_back() {
    for label in ["=1+1", "+a", "-3 dB", "@x", "'=a", "＝1", "a,\"b\";c", "#1", "// c", "<b>&", "'plain"] {
        let csv = write(&["label", "snr_db", "fer"], [vec![label.into(), (-1.5).into(), 1e-13.into()]]);
        let row = csv.lines().nth(1).unwrap();
        assert!(!row.trim_start_matches('"').starts_with(['=', '+', '-', '@', '＝']), "{row}");
        assert!(row.ends_with(",-1.5,1e-13"), "{row}");
        assert_eq!(read_points(csv.as_bytes()).unwrap().series[0].label, label);
    }
    assert_eq!(write(&["a", "b"], [vec![" \t=1".into(), f64::NAN.into()]]), "a,b\n\"' \t=1\",\n");
}

#[test]
fn mutated_files_give_sound_values_or_a_message() {
    let pieces: [&[u8]; 16] = [
        b",",
        b";",
        b"\t",
        b"\"",
        b"\n",
        b"\r",
        b"#",
        b"\0",
        b"\xff\xfe",
        b"\xe9",
        b"e999",
        b"-",
        b"nan",
        b"0",
        b"4294967295",
        b"\xef\xbb\xbf",
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    let mut accepted = 0;
    for _ in 0..6000 {
        let mut file = [POINTS, DESIGNS, JSON, LOG].choose(&mut random).unwrap().as_bytes().to_vec();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..file.len());
            let end = file.len().min(at + random.random_range(0..3));
            file.splice(at..end, pieces.choose(&mut random).unwrap().iter().copied());
        }
        match (read_points(&file), read_designs(&file)) {
            (Ok(points), _) => {
                let mut all = points.series.iter().flat_map(|series| &series.points);
                assert!(all.all(|&(x, y)| x.is_finite() && y > 0.0 && y <= 1.0));
                accepted += 1;
            }
            (_, Ok(list)) => assert!(list.designs.iter().all(|listed| listed.design.rate() < 1.0)),
            (Err(first), Err(second)) => {
                assert!([first, second].iter().all(|error| error.to_string().contains(": ")))
            }
        }
    }
    assert!(accepted > 150, "{accepted}");
}
