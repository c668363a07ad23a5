//! Charts: describe one as a [`Plot`], show it with [`Chart`].
//!
//! One renderer draws the screen, the SVG and the PNG, so an export shows what the user saw.

mod annotations;
mod backend;
mod canvas;
mod cursor;
mod draw;
mod export;
mod frame;
mod gestures;
mod handle;
mod ink;
mod label;
mod legend;
mod marker;
mod picture;
mod placing;
mod plot;
mod rect;
mod series;
mod slide;
mod slide_editor;
mod span;
mod view;
mod wording;

pub use frame::Zoom;
pub use ink::Ink;
pub use legend::{Hidden, Swatch};
pub use marker::Marker;
pub use plot::{Axis, Notice, Plot, Rule};
pub use series::{Bound, Point, Series, Stroke};
pub use view::{Chart, Zooms};
pub use wording::{Caption, NameBox, Notes, Wording, Wordings, known_name};
