//! Axis-aligned rectangles in pixels.

use super::frame::Pixel;

/// The edges of a rectangle. y grows downwards, so `top` is less than `bottom`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Rect {
    /// The rectangle of this width and height around `centre`.
    pub fn around((x, y): Pixel, (width, height): (f64, f64)) -> Self {
        Self {
            left: x - width / 2.0,
            right: x + width / 2.0,
            top: y - height / 2.0,
            bottom: y + height / 2.0,
        }
    }

    /// Its middle.
    pub fn centre(&self) -> Pixel {
        (f64::midpoint(self.left, self.right), f64::midpoint(self.top, self.bottom))
    }

    /// Its pixel that is nearest to this one.
    pub fn nearest(&self, (x, y): Pixel) -> Pixel {
        (x.clamp(self.left, self.right), y.clamp(self.top, self.bottom))
    }

    /// Whether the two share any area.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    /// The same rectangle, moved as little as it takes to lie in `outer`.
    pub fn moved_into(&self, outer: &Self) -> Self {
        let dx = (outer.right - self.right).min(0.0).max(outer.left - self.left);
        let dy = (outer.bottom - self.bottom).min(0.0).max(outer.top - self.top);
        Self { left: self.left + dx, right: self.right + dx, top: self.top + dy, bottom: self.bottom + dy }
    }

    /// The part of a segment that lies inside, by Liang and Barsky's method.
    pub fn clip(&self, from: Pixel, to: Pixel) -> Option<(Pixel, Pixel)> {
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        if !(dx.is_finite() && dy.is_finite()) {
            return None;
        }
        let (mut enter, mut leave) = (0.0f64, 1.0f64);
        let edges = [
            (-dx, from.0 - self.left),
            (dx, self.right - from.0),
            (-dy, from.1 - self.top),
            (dy, self.bottom - from.1),
        ];
        for (outward, room) in edges {
            if outward > 0.0 {
                leave = leave.min(room / outward);
            } else if outward < 0.0 {
                enter = enter.max(room / outward);
            } else if room < -0.01 {
                return None;
            }
        }
        let at = |share: f64| if share == 1.0 { to } else { (from.0 + share * dx, from.1 + share * dy) };
        (enter < leave).then(|| (at(enter), at(leave)))
    }
}
