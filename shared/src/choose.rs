//! Which design fits a budget, and what beats a design outright.
//!
//! Unlike the [search](crate::search), which follows the paper, this ranks by required SNR, always
//! counts the pad bit, and has RS alone as a candidate. It is exact over the search space: a design is
//! dropped only when it is shown to need more SNR than one that costs no more.
//!
//! It puts its questions to the same branch and bound as the search. `candidates` knows which designs that can rank
//! on the user's own link.

mod answer;
mod budget;
mod candidates;
mod eased;
mod goal;
mod picks;
mod rivals;
mod shipped;
mod short_list;
#[cfg(test)]
mod tests;
mod unresolved;
mod words;

pub use answer::{Choice, Named, Role};
pub use budget::Budget;
pub use candidates::Sources;
pub use picks::choose;
pub use rivals::{Rival, Rivals, rivals};
