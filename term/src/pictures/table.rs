//! The placements that slices refer to.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::ops::RangeInclusive;
use std::os::unix::ffi::OsStrExt;

use serde::{Deserialize, Serialize};
use serde_bytes::Bytes;

use super::{MAX_PLACEMENT_CELLS, PictureId, Placement};
use crate::checkpoint::{Restored, ensure, saved};
use crate::grid::History;

/// For the table alone, without pixels. Past it the oldest placements are forgotten.
pub const MAX_PLACEMENT_BYTES: usize = 16 << 20;
/// What an entry and its picture take beside their text.
const ENTRY_BYTES: usize = 384;
/// A sweep is due when pictures of this many bytes have arrived.
const SWEEP_WEIGHT: usize = 4 << 20;

/// How the kitty graphics protocol knows a placement. Either id may be 0, for none.
// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Name {
    pub(crate) image: u32,
    /// It lies on no row, and shows through Unicode placeholders.
    pub(crate) is_virtual: bool,
    pub(crate) placement: u32,
}

/// The longest chain of relative placements.
pub(crate) const MAX_ANCHOR_DEPTH: usize = 8;
const MAX_ANCHORS: usize = 256;

/// What ties a relative placement to its parent.
// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Anchor {
    /// The ids of an image and of its placement.
    pub(crate) parent: (u32, u32),
    /// In columns and rows.
    pub(crate) offset: (i32, i32),
}

struct Entry {
    placement: Placement,
    name: Option<Name>,
    /// The newest line of history that is known to show it.
    last_line: Option<u64>,
    cost: usize,
}

/// Keys count up from 1. A slice whose key is not here shows nothing.
#[derive(Default)]
pub(crate) struct Placements {
    entries: BTreeMap<u32, Entry>,
    names: BTreeSet<(Name, u32)>,
    anchors: BTreeMap<u32, Anchor>,
    newest_key: u32,
    bytes: usize,
    /// History before this line has been looked through.
    swept_to: u64,
    added_count: usize,
    added_weight: usize,
}

impl Placements {
    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(crate) fn get(&self, key: u32) -> Option<&Placement> {
        Some(&self.entries.get(&key)?.placement)
    }

    pub(crate) fn name(&self, key: u32) -> Option<Name> {
        self.entries.get(&key)?.name
    }

    /// A placement with a greater value is drawn over one with a lesser.
    pub(super) fn stacking(&self, key: u32) -> Option<(i32, u32, u32)> {
        let entry = self.entries.get(&key)?;
        // Pictures without an id go by age among themselves, over those with one.
        let image = entry.name.map_or(0, |name| name.image).wrapping_sub(1);
        Some((entry.placement.z, image, key))
    }

    /// The kitty placements of the images with these ids.
    pub(crate) fn of_images(
        &self,
        images: RangeInclusive<u32>,
    ) -> impl Iterator<Item = (Name, u32)> {
        let first = Name { image: *images.start(), is_virtual: false, placement: 0 };
        let from_first = self.names.range((first, 0)..).copied();
        from_first.take_while(move |(name, _)| images.contains(&name.image))
    }

    /// A `placement` id of 0 finds any.
    pub(crate) fn find(&self, wanted: Name) -> Option<u32> {
        let &(name, key) = self.names.range((wanted, 0)..).next()?;
        let placement = if wanted.placement == 0 { 0 } else { name.placement };
        (Name { placement, ..name } == wanted).then_some(key)
    }

    /// The placement that these ids of an image and a placement name, be it virtual or not.
    pub(crate) fn find_parent(&self, (image, placement): (u32, u32)) -> Option<u32> {
        [false, true]
            .into_iter()
            .find_map(|is_virtual| self.find(Name { image, is_virtual, placement }))
    }

    /// The parent of a relative placement, its parent and so on, each with the child's offset.
    pub(crate) fn ancestors(&self, mut key: u32) -> impl Iterator<Item = (u32, (i32, i32))> {
        let chain = std::iter::from_fn(move || {
            let anchor = self.anchors.get(&key)?;
            key = self.find_parent(anchor.parent)?;
            Some((key, anchor.offset))
        });
        chain.take(MAX_ANCHOR_DEPTH)
    }

    /// The relative placements.
    pub(crate) fn anchored(&self) -> impl Iterator<Item = (u32, &Placement)> {
        self.anchors.keys().filter_map(|&key| Some((key, self.get(key)?)))
    }

    /// Past the limit, the oldest relative placement goes.
    pub(crate) fn anchor(&mut self, key: u32, anchor: Anchor) {
        self.anchors.insert(key, anchor);
        if self.anchors.len() > MAX_ANCHORS
            && let Some(&oldest) = self.anchors.keys().next()
        {
            self.remove(oldest);
        }
    }

    /// Removes the relative placements whose parents have gone, and returns their images.
    pub(crate) fn remove_orphans(&mut self) -> Vec<u32> {
        let mut images = Vec::new();
        while let Some((&key, _)) =
            self.anchors.iter().find(|(_, it)| self.find_parent(it.parent).is_none())
        {
            images.extend(self.name(key).map(|name| name.image));
            self.anchors.remove(&key);
            self.remove(key);
        }
        images
    }

    /// Removes each placement of an image.
    pub(crate) fn remove_image(&mut self, image: u32) {
        for (_, key) in self.of_images(image..=image).collect::<Vec<_>>() {
            self.remove(key);
        }
    }

