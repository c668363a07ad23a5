//! Edits always end in a valid design or in an error, and every one can be taken back by hand.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

fn edited(design: &str, changes: &[Change]) -> Edited {
    let start = Edited::from(design.parse::<Design>().unwrap());
    changes.iter().fold(start, |edited, change| edited.with(*change).unwrap())
}

/// A change that one of the controls offers, and the one that sets that control back.
fn there_and_back(edited: &Edited, random: &mut Xoshiro256PlusPlus) -> Option<(Change, Change)> {
    let design = edited.design();
    let back = |parameter: Parameter| {
        parameter.of(&design).map_or(Change::Alone, |value| Change::Number(parameter, value))
    };
    Some(match random.random_range(0..12) {
        0 => (Change::Alone, back(InnerRadius)),
        1 => {
            let scheme = *[Scheme::Mlc, Scheme::Bicm].choose(random)?;
            (Change::Scheme(scheme), Change::Scheme(design.inner()?.scheme()))
        }
        2 => {
            let mut transceiver = design.transceiver();
            match random.random_range(0..3) {
                0 => transceiver.interleave = random.random_range(1..9),
                1 => transceiver.llr_bits = Some(random.random_range(1..9)),
                _ => transceiver.max_flips = Some(random.random_range(0..4)),
            }
            let transceiver = design.with_transceiver(transceiver).ok()?.transceiver();
            (Change::Transceiver(transceiver), Change::Transceiver(design.transceiver()))
        }
        _ => {
            let parameter = *Parameter::ALL.choose(random)?;
            let value = *parameter.values(&edited.offering(parameter)).choose(random)?;
            (Change::Number(parameter, value), back(parameter))
        }
    })
}

#[test]
fn every_control_goes_there_and_back_from_wherever_edits_lead() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for preset in ["802.3dj", "kp4", "paper-7"] {
        let mut now = edited(preset, &[]);
        for _ in 0..700 {
            let Some((there, back)) = there_and_back(&now, &mut random) else { continue };
            let design = now.design();
            now = now.with(there).unwrap_or_else(|error| panic!("{design}: {there:?}: {error}"));
            assert!(there.is_in(&now.design()), "{design}: {there:?} gave {}", now.design());
            assert_eq!(now.with(back).map(|back| back.design()), Ok(design), "by {there:?}");
        }
    }
}

#[test]
fn any_value_is_taken_or_refused() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut design: Design = "paper-2".parse().unwrap();
    for _ in 0..2000 {
        let parameter = *Parameter::ALL.choose(&mut random).unwrap();
        let wild = random.random::<u32>() >> random.random_range(0..32);
        design = parameter.set(&design, wild).map_or(design, |changed| {
            assert!(parameter.of(&changed).is_none_or(|value| value == wild), "{design}: {parameter:?}");
            changed
        });
    }
}

#[test]
fn what_a_rule_forced_comes_back_even_after_other_edits() {
    let expected = edited("preset=802.3dj&T=12", &[]).design();
    for (parameter, there, back) in [(InnerRadius, 0, 1), (FieldBits, 6, 7), (SymbolBits, 8, 10)] {
        let changes = [(parameter, there), (OuterRadius, 12), (parameter, back)];
        let changes = changes.map(|(parameter, value)| Change::Number(parameter, value));
        assert_eq!(edited("802.3dj", &changes).design(), expected, "{parameter:?}");
    }
}

#[test]
fn an_edit_says_what_else_moved_and_what_was_asked_for() {
    let smaller_field = edited("802.3dj", &[Change::Number(FieldBits, 6)]);
    assert_eq!(smaller_field.moved(), ["n 68 → 62", "M 12 → 11"]);
    assert_eq!([InnerLength, OuterLength].map(|each| smaller_field.overruled(each)), [Some(68), None]);
}

#[test]
fn a_slider_has_at_most_one_stop_for_two_pixels_and_reaches_the_known_codes() {
    for design in ["802.3dj", "kp4", "scheme=mlc&N=63&T=3&B=6&n=10&t=0", "preset=kp4&B=12"] {
        let design: Design = design.parse().unwrap();
        for stops in Parameter::ALL.into_iter().filter_map(|parameter| parameter.stops(&design)) {
            assert!(stops.len() <= 144, "{design}: {}", stops.len());
        }
    }
    let design = edited("802.3dj", &[]).design();
    for (parameter, known) in [(OuterLength, [528, 544]), (InnerLength, [68, 128])] {
        assert!(known.iter().all(|value| parameter.stops(&design).unwrap().contains(value)), "{parameter:?}");
    }
}
