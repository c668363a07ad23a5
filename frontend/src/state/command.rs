//! The command line that gives what the page shows.

use fec_model::design::DesignSpec;

use super::{SearchForm, State, View, design_text};

impl State {
    /// The command for the present view.
    pub fn command(&self) -> String {
        let words = match self.view {
            View::Paper => vec!["paper".to_owned()],
            View::TradeOffs => {
                vec![format!("search --rate {} --max-latency {}", self.get("rate"), self.max_latency)]
            }
            View::Search => self.search.clone().unwrap_or_else(|| SearchForm::like(self)).words(),
            _ => self.eval_words(),
        };
        format!("fec-explorer {}", words.join(" "))
    }

    fn eval_words(&self) -> Vec<String> {
        let spec = match design_text::preset_of(&self.design) {
            Some(preset) => DesignSpec { preset: Some(preset.name.to_owned()), ..DesignSpec::default() },
            None => self.design.spec(),
        };
        let mut words = vec!["eval".to_owned()];
        words.extend(spec.pairs().iter().map(|(key, value)| flag(key, value)));
        words.push(flag(&self.target_key(), &self.get(&self.target_key())));
        let default = Self::default();
        let changed =
            ["link_ber", "pcs_codewords"].into_iter().filter(|key| self.get(key) != default.get(key));
        words.extend(changed.chain(["payload_gbps"]).map(|key| flag(key, &self.get(key))));
        let baseline = design_text::value(&self.baseline);
        words.push(flag(
            "baseline",
            &if baseline.contains('&') { format!("\"{baseline}\"") } else { baseline },
        ));
        match (self.view, self.snr_db) {
            (View::Breakdown, Some(snr_db)) => words.push(format!("--snr {snr_db}")),
            (View::Explore, _) if self.beaten_by => words.push("--beaten-by".to_owned()),
            _ => {}
        }
        words
    }
}

/// `-N 544`, `--link-ber 1e-5` or `--no-inner`.
pub(super) fn flag(key: &str, value: &str) -> String {
    let name = if key.len() == 1 { format!("-{key}") } else { format!("--{}", key.replace('_', "-")) };
    if value == "true" { name } else { format!("{name} {value}") }
}
