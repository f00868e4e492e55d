//! Where sixel pictures go, and XTSMGRAPHICS.

use std::rc::Rc;

use rushlight_base::Size;

use super::Placer;
use super::placer::Beneath;
use crate::parser::Params;
use crate::pictures::{MAX_PLACEMENT_CELLS, MAX_SIXEL_SIDE, SIXEL_COLORS, Sixel, SixelDecoder};
use crate::screen::{Area, Cursor};
use crate::{Layout, Material, Modes, Region};

/// The limits on the width and area of a sixel picture. A larger display raises both.
const WIDTH: u32 = 2048;
const PIXELS: u32 = 16 << 20;

impl Placer<'_> {
    fn sixel_limit(&self) -> Size {
        let area = self.screen.size().text_area();
        let display = self.screen.size().display;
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
        if self.screen.has_mode(Modes::SIXEL_IN_CORNER) {
            let cursor = self.screen.cursor();
            self.screen.put_cursor(Cursor::default());
            self.lay_sixel(sixel, false);
            return self.screen.put_cursor(cursor);
        }
        let Sixel { is_for_dec, last_band, band_height, .. } = sixel;
        let room = self.screen.margins().rows.end.saturating_sub(self.screen.cursor().row) as u32;
        if is_for_dec && room == 0 {
            return;
        }
        let Some((columns, rows)) = self.lay_sixel(sixel, true) else { return };
        let row_of = |y: u32| (y / self.screen.size().cell.1).min(MAX_PLACEMENT_CELLS - 1);
        let (first, last) = (row_of(last_band), row_of(last_band + band_height - 1));
        // A VT340 makes room for all of the last band, even an empty one, and then for one more
        // pixel. Today's pictures get none for a band that starts within them, or one that just
        // fills the screen would scroll it.
        let needed = if is_for_dec && last >= room && last > first {
            row_of(last_band + band_height)
        } else if is_for_dec || first >= rows {
            last
        } else {
            first
        };
        self.go_to_row(rows - 1, needed, first);
        if self.screen.has_mode(Modes::SIXEL_CURSOR_RIGHT) {
            self.screen.pass_over(columns);
        } else {
            // The cursor stays within the picture, as on a VT340. img2sixel sends no line end after
            // that, so text that follows at once starts on the next row and spares the picture.
            self.screen.put_cursor(Cursor { pending_wrap: !is_for_dec, ..self.screen.cursor() });
        }
    }

    /// Returns the columns and rows that it takes, unless it is empty.
    fn lay_sixel(&mut self, sixel: Sixel, scroll: bool) -> Option<(u32, u32)> {
        if sixel.is_for_dec && !sixel.transparent && sixel.extent != Size::default() {
            self.erase_background(&sixel, scroll);
        }
        let Sixel { picture, extent, is_for_dec, transparent, .. } = sixel;
        if extent.area() == 0 {
            return None;
        }
        let beneath = if !transparent && !is_for_dec {
            Beneath::Erased
        } else if picture.is_opaque() {
            Beneath::Replaced
        } else {
            Beneath::Kept
        };
        let layout = Layout::Exact { crop: None, target: Region::at_corner(picture.size) };
        let picture = self.new_picture(Material::Pixels(Rc::new(picture)));
        let placement = self.placement(picture, extent, layout);
        let cells = (placement.columns, placement.rows);
        self.lay(placement, None, beneath, scroll);
        Some(cells)
    }

    /// A VT340 clears the declared area, from the first sixel down. Where a side was
    /// left out it goes on to the edge.
    fn erase_background(&mut self, sixel: &Sixel, within_margins: bool) {
        let declared = sixel.declared;
        let size = self.screen.size();
        let cursor = self.screen.cursor();
        let end = |start: usize, pixels: u32, cell: u32, edge: usize| match pixels {
            0 => edge,
            _ => edge.min(start + pixels.div_ceil(cell) as usize),
        };
        let edge = if within_margins { self.screen.margins().rows.end } else { size.rows };
        let top = cursor.row + (sixel.first_band / size.cell.1) as usize;
        self.screen.erase_beneath_picture(Area {
            rows: top..end(top, declared.height, size.cell.1, edge),
            columns: cursor.column..end(cursor.column, declared.width, size.cell.0, size.columns),
        });
    }

    /// Moves the cursor from one of a picture's rows `to` another, and scrolls so that the row
    /// `needed` is on the screen.
    fn go_to_row(&mut self, mut from: u32, needed: u32, to: u32) {
        while from < needed && self.screen.descend(true) {
            from += 1;
        }
        self.screen.move_up(from.saturating_sub(to) as usize);
    }

    /// XTSMGRAPHICS. Nothing can be set, so a request to set is answered with what holds.
    pub(crate) fn graphics_attribute(&mut self, params: &Params) {
        let item = params.get(0);
        let action = params.get(1);
        let most = self.sixel_limit();
        let area = self.screen.size().text_area();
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
