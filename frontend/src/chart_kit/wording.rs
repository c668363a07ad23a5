//! The user's own words on charts: names for designs, and each chart's title and notes.

use std::collections::BTreeMap;

use fec_model::design::Design;
use leptos::prelude::*;

/// The most characters of a design's name.
pub const NAME_LENGTH: usize = 40;
/// The most characters of a chart's title.
pub const TITLE_LENGTH: usize = 120;

/// How much is written under an exported picture. A chart's notice is always written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notes {
    /// The conditions, the note of each curve, and the definitions of the axes.
    Full,
    /// The conditions.
    #[default]
    Short,
    /// Nothing, and names alone in the legend.
    None,
}

impl Notes {
    /// Every choice, with its name in the URL and on its button.
    pub const ALL: [(Self, &str, &str); 3] =
        [(Self::Full, "full", "Full"), (Self::Short, "short", "Short"), (Self::None, "none", "None")];

    /// Its name in the URL.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// The choice with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|each| each.1 == name).map(|each| each.0)
    }
}

/// What the user has changed about one chart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Caption {
    /// The title that replaces the chart's own, unless it is empty.
    pub title: String,
    pub notes: Notes,
    /// Whether each curve's threshold is marked. With `None`, it is marked on a slide and not on the screen.
    pub thresholds: Option<bool>,
}

/// All the names, titles and notes that the user has set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wording {
    /// The captions by the plot's name.
    pub captions: BTreeMap<String, Caption>,
    /// A name belongs to the design and not to its role, so it can never label another design's curve.
    pub names: BTreeMap<Design, String>,
}

/// The usual name of `design`, if it has a preset's codes. The preset 802.3dj only models the standard, and its name
/// says so.
pub fn known_name(design: &Design) -> Option<String> {
    let code = match design.preset()?.name {
        name @ ("kp4" | "kr4") => name.to_uppercase(),
        "kp4-pam6" => "KP4 on PAM6".to_owned(),
        "kr4-nrz" => "KR4 on NRZ".to_owned(),
        "pam6-mlc" => "KP4 + Hamming on PAM6".to_owned(),
        "kp4-spc" => "KP4 + SPC".to_owned(),
        "802.3dj" => "802.3dj model".to_owned(),
        name => name.to_owned(),
    };
    Some(if *design == design.ideal() { code } else { format!("{code}, {}", design.transceiver()) })
}

/// `text` on one line, cut to `most` characters.
fn tidy(text: &str, most: usize) -> String {
    let words: Vec<&str> =
        text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty()).collect();
    words.join(" ").chars().take(most).collect::<String>().trim_end().to_owned()
}

impl Wording {
    /// Names a design. Empty text takes its name away.
    pub fn name(&mut self, design: Design, text: &str) {
        self.names.insert(design, tidy(text, NAME_LENGTH));
        self.names.retain(|_, name| !name.is_empty());
    }

    /// Changes the caption of the chart with this name.
    pub fn caption(&mut self, chart: &str, change: &dyn Fn(&mut Caption)) {
        let caption = self.captions.entry(chart.to_owned()).or_default();
        change(caption);
        caption.title = tidy(&caption.title, TITLE_LENGTH);
        self.captions.retain(|_, caption| *caption != Caption::default());
    }
}

/// The page provides this as context, to keep the wording in the URL.
#[derive(Clone, Copy)]
pub struct Wordings {
    pub all: Signal<Wording>,
    pub set: Callback<Wording>,
}

impl Wordings {
    /// The page's wording.
    pub fn current() -> Self {
        expect_context()
    }

    /// Applies `change` to the wording.
    pub fn change(self, change: &dyn Fn(&mut Wording)) {
        let mut wording = self.all.get_untracked();
        change(&mut wording);
        self.set.run(wording);
    }
}

/// A text box that commits when it loses the focus or Enter is pressed. Escape restores its value.
#[component]
pub fn Words(
    #[prop(into)] label: Signal<String>,
    #[prop(into)] placeholder: Signal<String>,
    most: usize,
    #[prop(into)] value: Signal<String>,
    #[prop(into)] commit: Callback<String>,
) -> impl IntoView {
    let value = Memo::new(move |_| value.get());
    view! {
        <input
            type="text"
            class="words"
            autocomplete="off"
            maxlength=most
            aria-label=label
            placeholder=placeholder
            prop:value=value
            on:change=move |event| commit.run(event_target_value(&event))
            on:keydown=move |event| {
                let input = event_target::<web_sys::HtmlInputElement>(&event);
                if event.key() == "Escape" && input.value() != value.get_untracked() {
                    event.prevent_default();
                    input.set_value(&value.get_untracked());
                }
            }
        />
    }
    .into_any()
}

/// The box for the name of `design`, which is known as `label` until it has one.
#[component]
pub fn NameBox(design: Design, label: String, placeholder: String) -> impl IntoView {
    let wordings = Wordings::current();
    view! {
        <Words
            label=format!("Name of {label}")
            placeholder
            most=NAME_LENGTH
            value=Signal::derive(move || wordings.all.read().names.get(&design).cloned().unwrap_or_default())
            commit=move |text: String| wordings.change(&|wording| wording.name(design, &text))
        />
    }
}
