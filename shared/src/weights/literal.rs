//! Plain Monte Carlo over whole words: the check on the fast sampler.

use crate::{
    Error,
    channel::Channel,
    codes::{InnerCodec, WordTrace},
    control::try_map,
    design::InnerCode,
    numeric,
};

/// How many of `words` random words had each U, from u = 0 to the most possible.
///
/// It sees nothing much rarer than 1/`words`, so it cannot stand in for a [`Table`](super::Table).
///
/// # Errors
/// If the SNR is outside [`SNR_RANGE_DB`](super::SNR_RANGE_DB).
pub fn count_literally(code: InnerCode, snr_db: f64, words: u64, seed: u64) -> Result<Vec<u64>, Error> {
    const CHUNK: u64 = 4096;
    super::check_snr(snr_db)?;
    let (codec, channel) = (InnerCodec::new(code), Channel::new(snr_db));
    let empty = vec![0; codec.information_symbols + 1];
    let starts: Vec<u64> = (0..words).step_by(CHUNK as usize).collect();
    let chunks = try_map(&starts, |&start| {
        let mut random = numeric::random(&[seed, snr_db.to_bits(), start]);
        let mut counts = empty.clone();
        for _ in start..words.min(start + CHUNK) {
            counts[WordTrace::draw(&codec, channel, &mut random).wrong_symbols] += 1;
        }
        Ok(counts)
    })?;
    Ok(chunks.iter().fold(empty, |sum, chunk| sum.iter().zip(chunk).map(|(a, b)| a + b).collect()))
}
