//! The notices for data that is late, preliminary or missing.
//!
//! | What fails | What the page does, under one notice with **Try again** |
//! |---|---|
//! | A shipped file is missing or damaged, or the host sends a login page for it | Names the file. It never computes a shipped table in its place, as a new sample would move the figures. |
//! | No answer, or 502, 503 or 504 | Asks twice more, and for a minute during a job. An answer counts as none after 15 s, or 3 minutes for what the server computes. |
//! | The page pauses, as in a hidden tab | The server keeps its job for 90 s. A job that is gone is started again, and a sample goes on from its last round. |
//! | The web worker does not load, or says nothing for 15 s | Ends it and says so. Each new try waits twice as long. |

use leptos::prelude::*;

use super::Data;

impl Data {
    /// Whether [`FailureNotice`] is shown, with its button to try again.
    pub fn has_failure(self) -> bool {
        self.failure_text().is_some()
    }

    /// The headline and the text of the notice, if anything has failed.
    fn failure_text(self) -> Option<(&'static str, String)> {
        let headline = "The server does not answer. ";
        if self.api.repeating.get() > 0 {
            return Some((headline, "The page keeps asking, and picks up where it was.".to_owned()));
        }
        if self.api.offline.get() {
            let rest = "What is loaded keeps working: the outer code, M, the conditions, pins and exports. \
                        New inner codes, other rates, searches and simulation need the server.";
            return Some((headline, rest.to_owned()));
        }
        let mut failures: Vec<_> =
            self.shared_loaders().iter().flat_map(|loader| loader.status.get().failures).collect();
        failures.dedup();
        let others = match failures.len() {
            0 => return None,
            1 => String::new(),
            all => format!(" {} more failed too.", all - 1),
        };
        Some(("Some results are missing. ", format!("{}{others}", failures[0])))
    }
}

/// Says that the server does not answer, or what could not be loaded, and offers to try again.
#[component]
pub fn FailureNotice(data: Data) -> impl IntoView {
    let trouble = Memo::new(move |_| data.failure_text());
    move || {
        trouble.get().map(|(headline, rest)| {
            view! {
                <div class="notice" role="alert" data-trouble>
                    <p>
                        <strong>{headline}</strong>
                        {rest}
                    </p>
                    <button type="button" on:click=move |_| data.retry()>
                        "Try again"
                    </button>
                </div>
            }
        })
    }
}

/// Says how far the sampling of real links has come, with Cancel and Resume. It is empty when none is due.
#[component]
pub fn Refining(data: Data) -> impl IntoView {
    let samples = data.samples.loader();
    let status = samples.status;
    let due = Memo::new(move |_| status.with(|status| status.working + status.stopped > 0));
    let working = move || status.read().working > 0;
    let words = move || {
        let status = status.read();
        let percent = (100.0 * status.done) as u32;
        match status.working {
            0 => format!("Sampling stopped at {percent}%: these figures are rough."),
            _ if status.done == 0.0 => "Sampling this link…".to_owned(),
            _ => format!("Refining, {percent}%… The figures may still move."),
        }
    };
    move || {
        due.get().then(|| {
            view! {
                <div class="options" data-refining>
                    <progress aria-label="Progress of the sampling" value=move || Some(status.read().done).filter(|done| *done > 0.0)></progress>
                    <p class="hint">{words}</p>
                    <button type="button" on:click=move |_| if working() { samples.stop() } else { samples.resume() }>
                        {move || if working() { "Cancel" } else { "Resume" }}
                    </button>
                </div>
            }
        })
    }
}
