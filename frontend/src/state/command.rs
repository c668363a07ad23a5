//! The command line that gives what the page shows.

use fec_model::report::Scenario;
use fec_model::settings::Setting;

use super::{State, View, design_text};

impl State {
    /// The command for the present view.
    pub fn command(&self) -> String {
        let words = match self.view {
            View::Choose => [vec!["choose".to_owned()], self.budget.words(), self.scenario_words()].concat(),
            View::Histogram => [vec!["histogram -".to_owned()], self.port.words()].concat(),
            View::Paper => vec!["paper".to_owned()],
            View::TradeOffs => self.front_words(),
            View::Search => self.search.words(&self.scenario),
            _ => self.eval_words(),
        };
        format!("fec-explorer {}", words.join(" "))
    }

    /// The flags of the scenario: the target, and whatever else differs from its default.
    pub(super) fn scenario_words(&self) -> Vec<String> {
        let target = self.scenario.metric.setting();
        let scenario = self.scenario_in_force();
        let given = Scenario::settings().map(|setting| (setting, scenario.get(setting.key)));
        given
            .filter(|(setting, text)| *setting == target || !(text.is_empty() || text == setting.default))
            .map(|(setting, text)| setting.command_words(&text))
            .collect()
    }

    fn eval_words(&self) -> Vec<String> {
        let mut words = vec!["eval".to_owned()];
        words.extend(design_text::pairs(&self.design).iter().map(|(key, value)| flag(key, value)));
        words.extend(self.scenario_words());
        let baseline = design_text::value(&self.baseline());
        let quote = if baseline.contains('&') { "\"" } else { "" };
        words.push(format!("--baseline {quote}{baseline}{quote}"));
        if self.view == View::Explore && self.beaten_by {
            words.push("--beaten-by".to_owned());
        }
        words
    }
}

/// The flag of a setting in the model's table: `-N 544`, `--link-ber 1e-5` or `--no-inner`.
pub(super) fn flag(key: &str, value: &str) -> String {
    Setting::find(key).map_or_else(|| format!("--{key} {value}"), |setting| setting.command_words(value))
}
