//! Branch and bound over the designs that tables or exact formulas describe. [`search`](crate::search) and
//! [`choose`](crate::choose) are questions to it.
//!
//! A question is an [`Objective`] over a [`Space`]. For each inner code, the region of all T, N and M is halved
//! until a lower bound on its CER shows that all of it loses to an incumbent, or until it is one design, which is
//! solved. So no design is lost.

mod bound;
mod branch;
mod incumbents;
mod losses;
mod objective;
mod run;
mod space;

pub(crate) use self::{
    incumbents::Incumbents,
    losses::Losses,
    objective::{Objective, Price, Score, Solution},
    run::Run,
    space::{InnerShape, Modulations, Space},
};
use crate::{Error, design::InnerCode, weights::Table};

/// Where a search gets its tables.
pub type Tables<'a> = &'a (dyn Fn(&InnerCode) -> Result<Table, Error> + Sync);
