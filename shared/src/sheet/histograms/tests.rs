use super::*;
use crate::{
    design::OuterCode,
    histogram::{Bin, tests::ONE_LINK as COUNTS},
};

fn read_with(text: &str, settings: &[(&str, &str)]) -> Result<Vec<Histogram>, Error> {
    let mut request = HistogramRequest::default();
    settings.iter().for_each(|(key, text)| request.set(key, text).unwrap());
    read_histograms(text.as_bytes(), &request)
}

fn read(text: &str) -> Vec<Histogram> {
    read_with(text, &[]).unwrap_or_else(|error| panic!("{error}:\n{text}"))
}

fn counts(port: &Histogram) -> Vec<u64> {
    port.bins.iter().map(|bin| bin.count).collect()
}

/// `pattern` for each bin, with `#` for its number and `@` for its count.
fn each(pattern: &str, joint: &str) -> String {
    let line =
        |(bin, count): (usize, &u64)| pattern.replace('#', &bin.to_string()).replace('@', &count.to_string());
    COUNTS.iter().enumerate().map(line).collect::<Vec<_>>().join(joint)
}

fn grouped(mark: &str) -> Vec<String> {
    let text = |count: &u64| {
        let digits = count.to_string();
        let groups = digits.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap());
        groups.collect::<Vec<_>>().join(mark)
    };
    COUNTS.iter().map(text).collect()
}

