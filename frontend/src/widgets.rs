//! Controls and tables that know nothing about codes.

mod choice;
mod field;
mod menu;
mod table;
mod term;
mod toast;

pub use choice::{Segments, Select, Slider};
pub use field::{Field, Stepper};
pub use menu::Menu;
pub use table::{Sorts, TableCard};
pub use term::{Label, Term};
pub use toast::Toast;
