//! Where sixel pictures go, and XTSMGRAPHICS.

use std::rc::Rc;

use rushlight_base::Size;

use super::placer::{Beneath, Placer};
use crate::parser::Params;
use crate::pictures::{MAX_PLACEMENT_CELLS, MAX_SIXEL_SIDE, SIXEL_COLORS, Sixel, SixelDecoder};
use crate::{Layout, Material, Modes, Region};

/// The limits on the width and area of a sixel picture. A larger display raises both.
const WIDTH: u32 = 2048;
const PIXELS: u32 = 16 << 20;

impl Placer<'_> {
    fn sixel_limit(&self) -> Size {
        let area = self.screen.size.text_area();
        let display = self.screen.size.display;
        let width = WIDTH.max(area.0).max(display.0).min(MAX_SIXEL_SIDE);
        Size::new(width, (PIXELS / width).max(area.1).max(display.1).min(MAX_SIXEL_SIDE))
    }

    pub(crate) fn start_sixel(&self, params: &Params) -> SixelDecoder {
        let stretch = match params.get(0) {
            2 => 5,
            3 | 4 => 3,
            0..=6 => 2,
            _ => 1,
        };
        SixelDecoder::new(self.sixel_limit(), stretch, params.get(1) == 1)
    }

    pub(crate) fn show_sixel(&mut self, sixel: Sixel) {
        let Sixel { picture, extent, last_band, band_height, transparent } = sixel;
        if extent.width == 0 || extent.height == 0 {
            return;
        }
        let beneath = match transparent {
            false => Beneath::Erased,
            true if picture.is_opaque() => Beneath::Replaced,
            true => Beneath::Kept,
        };
        let layout = Layout::Exact { crop: None, target: Region::at_corner(picture.size) };
        let picture = self.new_picture(Material::Pixels(Rc::new(picture)));
        let placement = self.placement(picture, extent, layout);
        if self.screen.modes.contains(Modes::SIXEL_IN_CORNER) {
            let cursor = std::mem::take(&mut self.screen.cursor);
            self.lay(placement, None, beneath, false);
            self.screen.cursor = cursor;
            return;
        }
        let (columns, rows) = (placement.columns, placement.rows);
        self.lay(placement, None, beneath, true);
        self.go_to_band(rows, last_band, band_height);
        if self.screen.modes.contains(Modes::SIXEL_CURSOR_RIGHT) {
            self.pass_over(columns);
        } else {
            // The cursor stays within the picture, as on a VT340. img2sixel sends no line end after
            // that, so text that follows at once starts on the next row and spares the picture.
            self.screen.cursor.pending_wrap = true;
        }
    }

    /// A VT340 makes room for all of the last band, even an empty one, and leaves the cursor on the
    /// row of that band's top. We make no room for a band that starts on one of the picture's
    /// `rows`, or a picture that just fills the screen would scroll it. The cursor is on the last.
    fn go_to_band(&mut self, rows: u32, top: u32, height: u32) {
        let row_of = |y: u32| (y / self.screen.size.cell.1).min(MAX_PLACEMENT_CELLS - 1);
        let (first, last) = (row_of(top), row_of(top + height - 1).max(rows - 1));
        let needed = if first < rows { rows - 1 } else { last };
        for _ in rows - 1..needed {
            self.descend(true);
        }
        self.screen.move_up((needed - first) as usize);
    }

    /// XTSMGRAPHICS. Nothing can be set, so a request to set is answered with what holds.
    pub(crate) fn graphics_attribute(&mut self, params: &Params) {
        let item = params.get(0);
        let action = params.get(1);
        let most = self.sixel_limit();
        let area = self.screen.size.text_area();
        let answer = match (item, action) {
            (1, 1..=4) => format!("0;{SIXEL_COLORS}"),
            (2, 1..=3) => format!("0;{};{}", area.0.min(most.width), area.1.min(most.height)),
            (2, 4) => format!("0;{};{}", most.width, most.height),
            (1 | 2, _) => "2;0".into(),
            _ => "1;0".into(),
        };
        self.outbox.reply(format_args!("\x1b[?{item};{answer}S"));
    }
}
