//! The user's histogram, and the settings that they gave with it.

use std::collections::BTreeMap;
use std::sync::Arc;

use fec_model::histogram::HistogramRequest;
use fec_model::settings::{Group, Setting};

use super::{Part, State, View};

/// The most text that the page takes, as its address has to hold it. That is about 1,500 ports.
pub const MAX_TEXT_BYTES: usize = 500_000;

/// The URL keys of the request's settings. The page uses the plain keys for the design and its link.
const KEYS: [&str; 8] = [
    "port_target_cer",
    "port_target_flr",
    "port_outer",
    "port_pcs_codewords",
    "port_payload_gbps",
    "port_lost_words",
    "port_words",
    "port_rows",
];
/// The settings that describe one file, and are cleared when it is replaced.
const OF_ONE_FILE: [&str; 3] = ["lost_words", "words", "rows"];

/// Whether the model's histograms are laid over the measured one.
pub const OVERLAY: &str = "port_overlay";

/// The Histogram view's part of the state.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Port {
    /// The file, as it was pasted.
    pub text: Arc<str>,
    /// The port that is shown, where the file has several. If none has this name, it is the worst one.
    pub chosen: String,
    pub overlay: bool,
    /// The settings that were given, as they were typed. All are valid.
    given: BTreeMap<&'static str, String>,
}

impl Port {
    /// The key of one of the request's settings in the state and in the URL.
    pub fn key(setting: &Setting) -> &'static str {
        KEYS.into_iter().find(|key| key.strip_prefix("port_") == Some(setting.key)).unwrap_or(setting.key)
    }

    fn setting(key: &str) -> Option<&'static Setting> {
        HistogramRequest::settings().find(|setting| Self::key(setting) == key)
    }

    /// The setting of the target, in the unit that is in use.
    pub fn target(&self) -> &'static Setting {
        let mut targets = HistogramRequest::settings().filter(|setting| setting.group == Group::Target);
        let default = targets.next().expect("a histogram has a target");
        targets.find(|setting| self.given.contains_key(setting.key)).unwrap_or(default)
    }

    /// The settings for the model.
    pub fn request(&self) -> HistogramRequest {
        let mut request = HistogramRequest::default();
        self.given.iter().for_each(|(key, text)| drop(request.set(key, text)));
        request
    }

    /// Changes the text, and keeps its settings.
    pub fn edit(&mut self, text: &str) -> Result<(), String> {
        if text.len() > MAX_TEXT_BYTES {
            let most = MAX_TEXT_BYTES / 1000;
            return Err(format!(
                "it has more than the {most} kB that the page takes: give fewer ports or snapshots"
            ));
        }
        self.text = text.into();
        Ok(())
    }

    /// Replaces the text with another file's, and clears the settings of the old one.
    pub fn replace(&mut self, text: &str) -> Result<(), String> {
        self.edit(text)?;
        self.chosen.clear();
        self.given.retain(|key, _| !OF_ONE_FILE.contains(key));
        Ok(())
    }

    /// Its flags for `histogram`.
    pub fn words(&self) -> Vec<String> {
        let given =
            HistogramRequest::settings().filter_map(|setting| Some((setting, self.given.get(setting.key)?)));
        given.map(|(setting, text)| setting.command_words(text)).collect()
    }

    fn give(&mut self, setting: &'static Setting, text: &str) -> Result<(), String> {
        self.request().set(setting.key, text).map_err(|error| error.to_string())?;
        if setting.group == Group::Target {
            self.given.remove(self.target().key);
        }
        match text.is_empty() || text == setting.default {
            true => self.given.remove(setting.key),
            false => self.given.insert(setting.key, text.into()),
        };
        Ok(())
    }
}

impl State {
    /// Opens the Histogram view on this text.
    pub fn show_histogram(&mut self, text: &str) -> Result<(), String> {
        self.port.replace(text)?;
        self.view = View::Histogram;
        Ok(())
    }
}

impl Part for Port {
    fn keys(&self) -> Vec<&'static str> {
        KEYS.into_iter().chain([OVERLAY]).collect()
    }

    fn get(&self, key: &str) -> Option<String> {
        match key {
            OVERLAY => Some(self.overlay.to_string()),
            _ => Self::setting(key).map(|setting| match self.given.get(setting.key) {
                Some(text) => text.clone(),
                None if setting.group == Group::Target && setting != self.target() => String::new(),
                None => setting.default.to_owned(),
            }),
        }
    }

    fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>> {
        let switch = || super::settings::one_of(text, &[true, false], |is_on| is_on.to_string());
        Some(match key {
            "port" => {
                self.chosen = text.into();
                Ok(())
            }
            OVERLAY => switch().map(|is_on| self.overlay = is_on),
            _ => self.give(Self::setting(key)?, text),
        })
    }

    fn fragment(&self) -> Vec<(String, String)> {
        let pairs = [("histogram", &*self.text), ("port", &self.chosen)];
        pairs
            .into_iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(key, text)| (key.into(), text.into()))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_histogram_stays_in_the_fragment_and_its_settings_go_into_the_command() {
        let mut state = State::default();
        state.show_histogram("leaf7# show fec\nBIN0 9,000\nBIN1 50\nBIN2 1").unwrap();
        for (key, text) in
            [("port_target_flr", "6e-11"), ("port_lost_words", "0"), ("port_payload_gbps", "400GbE")]
        {
            state.set(key, text).unwrap();
        }
        assert_eq!(State::from_link(&state.link()), (state.clone(), Vec::new()));
        assert!(!state.link().split('#').next().unwrap().contains("leaf7"));
        assert_eq!(
            state.command(),
            "fec-explorer histogram - --target-flr 6e-11 --payload-gbps 400GbE --lost-words 0"
        );
        assert!(HistogramRequest::settings().all(|setting| KEYS.contains(&Port::key(setting))));

        state.show_histogram("9000 40 2").unwrap();
        assert_eq!([state.get("port_lost_words"), state.get("port_payload_gbps")], ["", "400GbE"]);
    }
}
