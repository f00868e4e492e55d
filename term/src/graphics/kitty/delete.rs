//! Deleting placements, and with a capital letter the images that are then unused.

use std::ops::Range;

use super::command::ViewKeys;
use super::{Command, Images};
use crate::graphics::Placer;

impl Images {
    pub(super) fn delete_images(&mut self, placer: &mut Placer<'_>, command: &Command) {
        if command.target.eq_ignore_ascii_case(&b'f') {
            return self.delete_frame(placer, *command);
        }
        let Command { view: ViewKeys { x, y, z, .. }, placement, .. } = *command;
        let one = |number: u32| (number as usize).saturating_sub(1)..number as usize;
        let all = || 0..usize::MAX;
        let cursor = placer.screen.cursor();
        let placements = &placer.laid.placements;
        let at_depth = |&key: &u32| placements.get(key).is_some_and(|it| it.z == z);
        let form = command.target.to_ascii_lowercase();
        let named = match form {
            b'i' | b'n' => self.id_for(command).map(|id| id..=id),
            b'r' => Some(x.max(1)..=y).filter(|ids| !ids.is_empty()),
            _ => None,
        };
        let keys = match (form, named.clone()) {
            (_, Some(ids)) => {
                // A placement id of 0 stands for all.
                let wanted = if form == b'r' { 0 } else { placement };
                let found = placements
                    .of_images(ids)
                    .filter(|(name, _)| [0, name.placement].contains(&wanted));
                found.map(|(_, key)| key).collect()
            }
            (0 | b'a', _) => on_screen(placer, all(), all()),
            (b'c', _) => {
                on_screen(placer, one(cursor.column as u32 + 1), one(cursor.row as u32 + 1))
            }
            (b'p', _) => on_screen(placer, one(x), one(y)),
            (b'q', _) => on_screen(placer, one(x), one(y)).into_iter().filter(at_depth).collect(),
            (b'x', _) => on_screen(placer, one(x), all()),
            (b'y', _) => on_screen(placer, all(), one(y)),
            (b'z', _) => {
                let laid = placements.of_images(0..=u32::MAX).filter(|(name, _)| !name.is_virtual);
                laid.map(|(_, key)| key).filter(at_depth).collect()
            }
            _ => Vec::new(),
        };

        let placements = &mut placer.laid.placements;
        let mut images: Vec<u32> =
            keys.iter().filter_map(|&key| Some(placements.name(key)?.image)).collect();
        images.extend(named.into_iter().flat_map(|ids| self.by_id.range(ids)).map(|(id, _)| id));
        keys.into_iter().for_each(|key| placements.remove(key));
        if command.target.is_ascii_lowercase() || command.target == 0 {
            images.clear();
        }
        images.extend(placements.remove_orphans());
        for id in images {
            if placements.of_images(id..=id).next().is_none() {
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
            placer.laid.placements.remove_image(command.id);
            self.by_id.remove(&command.id);
        }
    }
}

/// The kitty placements that touch these cells of the screen.
fn on_screen(placer: &Placer<'_>, columns: Range<usize>, rows: Range<usize>) -> Vec<u32> {
    let rows = placer.screen.grid().iter().take(rows.end).skip(rows.start);
    let slices = rows.flat_map(|row| row.slices()).filter_map(|it| it.within(columns.clone()));
    let keys = slices.map(|slice| slice.key);
    keys.filter(|&key| placer.laid.placements.name(key).is_some()).collect()
}
