//! Finds the designs that fit a budget, and the designs that dominate a given one.
//!
//! The [search](crate::search) follows the paper. This module differs from it in three ways: it ranks by required SNR,
//! it always counts the pad bit, and RS alone is a candidate.
//!
//! Where tables or exact formulas describe the link, it uses the same branch and bound as the search, and its answer is
//! exact over the search space. On any other link it samples the designs that a regression predicts to be best.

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
mod sentences;
mod shipped;
#[cfg(test)]
mod tests;
mod transceivers;
mod trial;

pub use answer::{Choice, Named, Role};
pub use budget::Budget;
pub use candidates::Sources;
pub use picks::choose;
pub use rivals::{Rival, Rivals, rivals};
