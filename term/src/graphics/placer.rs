//! Laying pictures on the rows, whichever protocol brought them.

use rushlight_base::{Scale, Size, Source};
use serde::{Deserialize, Serialize};

use super::{Laid, iterm, kitty};
use crate::grid::ErasedBy;
use crate::options::Options;
use crate::outbox::Outbox;
use crate::pictures::{MAX_PLACEMENT_CELLS, Name};
use crate::screen::Screen;
use crate::{Event, Layout, Material, PictureId, Placement, Slice};

/// The columns and rows of a placeholder for a picture whose size never became known.
const UNKNOWN_SIZE: (u32, u32) = (44, 3);

/// A picture that the caller has been asked to decode.
// Checkpoints hold this type as it is.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Awaited {
    pub(super) source: Source,
    pub(super) scale: Scale,
    pub(super) protocol: Protocol,
}

/// The protocol that brought a picture, and what its command says to do with it.
// Checkpoints hold this type as it is.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Protocol {
    Kitty(kitty::Command),
    Iterm(iterm::Arguments),
}

/// What becomes of the things that a picture is laid on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Beneath {
    Erased,
    Kept,
    /// Kept, but for earlier frames: pictures without an id of just the same place and shape.
    Replaced,
}

/// All that it takes to put a picture on the screen, borrowed for one command.
pub(crate) struct Placer<'a> {
    pub(super) laid: &'a mut Laid,
    pub(super) screen: &'a mut Screen,
    pub(super) outbox: &'a mut Outbox,
    pub(super) options: &'a Options,
}

impl Placer<'_> {
    /// Covers as many cells as `size` pixels reach into.
    pub(super) fn placement(&self, picture: PictureId, size: Size, layout: Layout) -> Placement {
        let cell = self.screen.size.cell;
        let cells = |pixels: u32, cell| pixels.div_ceil(cell).clamp(1, MAX_PLACEMENT_CELLS);
        let columns = cells(size.width, cell.0);
        let rows = cells(size.height, cell.1);
        Placement { picture, columns, rows, cell, layout, z: 0, link: None }
    }

    /// Stands in for a picture that failed. Its size does not depend on the reason, since the stream could measure it.
    pub(super) fn placeholder(
        &mut self,
        reason: &str,
        size: (Option<u32>, Option<u32>),
    ) -> Placement {
        let cell = self.screen.size.cell;
        let room = (self.screen.size.columns - self.screen.cursor.column) as u32;
        let size = Size::new(
            size.0.unwrap_or(UNKNOWN_SIZE.0.min(room) * cell.0),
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
        let column = self.screen.cursor.column as u16;
        let first = if scroll { self.scroll_ahead_between_margins(rows) } else { 0 };
        for y in first..rows {
            if y > first && !self.descend(scroll) {
                break;
            }
            self.lay_slice(Slice { key, column, width, offset: (0, y), erased_by }, beneath);
        }
    }

    /// Between side margins each scroll copies cells and keeps none, so all the room for a picture
    /// is made at once. Returns how many of its `rows` have then left at the top.
    fn scroll_ahead_between_margins(&mut self, rows: u16) -> u16 {
        let lacking = (self.screen.cursor.row + usize::from(rows))
            .saturating_sub(self.screen.margins.rows.end);
        if lacking == 0 || !self.screen.has_side_margins() || !self.screen.cursor_within_margins() {
            return 0;
        }
        self.screen.scroll_up(lacking);
        let risen = lacking.min(self.screen.cursor.row - self.screen.margins.rows.start);
        self.screen.cursor.row -= risen;
        self.screen.cursor.pending_wrap = false;
        (lacking - risen) as u16
    }

    pub(super) fn descend(&mut self, scroll: bool) -> bool {
        if scroll && self.screen.cursor.row + 1 == self.screen.margins.rows.end {
            self.screen.index();
            return self.screen.cursor_within_margins();
        }
        let has_room = self.screen.cursor.row + 1 < self.screen.size.rows;
        self.screen.cursor.row += usize::from(has_room);
        has_room
    }

    /// On the cursor's row.
    pub(super) fn lay_slice(&mut self, slice: Slice, beneath: Beneath) {
        let blank = self.screen.blank();
        let placements = &self.laid.placements;
        let row = &mut self.screen.buffer.grid[self.screen.cursor.row];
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

    /// Moves the cursor right as printing that many cells would, but not to the next row.
    pub(super) fn pass_over(&mut self, columns: u32) {
        let end = self.screen.right_limit();
        self.screen.advance_to(self.screen.cursor.column + columns as usize, end);
    }
}
