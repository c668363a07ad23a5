//! The parts that views are made of.

pub mod beaten_by;
pub mod channel;
pub mod conditions;
pub mod design;
pub mod error_rates;
pub mod front;
pub mod front_table;
pub mod key_figures;
pub mod link_group;
pub mod operating_point;
pub mod overlay;
pub mod pins;
pub mod ranked;
pub mod second_chart;
pub mod setting;
pub mod simulated;
pub mod view_link;
pub mod working;
