//! Counting the matches of a pattern, a slice at a time.

use std::time::{Duration, Instant};

use rushlight_base::tr;

use super::matches::{Pattern, SLICE};
use crate::session::Pane;
use crate::term::{Position, Selection};

/// Counting stops here.
const MAX_MATCHES: usize = 9999;
/// The least time between two counts, while output goes on.
const RECOUNT_INTERVAL: Duration = Duration::from_millis(500);

/// It goes from the newest line back, as the search does.
#[derive(Default)]
pub struct Tally {
    /// Where each match starts, as of the last count that has ended.
    counted: Option<Vec<Position>>,
    /// The matches so far of a count that is under way, and the line that it has come up to.
    counting: Option<(Vec<Position>, u64)>,
    /// How the pane was when the last count began, and when the next may begin.
    began: Option<((u64, u64), Instant)>,
}

fn state_of(pane: &Pane) -> (u64, u64) {
    (pane.feeds(), pane.edits())
}

impl Tally {
    pub fn deadline(&self, pane: &Pane, now: Instant) -> Option<Instant> {
        match self.began {
            Some((state, next)) if self.counting.is_none() => {
                (state != state_of(pane)).then_some(next)
            }
            _ => Some(now),
        }
    }

    pub fn count_a_slice(&mut self, pane: &Pane, pattern: &Pattern, now: Instant) {
        if self.deadline(pane, now).is_none_or(|due| due > now) {
            return;
        }
        let terminal = pane.terminal();
        let (mut starts, mut edge) = self.counting.take().unwrap_or_else(|| {
            self.began = Some((state_of(pane), now + RECOUNT_INTERVAL));
            (Vec::new(), terminal.lines().end)
        });
        edge = edge.min(terminal.lines().end);
        let until = Instant::now() + SLICE;
        while edge > terminal.lines().start && starts.len() <= MAX_MATCHES {
            if Instant::now() >= until {
                self.counting = Some((starts, edge));
                return;
            }
            let (first, found) = pattern.around(terminal, edge - 1);
            starts.extend(found.iter().rev().map(|it| it.start));
            edge = first;
        }
        self.counted = Some(starts);
    }

    /// Such as `3 of 17`, where the newest match is the first.
    pub fn describe(&self, current: Option<Selection>) -> Option<String> {
        let starts = self.counted.as_ref().filter(|starts| !starts.is_empty())?;
        let total = match starts.len() {
            count if count > MAX_MATCHES => tr!("over {most}", most = MAX_MATCHES),
            count => count.to_string(),
        };
        let place =
            current.and_then(|it| starts.binary_search_by(|start| it.start.cmp(start)).ok());
        Some(match place {
            Some(index) => tr!("{part} of {total}", total, part = index + 1),
            None => tr!("{total} found", total),
        })
    }
}
