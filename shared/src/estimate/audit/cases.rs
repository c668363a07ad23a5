//! Random designs and links for the audits.

use rand::RngExt;

use crate::{
    Error,
    design::{Design, InnerCode, Modulation, OuterCode, PRESETS, Receiver, Scheme, Transceiver},
    link::{Link, NoiseCorrelation},
    numeric::Random,
    sampled::SampleKey,
    settings::{self, Setting},
};

/// No frame is longer than this, in bits, so that whole frames can be sent.
const LONGEST_FRAME: u64 = 1_000_000;

/// The least link BER that is drawn.
const LEAST_LINK_BER: f64 = 1e-8;

/// A design on a link that needs a sample.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Case {
    pub design: Design,
    pub link: Link,
    pub key: SampleKey,
}

impl Case {
    /// Each setting is drawn from its whole range. `change` may alter the link and the transceiver.
    pub fn random(random: &mut Random, change: impl Fn(&mut Link, &mut Transceiver, &Design)) -> Self {
        loop {
            let Ok(codes) = random_codes(random) else { continue };
            let (mut link, mut transceiver) = (random_link(random), random_transceiver(random));
            change(&mut link, &mut transceiver, &codes);
            let Ok(design) = codes.with_transceiver(transceiver.as_far_as_fits(&codes)) else { continue };
            if let Some(key) =
                SampleKey::of(&design, &link).filter(|_| design.latency_bits() <= LONGEST_FRAME)
            {
                return Self { design, link, key };
            }
        }
    }
}

fn random_link(random: &mut Random) -> Link {
    let mut link = Link { pcs_codewords: count(&settings::PCS_CODEWORDS, random), ..Link::default() };
    if random.random_bool(0.8) {
        link.isi = f64::from(random.random_range(1..=20)) / 20.0;
    }
    match random.random_range(0..10) {
        0 | 1 => {
            (link.isi, link.loss_db) =
                (0.0, Some(f64::from(random.random_range(0..=settings::LOSS.bounds().1 as u32))))
        }
        2 | 3 => link.noise_correlation = Some(random_noise(random)),
        _ => {}
    }
    if random.random_bool(0.3) {
        let ber = between(LEAST_LINK_BER, settings::LINK_BER.bounds().1, random);
        link.link_ber = format!("{ber:.0e}").parse().unwrap_or(ber);
        link.link_burst = random.random::<bool>().then(|| f64::from(random.random_range(0..=9)) / 10.0);
        link.link_precode = random.random_bool(0.3);
    }
    link
}

/// One to four lags, each up to 0.7 in size, that form a valid autocorrelation.
fn random_noise(random: &mut Random) -> NoiseCorrelation {
    loop {
        let lags = (0..random.random_range(1..=4)).map(|_| f64::from(random.random_range(-14..=14)) / 20.0);
        if let Some(noise) =
            NoiseCorrelation::try_from(lags.collect::<Vec<_>>()).ok().filter(|noise| !noise.is_white())
        {
            return noise;
        }
    }
}

fn random_transceiver(random: &mut Random) -> Transceiver {
    Transceiver {
        receiver: pick(&[Receiver::Dfe, Receiver::Mlse], random),
        precode: random.random_bool(0.35),
        interleave: count(&settings::INTERLEAVE, random),
        llr_bits: random.random_bool(0.35).then(|| count(&settings::LLR_BITS, random)),
        max_flips: random.random_bool(0.25).then(|| evenly(&settings::MAX_FLIPS, random)),
        codewords: None,
    }
}

/// A preset for one case in five. An error if the settings that were drawn do not go together.
fn random_codes(random: &mut Random) -> Result<Design, Error> {
    if random.random_bool(0.2) {
        return Ok(pick(&Vec::from_iter(PRESETS), random).design());
    }
    let symbol_bits = pick(&[6, 8, 10, 10, 10, 12], random);
    let modulation = if random.random_bool(0.2) { Modulation::Pam4 } else { pick(Modulation::ALL, random) };
    let inner =
        random.random_bool(0.85).then(|| random_inner(modulation, symbol_bits, random)).transpose()?;
    // The larger of two draws, as short outer codes are of little use.
    let mut larger =
        |least: f64, most: f64| between(least, most, random).max(between(least, most, random)) as u32;
    let radius = larger(1.0, settings::OUTER_RADIUS.bounds().1 + 1.0);
    let mut length = larger(f64::from(2 * radius + 1), f64::from(1 << symbol_bits));
    let slots = inner.map_or(Ok(1), |inner| inner.outer_symbols_on(modulation, symbol_bits))?;
    if random.random() && length > slots {
        // Then every M balances.
        length -= length % slots;
    }
    let most_words = (LONGEST_FRAME / u64::from(length * symbol_bits)) as f64;
    let words = between(1.0, most_words, random).min(between(1.0, most_words, random)) as u32;
    modulation.nearest_design(OuterCode::new(length, radius, symbol_bits)?, inner, words)
}

fn random_inner(modulation: Modulation, symbol_bits: u32, random: &mut Random) -> Result<InnerCode, Error> {
    let (scheme, radius) =
        (pick(&[Scheme::Mlc, Scheme::Bicm], random), evenly(&settings::INNER_RADIUS, random));
    let field_bits = (radius > 0 && random.random_bool(0.3)).then(|| evenly(&settings::FIELD_BITS, random));
    let lengths: Vec<u32> = modulation.inner_lengths(scheme, field_bits, radius, symbol_bits).collect();
    let length =
        lengths.get(between(1.0, lengths.len() as f64 + 1.0, random) as usize - 1).copied().unwrap_or(0);
    let test_bits = if radius == 0 { 0 } else { evenly(&settings::TEST_BITS, random) };
    InnerCode::new(scheme, length, field_bits, radius, test_bits)
}

/// A count in its setting's range, with each octave equally likely.
fn count(setting: &Setting, random: &mut Random) -> u32 {
    let (least, most) = setting.bounds();
    between(least, most + 1.0, random) as u32
}

fn evenly(setting: &Setting, random: &mut Random) -> u32 {
    let (least, most) = setting.bounds();
    random.random_range(least as u32..=most as u32)
}

/// A number whose logarithm is uniform.
fn between(least: f64, most: f64, random: &mut Random) -> f64 {
    least * libm::pow(most / least, random.random())
}

fn pick<T: Copy>(choices: &[T], random: &mut Random) -> T {
    choices[random.random_range(0..choices.len() as u32) as usize]
}
