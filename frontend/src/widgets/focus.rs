//! Moves the focus to another control when the focused button is removed, hidden or disabled.

use std::time::Duration;

use js_sys::{Array, Function, JSON, Reflect};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::Element;

/// The focus is also polled, as a button may be removed long after it was pressed, like Cancel when the work ends.
const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// The elements that may get the focus. Terms and text boxes are left out, as they would open a tooltip or a phone's
/// keyboard.
const FOCUSABLE: &str = "button:not(.term > *, [tabindex='-1']), a[href], select, summary";

/// Watches the focus for as long as the page lives.
pub fn keep_focus() {
    // The focused button, and then its ancestors as they were.
    let focused_path = StoredValue::new_local(Vec::<Element>::new());
    window_event_listener(leptos::ev::focusin, move |event| {
        let button = event.target().and_then(|target| target.dyn_into::<Element>().ok());
        let button = button.filter(|button| button.matches("button, a").unwrap_or(false));
        focused_path.set_value(std::iter::successors(button, |each| each.parent_element()).collect());
    });
    let look = move || {
        let was = focused_path.get_value();
        let Some((button, ancestors)) = was.split_first() else { return };
        let active = document().active_element().filter(|active| active.tag_name() != "BODY");
        if is_usable(button) {
            // The user has clicked elsewhere, so the button is no longer tracked.
            if active.is_none() {
                focused_path.set_value(Vec::new());
            }
        } else if active.is_none_or(|active| active == *button) {
            focused_path.set_value(Vec::new());
            let _ = ancestors.iter().find_map(|ancestor| replacement(button, ancestor)).map(focus_in_place);
        }
    };
    window_event_listener(leptos::ev::click, move |_| set_timeout(look, Duration::ZERO));
    set_interval(look, POLL_INTERVAL);
}

fn is_usable(element: &Element) -> bool {
    element.is_connected() && element.matches(":not(:disabled, [hidden], [hidden] *)").unwrap_or(false)
}

/// The control in `ancestor` that takes the place of `button`: one with the same text, or else the first.
fn replacement(button: &Element, ancestor: &Element) -> Option<Element> {
    let all = Array::from(ancestor.query_selector_all(FOCUSABLE).ok()?.as_ref());
    let shown = |each: &Element| is_usable(each) && each.get_bounding_client_rect().width() > 0.0;
    let all: Vec<Element> = all.iter().map(JsCast::unchecked_into).filter(shown).collect();
    all.iter().find(|each| each.text_content() == button.text_content()).or(all.first()).cloned()
}

/// Focuses `element` without scrolling to it.
fn focus_in_place(element: Element) -> Result<JsValue, JsValue> {
    let focus: Function = Reflect::get(&element, &"focus".into())?.unchecked_into();
    focus.call1(&element, &JSON::parse(r#"{"preventScroll":true}"#)?)
}
