//! Which design fits a budget, and what beats a design outright.
//!
//! Unlike the [search](crate::search), which follows the paper, this ranks by required SNR, always counts the pad bit,
//! and has RS alone as a candidate.
//!
//! Where tables or exact formulas describe the link, it puts its questions to the same branch and bound as the search,
//! and is exact over the search space. On any other link it samples the designs that a regression expects to win.

mod answer;
mod budget;
mod candidates;
mod contenders;
mod eased;
mod exact;
mod goal;
mod penalty;
mod picks;
mod rivals;
mod sampling;
mod shipped;
#[cfg(test)]
mod tests;
mod transceivers;
mod trial;
mod words;

pub use answer::{Choice, Named, Role};
pub use budget::Budget;
pub use candidates::Sources;
pub use picks::choose;
pub use rivals::{Rival, Rivals, rivals};
