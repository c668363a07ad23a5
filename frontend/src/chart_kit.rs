//! Charts: describe one as a [`Plot`], show it with [`Chart`].
//!
//! One renderer draws the screen, the SVG and the PNG, so an export shows what the user saw.

mod canvas;
mod cursor;
mod draw;
mod export;
mod frame;
mod gestures;
mod ink;
mod legend;
mod marker;
mod picture;
mod plot;
mod slide;
mod span;
mod view;

pub use frame::Zoom;
pub use ink::Ink;
pub use legend::{Hidden, Swatch};
pub use marker::Marker;
pub use plot::{Axis, Plot, Point, Rule, Series, Stroke};
pub use view::{Chart, Zooms};
