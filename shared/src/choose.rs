//! Which design fits a budget, and what beats a design outright.
//!
//! Unlike the [search](crate::search), which follows the paper, this ranks by required SNR, always
//! counts the pad bit, and has RS alone as a candidate. It is exact over the search space: a design is
//! dropped only when it is shown to need more SNR than one that costs no more.
//!
//! A question is one or more *races* (`race`) over a `space`. A `sweep` takes them through every inner
//! code, and a `descent` through the T, N and M of each, with the help of a `bound`. The `field` knows
//! which designs can be ranked on the user's own link.

mod answer;
mod bound;
mod budget;
mod descent;
mod eased;
mod field;
mod goal;
mod picks;
mod race;
mod rivals;
mod shipped;
mod short_list;
mod space;
mod sweep;
#[cfg(test)]
mod tests;
mod unresolved;
mod words;

pub use answer::{Choice, Named, Role};
pub use budget::Budget;
pub use field::Sources;
pub use picks::choose;
pub use rivals::{Rival, Rivals, rivals};
