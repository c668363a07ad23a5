//! The handle by which a reference line is dragged, or moved with the arrow keys.

use leptos::html::Div;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, PointerEvent};

use super::frame::Frame;
use super::plot::Scale;
use super::{Plot, Rule};
use crate::widgets::{Edits, Phase};

/// The steps in one press of Page Up, or of an arrow with Shift.
const STRIDE: f64 = 10.0;

/// `x` moved by `steps` and rounded to a number that a person would type: to hundredths, or to three digits
/// on a logarithmic axis.
fn stepped(scale: Scale, x: f64, steps: f64) -> f64 {
    let text = match scale {
        Scale::Log => format!("{:.2e}", x * 1.01f64.powf(steps)),
        _ => format!("{:.2}", x + 0.01 * steps),
    };
    text.parse().unwrap_or(x)
}

/// A slider over the plot's movable line. `held` is true during a drag.
#[component]
pub fn Handle(
    plot: Memo<Plot>,
    frame: Memo<Frame>,
    stage: NodeRef<Div>,
    held: RwSignal<bool>,
    on_move: Callback<f64>,
) -> impl IntoView {
    let line = Memo::new(move |_| {
        plot.read().rules.iter().find_map(|rule| match rule {
            Rule::Movable(x, label) => Some((*x, label.clone())),
            _ => None,
        })
    });
    let x = move || line.read().as_ref().map(|(x, _)| *x);
    let go = move |from: f64, steps: f64| {
        let to = stepped(plot.read_untracked().x.scale, from, steps);
        if Some(to) != untrack(x) {
            on_move.run(to);
        }
    };
    // A whole drag is one step of history.
    let Edits(edits) = expect_context();
    let edit = move |phase| edits.run(("line".to_owned(), phase));
    let press = move |event: PointerEvent| {
        event.stop_propagation();
        held.set(event.button() == 0);
        edit(Phase::End);
        edit(Phase::Rewind);
        let _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
    };
    let drag = move |event: PointerEvent| {
        event.stop_propagation();
        if let (true, Some(stage)) = (held.get_untracked(), stage.get_untracked()) {
            let (frame, left) = (frame.get_untracked(), stage.get_bounding_client_rect().left());
            go(frame.x_at(frame.clamp((f64::from(event.client_x()) - left, 0.0)).0), 0.0);
        }
    };
    let release = move |event: PointerEvent| {
        event.stop_propagation();
        held.set(false);
        edit(Phase::End);
    };
    let key = move |event: KeyboardEvent| {
        let steps = match event.key().as_str() {
            "ArrowRight" | "ArrowUp" => 1.0,
            "ArrowLeft" | "ArrowDown" => -1.0,
            "PageUp" => STRIDE,
            "PageDown" => -STRIDE,
            _ => return,
        };
        event.stop_propagation();
        event.prevent_default();
        if let Some(x) = untrack(x) {
            go(x, if event.shift_key() { STRIDE * steps } else { steps });
        }
    };
    let place = move || {
        let frame = frame.get();
        let left = frame.clamp(frame.pixel(x()?, 1.0)).0;
        Some(format!("left:{left:.1}px;top:{}px;height:{}px", frame.top, frame.bottom - frame.top))
    };
    view! {
        <div
            class="handle"
            role="slider"
            tabindex="0"
            title="Drag the line, or move it with the arrow keys"
            aria-label="Your line on the chart"
            aria-valuenow=x
            aria-valuemin=move || frame.read().x.value(0.0)
            aria-valuemax=move || frame.read().x.value(1.0)
            aria-valuetext=move || line.get().map(|(_, label)| label)
            hidden=move || line.read().is_none()
            style=move || place().unwrap_or_default()
            on:pointerdown=press
            on:pointermove=drag
            on:pointerup=release
            on:pointercancel=release
            on:keydown=key
        ></div>
    }
    .into_any()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_step_moves_the_line_to_a_short_number() {
        assert_eq!(
            [stepped(Scale::Linear, 15.123_4, 0.0), stepped(Scale::Linear, 15.0, -1.0)],
            [15.12, 14.99]
        );
        assert_eq!([stepped(Scale::Log, 1e-3, 1.0), stepped(Scale::Log, 1e-3, -1.0)], [1.01e-3, 9.9e-4]);
    }
}
