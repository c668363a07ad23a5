//! Branch and bound over the designs that tables or exact formulas describe. Both [`search`](crate::search) and
//! [`choose`](crate::choose) use it.
//!
//! It optimises an [`Objective`] over a [`Space`]. For each inner code, the region of all T, N and M is halved until a
//! lower bound on its CER shows that an incumbent (a best design so far) beats all of it, or until it is a single
//! design, whose required SNR is then solved for. So no optimal design is missed.

mod bound;
mod branch;
mod incumbents;
mod link_errors;
mod objective;
mod run;
mod space;

pub(crate) use self::{
    incumbents::Incumbents,
    link_errors::LinkErrorCache,
    objective::{Objective, Price, Score, Solution},
    run::Optimiser,
    space::{InnerShape, Modulations, Space},
};
use crate::{Error, design::InnerCode, weights::Table};

/// A function that returns the error-weight table of an inner code.
pub type Tables<'a> = &'a (dyn Fn(&InnerCode) -> Result<Table, Error> + Sync);
