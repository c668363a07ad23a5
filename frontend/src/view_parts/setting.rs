//! The control for any row of the model's table of settings.

use fec_model::settings::{Kind, Setting};
use leptos::prelude::*;

use crate::app::App;
use crate::widgets::{Field, Label, Segments, Switch};

/// A box, a switch or a row of buttons, as suits `setting`.
pub fn setting_control(setting: &'static Setting) -> AnyView {
    keyed_control(setting.key, setting)
}

/// Like [`setting_control`], for a setting that the state keeps under another key.
pub fn keyed_control(key: &'static str, setting: &'static Setting) -> AnyView {
    let app = App::current();
    let (label, value, choose) = (Label::from(setting), app.setting(key), app.chooser(key));
    match setting.kind {
        Kind::Switch => {
            view! { <Switch label value=Signal::derive(move || *value.read() == "true") choose /> }.into_any()
        }
        Kind::Choice(words) => {
            let options = words.iter().map(|word| (word.to_string(), word.to_uppercase())).collect();
            view! { <Segments label options value choose /> }.into_any()
        }
        _ => view! {
            <Field label value apply=app.setter(key) placeholder=setting.left_out unit=setting.unit() />
        }
        .into_any(),
    }
}
