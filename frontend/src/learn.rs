//! The Learn view: nine lessons, each a few paragraphs beside pictures that the model computes.
//!
//! The pictures are strings of HTML and SVG, which add far less to the WASM than Leptos views do.

mod bursts;
mod chase;
mod codes;
mod estimate;
mod interleaver;
mod loss;
mod margin;
mod pam4;
mod parts;
mod schemes;

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::state::lessons::LessonSetting;
use parts::{choose, group, markup, watch};

use crate::app::App;
use crate::state::View;

/// One lesson.
struct Lesson {
    /// Its name in the list of lessons.
    tab: &'static str,
    title: &'static str,
    /// Its paragraphs, as HTML.
    text: &'static str,
    /// Builds its controls and pictures.
    show: fn() -> AnyView,
}

static LESSONS: [Lesson; 9] = [
    codes::LESSON,
    pam4::LESSON,
    chase::LESSON,
    interleaver::LESSON,
    estimate::LESSON,
    schemes::LESSON,
    bursts::LESSON,
    loss::LESSON,
    margin::LESSON,
];

/// The Learn view.
#[component]
pub fn Learn() -> impl IntoView {
    let (app, number) = (App::current(), watch(LessonSetting::Lesson));
    let index = move || number.get() as usize;
    let tab = |(place, lesson): (usize, &'static Lesson)| {
        view! {
            <button
                type="button"
                aria-current=move || (index() == place).then_some("step")
                on:click=move |_| choose(app, LessonSetting::Lesson, place as f64)
            >
                {lesson.tab}
            </button>
        }
        .into_any()
    };
    let tabs: Vec<_> = LESSONS.iter().enumerate().map(tab).collect();
    let text = move || {
        let Lesson { title, text, .. } = LESSONS[index()];
        format!("<h2>{title}</h2>{text}")
    };
    let pictures = move || untrack(LESSONS[index()].show);
    let onward = move || match LESSONS.get(index() + 1) {
        Some(next) => format!("Next: {}", next.tab),
        None => "Now explore a design".to_owned(),
    };
    let go_on = move |_| {
        if index() + 1 < LESSONS.len() {
            choose(app, LessonSetting::Lesson, number.get() + 1.0);
            start_reading_at(".prose");
        } else {
            app.state.write().view = View::Explore;
            start_reading_at("main");
        }
    };
    let parts = vec![
        view! { <nav aria-label="Lessons">{tabs}</nav> }.into_any(),
        view! { <div class="prose" tabindex="-1">{markup(Box::new(text))}</div> }.into_any(),
        group("pictures", vec![pictures.into_any()]),
        view! { <button type="button" class="primary onward" on:click=go_on>{onward}</button> }.into_any(),
    ];
    group("learn", parts)
}

/// Focuses the element that `selector` finds, and scrolls to the top of the page.
fn start_reading_at(selector: &str) {
    if let Ok(Some(element)) = document().query_selector(selector) {
        let _ = element.unchecked_ref::<HtmlElement>().focus();
    }
    window().scroll_to_with_x_and_y(0.0, 0.0);
}
