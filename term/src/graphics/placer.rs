//! Laying pictures on the rows, whichever protocol brought them.

use rushlight_base::{Scale, Size, Source};

use super::{Awaited, Placer, Protocol};
use crate::grid::ErasedBy;
use crate::pictures::{MAX_PLACEMENT_CELLS, Name};
use crate::{Event, Layout, Material, PictureId, Placement, Slice};

/// The columns and rows of a placeholder for a picture whose size never became known.
const UNKNOWN_SIZE: (u32, u32) = (44, 3);

/// What becomes of the things that a picture is laid on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Beneath {
    Erased,
    Kept,
    /// Kept, but for earlier frames: pictures without an id of just the same place and shape.
    Replaced,
}

impl Placer<'_> {
    /// Covers as many cells as `size` pixels reach into.
    pub(super) fn placement(&self, picture: PictureId, size: Size, layout: Layout) -> Placement {
        let cell = self.screen.size().cell;
        let cells = |pixels: u32, cell| pixels.div_ceil(cell).clamp(1, MAX_PLACEMENT_CELLS);
        let columns = cells(size.width, cell.0);
        let rows = cells(size.height, cell.1);
        Placement { picture, columns, rows, cell, layout, z: 0, link: None }
    }

    /// The pixels from the cursor to the right edge of the screen.
    pub(super) fn width_left(&self) -> u32 {
        let size = self.screen.size();
        (size.columns - self.screen.cursor().column) as u32 * size.cell.0
    }

    /// Stands in for a picture that failed. Its size does not depend on the reason, since the
    /// stream could measure it.
    pub(super) fn placeholder(
        &mut self,
        reason: &str,
        size: (Option<u32>, Option<u32>),
    ) -> Placement {
        let cell = self.screen.size().cell;
        let size = Size::new(
            size.0.unwrap_or(self.width_left().min(UNKNOWN_SIZE.0 * cell.0)),
            size.1.unwrap_or(UNKNOWN_SIZE.1 * cell.1),
        );
        let picture = self.new_picture(Material::Missing(reason.into()));
        self.placement(picture, size, Layout::Stretch)
    }

    /// Hands `material` to the caller, and returns the id under which the caller keeps it.
    pub(super) fn new_picture(&mut self, material: Material) -> PictureId {
        let id = PictureId::new();
        let weight = material.weight();
        self.laid.placements.count_arrival(weight);
        let event = Event::Picture { id: id.clone(), material };
        if weight > 0 {
            // The caller must count these pixels against its memory before more arrive.
            self.outbox.request(event);
        } else {
            self.outbox.push(event);
        }
        id
    }

    pub(super) fn decode(&mut self, source: Source, scale: Scale, protocol: Protocol) {
        self.laid.awaited = Some(Awaited { source: source.clone(), scale, protocol });
        self.outbox.request(Event::Decode { source, scale });
    }

    pub(super) fn add_placement(
        &mut self,
        placement: Placement,
        name: Option<Name>,
        text_bytes: usize,
    ) -> u32 {
        if self.laid.placements.is_due_for_sweep() {
            self.laid.sweep(self.screen);
        }
        self.laid.placements.add(placement, name, text_bytes)
    }

    /// Lays it down, and then moves the cursor past it or puts the cursor back.
    pub(super) fn lay_at_cursor(
        &mut self,
        placement: Placement,
        name: Option<Name>,
        beneath: Beneath,
        moves_cursor: bool,
    ) {
        let (cursor, columns) = (self.screen.cursor(), placement.columns);
        self.lay(placement, name, beneath, moves_cursor);
        if moves_cursor { self.screen.pass_over(columns) } else { self.screen.put_cursor(cursor) }
    }

    /// Lays a placement down from the cursor, which ends on its last row. Without `scroll` it is
    /// cut off at the bottom of the screen.
    pub(super) fn lay(
        &mut self,
        placement: Placement,
        name: Option<Name>,
        beneath: Beneath,
        scroll: bool,
    ) {
        let width = placement.columns as u16;
        let rows = placement.rows as u16;
        let erased_by = if name.is_some() { ErasedBy::Nothing } else { ErasedBy::AnyChange };
        let key = self.add_placement(placement, name, 0);
        let column = self.screen.cursor().column as u16;
        let first = if scroll { self.screen.scroll_ahead_between_margins(rows) } else { 0 };
        for y in first..rows {
            if y > first && !self.screen.descend(scroll) {
                break;
            }
            self.lay_slice(Slice { key, column, width, offset: (0, y), erased_by }, beneath);
        }
    }

    /// On the cursor's row.
    pub(super) fn lay_slice(&mut self, slice: Slice, beneath: Beneath) {
        let blank = self.screen.blank();
        let placements = &self.laid.placements;
        let row = self.screen.cursor_row();
        if beneath == Beneath::Erased {
            row.erase(slice.columns().start..slice.columns().end.min(row.columns()), blank);
        }
        let shape = |key| placements.get(key).map(|placement| (placement.layout, placement.z));
        row.retain_slices(|old| {
            let is_earlier_frame = beneath == Beneath::Replaced
                && Slice { key: slice.key, ..*old } == slice
                && shape(old.key) == shape(slice.key)
                && placements.name(old.key).is_none_or(|name| name.image == 0);
            !is_earlier_frame && placements.get(old.key).is_some()
        });
        row.add_slice(slice);
    }
}
