//! Drawing what the store has: a picture, or a placeholder that says why there is none.

use rushlight_backends::{Rect, Size};
use rushlight_base::tr;
use rushlight_pictures::PictureState;

use super::{Theme, inset, wrap};
use crate::render::{Layer, Paint, Shape, Sprite, text_width};
use crate::term::Region;

pub fn rect_of(region: Region) -> Rect {
    Rect::new(region.x, region.y, region.size.width, region.size.height)
}

impl Theme {
    /// A picture goes in the middle of `frame`, and a placeholder fills it.
    pub fn draw_picture(&self, layer: &mut Layer, frame: Rect, state: PictureState) {
        match state {
            PictureState::Picture { picture, crop, size } => {
                let centered = Region::centered(size, Size::new(frame.width, frame.height));
                let target =
                    Rect { x: frame.x + centered.x, y: frame.y + centered.y, ..rect_of(centered) };
                let crop = rect_of(crop.unwrap_or(Region::at_corner(picture.size)));
                layer.shapes.push(Shape::Picture(Sprite { picture, crop, target }));
            }
            PictureState::Loading => {
                let faint = Paint { color: self.text, alpha: 12 };
                layer.fill(inset(frame, self.px(1), self.px(1)), self.radius(), faint);
            }
            PictureState::Failed(reason) => self.draw_placeholder(layer, frame, &reason, None),
            PictureState::Url(url) => {
                self.draw_placeholder(layer, frame, tr!("Click to fetch"), Some(&url))
            }
        }
    }

    fn draw_placeholder(&self, layer: &mut Layer, frame: Rect, message: &str, url: Option<&str>) {
        let panel = inset(frame, self.px(1), 0);
        layer.fill(panel, self.radius(), self.surface);
        layer.outline(panel, self.radius(), self.px(1), self.border);

        let (sign, color) = if url.is_some() { ("↓", self.accent) } else { ("!", self.warning) };
        let cells = self.cells_in(frame.width).saturating_sub(2);
        let rows = (frame.height / self.cell.height).max(1) as usize;
        let mut lines = match cells {
            ..6 => vec![(sign.to_owned(), color)],
            _ if url.is_some() => vec![(message.to_owned(), color)],
            _ if rows == 1 => vec![(message.to_owned(), self.text)],
            _ => wrap(message, cells).into_iter().map(|line| (line, self.text)).collect(),
        };
        lines.extend(url.filter(|_| cells >= 6).map(|url| (url.to_owned(), self.muted)));
        lines.truncate(rows);
        let top = frame.y + frame.height.saturating_sub(lines.len() as u32 * self.cell.height) / 2;
        for (index, (line, color)) in (0..).zip(lines) {
            let width = self.width_of(text_width(&line).min(cells.max(1)));
            let x = frame.x + frame.width.saturating_sub(width) / 2;
            let row = Rect::new(x, top + index * self.cell.height, width, self.cell.height);
            self.label(layer, row, &line, color);
        }
    }
}
