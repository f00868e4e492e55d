//! The pictures among a pane's text.

use std::collections::HashMap;
use std::rc::Rc;

use rushlight_backends::{Rect, Size};
use rushlight_media::{Kind, Scale};
use rushlight_pictures::{PictureState, Play, Wanted};

use crate::render::{Layer, Tile};
use crate::term::{Layout, Material, Placement, Slice, Terminal};
use crate::ui::frame::Frame;
use crate::ui::paint::rect_of;
use crate::ui::view::View;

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

/// For each row of the view; empty if there are no pictures.
pub fn tiles(view: &View, terminal: &Terminal, frame: &mut Frame) -> Vec<Vec<Tile>> {
    if !terminal.has_pictures() {
        return Vec::new();
    }
    let mut drawings = HashMap::new();
    let tiles_of = |pictures: Vec<(Slice, &Placement)>| {
        let tiles = pictures.into_iter().map(|(slice, placement)| {
            let drawing = drawings
                .entry(std::ptr::from_ref(placement))
                .or_insert_with(|| Rc::new(drawing(view, placement, terminal.size().cell, frame)));
            let columns = slice.columns();
            let offset = slice.offset();
            Tile { columns, drawing: Rc::clone(drawing), offset, z: placement.z }
        });
        tiles.collect()
    };
    terminal.pictures_in_view().into_iter().map(tiles_of).collect()
}

fn drawing(view: &View, placement: &Placement, cell: (u32, u32), frame: &mut Frame) -> Layer {
    let block = Rect::new(0, 0, placement.columns * cell.0, placement.rows * cell.1);
    let (area, crop) = match placement.layout {
        Layout::Exact { mut crop, target } => {
            if let Some(Material::Pixels(picture)) = view.store().material(&placement.picture) {
                crop = crop.map(|crop| crop.within(picture.size));
            }
            (rescaled(rect_of(target), placement.cell, cell), crop)
        }
        _ => (block, None),
    };
    let size = Size::new(area.width, area.height);
    let info = view.store().info(&placement.picture);
    let scale = match (placement.layout, info.map(|info| info.size)) {
        // Its block is a strip for the controls, whatever the shape of its cover.
        _ if info.is_some_and(|info| info.kind == Kind::Music) => Scale::Fit(size),
        (Layout::Stretch | Layout::Exact { .. }, _) => Scale::Stretch(size),
        (Layout::Fit, _) => Scale::Fit(size),
        (Layout::Fill, _) => Scale::Fill(size),
        (Layout::Center, Some(Size { width: width @ 1.., height })) if cell != placement.cell => {
            let grown = rescaled(Rect::new(0, 0, width, height), placement.cell, cell);
            Scale::Fit(Size::new(grown.width.min(size.width), grown.height.min(size.height)))
        }
        (Layout::Center, _) => Scale::Shrink(size),
    };
    let play = Some(Play { looping: false, muted: view.mutes_output() });
    let state = frame.picture(view.store(), &placement.picture, Wanted { scale, crop, play });
    let area = if matches!(state, PictureState::Picture { .. }) { area } else { block };
    let mut drawing = Layer::new(block);
    view.theme().draw_picture(&mut drawing, area, state);
    drawing
}
