//! How a display's pixels are made up, for drawing text with them.

/// The order of the red, green and blue stripes within a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subpixels {
    /// There are no stripes, or they are not to be used.
    None,
    /// From left to right.
    Rgb,
    Bgr,
    /// From top to bottom.
    Vrgb,
    Vbgr,
}

/// What is known of the panel that shows a window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PanelLayout {
    /// In the panel's own directions, if it has said.
    pub subpixels: Option<Subpixels>,
    /// How many quarter turns against the clock the picture is given on its way to the panel.
    pub turns: u8,
    /// The picture is mirrored from left to right before it is turned.
    pub is_mirrored: bool,
    /// 1, 2 or 4 if the panel has only so many bits of grey, and otherwise 0.
    pub grey_bits: u8,
}

impl PanelLayout {
    /// The order within the picture of stripes that the panel has in this `order`.
    pub fn in_picture(self, order: Subpixels) -> Subpixels {
        const ROUND: [Subpixels; 4] =
            [Subpixels::Rgb, Subpixels::Vrgb, Subpixels::Bgr, Subpixels::Vbgr];
        let Some(place) = ROUND.iter().position(|&it| it == order) else { return order };
        match ROUND[(place + usize::from(self.turns)) % 4] {
            Subpixels::Rgb if self.is_mirrored => Subpixels::Bgr,
            Subpixels::Bgr if self.is_mirrored => Subpixels::Rgb,
            turned => turned,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Subpixels::*;
    use super::*;

    #[test]
    fn stripes_turn_with_the_panel() {
        let seen = |turns, is_mirrored| {
            PanelLayout { subpixels: Option::None, turns, is_mirrored, grey_bits: 0 }
                .in_picture(Rgb)
        };
        assert_eq!([0, 1, 2, 3].map(|turns| seen(turns, false)), [Rgb, Vrgb, Bgr, Vbgr]);
        assert_eq!([0, 1, 2, 3].map(|turns| seen(turns, true)), [Bgr, Vrgb, Rgb, Vbgr]);
    }
}
