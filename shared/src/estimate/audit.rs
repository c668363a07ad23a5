//! Checks the sampled route's error bars: random links are sampled twice, the second time for longer.

use rand::RngExt;
use serde::Serialize;

use super::{Estimator, Unreached};
use crate::{
    Control, Error,
    design::{Design, InnerCode, OuterCode, PRESETS, Receiver, Scheme, Transceiver},
    error::require,
    link::Link,
    numeric::{self, Random},
    sampled::{Sample, SampleKey},
    units::Metric,
};

const TARGET_FER: f64 = 1e-13;

/// The second run does this many times the work of the first.
const LONGER: f32 = 3.0;

/// One random link at a FER of 1e-13, as a user gets it and from a fresh, longer run.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkCheck {
    /// Its place in the audit, from 1.
    pub number: u32,
    /// The design's title.
    pub design: String,
    /// The line's post-cursor.
    pub isi: f64,
    /// X.
    pub pcs_codewords: u32,
    /// The required SNR, if the first run gives one.
    pub required_snr_db: Option<f64>,
    /// Its standard error.
    pub required_snr_std_db: Option<f64>,
    /// The bound that the first run gives in its place.
    pub required_snr_at_least_db: Option<f64>,
    /// The fresh run's best estimate, resolved or not, if the target is within its range.
    pub fresh_snr_db: Option<f64>,
    /// Its standard error.
    pub fresh_snr_std_db: Option<f64>,
}

impl LinkCheck {
    /// Draws the link with this number and checks it. An `effort` of 1 is that of [`Sample::on_demand`].
    pub fn run(number: u32, seed: u64, effort: f64, control: &Control) -> Result<Self, Error> {
        require!(
            (0.01..=100.0).contains(&effort),
            "effort",
            "an effort of {effort} is out of range: use 0.01 to 100"
        );
        let mut random = numeric::random(&[seed, number.into()]);
        let (design, link, key) = random_link(&mut random)?;
        let first = Sample::run(&key, random.random(), effort as f32, control)?;
        let fresh = first.repeated(random.random(), LONGER, control)?;
        let [first, fresh] = [&first, &fresh].map(|sample| Estimator::on_link(design, sample.into(), &link));
        let (answer, fresh) = (first?.required(Metric::Fer, TARGET_FER), fresh?);
        let fresh_snr_db = fresh.solve_for(Metric::Fer, TARGET_FER).ok();
        Ok(Self {
            number,
            design: design.to_string(),
            isi: link.isi,
            pcs_codewords: link.pcs_codewords,
            required_snr_db: answer.ok().map(|found| found.snr_db),
            required_snr_std_db: answer.ok().map(|found| found.std_db),
            required_snr_at_least_db: if let Err(Unreached::AtLeast(bound)) = answer {
                Some(bound)
            } else {
                None
            },
            fresh_snr_db,
            fresh_snr_std_db: fresh_snr_db.map(|snr_db| fresh.snr_error_db(snr_db)),
        })
    }

    /// Fresh less first, in dB, and the standard error of that.
    pub fn difference_db(&self) -> Option<(f64, f64)> {
        Some((
            self.fresh_snr_db? - self.required_snr_db?,
            self.fresh_snr_std_db?.hypot(self.required_snr_std_db?),
        ))
    }
}

/// What some [`LinkCheck`]s add up to.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkAudit {
    /// The links that were checked.
    pub links: usize,
    /// Those with a required SNR from both runs.
    pub compared: usize,
    /// How many of them differ by at most two standard errors of the difference. Honest errors give 95%.
    pub within_two_std: usize,
    /// The root mean square of the differences in those standard errors. Honest errors give 1.
    pub rms_z: f64,
    /// The mean of fresh less first, in dB: positive if the first runs are optimistic.
    pub optimism_db: f64,
    /// The largest difference, in dB.
    pub largest_difference_db: f64,
    /// The links whose answer is "at least so many dB".
    pub bounded: usize,
    /// How many of those bounds the fresh run's estimate respects.
    pub bounds_held: usize,
}

