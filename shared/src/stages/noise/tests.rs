use rand::{Rng, SeedableRng};

use super::*;
use crate::{
    numeric::{self, q},
    stages::LANES,
};

/// A count of rare events lies within four standard errors of its mean.
fn assert_count(count: u64, mean: f64, what: &str) {
    println!("{what}: {count} against {mean:.1}");
    assert!((count as f64 - mean).abs() < 4.0 * mean.sqrt(), "{what}: {count} against {mean}");
}

#[test]
fn each_lane_is_xoshiro128_plus_plus() {
    let mut source = Source::new(&mut numeric::random(&[1]));
    let seeds = source.0;
    let mut rows = [Row::default(); 50];
    source.fill_bits(Level::new(), &mut rows[..20], 32);
    source.fill_bits(Level::new(), &mut rows[20..], 32);
    for lane in 0..LANES {
        let seed = seeds.map(|word| word[lane].to_le_bytes());
        let mut scalar = rand_xoshiro::Xoshiro128PlusPlus::from_seed(seed.as_flattened().try_into().unwrap());
        assert!(rows.iter().all(|row| row[lane] as u32 == scalar.next_u32()));
    }
}

fn normal_pair<S: Simd>(_: Lanes<S>, high: S::u32s, low: S::u32s) -> [S::f32s; 2] {
    polar_to_cartesian::<S>(minus_ln::<S>(uniform::<S>(high, low)).sqrt(), high, low)
}

/// Calls `each` with the random bits and the two numbers, where u is below 2^−`zeros`.
fn pairs_with_small_u(zeros: u32, rows: usize, mut each: impl FnMut(u32, u32, [f32; 2])) {
    let source = Source::new(&mut numeric::random(&[2, zeros.into()]));
    for_lanes!(Level::baseline(), lanes => {
        let mut generator = Generator::load(lanes, &source);
        for _ in 0..rows {
            let (high, low) = (generator.next() >> zeros, generator.next());
            let [x, y] = normal_pair(lanes, high, low);
            (0..high.as_slice().len()).for_each(|lane| each(high[lane], low[lane], [x[lane], y[lane]]));
        }
    });
}

#[test]
fn follows_box_and_mullers_formula_down_to_the_smallest_u() {
    for zeros in [0, 8, 20, 31] {
        pairs_with_small_u(zeros, 2000, |high, low, found| {
            let u = (f64::from(high >> 1) + (f64::from(low & 0x1ff) + 0.5) / 512.0) / 2f64.powi(31);
            let phi = std::f64::consts::FRAC_PI_4 * (1.0 + f64::from(low as i32 >> 10 | 1) / 2f64.powi(21));
            let radius = (-2.0 * u.ln()).sqrt();
            for (found, exact) in found.into_iter().zip([radius * phi.cos(), radius * phi.sin()]) {
                // Near u = 1, single precision's steps of 6e-8 show in the radius.
                assert!((f64::from(found.abs()) - exact).abs() < 4e-6 + 1e-7 / radius, "{found} {exact}");
            }
        });
    }
}

/// A number beyond x needs u < e^(−x²/2), so drawing only such u counts the whole tail.
#[test]
fn the_tails_hold_to_seven_sigma() {
    for x in [4.0f32, 5.0, 6.0, 7.0] {
        let zeros = ((x * x / 2.0 / std::f32::consts::LN_2) as u32).min(31);
        let (rows, mut counts) = (20_000, [0; 4]);
        pairs_with_small_u(zeros, rows, |_, _, [a, b]| {
            counts.iter_mut().zip([a, -a, b, -b]).for_each(|(count, value)| *count += u64::from(value > x));
        });
        let mean = (rows * LANES) as f64 * q(x.into()) * 2f64.powi(zeros as i32);
        counts.into_iter().for_each(|count| assert_count(count, mean, &format!("beyond {x}σ")));
    }
}

fn assert_plain_tails(rounds: u64, reach: usize) {
    let mut source = Source::new(&mut numeric::random(&[3]));
    let (mut rows, mut counts) = ([Row::default(); 256], [0; 8]);
    for _ in 0..rounds {
        source.fill_normal(Level::new(), &mut rows);
        for row in rows.iter().filter(|row| row.iter().fold(false, |any, x| any | (x.abs() >= 3.0))) {
            row.iter().for_each(|x| counts[x.abs() as usize] += 1);
        }
    }
    for x in 3..=reach {
        let mean = (rounds * 256 * LANES as u64) as f64 * 2.0 * q(x as f64);
        assert_count(counts[x..].iter().sum(), mean, &format!("beyond ±{x}σ"));
    }
}

#[test]
fn plain_counts_hold_to_five_sigma() {
    assert_plain_tails(50_000, 5);
}

#[test]
#[ignore = "draws 5e10 numbers"]
fn plain_counts_hold_to_six_sigma() {
    assert_plain_tails(12_500_000, 6);
}

#[test]
fn the_noise_is_white_with_unit_variance() {
    let mut rows = vec![Row::default(); 100_001];
    Source::new(&mut numeric::random(&[4])).fill_normal(Level::new(), &mut rows);
    let values: Vec<f64> = rows.iter().flat_map(|row| row.0).map(f64::from).collect();
    let error = (values.len() as f64).sqrt().recip();
    let mean = |lag: usize, f: fn(f64, f64) -> f64| {
        values.iter().zip(&values[lag..]).map(|(&a, &b)| f(a, b)).sum::<f64>() / values.len() as f64
    };
    assert!(mean(0, |a, _| a).abs() < 4.0 * error);
    assert!((mean(0, |a, b| a * b) - 1.0).abs() < 4.0 * 2f64.sqrt() * error);
    for lag in [1, LANES, 2 * LANES, 3 * LANES] {
        assert!(mean(lag, |a, b| a * b).abs() < 4.0 * error, "{lag}");
        assert!(mean(lag, |a, b| (a * a - 1.0) * (b * b - 1.0)).abs() < 4.0 * 2.0 * error, "{lag}");
    }
}
