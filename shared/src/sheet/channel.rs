//! A channel's loss against frequency, from a Touchstone file or a table.

mod table;
#[cfg(test)]
mod tests;
mod touchstone;

use crate::{Error, error::require, link::LossCurve};

/// The largest Touchstone file that is read.
pub const MAX_CHANNEL_BYTES: usize = 100_000_000;

/// A through path has little loss at some frequency below this one, in GHz, even with a DC blocking capacitor.
const LOW_GHZ: f64 = 1.0;

/// A path that loses more than this, in dB, at every frequency up to `LOW_GHZ` is taken to be crosstalk.
const CROSSTALK_DB: f64 = 20.0;

/// A channel as it was read.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ChannelFile {
    /// The loss of its through path.
    pub curve: LossCurve,
    /// Which path was taken and what was assumed, for the user.
    pub notes: Vec<String>,
}

/// Pairs of frequency in GHz and loss in dB, and the notes on how they were read.
type LossPoints = (Vec<(f64, f64)>, Vec<String>);

/// Reads Touchstone 1 or 2 with two or four ports, or a table of frequency and loss. `name` is the file's, or empty.
///
/// ```
/// let file = fec_model::sheet::read_channel(b"GHz,loss (dB)\n0,0\n26.5,12\n53,21.5", "")?;
/// assert_eq!(file.curve.last_ghz(), 53.0);
/// # Ok::<(), fec_model::Error>(())
/// ```
///
/// # Errors
/// If the file is too large, is cut off, has another number of ports, or holds crosstalk.
pub fn read_channel(bytes: &[u8], name: &str) -> Result<ChannelFile, Error> {
    require!(
        bytes.len() <= MAX_CHANNEL_BYTES,
        "file",
        "the file is larger than {} MB: save it with fewer frequencies",
        MAX_CHANNEL_BYTES / 1_000_000
    );
    let (points, mut notes) = match touchstone::is_touchstone(bytes, name) {
        true => touchstone::read(bytes, name)?,
        false => table::read(bytes)?,
    };
    let curve = LossCurve::through(&points)?;
    let (first_ghz, least_db) = (points[0].0, least_loss_db(&points));
    require!(
        least_db <= CROSSTALK_DB || first_ghz > LOW_GHZ,
        "file",
        "this looks like crosstalk and not a through path, as it loses {least_db:.0} dB or more even at low frequencies: \
         give the channel's THRU file"
    );
    if first_ghz > LOW_GHZ {
        notes.push(format!("the file begins at {first_ghz} GHz: below that, the loss is taken to fall in a straight line to 0 dB"));
    }
    Ok(ChannelFile { curve, notes })
}

/// The least loss up to `LOW_GHZ`. If the file begins above that, it is the loss at the first frequency.
fn least_loss_db(points: &[(f64, f64)]) -> f64 {
    let low = points.iter().enumerate().take_while(|(index, (ghz, _))| *index == 0 || *ghz <= LOW_GHZ);
    low.map(|(_, &(_, db))| db).fold(f64::INFINITY, f64::min)
}

/// How many of a unit of frequency make a GHz.
fn per_ghz(unit: &str) -> Option<f64> {
    let units = [("hz", 1e9), ("khz", 1e6), ("mhz", 1e3), ("ghz", 1.0)];
    units.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(unit)).map(|(_, count)| count)
}
