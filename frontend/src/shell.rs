//! What surrounds every view: the tabs, the side panel, notices and the footer.

mod navigation;

use leptos::html::Main;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::app::App;
use crate::data::{FailureNotice, Refining};
use crate::simulation::Simulation;
use crate::state::{self, State, View};
use crate::view_parts::conditions::ConditionControls;
use crate::view_parts::design::{CodeControls, NamedDesign};
use crate::widgets::{Toast, explain_on_f1, keep_focus};
use crate::{browser, theme, views};

/// The whole page.
#[component]
pub fn Shell() -> impl IntoView {
    theme::provide();
    keep_focus();
    explain_on_f1();
    let toast = Toast::provide();
    let (state, problems) = state::keep_in_url();
    let app = App::provide(state);
    Simulation::provide(app);
    // Reading the search here keeps it running while the user looks at other views.
    let search = app.slice(|state| state.search.started(&state.scenario));
    Effect::new(move || drop(search.get().map(|(query, scenario)| app.data.search_under(&query, &scenario))));
    let view = app.slice(|state| state.view);
    Effect::new(move || document().set_title(&format!("{} · FEC Explorer", view.get().title())));
    let tab = Memo::new(move |_| view.get().tab());
    let has_controls = Memo::new(move |_| view.get().has_controls());
    let (main, unfolded) = (NodeRef::<Main>::new(), RwSignal::new(false));
    view! {
        <header class="top">
            <button type="button" class="skip" on:click=move |_| drop(main.get().map(|main| main.focus()))>
                "Skip to the results"
            </button>
            <h1>"FEC Explorer" <small>"RS + soft BCH, NRZ to PAM8"</small></h1>
            <navigation::Navigation />
            <a class="help" href=move || format!("manual/{}", view.get().manual_page()) target="_blank">"Help"</a>
            <CopyButton text="Copy link" what=absolute_link />
            <CopyButton text="Copy command" what=State::command />
        </header>
        <div class="workspace">
            <aside class="side" aria-label="Design and conditions" hidden=move || !has_controls.get()>
                <button
                    type="button"
                    aria-expanded=move || unfolded.get().to_string()
                    on:click=move |_| unfolded.update(|open| *open = !*open)
                >
                    "Design and conditions"
                </button>
                <div>{move || has_controls.get().then(|| (NamedDesign(), ConditionControls(), CodeControls()))}</div>
            </aside>
            <main node_ref=main tabindex="-1">
                <Notices problems />
                {move || {
                    let view = tab.get();
                    untrack(|| views::show(view))
                }}
                <Footer />
            </main>
        </div>
        {toast}
    }
}

fn absolute_link(state: &State) -> String {
    let location = window().location();
    location.origin().unwrap_or_default() + &location.pathname().unwrap_or_default() + &state.link()
}

#[component]
fn CopyButton(text: &'static str, what: fn(&State) -> String) -> impl IntoView {
    let (app, toast) = (App::current(), Toast::current());
    let copy = move |_| {
        let copied = what(&app.state.read());
        spawn_local(async move {
            if browser::copy(&copied).await {
                toast.say(if copied.len() < 240 {
                    format!("Copied: {copied}")
                } else {
                    "Copied.".to_owned()
                });
            } else {
                // Browsers deny the clipboard to pages that are served over plain HTTP.
                let _ = window().prompt_with_message_and_default("Copy this by hand:", &copied);
            }
        });
    };
    view! {
        <button type="button" on:click=copy>
            {text}
        </button>
    }
}

#[component]
fn Notices(problems: RwSignal<Vec<String>>) -> impl IntoView {
    let app = App::current();
    let broken_link = move || {
        let items: Vec<_> = problems.get().into_iter().map(|problem| view! { <li>{problem}</li> }).collect();
        (!items.is_empty()).then(|| {
            view! {
                <div class="notice" role="alert">
                    <div>
                        <strong>"Part of this link could not be used. The rest is shown."</strong>
                        <ul>{items}</ul>
                    </div>
                    <button type="button" on:click=move |_| problems.set(Vec::new())>
                        "Dismiss"
                    </button>
                </div>
            }
        })
    };
    view! {
        {broken_link}
        <FailureNotice data=app.data />
        <Refining data=app.data />
    }
}

#[component]
fn Footer() -> impl IntoView {
    let app = App::current();
    let about = move || {
        app.data.about().ready().map(|about| {
            let kind = if about.server { "" } else { ", as a static site" };
            format!("FEC Explorer {}, model {}{kind}. ", about.version, about.model_version)
        })
    };
    // Paper, Learn and Histogram do not use the side panel's link, so their footer does not name it.
    let link = app.slice(|state| match state.scenario.link {
        link if link.is_ideal() || matches!(state.view, View::Paper | View::Learn | View::Histogram) => None,
        link => Some(link),
    });
    let view = app.slice(|state| state.view);
    let assumed = move || match link.get() {
        Some(link) => format!(
            "The link: {link}. Bit multiplexing of lanes and ISI beyond one post-cursor are not modelled, and \
             complexity leaves out the receiver. "
        ),
        None if view.get() == View::Histogram => String::new(),
        None => "Unless a link is named, the line is AWGN without bursts. ".to_owned(),
    };
    view! {
        <footer class="hint">
            {about} {assumed} "FER is a union bound, complexity is a count of operations and not power, and \
            latency is the block length. After "
            <a href="https://arxiv.org/abs/2411.08895" rel="noreferrer">
                "Sukmadji and Kschischang"
            </a> "."
        </footer>
    }
}
