//! Which design fits a budget.
