//! The handle that every part of the page works through.

use std::sync::Arc;

use fec_model::design::Design;
use fec_model::histogram::Assessment;
use fec_model::report::{Report, Scenario};
use leptos::prelude::*;

use crate::chart_kit::{Hidden, Wordings, Zooms};
use crate::data::ports::{self, Ports};
use crate::data::{Data, Load};
use crate::shown_designs::{self, Shown};
use crate::state::State;
use crate::widgets::Sorts;

/// The page's state, its loaded data, and the values that most views derive from the two.
#[derive(Clone, Copy)]
pub struct App {
    pub state: RwSignal<State>,
    pub data: Data,
    pub design: Memo<Design>,
    pub scenario: Memo<Scenario>,
    /// The baseline, the pins and the current design.
    pub shown: Memo<Vec<Shown>>,
    /// The figures of the current design.
    pub report: Memo<Load<Report>>,
    /// The ports of the user's histogram.
    pub ports: Memo<Ports>,
    /// The port that is shown.
    pub port: Memo<Option<Arc<Assessment>>>,
}

impl App {
    /// Builds the handle, and provides it and what charts and tables need as context.
    pub fn provide(state: RwSignal<State>) -> Self {
        let design = Memo::new(move |_| state.read().design);
        let scenario = Memo::new(move |_| state.read().scenario_in_force());
        let data = Data::new(scenario);
        let shown = Memo::new(move |_| shown_designs::of(&state.read()));
        let report = Memo::new(move |_| data.report(design.get(), scenario.get()));
        Effect::new(move || data.prioritise(design.get(), scenario.read().link));
        let brought = Memo::new(move |_| state.with(|state| (state.port.text.clone(), state.port.request())));
        let ports = Memo::new(move |_| brought.with(|(text, request)| ports::assess(text, request)));
        let chosen = Memo::new(move |_| state.read().port.chosen.clone());
        let port = Memo::new(move |_| {
            let all = ports.get().ok()?;
            all.iter().find(|port| port.label == *chosen.read()).or(all.first()).cloned().map(Arc::new)
        });
        let app = Self { state, data, design, scenario, shown, report, ports, port };
        provide_context(app);
        provide_context(Zooms {
            all: app.slice(|state| state.zooms.clone()).into(),
            set: Callback::new(move |(chart, zoom)| {
                state.update(|state| match zoom {
                    Some(zoom) => state.zooms.extend([(chart, zoom)]),
                    None => state.zooms.retain(|name, _| *name != chart),
                });
            }),
        });
        provide_context(Hidden {
            all: app.slice(|state| state.hidden.clone()).into(),
            toggle: Callback::new(move |series| {
                let mut state = state.write();
                if !state.hidden.remove(&series) {
                    state.hidden.insert(series);
                }
            }),
        });
        provide_context(Wordings {
            all: app.slice(|state| state.charts.wording.clone()).into(),
            set: Callback::new(move |wording| state.write().charts.wording = wording),
        });
        provide_context(Sorts {
            all: app.slice(|state| state.sorts.clone()).into(),
            set: Callback::new(move |sort| state.update(|state| state.sorts.extend([sort]))),
        });
        app
    }

    /// The page's `App`, from the context.
    pub fn current() -> Self {
        expect_context()
    }

    /// A part of the state. Its readers rerun only when that part changes.
    pub fn slice<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&State) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        // The closure is boxed, so that slices of one type share their code and the WASM stays small.
        self.boxed_slice(Box::new(part))
    }

    fn boxed_slice<T: PartialEq + Send + Sync + 'static>(
        self,
        part: Box<dyn Fn(&State) -> T + Send + Sync>,
    ) -> Memo<T> {
        Memo::new(move |_| part(&self.state.read()))
    }

    /// A setting as text, by its key in the URL.
    pub fn setting(self, key: &'static str) -> Memo<String> {
        self.slice(move |state| state.get(key))
    }

    /// A callback that sets a setting from a text field, and returns any error.
    pub fn setter(self, key: &'static str) -> Callback<String, Result<(), String>> {
        Callback::new(move |text: String| self.state.write().set(key, &text))
    }

    /// A callback that sets a setting from a control that offers only valid values. It ignores errors.
    pub fn chooser(self, key: &'static str) -> Callback<String> {
        Callback::new(move |text: String| drop(self.state.write().set(key, &text)))
    }

    /// Makes `design` the current one.
    pub fn load(self, design: Design) {
        self.state.write().load(design);
    }

    /// [`App::load`] as a callback for a chart or a table.
    pub fn picker(self) -> Callback<Design> {
        Callback::new(move |design| self.load(design))
    }
}
