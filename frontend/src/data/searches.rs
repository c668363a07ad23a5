//! Searches of the user's own.

use std::sync::Arc;

use fec_model::report::Scenario;
use fec_model::search::{Front, Query};
use serde::Deserialize;

use super::api::{Api, parsed};
use super::jobs::{self, Progress};
use super::{Data, Load};
use crate::format;
use crate::state::Rate;

/// Runs the search that this JSON text asks for.
pub(super) async fn run(api: Api, query: String, progress: Progress) -> Result<Front, String> {
    #[derive(Deserialize)]
    struct Done {
        front: Front,
    }
    if !api.about().await?.server {
        return Err("This search needs the server, and this is a static site. Install FEC Explorer to \
             run it."
            .to_owned());
    }
    let job = jobs::run(api, "searches", &query, progress.meter(&query)).await?;
    Ok(parsed::<Done>("searches", &job)?.front)
}

/// The JSON text of a search. It leaves out the operating point and the payload rate, which do not affect a front.
fn text(query: &Query, scenario: &Scenario) -> String {
    let limits = Query::limits().map(|setting| (setting.key, query.get(setting.key)));
    let moving = Scenario::default().with_target(scenario.metric, scenario.target).with_link(scenario.link);
    jobs::request(limits.filter(|(_, text)| !text.is_empty()).collect(), &moving)
}

impl Data {
    /// The front for `query`, at its own target FER and link BER.
    pub fn search(self, query: &Query) -> Load<Arc<Front>> {
        self.search_under(query, &query.scenario())
    }

    /// The front for the limits of `query`, with the target and the electrical links of `scenario`: cut from a
    /// shipped one if possible, else searched by the server.
    pub fn search_under(self, query: &Query, scenario: &Scenario) -> Load<Arc<Front>> {
        let valid = query.under(scenario).and_then(|query| query.validate().map(|()| query));
        Load::from(valid.map_err(format::explained)).and_then(|query| {
            let shipped = query.shipped().filter(|_| query.expresses(scenario));
            match shipped.and_then(|(rate, family)| Some((Rate::holding(rate)?, family))) {
                Some((rate, family)) => {
                    self.front(rate, family).map(|front| Arc::new(Front::clone(&front).narrowed(&query)))
                }
                None => self.searches.get(text(&query, scenario)),
            }
        })
    }

    /// The share of [`Data::search_under`] that is done, once it has begun.
    pub fn progress_under(self, query: &Query, scenario: &Scenario) -> Option<f64> {
        self.progress.of(&text(query, scenario))
    }
}