impl LinkAudit {
    /// Adds them up.
    pub fn new(checks: &[LinkCheck]) -> Self {
        let differences: Vec<(f64, f64)> = checks.iter().filter_map(LinkCheck::difference_db).collect();
        let mean = |value: &dyn Fn(&(f64, f64)) -> f64| {
            differences.iter().fold(0.0, |sum, pair| sum + value(pair)) / differences.len().max(1) as f64
        };
        let bounds =
            || checks.iter().filter_map(|check| Some((check.required_snr_at_least_db?, check.fresh_snr_db)));
        Self {
            links: checks.len(),
            compared: differences.len(),
            within_two_std: differences
                .iter()
                .filter(|(difference, std)| difference.abs() <= 2.0 * std)
                .count(),
            rms_z: mean(&|(difference, std)| (difference / std).powi(2)).sqrt(),
            optimism_db: mean(&|(difference, _)| *difference),
            largest_difference_db: differences
                .iter()
                .map(|(difference, _)| difference.abs())
                .fold(0.0, f64::max),
            bounded: bounds().count(),
            bounds_held: bounds().filter(|&(bound, fresh)| fresh.is_none_or(|fresh| fresh >= bound)).count(),
        }
    }
}

/// A preset or random codes, with a random line and transceiver that need a sample.
fn random_link(random: &mut Random) -> Result<(Design, Link, SampleKey), Error> {
    loop {
        let codes = if random.random() {
            pick(&Vec::from_iter(PRESETS), random).design()
        } else {
            random_codes(random)?
        };
        let link = Link {
            isi: if random.random_bool(0.2) { 0.0 } else { f64::from(random.random_range(1..=20)) / 20.0 },
            pcs_codewords: 1 << random.random_range(0..3),
            ..Link::default()
        };
        let transceiver = Transceiver {
            receiver: pick(&[Receiver::Dfe, Receiver::Mlse], random),
            precode: random.random_bool(0.3),
            interleave: pick(&[1, 1, 2, 3, 4, 8, 8, 16], random),
            llr_bits: random.random_bool(0.3).then(|| random.random_range(1..=5)),
            max_flips: random.random_bool(0.2).then(|| random.random_range(0..=3)),
        };
        let design = codes.with_transceiver(transceiver.as_far_as_fits(&codes))?;
        if let Some(key) = SampleKey::of(&design, &link) {
            return Ok((design, link, key));
        }
    }
}

/// Of the sizes that people build, from one outer word a frame to thirty.
fn random_codes(random: &mut Random) -> Result<Design, Error> {
    let (scheme, radius) = (pick(&[Scheme::Mlc, Scheme::Bicm], random), random.random_range(0..=3));
    let lengths = InnerCode::lengths(scheme, None, radius, OuterCode::DEFAULT_SYMBOL_BITS);
    let lengths: Vec<u32> = lengths.filter(|length| (12 * (radius + 1)..=200).contains(length)).collect();
    let test_bits = if radius == 0 { 0 } else { random.random_range(0..=6) };
    let inner = InnerCode::new(scheme, pick(&lengths, random), None, radius, test_bits)?;
    // With N a multiple of the symbols in an inner word, every M balances.
    let slots = inner.outer_symbols(OuterCode::DEFAULT_SYMBOL_BITS)?;
    let length = random.random_range(300..1000) / slots * slots;
    let outer = OuterCode::new(length, random.random_range(7..=20), OuterCode::DEFAULT_SYMBOL_BITS)?;
    Design::new(outer, Some(inner), pick(&[1, 2, 4, 8, 12, 20, 30], random))
}

fn pick<T: Copy>(choices: &[T], random: &mut Random) -> T {
    choices[random.random_range(0..choices.len() as u32) as usize]
}