#[test]
fn one_port_reads_the_same_in_every_shape() {
    let listed = |joint: &str, counts: Vec<String>| {
        counts.iter().enumerate().map(|(bin, count)| format!("Bin {bin}{joint}{count}\n")).collect::<String>()
    };
    let mut shapes: Vec<String> = [
        "BIN# @",
        "BIN#:  @",
        "#,@",
        "# @",
        "#\t@",
        "| # | @ |",
        "Bin #      : [#]       @",
        "Codewords with # symbol errors: @",
        "  fec_symbol_err_#: @ [ per_lane: 12, 13 ]",
        "SAI_PORT_STAT_IF_IN_FEC_CODEWORD_ERRORS_S# @",
        "rs544.hist[#] = @",
        "Q#  @",
        "#  @  12.5%",
        "@",
    ]
    .map(|pattern| each(pattern, "\n"))
    .into();
    shapes.extend([",", " ", ";", "\t", ", "].map(|joint| each("@", joint)));
    shapes.extend([
        format!("[{}]", each("@", ", ")),
        each("bin#=@", " "),
        each("Bin# @", "   "),
        format!("{}\n{}", each("BIN#", ","), each("@", ",")),
        format!("errors;{}\nwords;{}", each("#", ";"), each("@", ";")).replace("words;", ";"),
        format!("{}\n{}", each("S#", "  "), grouped(",").join("  ")),
        format!("{}\n\"{}\"", each("CW#", ","), grouped(",").join("\",\"")),
        format!("Errors  Codewords  Changes  Last change\n{}", each("Bin#  @  7  0:00:05 ago", "\n")),
        format!(
            "Lane 0 errors: 5\nLane 1 errors: 6\nLane 2 errors: 7\nLane 3 errors: 7\n{}",
            each("bin # @", "\n")
        ),
        grouped(",").join(" "),
        listed("   ", grouped(",")),
        listed(";", grouped(".")),
        listed("\t", grouped("\u{a0}")),
        listed("  ", grouped(" ")),
        listed(" ", COUNTS.map(|count| format!("{count:#x}")).into()),
        listed(",", COUNTS.map(|count| format!("{count}.0")).into()),
        format!("{{\"fec_histogram\": [{}]}}", each("@", ",")),
        format!("{{{}}}", each("\"BIN#\": \"@\"", ",")),
        format!("[{}]", each("{\"bin\": #, \"count\": @}", ",")),
        each("{\"bin_low\": #, \"bin_high\": #, \"total\": @, \"lanes\": [1, 2, 3, 4]}", "\n"),
    ]);
    for shape in shapes {
        let pasted = format!("user@host:~$ show fec\n{shape}\nuser@host:~$ ");
        for text in
            [shape.clone(), pasted, format!("\u{feff}Rack 3, top\r\n\r\n{}\r\n", shape.replace('\n', "\r\n"))]
        {
            let ports = read(&text);
            assert_eq!(
                (ports.len(), counts(&ports[0]), ports[0].outer),
                (1, COUNTS.into(), OuterCode::KP4),
                "{text}"
            );
        }
        let utf16: Vec<u8> = format!("\u{feff}{shape}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(read_histograms(&utf16, &HistogramRequest::default()).unwrap(), read(&shape));
    }
}

#[test]
fn several_ports_keep_their_names_and_their_lost_words() {
    let block = each("BIN# @", "\n");
    let row = each("@", ",");
    for text in [
        format!("$ show Ethernet0\n{block}\nUncorrectable: 0\n$ show Ethernet8\n{block}\nUncorrectable: 5"),
        format!(
            "Interface Ethernet0\nuncorrected codewords 0\n{block}\nInterface Ethernet8\nuncorrected codewords 5\n{block}"
        ),
        format!("port,{},lost\nEthernet0,{row},0\nEthernet8,{row},5", each("bin#", ",")),
        format!("bin,Ethernet0,Ethernet8\n{}\nlost,0,5", each("#,@,@", "\n")),
        format!(
            "port,bin,count\n{}\nEthernet0,16,0\nEthernet8,16,5",
            each("Ethernet0,#,@\nEthernet8,#,@", "\n")
        ),
        format!("Ethernet0,{row},0\nEthernet8,{row},5"),
        format!(
            r#"{{"Ethernet0": {{"bins": [{row}], "uncorrectable": 0}}, "Ethernet8": {{"bins": [{row}], "uncorrectable": 5}}}}"#
        ),
        format!(
            r#"[{{"counts": [{row}], "ifname": "Ethernet0", "lost": 0}}, {{"counts": [{row}], "ifname": "Ethernet8", "lost": 5}}]"#
        ),
    ] {
        let ports: Vec<_> =
            read(&text).iter().map(|port| (port.label.clone(), counts(port), port.lost_words)).collect();
        assert_eq!(
            ports,
            [("Ethernet0", 0), ("Ethernet8", 5)].map(|(name, lost)| (name.into(), COUNTS.into(), Some(lost))),
            "{text}"
        );
    }
}

#[test]
fn lost_words_are_found_whatever_separates_the_bins() {
    for pattern in ["BIN# @", "BIN#    @", "#,@", "#\t@", "| # | @ |"] {
        for line in ["Uncorrectable: 1,234", "FEC uncorrectable codewords    1234", "uncorrected=1234"] {
            assert_eq!(
                read(&format!("{}\n{line}", each(pattern, "\n")))[0].lost_words,
                Some(1234),
                "{pattern}: {line}"
            );
        }
    }
    let unread = &read(&format!("{}\nSome were uncorrectable.", each("BIN# @", "\n")))[0];
    assert!(unread.lost_words.is_none() && unread.notes[0].contains("no count of them"));
}

#[test]
fn a_bin_may_be_a_range() {
    let expected = [(0, 0, 9000), (1, 3, 500), (4, 7, 20), (8, 15, 1)].map(|(first, last, count)| Bin {
        first,
        last,
        count,
    });
    for text in [
        "err_0: 9000\nerr_1_to_3: 500\nerr_4_to_7: 20\nerr_8_to_15: 1",
        "Bin 0 : [0] 9000\nBin 1 : [1:3] 500\nBin 2 : [4:7] 20\nBin 3 : [8:15] 1",
        "errors,words\n0,9000\n1-3,500\n4-7,20\n8-15,1",
        "KP4\nerrors 0 9000\nerrors 1 to 3 500\nerrors 4 - 7 20\nerrors >= 8 1",
        "0;1..3;4..7;8..15\n9000;500;20;1",
    ] {
        assert_eq!(read(text)[0].bins, expected, "{text}");
    }
}

#[test]
fn a_log_is_its_last_row_and_anything_less_clear_is_asked() {
    let log = |first: &str, second: &str| format!("time,bin0,bin1,bin2\n10:00,{first}\n10:05,{second}");
    assert_eq!(counts(&read(&log("500,20,1", "900,41,1"))[0]), [900, 41, 1]);
    assert_eq!(counts(&read("time,bin0,bin1,bin2\n10:05,900,41,1\n10:00,500,20,1")[0]), [900, 41, 1]);
    let summed = read(&format!("{}\nTotal,1400,61,2", log("500,20,1", "900,41,1")));
    assert_eq!(summed.iter().map(counts).collect::<Vec<_>>(), [[900, 41, 1]]);
    for unclear in [log("900,41,1", "500,20,1"), log("500,50,1", "900,41,1"), "500 20 1\n900 41 1".into()] {
        assert_eq!(read_with(&unclear, &[]).unwrap_err().field(), Some("rows"), "{unclear}");
    }
    let as_rows = |rows| {
        read_with(&log("500,50,1", "900,41,1"), &[("rows", rows)])
            .unwrap()
            .iter()
            .map(counts)
            .collect::<Vec<_>>()
    };
    assert_eq!(as_rows("last"), [[900, 41, 1]]);
    assert_eq!(as_rows("sum"), [[1400, 91, 2]]);
    assert_eq!(as_rows("ports"), [[500, 50, 1], [900, 41, 1]]);
}

#[test]
fn the_code_and_the_speed_come_from_the_file_unless_they_are_given() {
    let bins = "BIN0 9000\nBIN1 50\nBIN2 1";
    for (title, outer) in [
        ("FEC : Standard RS-FEC - RS(528,514)", OuterCode::KR4),
        ("Supported FEC: RS528 RS544\nActive FEC: RS-528", OuterCode::KR4),
        ("100GBASE-KR4", OuterCode::KP4),
        ("LL RS-FEC (272,258)", OuterCode::new(272, 7, 10).unwrap()),
    ] {
        assert_eq!(read(&format!("{title}\n{bins}"))[0].outer, outer, "{title}");
    }
    let eight = &read("9000 50 1 0 0 0 0 0")[0];
    assert!(eight.outer == OuterCode::KR4 && eight.notes[0].contains("KR4"));
    let given = &read_with(&format!("RS(528,514)\nSpeed : 100G\n{bins}"), &[("outer", "kp4")]).unwrap()[0];
    assert!(given.outer == OuterCode::KP4 && given.notes[0].contains("RS(528,514)"));
    assert_eq!(given.payload_gbps, Some(100.0 * 257.0 / 256.0));
}

#[test]
fn a_missing_bin_0_takes_the_number_of_words() {
    for text in [
        "BIN1 50\nBIN2 4\nBIN3 1",
        "BIN0 0\nBIN1 50\nBIN2 4\nBIN3 1",
        "BIN0 4294967295\nBIN1 50\nBIN2 4\nBIN3 1",
    ] {
        assert_eq!(read_with(text, &[]).unwrap_err().field(), Some("words"), "{text}");
        assert_eq!(counts(&read_with(text, &[("words", "1000")]).unwrap()[0]), [945, 50, 4, 1]);
    }
    assert_eq!(counts(&read("Total codewords: 1000\nBIN1 50\nBIN2 4\nBIN3 1")[0]), [945, 50, 4, 1]);
}

#[test]
fn what_is_no_count_or_contradicts_the_file_is_refused() {
    let with = |count: &str| format!("BIN0 9000\nBIN1 {count}\nBIN2 1");
    for (text, setting, part) in [
        (with("-5"), None, "row 2: \"-5\" is negative"),
        (with("12.5"), None, "row 2: \"12.5\" has a fraction"),
        (with("18446744073709551616"), None, "is too large"),
        (with("18446744073709551000"), None, "more than 2^64"),
        (with("N/A"), None, "row 2"),
        (with("4294967295"), None, "has stopped"),
        ("9000 -5 1".into(), None, "is negative"),
        ("{\"counts\": [9000, 1e30, 1]}".into(), None, "is too large"),
        ("{\"counts\": [9000, 50".into(), None, "cut off"),
        ("BIN0 9000\nBIN1 500\nBIN3 1".into(), None, "bin 2 is missing"),
        ("IFACE  BIN0  BIN1  BIN2  BIN3\nEth0  9000  50  1".into(), None, "row 2"),
        ("BIN0 9000 7\nBIN1 50 7\nBIN2 1 7".into(), None, "several numbers"),
        (each("@", " ").replacen("26368024811 ", "", 1), None, "bin 0 or at bin 1"),
        (each("BIN# @", "\n"), Some(("outer", "kr4")), "corrects only 7"),
        (with("50\nuncorrectable 2"), Some(("lost_words", "0")), "counts 2"),
        (with("50"), Some(("words", "1e6")), "has bin 0"),
        (with("50"), Some(("rows", "sum")), "only once"),
        ("snr,fer\n14,0.1\n15,0.01".into(), None, "no histogram"),
    ] {
        let message = read_with(&text, setting.as_slice()).unwrap_err().to_string();
        assert!(message.contains(part), "{text}: {message}");
    }
}

#[test]
fn the_reader_of_points_sends_a_histogram_on_and_keeps_its_own_files() {
    for text in [each("BIN# @", "\n"), each("@", " "), format!("errors,count\n{}", each("#,@", "\n"))] {
        assert_eq!(
            crate::sheet::read_points_as(text.as_bytes(), None, "").unwrap_err().field(),
            Some("histogram"),
            "{text}"
        );
    }
    for text in ["0,0.5\n1,0.1\n2,0.01\n3,0.001", "14 0.1 7\n15 0.01 9"] {
        assert_eq!(
            crate::sheet::read_points_as(text.as_bytes(), None, "").unwrap_err().field(),
            Some("columns"),
            "{text}"
        );
    }
}

#[test]
fn mutated_histograms_give_an_assessment_or_a_message() {
    use rand::{RngExt, seq::IndexedRandom};
    let samples = [
        format!(
            "$ show Ethernet8\nRS(544,514)\nSpeed: 400G\n{}\nuncorrectable: 0",
            each("Bin # : [#] @", "\n")
        ),
        format!("time,{}\n10:00,{1}\n10:05,{1}", each("BIN#", ","), each("@", ",")),
        format!("[{}]", each("{\"bin_low\": #, \"bin_high\": #, \"total\": @}", ",")),
        "err_0: 9000\nerr_1_to_3: 500\nerr_4_to_7: 20\nerr > 7: 1".into(),
        each("@", " "),
    ];
    let pieces = [
        ",",
        " ",
        "  ",
        "\t",
        "\n",
        "\"",
        "-",
        "0",
        "33",
        ">",
        "[",
        "}",
        ":",
        "é",
        "4294967295",
        "18446744073709551615",
        "e9",
        "N/A",
    ];
    let (mut random, mut accepted) = (crate::numeric::random(&[19]), 0);
    for _ in 0..2000 {
        let mut file = samples.choose(&mut random).unwrap().as_bytes().to_vec();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..=file.len());
            let end = file.len().min(at + (1 << random.random_range(0..6)) - 1);
            file.splice(at..end, pieces.choose(&mut random).unwrap().bytes());
        }
        match read_histograms(&file, &HistogramRequest::default()) {
            Ok(ports) => {
                let port = crate::histogram::Assessment::new(&ports[0], &HistogramRequest::default());
                assert!(
                    port.bins[0][0] == 0 && port.cer_high.is_none_or(|cer| (0.0..=1.0).contains(&cer)),
                    "{port:?}"
                );
                accepted += 1;
            }
            Err(error) => assert!(error.to_string().contains(": "), "{error}"),
        }
    }
    assert!((200..1800).contains(&accepted), "both outcomes must be well covered: {accepted}");
}
