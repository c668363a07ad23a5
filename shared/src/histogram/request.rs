//! The settings that a user gives with a histogram.

use crate::{
    Error,
    design::OuterCode,
    report::Scenario,
    settings::{self, PORT_SETTINGS, Setting},
    units::Metric,
};

/// What the rows of a table are, where the file leaves that open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rows {
    /// Snapshots of running counters, so the last one holds everything.
    Last,
    /// Each row has the counts of one interval, so the rows are summed.
    Sum,
    /// Each row is a separate port.
    Ports,
}

/// The target of an [`Assessment`](super::Assessment), and what the file does not say about the port.
///
/// ```
/// let mut request = fec_model::histogram::HistogramRequest::default();
/// request.set("target_flr", "6e-11")?;
/// request.set("outer", "kr4")?;
/// # Ok::<(), fec_model::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HistogramRequest {
    /// Only the target, the PCS codewords and the payload rate are used.
    pub(crate) scenario: Scenario,
    pub(crate) outer: Option<OuterCode>,
    pub(crate) words: Option<u64>,
    pub(crate) lost_words: Option<u64>,
    pub(crate) rows: Option<Rows>,
}

impl Default for HistogramRequest {
    fn default() -> Self {
        let scenario =
            Scenario::default().with_target(Metric::Cer, settings::PORT_TARGET_CER.default_number());
        Self { scenario, outer: None, words: None, lost_words: None, rows: None }
    }
}

impl HistogramRequest {
    /// The settings that [`HistogramRequest::set`] takes.
    pub fn settings() -> impl Iterator<Item = &'static Setting> + Clone {
        PORT_SETTINGS.iter()
    }

    /// Sets one setting from text. A target replaces the one before, and empty text leaves out a setting that has no
    /// default.
    ///
    /// # Errors
    /// If the key is unknown or the value is out of range. The request is then unchanged.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let setting = Self::settings().find(|setting| setting.key == key);
        let setting = setting.ok_or_else(|| settings::unknown("histogram", key, Self::settings()))?;
        let given = Some(text).filter(|text| !setting.is_left_out(text));
        let count = || given.map(|text| Ok::<_, Error>(setting.number(text)? as u64)).transpose();
        match key {
            "outer" => self.outer = given.map(str::parse).transpose()?,
            "words" => self.words = count()?,
            "lost_words" => self.lost_words = count()?,
            "rows" => {
                let place = given.map(|text| setting.choice(text)).transpose()?;
                self.rows = place.map(|place| [Rows::Last, Rows::Sum, Rows::Ports][place]);
            }
            "payload_gbps" => self.scenario.set(key, given.unwrap_or_default())?,
            _ => self.scenario.set(key, text)?,
        }
        Ok(())
    }
}
