use super::{Unit::*, *};

#[test]
fn numbers_are_read_as_people_type_them() {
    let cases: &[(Unit, f64, &[&str])] = &[
        (
            Count,
            60_000.0,
            &["60000", "+60000", "60k", "60 K", "6e4", "6.000E+04", "60,000", "60 000", "60'000"],
        ),
        (Count, 1e6, &["1M", "1,000,000", "1.000.000", "1_000_000", "10^6", "1\u{202f}000\u{202f}000"]),
        (Count, 12.0, &["12.0", "12,0", "12.000E+00", " 12 "]),
        (Bits, 22_500.0, &["22.5k", "22,5 kbit", "22500 bits", "22.5kb", "22,500"]),
        (Nanoseconds, 100.0, &["100", "100ns", "100 ns", "0.1 µs", "0,1 us", "100000 ps"]),
        (Decibels, -1.5, &["-1.5", "−1,5 dB", "-1.5db", "-1,500", "－１．５"]),
        (CodeRate, 8.0 / 9.0, &["8/9", "8 / 9"]),
        (CodeRate, 0.889, &["0,889", "88.9%", ".889"]),
        (Percent, 12.5, &["12.5", "12.5%", "12,5 %"]),
        (Probability, 1e-13, &["1e-13", "1E−13", "10^-13", "10^(-13)", "10^{-13}", "10⁻¹³", "10**-13"]),
        (Probability, 2e-5, &["2×10^-5", "2 x 10^-5", "2·10⁻⁵", "0.002%", "2,000E-05"]),
        (GigabitsPerSecond, 1600.0, &["1.6T", "1,6 Tb/s", "1,600", "1 600 Gbps", "1600G", "1,600.0"]),
        (GigabitsPerSecond, 200.0, &["200G", "200 Gb/s", "200 Gbit/s", "200.000"]),
        (GigabitsPerSecond, 200.78125, &["200GbE", "200 GBE", "0.2TbE"]),
        (Plain, 1.0, &["1.000", "1.", "1,0"]),
    ];
    for (unit, value, texts) in cases {
        for text in *texts {
            assert_eq!(read(text, *unit), Ok(*value), "{text}");
        }
    }
}

#[test]
fn what_is_ambiguous_or_of_another_unit_is_refused() {
    for (text, unit, cause) in [
        ("60.000", Bits, "may mean 60000 or 60,"),
        ("53,125", GigabitsPerSecond, "may mean 53125 or 53.125"),
        ("1,600T", GigabitsPerSecond, "may mean"),
        ("1,500", Plain, "may mean"),
        ("15 dB", Bits, "has the unit \"dB\""),
        ("100 ns", Bits, "has the unit"),
        ("60 kB", Bits, "has the unit"),
        ("200 GB/s", GigabitsPerSecond, "has the unit"),
        ("100 GBd", GigabitsPerSecond, "has the unit"),
        ("5m", Count, "has the unit"),
        ("12%", Decibels, "has the unit"),
        ("1/8", Percent, "is a fraction"),
        ("1/0", CodeRate, "not a finite"),
        ("1.5", Count, "not a whole"),
        ("inf", Count, "not a number"),
    ] {
        let message = read(text, unit).unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
    for text in
        ["", "NaN", "-", ".", "1e", "1e-", "e5", "1 2", "1,2,3", "12 34", "2^10", "210^3", "1-2", "é1"]
    {
        assert!(read(text, Plain).is_err(), "{text}");
    }
}

#[test]
fn a_latency_says_whether_it_is_bits_or_time() {
    let units = ["100ns", "0.1 µs", "60 kbit", "60k", "22500", "200 Gb/s", "3 dB"].map(unit_of);
    let (time, rate) = (Some(Nanoseconds), Some(GigabitsPerSecond));
    assert_eq!(units, [time, time, Some(Bits), None, None, rate, Some(Decibels)]);
}
