//! Searches of the user's own.

use std::sync::Arc;

use fec_model::search::{Front, Query};
use serde::Deserialize;

use super::api::{Api, parsed};
use super::jobs::{self, Progress};
use super::{Data, Load};
use crate::format;
use crate::state::Rate;

/// Runs the query with this JSON text.
pub(super) async fn run(api: Api, query: String, progress: Progress) -> Result<Front, String> {
    #[derive(Deserialize)]
    struct Done {
        front: Front,
    }
    if !api.about().await?.server {
        return Err("This search needs the server, and this is a static site. Run it with fec-explorer on \
             your own machine."
            .to_owned());
    }
    let job = jobs::run(api, "searches", &query, progress.meter(&query)).await?;
    Ok(parsed::<Done>("searches", &job)?.front)
}

fn text(query: &Query) -> String {
    serde_json::to_string(query).unwrap_or_default()
}

impl Data {
    /// The front for `query`: cut from a shipped one if possible, else searched by the server.
    pub fn search(self, query: &Query) -> Load<Arc<Front>> {
        let shipped = query.shipped().and_then(|(rate, family)| Some((Rate::holding(rate)?, family)));
        match (query.validate(), shipped) {
            (Err(error), _) => Load::Failed(format::explained(error)),
            (_, Some((rate, family))) => {
                self.front(rate, family).map(|front| Arc::new(Front::clone(&front).narrowed(query)))
            }
            (_, None) => self.searches.get(text(query)),
        }
    }

    /// The share of the search for `query` that is done, once it has begun.
    pub fn progress(self, query: &Query) -> Option<f64> {
        self.progress.of(&text(query))
    }
}
