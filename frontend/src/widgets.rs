//! Controls and tables that know nothing about codes.

mod choice;
mod draft;
mod field;
mod focus;
mod fold;
mod menu;
mod popup;
mod remarks;
mod table;
mod term;
mod toast;

pub use choice::{Segments, Select, Switch};
pub use draft::{Edits, Phase};
pub use field::{Field, Slider, Stepper};
pub use focus::keep_focus;
pub use fold::Fold;
pub use menu::Menu;
pub use popup::Popup;
pub use remarks::Remarks;
pub use table::{Sorts, TableCard};
pub use term::{Label, Term, explain_on_f1};
pub use toast::Toast;
