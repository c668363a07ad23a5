//! The page of FEC Explorer. It holds no maths: every figure comes from `fec_model`.
//!
//! The modules stand in the order of their imports: each uses only those above it.

mod browser;
mod format;
mod theme;

mod table_data;

mod widgets;

mod chart_kit;

mod figure_display;

mod design_edits;

mod state;

mod data;

mod shown_designs;

mod app;

mod result_plots;

mod simulation;

mod view_parts;

mod learn;

mod views;

mod shell;

fn main() {
    console_error_panic_hook::set_once();
    if let Some(placeholder) = leptos::prelude::document().get_element_by_id("starting") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(shell::Shell);
}
