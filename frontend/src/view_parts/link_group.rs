//! The folded group of controls for the line, the transceiver and the bursts of the electrical links.

use fec_model::design::{Design, Transceiver};
use fec_model::link::{Link, NAMED_LINKS, NamedLink};
use fec_model::settings::{
    CHANNEL, CODEWORDS, EFFORT, LINK_BER, LINK_BURST, LINK_PRECODE, LOSS, PCS_CODEWORDS,
};
use leptos::prelude::*;

use super::setting::setting_control;
use crate::app::App;
use crate::format;
use crate::state::State;
use crate::widgets::{Fold, Label, Select, Term};

const NAMED: Label = Label::new(
    "Start from",
    "A named line, and the receiver that goes with it. The electrical BER and the PCS codewords stay.",
);

/// The design whose transceiver the group sets. In a view with no design of its own, it has the default transceiver.
fn subject(state: &State) -> Design {
    if state.view.has_controls() { state.design } else { state.design.ideal() }
}

/// The link and the transceiver in a few words.
fn summary(design: Design, link: Link, has_design: bool) -> String {
    // A named link includes a receiver, but Choose sets the receiver separately, so there only AWGN is shown by name.
    let named = NamedLink::of(design, link).filter(|_| has_design || link.is_awgn());
    named.map(|named| named.name.to_owned()).unwrap_or_else(|| {
        let electrical = match (link.link_burst, link.link_precode) {
            (Some(_), _) => "electrical bursts",
            (None, true) => "electrical precoding",
            (None, false) => "",
        };
        let parts = [link.line_text(), design.transceiver().to_string(), electrical.to_owned()];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    })
}

/// The folded group. Beside a design, it holds that design's transceiver too.
#[component]
pub fn LinkGroup() -> impl IntoView {
    let app = App::current();
    let has_design = app.slice(|state| state.view.has_controls());
    let setup = app.slice(|state| (subject(state), state.scenario.link));
    let named = Memo::new(move |_| NamedLink::of(setup.get().0, setup.get().1));
    let options = move || {
        let own = named.get().is_none().then(|| (String::new(), "Your own".to_owned()));
        let offered = NAMED_LINKS.iter().filter(|named| {
            let design = setup.get().0;
            has_design.get() || named.apply(design, Link::default()).0 == design
        });
        own.into_iter().chain(offered.map(|named| (named.name.to_owned(), named.name.to_owned()))).collect()
    };
    let choose = move |name: String| {
        if let Some(named) = NAMED_LINKS.iter().find(|named| named.name == name) {
            let mut state = app.state.write();
            let (design, link) = named.apply(state.design, state.scenario.link);
            state.scenario = state.scenario.with_link(link);
            if state.view.has_controls() {
                state.load(design);
            }
        }
    };
    let remark = move || {
        let (design, link) = setup.get();
        let refusal = link.method(&design).err().filter(|_| has_design.get());
        let idle = link.link_ber == 0.0 && (link.link_burst.is_some() || link.link_precode);
        let idle =
            idle.then(|| "The electrical links make no errors until you give an electrical BER.".to_owned());
        refusal.map(format::explained).or(idle)
    };
    let line = Link::settings().filter(|setting| {
        ![LINK_BER, PCS_CODEWORDS, LOSS, CHANNEL, LINK_BURST, LINK_PRECODE].contains(setting)
    });
    let transceiver = move || {
        let controls: Vec<_> =
            Transceiver::settings().filter(|setting| **setting != CODEWORDS).map(setting_control).collect();
        view! {
            <h3>"This design's transceiver"</h3>
            {controls}
        }
    };
    view! {
        <Fold title="Line and receiver" summary=Signal::derive(move || summary(setup.get().0, setup.get().1, has_design.get()))>
            <div class="field">
                <Term label=NAMED />
                <Select
                    name=NAMED.name
                    options=Signal::derive(options)
                    value=Signal::derive(move || named.get().map_or("", |named| named.name).to_owned())
                    choose
                />
            </div>
            <p class="hint about">
                {move || {
                    named
                        .get()
                        .map_or("The line holds for every design; a pin keeps its own transceiver.", |named| named.about)
                }}
            </p>
            {line.map(setting_control).collect_view()}
            <p class="notice" role="status" hidden=move || remark().is_none()>
                {remark}
            </p>
            {move || has_design.get().then(transceiver)}
            <h3>"Electrical links"</h3>
            {[&LINK_BURST, &LINK_PRECODE].map(setting_control)}
            <h3>"Accuracy"</h3>
            {setting_control(&EFFORT)}
        </Fold>
    }
    .into_any()
}
