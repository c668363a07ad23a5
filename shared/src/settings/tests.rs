//! The table is sound: every row reads its own default and example, and refuses what is out of range.

use super::*;

#[test]
fn keys_and_flags_are_unique() {
    let mut flags: Vec<_> = SETTINGS.iter().flat_map(Setting::long_flags).collect();
    let count = flags.len();
    flags.sort();
    flags.dedup();
    assert_eq!(flags.len(), count);
    assert!(SETTINGS.iter().all(|setting| Setting::find(setting.key) == Some(setting)));
}

#[test]
fn defaults_and_examples_are_valid_and_differ() {
    for setting in SETTINGS {
        assert_ne!(setting.example, setting.default);
        for text in [setting.default, setting.example].into_iter().filter(|text| !text.is_empty()) {
            match setting.kind {
                Kind::Number(..) => assert_eq!(setting.number(text), Ok(text.parse().unwrap())),
                Kind::Switch => assert_eq!(setting.switch(text), Ok(text == "true")),
                Kind::Choice(words) => assert_eq!(words[setting.choice(text).unwrap()], text),
                Kind::Text => {}
            }
        }
    }
}

#[test]
fn a_refusal_has_the_settings_name_its_range_and_an_example() {
    for setting in SETTINGS.iter().filter(|setting| matches!(setting.kind, Kind::Number(..))) {
        let (least, most) = setting.bounds();
        assert_eq!([least, most].map(|end| setting.number(&number_text(end))), [Ok(least), Ok(most)]);
        for text in [number_text(least - 1.0), number_text(most + 1.0), "NaN".into(), "many".into()] {
            let error = setting.number(&text).unwrap_err();
            let message = error.to_string();
            assert_eq!(error.field(), Some(setting.key));
            assert!(message.contains(setting.key) && message.ends_with(setting.example), "{message}");
        }
    }
    let message = LINK_BER.number("0.5").unwrap_err().to_string();
    assert_eq!(message, "Electrical BER (link_ber) = 0.5 is out of range: use 0 to 0.01, such as 2e-5");
}

#[test]
fn command_words_are_safe_in_a_shell() {
    assert_eq!(OUTER_LENGTH.command_words("544"), "-N 544");
    assert_eq!(SNR_DB.command_words("15"), "--snr 15");
    assert_eq!(PRECODE.command_words("true"), "--precode");
    assert_eq!(OUTER.command_words("RS(544,514)"), "--outer 'RS(544,514)'");
}
