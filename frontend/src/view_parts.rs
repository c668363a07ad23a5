//! The parts that views are made of.

pub mod beaten_by;
pub mod conditions;
pub mod design;
pub mod error_rates;
pub mod front;
pub mod key_figures;
pub mod overlay;
pub mod pins;
pub mod simulated;
