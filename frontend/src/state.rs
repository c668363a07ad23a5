//! Everything that the user has chosen. The URL holds all of it.

mod baseline;
pub mod budget;
pub mod chart_wording;
mod command;
mod design_settings;
mod design_text;
pub mod front_options;
mod history;
pub mod lessons;
mod link;
mod part;
pub mod pins;
pub mod port;
mod rate;
mod search_form;
mod settings;
pub mod sweep;
#[cfg(test)]
mod tests;
mod view;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fec_model::design::Design;
use fec_model::report::Scenario;
use fec_model::sheet::Points;
use fec_model::units::{Axis, Metric};

pub use baseline::Baseline;
pub use design_settings::NO_INNER;
pub use design_text::preset_of;
use front_options::FrontOptions;
pub use history::keep_in_url;
use lessons::LessonSettings;
pub use part::Part;
pub use rate::{Rate, in_window};
pub use search_form::SearchForm;
pub use settings::{COMPLEXITY_RANGE, LATENCY_RANGE};
pub use view::View;

use crate::chart_kit::Zoom;
use crate::design_edits::Edited;
use crate::table_data::Sort;

/// The most points of the user's own. They travel in the URL.
pub const MAX_POINTS: usize = 2000;

/// The state of the page.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub view: View,
    pub design: Design,
    /// The edits that led to the design. They are not in the URL.
    pub edits: Option<Edited>,
    /// The baseline as the user chose it. [`State::baseline`] gives the design.
    pub baseline: Baseline,
    pub pins: pins::Pins,
    /// The conditions. They are always valid, and always have a payload rate.
    pub scenario: Scenario,
    /// The unit that the operating point's control offers while there is no point. It is not in the URL.
    pub point_axis: Axis,
    pub x_axis: Axis,
    pub y_axis: Metric,
    /// The rate of the front.
    pub rate: Rate,
    /// The latency cap that cuts the front, in bits.
    pub max_latency: u64,
    /// The complexity cap of the trade-off figures, in operations per bit.
    pub max_complexity: f64,
    pub sweep: sweep::Sweep,
    pub charts: chart_wording::ChartWording,
    /// Whether "What beats this design?" is open.
    pub beaten_by: bool,
    pub front: FrontOptions,
    pub search: SearchForm,
    /// The user's own points, a file each.
    pub points: Vec<Arc<Points>>,
    pub zooms: BTreeMap<String, Zoom>,
    /// The curves that are switched off, by chart and label.
    pub hidden: BTreeSet<(String, String)>,
    pub sorts: BTreeMap<String, Sort>,
    pub lessons: LessonSettings,
    pub budget: budget::Budget,
    pub port: port::Port,
}

impl Default for State {
    /// A URL leaves out what has its default, so these defaults must never change. See [`State::opening`].
    fn default() -> Self {
        let preset = |name: &str| name.parse().expect("the model has this preset");
        let mut scenario = Scenario::default();
        scenario.payload_gbps = Some(200.0);
        Self {
            view: View::Explore,
            design: preset("paper-7"),
            edits: None,
            scenario,
            point_axis: Axis::PreFecBer,
            baseline: Baseline::parse("kp4").expect("the model has this preset"),
            pins: pins::Pins::default(),
            x_axis: Axis::Snr,
            y_axis: Metric::Fer,
            rate: Rate::holding(0.88).expect("the paper's rate is shipped"),
            max_latency: 200_000,
            max_complexity: 40.0,
            sweep: sweep::Sweep::default(),
            charts: chart_wording::ChartWording::default(),
            beaten_by: false,
            front: FrontOptions::default(),
            search: SearchForm::default(),
            points: Vec::new(),
            zooms: BTreeMap::new(),
            hidden: BTreeSet::new(),
            sorts: BTreeMap::new(),
            lessons: LessonSettings::default(),
            budget: budget::Budget::default(),
            port: port::Port::default(),
        }
    }
}

impl State {
    /// What an address with no parameters shows.
    pub fn opening() -> Self {
        let mut state = Self::default();
        state.start_from("802.3dj".parse().expect("the model has this preset"));
        state
    }

    /// The parts that read and write their own keys, in the order of the URL.
    fn parts(&self) -> Vec<&dyn Part> {
        vec![&self.lessons, &self.budget, &self.sweep, &self.pins, &self.front, &self.search, &self.port]
    }

    fn parts_mut(&mut self) -> Vec<&mut dyn Part> {
        vec![
            &mut self.lessons,
            &mut self.budget,
            &mut self.sweep,
            &mut self.pins,
            &mut self.charts,
            &mut self.front,
            &mut self.search,
            &mut self.port,
        ]
    }

    /// Pins `design`, unless it is pinned already.
    pub fn pin(&mut self, design: Design) -> Result<(), String> {
        self.pins.add(design)
    }

    /// Adds a file of the user's own points.
    pub fn overlay(&mut self, mut points: Points) -> Result<(), String> {
        let files = self.points.iter().map(Arc::as_ref).chain([&points]);
        let count: usize = files.flat_map(|file| &file.series).map(|series| series.points.len()).sum();
        if count > MAX_POINTS {
            return Err(format!(
                "that makes {count} points, and the page shows {MAX_POINTS}: use fewer rows or files"
            ));
        }
        points.notes.clear();
        self.points.push(Arc::new(points));
        Ok(())
    }
}
