//! What a sweep along the channel's loss offers: a transceiver that suits such a channel, and the same designs on PAM6.

use fec_model::design::{Design, Modulation, Receiver, Transceiver};
use fec_model::settings::LOSS;
use leptos::prelude::*;

use crate::app::App;
use crate::design_edits::{Change, Edited};
use crate::format;
use crate::result_plots::channel;
use crate::state::State;
use crate::view_parts::key_figures::design_heading;
use crate::view_parts::pins::PinButton;
use crate::widgets::Toast;

/// The current design with an MLSE, precoding and 802.3dj's line interleaver, if it has no precoding.
fn equipped(state: &State) -> Option<Design> {
    let mut transceiver: Transceiver = Some(state.design.transceiver()).filter(|own| !own.precode)?;
    (transceiver.receiver, transceiver.precode, transceiver.interleave) = (Receiver::Mlse, true, 8);
    state.design.with_transceiver(transceiver.as_far_as_fits(&state.design)).ok()
}

/// The PAM6 versions of the baseline and the current design, for each that is on PAM4 and whose version is not pinned.
fn on_pam6(state: &State) -> Vec<Design> {
    let on_pam4 =
        [state.baseline(), state.design].into_iter().filter(|design| design.modulation() == Modulation::Pam4);
    let moved =
        on_pam4.filter_map(|design| Edited::from(design).with(Change::Modulation(Modulation::Pam6)).ok());
    moved.map(|edited| edited.design()).filter(|design| !state.pins.contains(design)).collect()
}

/// The heading that replaces the key figures, which would be for a line with no loss.
pub fn heading(app: App) -> AnyView {
    view! {
        <section class="card figures">
            <header>
                {design_heading(app)}
                <div class="tools"><PinButton /></div>
            </header>
        </section>
    }
    .into_any()
}

/// A note on what the chart's SNR means, and a button for the next suggestion.
pub fn offers(app: App) -> AnyView {
    let (toast, equipped, on_pam6) = (Toast::current(), app.slice(equipped), app.slice(on_pam6));
    let line = |text: &'static str, action: &'static str, press: Callback<()>| {
        view! { <p class="hint">{text} " " <button type="button" class="link" on:click=move |_| press.run(())>{action}</button></p> }
    };
    let equip =
        Callback::new(move |()| equipped.get_untracked().into_iter().for_each(|design| app.load(design)));
    let pin = Callback::new(move |()| {
        let pinned = on_pam6.get_untracked().into_iter().try_for_each(|design| app.state.write().pin(design));
        pinned.unwrap_or_else(|cause| toast.say(format::sentence(&cause)));
    });
    let next = move || match (equipped.read().is_some(), on_pam6.read().is_empty()) {
        (true, _) => Some(line(
            "Such losses leave a post-cursor of 0.5 to 0.85, and this design has no precoding against its bursts.",
            "Use an MLSE, precoding and I = 8",
            equip,
        )),
        (false, false) => Some(line(
            "PAM6 has a lower baud rate, so it sees less loss.",
            "Pin this design and the baseline on PAM6",
            pin,
        )),
        (false, true) => None,
    };
    let about = app.slice(|state| {
        let mut scenario = state.scenario;
        scenario.set(LOSS.key, LOSS.example).ok().and_then(|()| channel::notes(&scenario.link))
    });
    view! { <p class="hint">{about}</p> {next} }.into_any()
}
