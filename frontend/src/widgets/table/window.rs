//! Which rows of a long table exist in the page: only those near the scrolled view.

use std::ops::Range;

use leptos::html::Div;
use leptos::prelude::*;

/// The height of a row in pixels, as the style sheet sets it.
const ROW_HEIGHT: f64 = 29.0;
/// The rows that exist at one time; well over what the box shows.
const ROWS: usize = 36;
/// The rows kept above the first one in view. The window also moves in steps of this.
const SLACK: usize = 8;

/// The scrolling box of a table.
#[derive(Clone, Copy)]
pub struct Window {
    pub scroller: NodeRef<Div>,
    first_in_view: RwSignal<usize>,
}

impl Window {
    /// A box scrolled to the top.
    pub fn new() -> Self {
        Self { scroller: NodeRef::new(), first_in_view: RwSignal::new(0) }
    }

    /// Whether this many rows fill the box, whose height is then known without laying them out.
    pub fn overflows(count: usize) -> bool {
        count > ROWS / 2
    }

    /// The rows that should exist, of `count`.
    pub fn rows(self, count: usize) -> Range<usize> {
        let start =
            (self.first_in_view.get() / SLACK * SLACK).saturating_sub(SLACK).min(count.saturating_sub(ROWS));
        start..count.min(start + ROWS)
    }

    /// The CSS that stands in for the rows above and below `rows`.
    pub fn padding(rows: &Range<usize>, count: usize) -> String {
        let height = |rows: usize| rows as f64 * ROW_HEIGHT;
        format!("--above:{}px;--below:{}px", height(rows.start), height(count.saturating_sub(rows.end)))
    }

    /// Updates the window from the scroll position.
    pub fn follow(self) {
        if let Some(scroller) = self.scroller.get_untracked() {
            self.first_in_view.set((f64::from(scroller.scroll_top()) / ROW_HEIGHT) as usize);
        }
    }

    /// Scrolls the box, and not the page, so that this row is in view.
    pub fn reveal(self, row: usize) {
        let Some(scroller) = self.scroller.get_untracked() else { return };
        let (top, height) = (row as f64 * ROW_HEIGHT, f64::from(scroller.client_height()));
        if !(-ROW_HEIGHT..height).contains(&(top - f64::from(scroller.scroll_top()))) {
            scroller.set_scroll_top((top - height / 2.0) as i32);
        }
    }
}
