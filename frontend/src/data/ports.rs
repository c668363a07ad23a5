//! The ports of the user's histogram. They are assessed in the page, and sent nowhere.

use std::sync::Arc;

use fec_model::histogram::{Assessment, HistogramRequest};
use fec_model::{Control, Error, sheet};

/// The ports with the worst first, or why the text could not be read. Empty text has no ports.
pub type Ports = Result<Arc<[Assessment]>, Error>;

/// Reads and assesses the ports in `text`.
pub fn assess(text: &str, request: &HistogramRequest) -> Ports {
    if text.trim().is_empty() {
        return Ok(Arc::default());
    }
    let histograms = sheet::read_histograms(text.as_bytes(), request)?;
    let mut ports = Assessment::of_all(&histograms, request, &Control::default())?;
    ports.sort_by(Assessment::worst_first);
    Ok(ports.into())
}
