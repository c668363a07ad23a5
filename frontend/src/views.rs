//! The tabs of the page, one a file.

mod breakdown;
mod choose;
mod compare;
mod explore;
mod histogram;
mod paper;
mod sweep;
mod trade_offs;

use leptos::prelude::*;

use crate::learn::Learn;
use crate::state::View;

/// The contents of a tab.
pub fn show(view: View) -> AnyView {
    match view {
        View::Explore => explore::Explore().into_any(),
        View::Choose => choose::Choose().into_any(),
        View::Histogram => histogram::Histogram().into_any(),
        View::Compare => compare::Compare().into_any(),
        View::Sweep => sweep::Sweep().into_any(),
        View::Breakdown => breakdown::Breakdown().into_any(),
        View::TradeOffs | View::Search => trade_offs::TradeOffs().into_any(),
        View::Paper => paper::Paper().into_any(),
        View::Learn => Learn().into_any(),
    }
}
