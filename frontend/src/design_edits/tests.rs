//! Edits always end in a valid design, or in an error.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

const ALL: [Parameter; 9] = [
    OuterWords,
    OuterLength,
    OuterRadius,
    SymbolBits,
    InnerWords,
    InnerLength,
    FieldBits,
    InnerRadius,
    TestBits,
];

#[test]
fn every_offered_value_is_taken_and_no_other_panics() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut design: Design = "kp4".parse().unwrap();
    for _ in 0..3000 {
        let parameter = *ALL.choose(&mut random).unwrap();
        let wild = random.random::<u32>() >> random.random_range(0..32);
        if let Ok(changed) = parameter.set(&design, wild) {
            assert!(
                parameter.of(&changed).is_none_or(|value| value == wild),
                "{design}: {parameter:?} = {wild}"
            );
        }
        if let Some(&value) = parameter.values(&design).choose(&mut random) {
            design = parameter
                .set(&design, value)
                .unwrap_or_else(|error| panic!("{design}: {parameter:?} = {value}: {error}"));
            assert_eq!(parameter.of(&design), Some(value));
        }
    }
}

#[test]
fn stepping_n_there_and_back_restores_the_design() {
    let start: Design = "paper-2".parse().unwrap();
    let far = InnerLength.set(&start, 1011).unwrap();
    assert_eq!(InnerLength.set(&far, 57), Ok(start));
}
