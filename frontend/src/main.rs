//! The page of FEC Explorer. It holds no maths: every figure comes from `fec_model`.
//!
//! [`state`] is what the user chose and [`data`] what has been loaded; [`app`] joins the two.
//! [`plots`] arranges results for [`chart`], and [`views`] are built from [`panels`] and [`widgets`].

mod app;
mod browser;
mod cast;
mod chart;
mod data;
mod edit;
mod figures;
mod format;
mod grid;
mod learn;
mod panels;
mod plots;
mod shell;
mod simulation;
mod state;
mod theme;
mod views;
mod widgets;

fn main() {
    console_error_panic_hook::set_once();
    if let Some(placeholder) = leptos::prelude::document().get_element_by_id("starting") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(shell::Shell);
}
