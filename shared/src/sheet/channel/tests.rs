use rand::RngExt;

use super::*;

/// The magnitude of a through path that loses 0.5 dB per GHz.
fn through(ghz: f64) -> f64 {
    10f64.powf(-ghz / 40.0)
}

/// A complex value as two numbers in this Touchstone format. Its phase changes with the frequency.
fn pair(magnitude: f64, ghz: f64, form: &str) -> String {
    let degrees = -37.0 * ghz;
    match form {
        "RI" => {
            format!(" {} {}", magnitude * degrees.to_radians().cos(), magnitude * degrees.to_radians().sin())
        }
        "MA" => format!(" {magnitude} {degrees}"),
        _ => format!(" {} {degrees}", 20.0 * magnitude.log10()),
    }
}

/// Eleven frequencies in MHz, with a line for each list of entries. The ports of `paths` are joined, and the rest couple weakly.
fn data(lines: &[Vec<(usize, usize)>], paths: &[(usize, usize)], form: &str) -> String {
    let mut text = String::new();
    for ghz in (0..=10).map(|step| 4.0 * f64::from(step)) {
        text += &format!("{}", 1000.0 * ghz);
        for line in lines {
            text.extend(
                line.iter()
                    .map(|place| pair(if paths.contains(place) { through(ghz) } else { 1e-7 }, ghz, form)),
            );
            text += " ! a remark\r\n";
        }
    }
    text
}

fn four_ports(keep: fn(usize, usize) -> bool, paths: &[(usize, usize)], form: &str) -> String {
    let lines: Vec<_> = (1..=4)
        .map(|row| (1..=4).filter(|&column| keep(row, column)).map(|column| (row, column)).collect())
        .collect();
    data(&lines, paths, form)
}

fn version_2(ports: u32, keywords: &str, data: &str) -> String {
    format!(
        "[Version] 2.0\n# MHz S RI R 50\n[Number of Ports] {ports}\n[Number of Frequencies] 11\n{keywords}\n[Network Data]\n{data}[End]\n"
    )
}

/// Files of every format, each with its name and the text that its note must contain.
fn samples() -> Vec<(String, &'static str, &'static str)> {
    let version_1 = |form: &str, data: String| format!("! measured\n# MHz S {form} R 50\n{data}");
    let two_ports =
        |order: [(usize, usize); 2], form| data(&[vec![(1, 1), order[0], order[1], (2, 2)]], &[(2, 1)], form);
    let all = |_, _| true;
    vec![
        (version_1("DB", two_ports([(2, 1), (1, 2)], "DB")) + "1000 1.2 0.3 45 0.2\n", "a.S2P", "S21"),
        (version_1("MA", four_ports(all, &[(2, 1), (4, 3)], "MA")), "a.s4p", "1→2 and 3→4"),
        (version_1("RI", four_ports(all, &[(3, 1), (4, 2)], "RI")), "", "1→3 and 2→4"),
        (version_2(2, "[Two-Port Data Order] 12_21", &two_ports([(1, 2), (2, 1)], "RI")), "a.ts", "S21"),
        (
            version_2(
                4,
                "[Reference]\n50 50\n50 50\n[Matrix Format] Upper",
                &four_ports(|row, column| row <= column, &[(1, 3), (2, 4)], "RI"),
            ),
            "",
            "1→3",
        ),
        (
            version_2(
                4,
                "[Matrix Format] Lower",
                &four_ports(|row, column| row >= column, &[(2, 1), (4, 3)], "RI"),
            ),
            "",
            "1→2",
        ),
        (
            version_2(4, "[Mixed-Mode Order] D1,3 C1,3 D2,4 C2,4", &four_ports(all, &[(3, 1)], "RI")),
            "",
            "SDD21",
        ),
        (
            "Frequency (MHz);Return loss;SDD21 (dB)\n0;-30;0\n10000;-20;-5,0\n40000;-9;-20,0\n".into(),
            "a.csv",
            "",
        ),
        ("4e10 20\n2e10 10\n0 0".into(), "", "Hz is assumed"),
        ("| loss_db | GHz |\n|---|---|\n| 2.5 | 5 |\n| 20 | 40 |".into(), "", "begins at 5 GHz"),
    ]
}

#[test]
fn every_form_gives_the_same_loss_and_says_which_path_it_took() {
    for (text, name, note) in samples() {
        let file = read_channel(text.as_bytes(), name).unwrap_or_else(|error| panic!("{error} in {text}"));
        assert!(file.curve.last_ghz() == 40.0 && file.notes.concat().contains(note), "{file:?}");
        assert!(file.curve.points().all(|(ghz, db)| (db - ghz / 2.0).abs() < 0.006), "{file:?}");
    }
}

#[test]
fn a_refusal_names_the_cause() {
    let samples = samples();
    let (two, four, second_version) = (&samples[0].0, &samples[1].0, &samples[4].0);
    let crosstalk = format!("# MHz S MA R 50\n{}", four_ports(|_, _| true, &[], "MA"));
    let refused = [
        (&*crosstalk, "fext.s4p", "crosstalk"),
        (two, "a.s4p", "says 4 ports"),
        (four, "a.s2p", "says 2 ports"),
        ("# GHz S MA R 50\n1 0.5 0\n2 0.4 0", "", "1 port:"),
        (&four[..four.len() - 200], "", "cut off after 10"),
        (second_version.trim_end_matches("[End]\n"), "", "cut off"),
        (&four.replace(" S ", " Z "), "", "Z parameters"),
        ("", "a.s4p", "before its first frequency"),
        ("GHz,S21\n0,1\n10,0.4", "", "magnitudes"),
        ("1,2,3\n4,5,6", "", "3 columns"),
        ("GHz,dB\n0,0\n10,4\n20,", "", "row 4"),
        ("0,0\n10,4\n5,3", "", "must rise"),
        ("hello", "", "Touchstone"),
    ];
    for (text, name, cause) in refused {
        let refusal = read_channel(text.as_bytes(), name).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn no_damage_makes_it_panic_and_what_it_reads_survives_a_link() {
    const PIECES: [&str; 14] = [
        "",
        "\n",
        "\r",
        " ",
        "!",
        "#",
        "[",
        "]",
        "-",
        "1e308",
        "-inf",
        "nan",
        "[Mixed-Mode Order] d c c d\n",
        "\u{feff}é",
    ];
    let (samples, mut random, mut read) = (samples(), crate::numeric::random(&[18]), 0);
    for (text, name, _) in samples.iter().cycle().take(6000) {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..random.random_range(1..4) {
            let start = random
                .random_range(0..bytes.len() as u32 + 1)
                .min(random.random_range(0..2 * bytes.len() as u32 + 1)) as usize;
            let end = bytes.len().min(start + (1 << random.random_range(0..9)) - 1);
            bytes.splice(start..end, PIECES[random.random_range(0..PIECES.len() as u32) as usize].bytes());
        }
        if let Ok(file) = read_channel(&bytes, name) {
            assert_eq!(file.curve.to_string().parse(), Ok(file.curve));
            read += 1;
        }
    }
    // Many of the damaged files must be read, and many refused.
    assert!((100..5900).contains(&read), "{read}");
}
