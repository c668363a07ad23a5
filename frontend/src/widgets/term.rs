//! A word that explains itself on hover, focus or touch.

use std::sync::atomic::{AtomicUsize, Ordering};

use fec_model::settings::Setting;
use leptos::prelude::*;
use web_sys::{Element, Event};

/// What a control or a figure is called, and what it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    /// The paper's letter, or nothing.
    pub symbol: &'static str,
    pub name: &'static str,
    pub help: &'static str,
}

impl Label {
    /// A label without a letter.
    pub const fn new(name: &'static str, help: &'static str) -> Self {
        Self { symbol: "", name, help }
    }

    /// The label as one line of text.
    pub fn text(&self) -> String {
        format!("{} {}", self.symbol, self.name).trim_start().to_owned()
    }
}

impl From<&Setting> for Label {
    fn from(setting: &Setting) -> Self {
        Self {
            symbol: setting.letter().map_or("", |_| setting.key),
            name: setting.name,
            help: setting.definition,
        }
    }
}

/// An id that no other element has.
pub(super) fn unique_id() -> String {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    format!("id{}", NEXT.fetch_add(1, Ordering::Relaxed))
}

/// Shows a label, with its help as a tooltip.
#[component]
pub fn Term(
    label: Label,
    /// Whether Tab stops at it. The label of a control is skipped, and F1 in the control shows its help.
    #[prop(optional)]
    is_stop: bool,
) -> impl IntoView {
    let id = unique_id();
    let place = RwSignal::new(None::<String>);
    let show = move |event: &Event| {
        place.set(event.current_target().map(|target| beside(wasm_bindgen::JsCast::unchecked_ref(&target))))
    };
    let hide = move || drop(place.try_set(None));
    view! {
        <span class="term">
            <button
                type="button"
                tabindex=(!is_stop).then_some("-1")
                aria-describedby=id.clone()
                on:mouseenter=move |event| show(&event)
                on:focus=move |event| show(&event)
                on:click=move |event| show(&event)
                on:mouseleave=move |_| hide()
                on:blur=move |_| hide()
                on:keydown=move |event| {
                    if event.key() == "Escape" {
                        hide();
                    }
                }
            >
                {(!label.symbol.is_empty()).then(|| view! { <var>{label.symbol}</var> })}
                {label.name}
            </button>
            <span
                role="tooltip"
                id=id.clone()
                hidden=move || place.read().is_none()
                style=move || place.get().unwrap_or_default()
            >
                {label.help}
            </span>
        </span>
    }
    .into_any()
}

/// Makes F1 move the focus from a control to its label, which then shows its help. Tab leads back.
pub fn explain_on_f1() {
    window_event_listener(leptos::ev::keydown, |event| {
        let field = document()
            .active_element()
            .filter(|_| event.key() == "F1")
            .and_then(|active| active.closest(".field").ok()?);
        if let Some(label) = field.and_then(|field| field.query_selector(".term > button").ok()?) {
            event.prevent_default();
            let _ = wasm_bindgen::JsCast::unchecked_ref::<web_sys::HtmlElement>(&label).focus();
        }
    });
}

/// The CSS that puts a tooltip under `term`, or over it in the lower half of the window.
fn beside(term: &Element) -> String {
    let bounds = term.get_bounding_client_rect();
    let height = window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or(0.0);
    let left = format!("left:min({}px,100vw - 20rem)", bounds.left());
    if bounds.top() < height / 2.0 {
        format!("{left};top:{}px", bounds.bottom() + 4.0)
    } else {
        format!("{left};bottom:{}px", height - bounds.top() + 4.0)
    }
}
