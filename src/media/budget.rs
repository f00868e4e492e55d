//! Keeping the store within its memory.

use std::rc::Rc;

use super::Store;
use super::entry::Entry;
use crate::term::Original;

impl Store {
    pub fn set_budget(&mut self, budget: usize) {
        self.budget = budget;
        self.trim();
    }

    /// What the pictures take, in bytes.
    pub fn bytes(&self) -> usize {
        self.entries.values().map(Entry::weight).sum()
    }

    /// Counts an original that came in band against the budget, whether or not it is ever shown.
    pub fn keep(&mut self, original: &Rc<Original>) {
        let budget = self.budget;
        let entry = self.touch(original);
        // What can never fit must not drive the rest out first.
        if entry.weight() > budget {
            entry.drop_copies();
        }
        if entry.weight() > budget {
            entry.drop_material();
        }
        self.bytes += entry.weight();
        if self.bytes > self.budget {
            self.trim();
        }
    }

    /// Gives up, each from the longest unused: what can be made again, the originals out of sight,
    /// and then those in sight. Returns whether something in sight was lost.
    pub(super) fn trim(&mut self) -> bool {
        self.entries.retain(|_, entry| {
            if entry.is_spent() {
                entry.withdraw(&mut self.media, &mut self.claims);
                entry.player.take().map(|player| self.claims.remove(&player.ticket()));
            }
            !entry.is_spent()
        });
        self.bytes = self.bytes();
        if self.bytes <= self.budget {
            return false;
        }
        let mut entries: Vec<&mut Entry> = self.entries.values_mut().collect();
        entries.sort_unstable_by_key(|entry| entry.used);
        // Going well below the budget spares a flood of pictures this work for each one.
        let comfortable = self.budget - self.budget / 8;
        for entry in entries.iter_mut().filter(|entry| !entry.in_sight()) {
            if self.bytes > comfortable {
                self.bytes -= entry.drop_copies();
            }
        }
        let mut lost_from_sight = false;
        let newest = entries.len() - 1;
        for (index, entry) in entries.into_iter().enumerate() {
            let is_precious = entry.in_sight() || index == newest;
            if self.bytes > if is_precious { self.budget } else { comfortable } {
                let freed = entry.drop_copies() + entry.drop_material();
                self.bytes -= freed;
                lost_from_sight |= freed > 0 && entry.in_sight();
            }
        }
        lost_from_sight
    }
}
