//! The pictures among a pane's text.

use std::collections::HashMap;
use std::rc::Rc;

use rushlight_backends::Rect;
use rushlight_media::{Kind, Scale, Size};

use super::draw::rect_of;
use crate::media::{PictureState, Play, Store, Want};
use crate::render::{Layer, Tile};
use crate::term::{Layout, Material, Original, Placement, Row, Terminal};
use crate::ui::Workspace;

/// [`Store::look`] or [`Store::peek`].
type Ask = fn(&Store, &Rc<Original>, Want) -> PictureState;

/// A rectangle from when the picture was placed, in cells of today's size.
fn rescaled(rect: Rect, then: (u32, u32), now: (u32, u32)) -> Rect {
    let scale = |at: u32, then: u32, now: u32| {
        (u64::from(at) * u64::from(now)).div_ceil(then.into()) as u32
    };
    let x = scale(rect.x, then.0, now.0);
    let y = scale(rect.y, then.1, now.1);
    let right = scale(rect.right(), then.0, now.0);
    let bottom = scale(rect.bottom(), then.1, now.1);
    Rect::new(x, y, (right - x).max(1), (bottom - y).max(1))
}

impl Workspace {
    /// For each row of the view; empty if there are no pictures.
    pub(in crate::ui) fn tiles(&self, terminal: &Terminal, ask: Ask) -> Vec<Vec<Tile>> {
        if !terminal.has_pictures() {
            return Vec::new();
        }
        let mut scratch = Row::default();
        let mut drawings = HashMap::new();
        let tiles_of = |line| {
            let pictures = terminal.pictures_on(terminal.row(line, &mut scratch));
            let tiles = pictures.into_iter().map(|(slice, placement)| {
                let drawing = drawings
                    .entry(std::ptr::from_ref(placement))
                    .or_insert_with(|| Rc::new(self.drawing(placement, terminal.size().cell, ask)));
                let columns = slice.columns();
                let offset = slice.offset();
                Tile { columns, drawing: Rc::clone(drawing), offset, z: placement.z }
            });
            tiles.collect()
        };
        terminal.view().map(tiles_of).collect()
    }

    fn drawing(&self, placement: &Placement, cell: (u32, u32), ask: Ask) -> Layer {
        let block = Rect::new(0, 0, placement.columns * cell.0, placement.rows * cell.1);
        let (frame, crop) = match placement.layout {
            Layout::Exact { mut crop, target } => {
                if let Material::Pixels(picture) = &*placement.original.material() {
                    crop = crop.map(|crop| crop.within(picture.size));
                }
                (rescaled(rect_of(target), placement.cell, cell), crop)
            }
            _ => (block, None),
        };
        let size = Size::new(frame.width, frame.height);
        let info = self.store.info(&placement.original);
        let scale = match (placement.layout, info.map(|info| info.size)) {
            // Its block is a strip for the controls, whatever the shape of its cover.
            _ if info.is_some_and(|info| info.kind == Kind::Music) => Scale::Fit(size),
            (Layout::Stretch | Layout::Exact { .. }, _) => Scale::Stretch(size),
            (Layout::Fit, _) => Scale::Fit(size),
            (Layout::Fill, _) => Scale::Fill(size),
            (Layout::Center, Some(Size { width: width @ 1.., height }))
                if cell != placement.cell =>
            {
                let grown = rescaled(Rect::new(0, 0, width, height), placement.cell, cell);
                Scale::Fit(Size::new(grown.width.min(size.width), grown.height.min(size.height)))
            }
            (Layout::Center, _) => Scale::Shrink(size),
        };
        let play = Some(Play { looping: false, muted: self.mutes_output() });
        let sight = ask(&self.store, &placement.original, Want { scale, crop, play });
        let frame = if matches!(sight, PictureState::Picture { .. }) { frame } else { block };
        let mut drawing = Layer::new(block);
        self.theme.draw_sight(&mut drawing, frame, sight);
        drawing
    }
}
