//! Between the upright surface that is drawn on and the panel that shows it turned.

use crate::{Rect, Rotation, Size};

const BY_QUARTERS: [Rotation; 4] =
    [Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters];

impl Rotation {
    pub(super) fn then(self, other: Self) -> Self {
        BY_QUARTERS[(self as usize + other as usize) % 4]
    }

    pub(super) fn reversed(self) -> Self {
        BY_QUARTERS[(4 - self as usize) % 4]
    }

    /// The panel's size from the surface's, or the other way round.
    pub(super) fn turn_size(self, size: Size) -> Size {
        match self {
            Self::None | Self::Half => size,
            Self::Quarter | Self::ThreeQuarters => Size::new(size.height, size.width),
        }
    }

    /// Where `rect`, which lies within `surface`, is on the panel.
    pub(super) fn rect_on_panel(self, rect: Rect, surface: Size) -> Rect {
        let from_right = surface.width - rect.right();
        let from_bottom = surface.height - rect.bottom();
        match self {
            Self::None => rect,
            Self::Quarter => Rect::new(from_bottom, rect.x, rect.height, rect.width),
            Self::Half => Rect::new(from_right, from_bottom, rect.width, rect.height),
            Self::ThreeQuarters => Rect::new(rect.y, from_right, rect.height, rect.width),
        }
    }

    /// Where a place on the panel is on the surface, both as fractions of the sides.
    pub(super) fn place_on_surface(self, x: f64, y: f64) -> (f64, f64) {
        match self {
            Self::None => (x, y),
            Self::Quarter => (y, 1.0 - x),
            Self::Half => (1.0 - x, 1.0 - y),
            Self::ThreeQuarters => (1.0 - y, x),
        }
    }
}
