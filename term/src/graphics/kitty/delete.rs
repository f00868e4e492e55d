//! Deleting placements, and with a capital letter the images that are then unused.

use std::ops::{Range, RangeInclusive};

use super::command::ViewKeys;
use super::{Command, Images};
use crate::graphics::placer::Placer;

impl Images {
    pub(super) fn delete_images(&mut self, placer: &mut Placer<'_>, command: &Command) {
        if command.target.eq_ignore_ascii_case(&b'f') {
            return self.delete_frame(placer, *command);
        }
        let Command { view: ViewKeys { x, y, z, .. }, placement, .. } = *command;
        let one = |number: u32| (number as usize).saturating_sub(1)..number as usize;
        let all = || 0..usize::MAX;
        let cursor = placer.screen.cursor;
        let at_depth = |&key: &u32| placer.laid.placements.get(key).is_some_and(|it| it.z == z);
        let form = command.target.to_ascii_lowercase();
        let named = match form {
            b'i' | b'n' => self.id_for(command).map(|id| id..=id),
            b'r' => Some(x.max(1)..=y).filter(|ids| !ids.is_empty()),
            _ => None,
        };
        let keys = match (form, named.clone()) {
            (b'r', Some(ids)) => self.named(placer, ids, 0),
            (_, Some(ids)) => self.named(placer, ids, placement),
            (0 | b'a', _) => self.on_screen(placer, all(), all()),
            (b'c', _) => {
                self.on_screen(placer, one(cursor.column as u32 + 1), one(cursor.row as u32 + 1))
            }
            (b'p', _) => self.on_screen(placer, one(x), one(y)),
            (b'q', _) => {
                self.on_screen(placer, one(x), one(y)).into_iter().filter(at_depth).collect()
            }
            (b'x', _) => self.on_screen(placer, one(x), all()),
            (b'y', _) => self.on_screen(placer, all(), one(y)),
            (b'z', _) => {
                let laid = placer
                    .laid
                    .placements
                    .of_images(0..=u32::MAX)
                    .filter(|(name, _)| !name.is_virtual);
                laid.map(|(_, key)| key).filter(at_depth).collect()
            }
            _ => Vec::new(),
        };

        let mut images: Vec<u32> =
            keys.iter().filter_map(|&key| Some(placer.laid.placements.name(key)?.image)).collect();
        images.extend(named.into_iter().flat_map(|ids| self.by_id.range(ids)).map(|(id, _)| id));
        keys.into_iter().for_each(|key| placer.laid.placements.remove(key));
        if command.target.is_ascii_lowercase() || command.target == 0 {
            images.clear();
        }
        images.extend(placer.laid.placements.remove_orphans());
        for id in images {
            if placer.laid.placements.of_images(id..=id).next().is_none() {
                self.by_id.remove(&id);
            }
        }
    }

    /// With a capital, an image goes with its only frame.
    fn delete_frame(&mut self, placer: &mut Placer<'_>, mut command: Command) {
        let number = command.view.cells.1;
        let outcome = self.change_frames(placer, &mut command, |image, _| {
            Ok(image.animation.delete_frame(number))
        });
        if outcome == Ok(false) && command.target == b'F' {
            self.delete_placements_of(placer, command.id);
            self.by_id.remove(&command.id);
        }
    }

    pub(super) fn delete_placements_of(&mut self, placer: &mut Placer<'_>, image: u32) {
        self.named(placer, image..=image, 0)
            .into_iter()
            .for_each(|key| placer.laid.placements.remove(key));
    }

    /// A `placement` id of 0 stands for all.
    fn named(&self, placer: &Placer<'_>, images: RangeInclusive<u32>, placement: u32) -> Vec<u32> {
        let all = placer.laid.placements.of_images(images);
        all.filter(|(name, _)| [0, name.placement].contains(&placement))
            .map(|(_, key)| key)
            .collect()
    }

    /// The kitty placements that touch these cells of the screen.
    fn on_screen(
        &self,
        placer: &Placer<'_>,
        columns: Range<usize>,
        rows: Range<usize>,
    ) -> Vec<u32> {
        let rows = placer.screen.buffer.grid.iter().take(rows.end).skip(rows.start);
        let slices = rows.flat_map(|row| row.slices()).filter_map(|it| it.within(columns.clone()));
        slices
            .map(|slice| slice.key)
            .filter(|&key| placer.laid.placements.name(key).is_some())
            .collect()
    }
}
