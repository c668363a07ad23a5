//! Hands the focus on when the button that has it is removed, hidden or disabled.

use std::time::Duration;

use js_sys::{Array, Function, JSON, Reflect};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::Element;

/// A button may also go long after it was pressed, as Cancel does when the work ends.
const LOOK_EVERY: Duration = Duration::from_millis(200);
/// What may inherit the focus. A term would show its tooltip, and a box a phone's keyboard.
const HEIRS: &str = "button:not(.term > *, [tabindex='-1']), a[href], select, summary";

/// Watches the focus for as long as the page lives.
pub fn keep_focus() {
    // The focused button, and then its ancestors as they were.
    let line = StoredValue::new_local(Vec::<Element>::new());
    window_event_listener(leptos::ev::focusin, move |event| {
        let button = event.target().and_then(|target| target.dyn_into::<Element>().ok());
        let button = button.filter(|button| button.matches("button, a").unwrap_or(false));
        line.set_value(std::iter::successors(button, |each| each.parent_element()).collect());
    });
    let look = move || {
        let was = line.get_value();
        let Some((button, ancestors)) = was.split_first() else { return };
        let active = document().active_element().filter(|active| active.tag_name() != "BODY");
        if is_usable(button) {
            // The user has clicked beside it.
            if active.is_none() {
                line.set_value(Vec::new());
            }
        } else if active.is_none_or(|active| active == *button) {
            line.set_value(Vec::new());
            let _ = ancestors.iter().find_map(|ancestor| heir(button, ancestor)).map(focus_in_place);
        }
    };
    window_event_listener(leptos::ev::click, move |_| set_timeout(look, Duration::ZERO));
    set_interval(look, LOOK_EVERY);
}

fn is_usable(element: &Element) -> bool {
    element.is_connected() && element.matches(":not(:disabled, [hidden], [hidden] *)").unwrap_or(false)
}

/// The control in `ancestor` that takes the place of `button`: its like if it was only built anew.
fn heir(button: &Element, ancestor: &Element) -> Option<Element> {
    let all = Array::from(ancestor.query_selector_all(HEIRS).ok()?.as_ref());
    let shown = |each: &Element| is_usable(each) && each.get_bounding_client_rect().width() > 0.0;
    let all: Vec<Element> = all.iter().map(JsCast::unchecked_into).filter(shown).collect();
    all.iter().find(|each| each.text_content() == button.text_content()).or(all.first()).cloned()
}

/// Focuses `element` without scrolling to it.
fn focus_in_place(element: Element) -> Result<JsValue, JsValue> {
    let focus: Function = Reflect::get(&element, &"focus".into())?.unchecked_into();
    focus.call1(&element, &JSON::parse(r#"{"preventScroll":true}"#)?)
}
