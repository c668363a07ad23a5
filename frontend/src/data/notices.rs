//! What the page says when data is late, rough or not to be had.

use leptos::prelude::*;

use super::Data;

impl Data {
    /// Whether [`Trouble`] is showing, with its button to try again.
    pub fn has_trouble(self) -> bool {
        self.trouble().is_some()
    }

    /// A headline, and what follows from it.
    fn trouble(self) -> Option<(&'static str, String)> {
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
            self.foundations().iter().flat_map(|loader| loader.status.get().failures).collect();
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
pub fn Trouble(data: Data) -> impl IntoView {
    let trouble = Memo::new(move |_| data.trouble());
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
