//! Text that is marked wherever it shows. Unlike a search this takes no keys, so output may ask for it.

use std::time::Instant;

use super::matches::{Pattern, Progress, SLICE, Scan};
use super::pane::Pane;
use super::{PaneId, Workspace};
use crate::render::{Highlight, HighlightKind};
use crate::term::Position;

pub(super) struct Marking {
    text: String,
    /// Made at the next turn, so that a flood of requests compiles only its last.
    pattern: Option<Pattern>,
    /// For the newest match, which is brought into view.
    scan: Option<Scan>,
}

impl Marking {
    pub(super) fn is_busy(&self) -> bool {
        self.scan.is_some()
    }
}

impl Workspace {
    /// The same text again, or none, ends the marking.
    pub(super) fn mark(&mut self, id: PaneId, text: &str) {
        let Some(pane) = self.panes.get_mut(&id) else { return };
        let ends = text.is_empty() || pane.marking.as_ref().is_some_and(|old| old.text == text);
        let scan = Some(Scan::new(Position::new(pane.terminal.lines().end, 0), true));
        pane.marking = (!ends).then(|| Marking { text: text.into(), pattern: None, scan });
        self.redraw_soon();
    }

    /// For a last screenshot, after which no turn comes.
    pub fn finish_markings(&mut self) {
        while self.panes.values().flat_map(|pane| &pane.marking).any(Marking::is_busy) {
            self.continue_markings();
        }
    }

    pub(super) fn continue_markings(&mut self) {
        for Pane { marking, terminal, .. } in self.panes.values_mut() {
            let Some(Marking { text, pattern, scan }) = marking else { continue };
            let Some(mut running) = scan.take() else { continue };
            *pattern = pattern.take().or_else(|| Pattern::new(text, false).ok());
            match pattern.as_ref().map(|it| running.run(terminal, it, Instant::now() + SLICE)) {
                Some(Progress::Unfinished) => *scan = Some(running),
                Some(Progress::Found(found)) if !terminal.view().contains(&found.start.line) => {
                    terminal.scroll_to(
                        found.start.line.saturating_sub(terminal.size().rows as u64 / 2),
                    );
                }
                _ => {}
            }
        }
    }

    pub(super) fn marked_text(&self, pane: &Pane) -> Vec<Highlight> {
        let Some(pattern) = pane.marking.as_ref().and_then(|it| it.pattern.as_ref()) else {
            return Vec::new();
        };
        let kind = HighlightKind::Background(self.theme.accent);
        pattern.in_view(&pane.terminal).into_iter().map(|range| Highlight { range, kind }).collect()
    }
}
