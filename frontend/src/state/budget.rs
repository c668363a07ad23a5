//! The form of the Choose view.

use fec_model::choose;
use fec_model::settings::Setting;

use super::Part;

/// The URL keys of the budget's settings whose plain key the page uses for something else.
const OWN_KEYS: [&str; 12] = [
    "budget_max_latency",
    "budget_max_complexity",
    "budget_outer",
    "budget_scheme",
    "budget_modulation",
    "budget_all",
    "budget_receiver",
    "budget_precode",
    "budget_interleave",
    "budget_llr_bits",
    "budget_max_flips",
    "budget_codewords",
];

/// The limits that the user has set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Budget(pub choose::Budget);

impl Budget {
    /// The key of one of its settings in the state and in the URL.
    pub fn key(setting: &Setting) -> &'static str {
        OWN_KEYS
            .into_iter()
            .find(|key| key.strip_prefix("budget_") == Some(setting.key))
            .unwrap_or(setting.key)
    }

    fn setting(key: &str) -> Option<&'static Setting> {
        choose::Budget::settings().find(|setting| Self::key(setting) == key)
    }

    /// Its flags for `choose`.
    pub fn words(&self) -> Vec<String> {
        self.0.pairs().iter().map(|(key, text)| super::command::flag(key, text)).collect()
    }
}

impl Part for Budget {
    fn keys(&self) -> Vec<&'static str> {
        choose::Budget::settings().map(Self::key).collect()
    }

    fn get(&self, key: &str) -> Option<String> {
        Some(self.0.get(Self::setting(key)?.key))
    }

    fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>> {
        Some(self.0.set(Self::setting(key)?.key, text).map_err(|error| error.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use crate::state::State;

    #[test]
    fn a_budget_goes_into_the_link_and_the_command_and_leaves_the_design_alone() {
        let link =
            "?view=choose&max_overhead=12.5&budget_max_latency=100ns&budget_scheme=bicm&budget_precode=true";
        let (state, problems) = State::from_link(link);
        assert_eq!((problems, state.design), (Vec::new(), State::default().design));
        assert_eq!(State::from_link(&state.link()).0.budget, state.budget);
        assert_eq!(
            state.command(),
            "fec-explorer choose --max-overhead 12.5 --max-latency 100ns --scheme bicm --precode \
             --target-fer 1e-13 --payload-gbps 200"
        );
    }
}
