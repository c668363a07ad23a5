//! What the pointer and the keyboard do to a chart.

use fec_model::design::Design;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::Plot;
use super::cursor::Cursor;
use super::frame::{Frame, Pixel, Zoom};

/// A drag shorter than this, in pixels, is a click.
const LEAST_DRAG: f64 = 8.0;
/// How much of the view one step of zooming in keeps.
pub const ZOOM_STEP: f64 = 0.6;

/// The state of one chart that input changes.
#[derive(Clone, Copy)]
pub struct Gestures {
    pub plot: Memo<Plot>,
    pub frame: Memo<Frame>,
    pub cursor: RwSignal<Option<Cursor>>,
    /// The corners of the box being dragged.
    pub drag: RwSignal<Option<(Pixel, Pixel)>>,
    pub set_zoom: Callback<Option<Zoom>>,
    pub on_pick: Option<Callback<Design>>,
}

fn position(event: &MouseEvent) -> Pixel {
    (f64::from(event.offset_x()), f64::from(event.offset_y()))
}

impl Gestures {
    /// Starts a drag. A touch only reads a point, so that the page still scrolls.
    pub fn press(self, event: &PointerEvent) {
        let at = position(event);
        self.point_at(at);
        if event.button() == 0 && event.pointer_type() != "touch" {
            self.drag.set(Some((at, at)));
            // If the capture fails, the drag just ends at the chart's edge.
            let _ = event_target::<Element>(event).set_pointer_capture(event.pointer_id());
        }
    }

    /// Grows the drag, or else reads the nearest point.
    pub fn hover(self, event: &PointerEvent) {
        match self.drag.get_untracked() {
            Some((start, _)) => self.drag.set(Some((start, position(event)))),
            None => self.point_at(position(event)),
        }
    }

    /// Ends a drag by zooming to its box, or a click by picking its design.
    pub fn release(self, event: &PointerEvent) {
        let frame = self.frame.get_untracked();
        let drag = self.drag.try_update(Option::take).flatten();
        match drag.map(|(start, end)| (frame.clamp(start), frame.clamp(end))) {
            Some((start, end)) if (start.0 - end.0).abs().min((start.1 - end.1).abs()) >= LEAST_DRAG => {
                self.show(frame.zoom_to(start, end));
            }
            Some((start, end)) if (start.0 - end.0).hypot(start.1 - end.1) >= LEAST_DRAG => {}
            _ if event.button() == 0 => self.pick(),
            _ => {}
        }
    }

    /// Zooms on Ctrl + wheel, which is also what a touchpad's pinch sends.
    pub fn wheel(self, event: &WheelEvent) {
        if event.ctrl_key() || event.meta_key() {
            event.prevent_default();
            let factor = (event.delta_y().clamp(-30.0, 30.0) / 100.0).exp();
            self.show(self.frame.get_untracked().zoom_by(factor, position(event)));
        }
    }

    /// Handles a key: the arrows move between points, Enter picks, + and - zoom, and 0 resets.
    pub fn key(self, event: &KeyboardEvent) {
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        match event.key().as_str() {
            "ArrowRight" => self.move_cursor(Cursor::along, true),
            "ArrowLeft" => self.move_cursor(Cursor::along, false),
            "ArrowDown" => self.move_cursor(Cursor::across, true),
            "ArrowUp" => self.move_cursor(Cursor::across, false),
            "Enter" | " " => self.pick(),
            "+" | "=" => self.zoom_by(ZOOM_STEP),
            "-" => self.zoom_by(1.0 / ZOOM_STEP),
            "0" => self.set_zoom.run(None),
            "Escape" => self.cursor.set(None),
            _ => return,
        }
        event.prevent_default();
    }

    /// Shows `factor` times as much, around the point being read or else the middle.
    pub fn zoom_by(self, factor: f64) {
        let (frame, plot) = (self.frame.get_untracked(), self.plot.read_untracked());
        let read = self.cursor.get_untracked().and_then(|cursor| frame.place(cursor.datum(&plot)?));
        drop(plot);
        self.show(frame.zoom_by(factor, read.unwrap_or(frame.centre())));
    }

    fn show(self, zoom: Option<Zoom>) {
        if zoom.is_some() {
            self.set_zoom.run(zoom);
        }
    }

    fn point_at(self, at: Pixel) {
        let near = Cursor::near(&self.plot.read_untracked(), &self.frame.get_untracked(), at);
        if near != self.cursor.get_untracked() {
            self.cursor.set(near);
        }
    }

    fn move_cursor(self, step: fn(Cursor, &Plot, &Frame, bool) -> Option<Cursor>, forwards: bool) {
        let (frame, plot) = (self.frame.get_untracked(), self.plot.read_untracked());
        let here = self
            .cursor
            .get_untracked()
            .filter(|cursor| cursor.datum(&plot).and_then(|point| frame.place(point)).is_some());
        self.cursor.set(match here {
            Some(cursor) => step(cursor, &plot, &frame, forwards).or(here),
            None => Cursor::first(&plot, &frame),
        });
    }

    fn pick(self) {
        let design =
            self.cursor.get_untracked().and_then(|cursor| cursor.datum(&self.plot.read_untracked())?.design);
        if let (Some(design), Some(on_pick)) = (design, self.on_pick) {
            on_pick.run(design);
        }
    }
}
