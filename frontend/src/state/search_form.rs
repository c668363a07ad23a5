//! The user's own limits in Trade-offs, and the search that was started from it.

use fec_model::report::Scenario;
use fec_model::search::Query;
use fec_model::settings;

use super::Part;

/// The prefix of the URL keys of a search that was started.
const STARTED: &str = "search_";
/// The prefix of the URL keys of limits that were typed since.
const TYPED: &str = "form_";
/// The pair in the URL that says that the started search uses the side panel's conditions.
const FOLLOWS: (&str, &str) = ("search_conditions", "panel");

/// The state of the search form. Both queries are always valid.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SearchForm {
    typed: Query,
    started: Option<Query>,
    /// Whether the started search uses the side panel's conditions. One from a URL may have its own target FER and link
    /// BER.
    follows: bool,
}

impl SearchForm {
    /// The limits in the form.
    pub fn typed(&self) -> &Query {
        &self.typed
    }

    /// Changes one of them, or gives the cause and the fix and changes nothing.
    pub fn type_in(&mut self, key: &str, text: &str) -> Result<(), String> {
        self.typed.set(key, text).map_err(|error| error.to_string())
    }

    /// Searches within the typed limits, under the side panel's conditions.
    pub fn start(&mut self) {
        (self.started, self.follows) = (Some(self.typed.clone()), true);
    }

    /// Stops the search, and keeps the form.
    pub fn cancel(&mut self) {
        (self.started, self.follows) = (None, false);
    }

    /// Runs the same search under the side panel's conditions.
    pub fn follow(&mut self) {
        let Query { target_fer, link_ber, .. } = Query::default();
        self.started = self.started.take().map(|query| Query { target_fer, link_ber, ..query });
        self.follows = self.started.is_some();
    }

    /// The search that was started, and its conditions, given those of the side panel.
    pub fn started(&self, panel: &Scenario) -> Option<(Query, Scenario)> {
        let query = self.started.clone()?;
        let mut own = query.scenario();
        own.payload_gbps = panel.payload_gbps;
        Some((query, if self.follows { panel.with_point(None) } else { own }))
    }

    /// Whether a limit was changed since the search was started.
    pub fn is_stale(&self) -> bool {
        self.started.as_ref().is_some_and(|started| !changed(&self.typed, started).is_empty())
    }

    /// The started search, or else the typed one, as a command.
    pub(super) fn words(&self, panel: &Scenario) -> Vec<String> {
        let (query, scenario) = self.started(panel).unwrap_or((self.typed.clone(), *panel));
        search_words(&query, &scenario)
    }
}

/// The command that gives the front of `query` under `scenario`.
pub(super) fn search_words(query: &Query, scenario: &Scenario) -> Vec<String> {
    let limits =
        Query::limits().map(|setting| (setting, query.get(setting.key), Query::default().get(setting.key)));
    // A fixed outer code overrides the limit on T, and the command takes only one of the two.
    let limits = limits
        .filter(|(setting, text, default)| **setting == settings::RATE || text != default)
        .filter(|(setting, ..)| **setting != settings::MAX_OUTER_RADIUS || query.outer.is_none())
        .map(|(setting, text, _)| setting.command_words(&text));
    let conditions = scenario.with_point(None).pairs().into_iter();
    ["search".to_owned()]
        .into_iter()
        .chain(limits)
        .chain(conditions.map(|(key, text)| super::command::flag(key, &text)))
        .collect()
}

/// The limits of `query` that differ from those of `base`.
fn changed(query: &Query, base: &Query) -> Vec<(&'static str, String)> {
    let all = Query::limits().map(|setting| (setting.key, query.get(setting.key)));
    all.filter(|(key, text)| *text != base.get(key)).collect()
}

impl Part for SearchForm {
    fn get(&self, _: &str) -> Option<String> {
        None
    }

    fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>> {
        let is_limit = |key: &str| Query::limits().any(|setting| setting.key == key);
        if (key, text) == FOLLOWS {
            self.follows = true;
            return Some(Ok(()));
        }
        if let Some(key) = key.strip_prefix(TYPED).filter(|key| is_limit(key)) {
            return Some(self.type_in(key, text));
        }
        let key = key.strip_prefix(STARTED)?;
        let started = self.started.get_or_insert_default().set(key, text).map_err(|error| error.to_string());
        Some(started.and_then(|()| if is_limit(key) { self.type_in(key, text) } else { Ok(()) }))
    }

    fn query(&self) -> Vec<(String, String)> {
        let (default, mut pairs) = (Query::default(), Vec::new());
        if let Some(started) = &self.started {
            let all = Query::settings().map(|setting| (setting.key, started.get(setting.key)));
            let given = all.filter(|(key, text)| *key == settings::RATE.key || *text != default.get(key));
            pairs.extend(given.map(|(key, text)| (format!("{STARTED}{key}"), text)));
            pairs.extend(self.follows.then(|| (FOLLOWS.0.to_owned(), FOLLOWS.1.to_owned())));
        }
        let typed = changed(&self.typed, self.started.as_ref().unwrap_or(&default));
        pairs.extend(typed.into_iter().map(|(key, text)| (format!("{TYPED}{key}"), text)));
        pairs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through_a_link(form: &SearchForm) -> SearchForm {
        let mut read = SearchForm::default();
        form.query().iter().for_each(|(key, text)| read.set(key, text).unwrap().unwrap());
        read
    }

    #[test]
    fn a_link_keeps_the_form_apart_from_the_search() {
        let mut form = SearchForm::default();
        form.type_in("max_complexity", "30").unwrap();
        assert_eq!(through_a_link(&form), form);
        form.start();
        form.type_in("max_complexity", "").unwrap();
        assert!(form.is_stale());
        assert_eq!(through_a_link(&form), form);
    }

    #[test]
    fn a_search_with_conditions_of_its_own_keeps_them_until_asked() {
        let (mut form, panel) = (SearchForm::default(), Scenario::default().with_link(1e-4.into()));
        form.set("search_link_ber", "1e-6").unwrap().unwrap();
        assert_eq!(through_a_link(&form), form);
        assert_eq!(form.started(&panel).unwrap().1.link.link_ber, 1e-6);
        form.follow();
        assert_eq!(form.started(&panel), Some((Query::default(), panel)));
    }
}
