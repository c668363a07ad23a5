//! `choose`: the best designs within a budget.
