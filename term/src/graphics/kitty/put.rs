//! Showing an image.

use rushlight_base::{Scale, Size};

use super::command::ViewKeys;
use super::{Command, INVALID, Image, Images, NO_IMAGE, Refusal, reply};
use crate::graphics::Placer;
use crate::graphics::placer::Beneath;
use crate::pictures::{Anchor, MAX_ANCHOR_DEPTH, MAX_PLACEMENT_CELLS, Name, Placements};
use crate::{Layout, Placement, Region};

/// Stands in for the size of a file. No picture is larger.
const LARGEST: Size = Size::new(1 << 20, 1 << 20);

impl Images {
    pub(super) fn put_stored_image(&mut self, placer: &mut Placer<'_>, mut command: Command) {
        command.id = self.id_for(&command).unwrap_or(0);
        let outcome = match self.by_id.get(&command.id) {
            Some(image) => put_image(placer, &command, image),
            None => Err(NO_IMAGE),
        };
        reply(placer, &command, outcome);
    }
}

pub(super) fn put_image(
    placer: &mut Placer<'_>,
    command: &Command,
    image: &Image,
) -> Result<(), Refusal> {
    if command.view.parent.0 != 0 {
        check_parent(&placer.laid.placements, command)?;
    }
    let (frame, layout) = match image.size {
        Some(size) => {
            let crop = crop(command, size).ok_or((INVALID, "The part lies outside the image"))?;
            let (frame, target) = fit(placer, command, crop.size);
            (frame, Layout::Exact { crop: (crop.size != size).then_some(crop), target })
        }
        None => lay_out_unseen(placer, command),
    };
    let placement = placer.placement(image.animation.picture().clone(), frame, layout);
    let beneath = if image.opaque { Beneath::Replaced } else { Beneath::Kept };
    put(placer, command, placement, beneath);
    Ok(())
}

/// For a file whose size the sender has not stated, and must not learn.
fn lay_out_unseen(placer: &Placer<'_>, command: &Command) -> (Size, Layout) {
    let (width, height) = asked_size(placer, command);
    let has_part = command.view.part.0 > 0 && command.view.part.1 > 0;
    let is_stretched = width.is_some() && height.is_some() && command.view.is_virtual == 0;
    if let Some(crop) = crop(command, LARGEST).filter(|_| has_part || is_stretched) {
        let (frame, target) = fit(placer, command, crop.size);
        return (frame, Layout::Exact { crop: Some(crop), target });
    }
    // With no side given, it gets the rest of the line and half of the screen's height.
    let cell = placer.screen.size().cell;
    let frame = Size::new(
        width.unwrap_or(placer.width_left()),
        height.unwrap_or((placer.screen.size().rows as u32).div_ceil(2) * cell.1),
    );
    (frame, if width.or(height).is_some() { Layout::Fit } else { Layout::Center })
}

pub(super) fn put_placeholder(placer: &mut Placer<'_>, command: &Command, reason: &str) {
    let size = asked_size(placer, command);
    let placement = placer.placeholder(reason, size);
    put(placer, command, placement, Beneath::Replaced);
}

fn put(placer: &mut Placer<'_>, command: &Command, placement: Placement, beneath: Beneath) {
    let placement = Placement { z: command.view.z, ..placement };
    let name = Name {
        image: command.id,
        is_virtual: command.view.is_virtual != 0,
        placement: if command.id == 0 { 0 } else { command.placement },
    };
    if name.placement != 0 || name.is_virtual {
        let old = placer.laid.placements.find(name);
        if let Some(old) = old.filter(|&old| placer.laid.placements.name(old) == Some(name)) {
            placer.laid.placements.remove(old);
        }
    }
    if name.is_virtual {
        if name.image != 0 {
            placer.add_placement(placement, Some(name), 0);
        }
        return;
    }
    let ViewKeys { parent, distance: offset, keep_cursor, .. } = command.view;
    if parent.0 != 0 && placer.laid.placements.find_parent(parent).is_some() {
        let key = placer.add_placement(placement, Some(name), 0);
        return placer.laid.placements.anchor(key, Anchor { parent, offset });
    }
    placer.lay_at_cursor(placement, Some(name), beneath, keep_cursor == 0);
}

fn asked_size(placer: &Placer<'_>, command: &Command) -> (Option<u32>, Option<u32>) {
    let pixels = |cells: u32, cell| (cells > 0).then_some(cells.min(MAX_PLACEMENT_CELLS) * cell);
    let cell = placer.screen.size().cell;
    (pixels(command.view.cells.0, cell.0), pixels(command.view.cells.1, cell.1))
}

/// The pixels that the cells must cover, and where among them a picture of `size` goes.
fn fit(placer: &Placer<'_>, command: &Command, size: Size) -> (Size, Region) {
    let (cell, asked) = (placer.screen.size().cell, asked_size(placer, command));
    let x = command.view.offset.0.min(cell.0 - 1);
    let y = command.view.offset.1.min(cell.1 - 1);
    let in_proportion = |length: u32, wanted: u32, given: u32| {
        let exact = f64::from(length) * f64::from(wanted) / f64::from(given);
        exact.round().clamp(1.0, f64::from(1 << 20)) as u32
    };
    let shown = match (asked.0.map(|width| width - x), asked.1.map(|height| height - y)) {
        (Some(width), Some(height)) => Size::new(width, height),
        (Some(width), None) => Size::new(width, in_proportion(width, size.height, size.width)),
        (None, Some(height)) => Size::new(in_proportion(height, size.width, size.height), height),
        (None, None) => size,
    };
    let frame = Size::new(x + shown.width, y + shown.height);
    match asked {
        (Some(_), Some(_)) if command.view.is_virtual != 0 => {
            (frame, Region::centered(Scale::Fit(frame).apply(size), frame))
        }
        _ => (frame, Region { x, y, size: shown }),
    }
}

fn check_parent(placements: &Placements, command: &Command) -> Result<(), Refusal> {
    if command.view.is_virtual != 0 {
        return Err((INVALID, "A virtual placement cannot have a parent"));
    }
    let parent =
        placements.find_parent(command.view.parent).ok_or(("ENOPARENT", "No such parent"))?;
    let chain: Vec<u32> =
        [parent].into_iter().chain(placements.ancestors(parent).map(|(key, _)| key)).collect();
    let own = Name { image: command.id, is_virtual: false, placement: command.placement };
    if command.placement != 0 && chain.iter().any(|&key| placements.name(key) == Some(own)) {
        return Err(("ECYCLE", "The placement would be its own ancestor"));
    }
    if chain.len() > MAX_ANCHOR_DEPTH {
        return Err(("ETOODEEP", "Too many ancestors"));
    }
    Ok(())
}

fn crop(command: &Command, image: Size) -> Option<Region> {
    let length = |start: u32, asked: u32, whole: u32| {
        let rest = whole.checked_sub(start).filter(|&rest| rest > 0)?;
        Some(if asked == 0 { rest } else { asked.min(rest) })
    };
    let ViewKeys { x, y, part: (width, height), .. } = command.view;
    let size = Size::new(length(x, width, image.width)?, length(y, height, image.height)?);
    Some(Region { x, y, size })
}