    /// Has each placement of an image show this frame.
    pub(crate) fn show_frame(&mut self, image: u32, picture: &PictureId) {
        for (_, key) in self.of_images(image..=image).collect::<Vec<_>>() {
            self.entries.entry(key).and_modify(|it| it.placement.picture = picture.clone());
        }
    }

    pub(crate) fn pictures(&self) -> impl Iterator<Item = &PictureId> {
        self.entries.values().map(|entry| &entry.placement.picture)
    }

    /// Counts a new picture towards the next sweep, since it may cover an older one as large.
    pub(crate) fn count_arrival(&mut self, weight: usize) {
        self.added_weight = self.added_weight.saturating_add(weight);
    }

    /// `text_bytes` is the length of the path or recipe that the placement keeps in use.
    pub(crate) fn add(
        &mut self,
        placement: Placement,
        name: Option<Name>,
        text_bytes: usize,
    ) -> u32 {
        if self.newest_key == u32::MAX {
            *self = Self::default();
        }
        self.newest_key += 1;
        let key = self.newest_key;
        let cost = ENTRY_BYTES + text_bytes + placement.link.as_ref().map_or(0, |link| link.len());
        self.added_count += 1;
        self.insert(key, Entry { placement, name, last_line: None, cost });
        while self.bytes > MAX_PLACEMENT_BYTES
            && let Some(&oldest) = self.entries.keys().next()
        {
            self.remove(oldest);
        }
        key
    }

    fn insert(&mut self, key: u32, entry: Entry) {
        self.bytes += entry.cost;
        self.names.extend(entry.name.map(|name| (name, key)));
        self.entries.insert(key, entry);
    }

    pub(crate) fn remove(&mut self, key: u32) {
        if let Some(entry) = self.entries.remove(&key) {
            self.bytes -= entry.cost;
            self.anchors.remove(&key);
            entry.name.map(|name| self.names.remove(&(name, key)));
        }
    }

    pub(crate) fn is_due_for_sweep(&self) -> bool {
        self.added_weight > SWEEP_WEIGHT || self.added_count > 64.max(self.entries.len() / 2)
    }

    /// Keeps the virtual placements, those `in_use`, and those that history shows.
    pub(crate) fn sweep(&mut self, in_use: &BTreeSet<u32>, history: &History) {
        for line in self.swept_to.max(history.first())..history.end() {
            for slice in history.slices(line) {
                self.entries.entry(slice.key).and_modify(|entry| entry.last_line = Some(line));
            }
        }
        self.swept_to = history.end();
        self.added_count = 0;
        self.added_weight = 0;
        let unused = self.entries.iter().filter(|(key, entry)| {
            entry.last_line.is_none_or(|line| line < history.first())
                && entry.name.is_none_or(|name| !name.is_virtual)
                && !self.anchors.contains_key(key)
                && !in_use.contains(key)
        });
        for key in unused.map(|(&key, _)| key).collect::<Vec<_>>() {
            self.remove(key);
        }
        self.remove_orphans();
    }

    /// For when the lines of history have been numbered anew.
    pub(crate) fn forget_lines(&mut self) {
        self.swept_to = 0;
        self.entries.values_mut().for_each(|entry| entry.last_line = None);
    }

    pub(crate) fn save(&self) -> saved::Placements<'_> {
        let entries = self.entries.iter().map(|(&key, entry)| {
            let Placement { ref picture, columns, rows, cell, layout, z, ref link } =
                entry.placement;
            saved::Placement {
                key,
                picture: picture.number(),
                columns,
                rows,
                cell,
                layout,
                z,
                link: link.as_ref().map(|link| Bytes::new(link.as_bytes())),
                name: entry.name,
                anchor: self.anchors.get(&key).copied(),
                last_line: entry.last_line,
                cost: entry.cost,
            }
        });
        let Self { newest_key, swept_to, added_count, added_weight, .. } = *self;
        let entries = entries.collect();
        saved::Placements { entries, newest_key, swept_to, added_count, added_weight }
    }

    pub(crate) fn restore(
        saved: saved::Placements<'_>,
        picture: &mut dyn FnMut(u64) -> PictureId,
    ) -> Restored<Self> {
        let saved::Placements { entries, newest_key, swept_to, added_count, added_weight } = saved;
        ensure(entries.is_sorted_by(|a, b| a.key < b.key))?;
        let mut table = Self { newest_key, swept_to, added_count, added_weight, ..Self::default() };
        for entry in entries {
            let saved::Placement { key, columns, rows, cell, layout, z, cost, .. } = entry;
            ensure(key <= newest_key && cost <= MAX_PLACEMENT_BYTES - table.bytes)?;
            ensure(columns.max(rows) <= MAX_PLACEMENT_CELLS)?;
            ensure(![columns, rows, cell.0, cell.1].contains(&0))?;
            let link = entry.link.map(|link| OsStr::from_bytes(link).to_owned());
            let picture = picture(entry.picture);
            let placement = Placement { picture, columns, rows, cell, layout, z, link };
            table.anchors.extend(entry.anchor.map(|anchor| (key, anchor)));
            table.insert(
                key,
                Entry { placement, name: entry.name, last_line: entry.last_line, cost },
            );
        }
        Ok(table)
    }
}
