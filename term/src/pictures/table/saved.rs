//! The placements in a checkpoint.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use serde_bytes::Bytes;

use super::{Anchor, Entry, MAX_PLACEMENT_BYTES, Name, Placements};
use crate::checkpoint::{Restored, ensure, saved};
use crate::pictures::MAX_PLACEMENT_CELLS;
use crate::{Layout, PictureId, Placement, Region};

impl Placements {
    pub(crate) fn save(&self) -> saved::Placements<'_> {
        saved::Placements {
            entries: self
                .entries
                .iter()
                .map(|(&key, entry)| save_entry(key, entry, self.anchors.get(&key)))
                .collect(),
            newest_key: self.newest_key,
            swept_to: self.swept_to,
            added_count: self.added_count,
            added_weight: self.added_weight,
        }
    }

    pub(crate) fn restore(
        saved: saved::Placements<'_>,
        picture: &mut dyn FnMut(u64) -> PictureId,
    ) -> Restored<Self> {
        let saved::Placements { entries, newest_key, swept_to, added_count, added_weight } = saved;
        ensure(entries.is_sorted_by(|a, b| a.key < b.key))?;
        let mut table = Self { newest_key, swept_to, added_count, added_weight, ..Self::default() };
        for entry in entries {
            let key = entry.key;
            ensure(key <= newest_key && entry.cost <= MAX_PLACEMENT_BYTES - table.bytes)?;
            table
                .anchors
                .extend(entry.anchor.map(|(parent, offset)| (key, Anchor { parent, offset })));
            let entry = restore_entry(entry, picture)?;
            table.bytes += entry.cost;
            table.names.extend(entry.name.map(|name| (name, key)));
            table.entries.insert(key, entry);
        }
        Ok(table)
    }
}

fn save_entry<'a>(key: u32, entry: &'a Entry, anchor: Option<&Anchor>) -> saved::Placement<'a> {
    let Placement { ref picture, columns, rows, cell, layout, z, ref link } = entry.placement;
    let region = |Region { x, y, size }| saved::Region { x, y, size };
    let layout = match layout {
        Layout::Stretch => saved::Layout::Stretch,
        Layout::Center => saved::Layout::Center,
        Layout::Fit => saved::Layout::Fit,
        Layout::Fill => saved::Layout::Fill,
        Layout::Exact { crop, target } => {
            saved::Layout::Exact { crop: crop.map(region), target: region(target) }
        }
    };
    saved::Placement {
        key,
        picture: picture.number(),
        columns,
        rows,
        cell,
        layout,
        z,
        link: link.as_ref().map(|link| Bytes::new(link.as_bytes())),
        name: entry.name.map(|name| (name.image, name.is_virtual, name.placement)),
        anchor: anchor.map(|it| (it.parent, it.offset)),
        last_line: entry.last_line,
        cost: entry.cost,
    }
}

fn restore_entry(
    saved: saved::Placement<'_>,
    picture: &mut dyn FnMut(u64) -> PictureId,
) -> Restored<Entry> {
    let saved::Placement { columns, rows, cell, z, last_line, cost, .. } = saved;
    ensure(
        columns.max(rows) <= MAX_PLACEMENT_CELLS && ![columns, rows, cell.0, cell.1].contains(&0),
    )?;
    let region = |saved::Region { x, y, size }| Region { x, y, size };
    let layout = match saved.layout {
        saved::Layout::Stretch => Layout::Stretch,
        saved::Layout::Center => Layout::Center,
        saved::Layout::Fit => Layout::Fit,
        saved::Layout::Fill => Layout::Fill,
        saved::Layout::Exact { crop, target } => {
            Layout::Exact { crop: crop.map(region), target: region(target) }
        }
    };
    let link = saved.link.map(|link| OsStr::from_bytes(link).to_owned());
    let placement =
        Placement { picture: picture(saved.picture), columns, rows, cell, layout, z, link };
    let name =
        saved.name.map(|(image, is_virtual, placement)| Name { image, is_virtual, placement });
    Ok(Entry { placement, name, last_line, cost })
}
