//! Getting long text out of a terminal in slices, for a copy, a file or a printer.

use std::collections::VecDeque;

use super::Workspace;
use crate::term::Excerpt;

/// Read in one turn of the event loop. The usual history fits, and so is done at once.
const CELLS_PER_SLICE: usize = 2 << 20;
/// Each may keep a history alive that its pane has since dropped.
const MAX_EXTRACTIONS: usize = 16;

/// What is to be done with the text.
type Use = Box<dyn FnOnce(&mut Workspace, String)>;

/// They end in the order in which they began, so that the last copy is the one that stays.
#[derive(Default)]
pub(super) struct Extractions {
    /// One without an excerpt only waits for those before it.
    waiting: VecDeque<(Option<Excerpt>, Use)>,
}

impl Extractions {
    fn is_full(&self) -> bool {
        self.waiting.iter().filter(|(excerpt, _)| excerpt.is_some()).count() == MAX_EXTRACTIONS
    }

    /// Reads a slice of the oldest, and returns it if that was the last.
    fn read_slice(&mut self) -> Option<(String, Use)> {
        if let (Some(excerpt), _) = self.waiting.front_mut()? {
            excerpt.read(CELLS_PER_SLICE);
            if !excerpt.is_read() {
                return None;
            }
        }
        let (excerpt, then) = self.waiting.pop_front()?;
        Some((excerpt.map(Excerpt::into_text).unwrap_or_default(), then))
    }
}

impl Workspace {
    /// Hands the excerpt's text to `then`: at once if it is short, and else in a later turn.
    pub(super) fn extract(
        &mut self,
        excerpt: Excerpt,
        then: impl FnOnce(&mut Self, String) + 'static,
    ) {
        if self.extractions.is_full() {
            return self
                .warn(format!("Not done: {MAX_EXTRACTIONS} long texts are still being read"));
        }
        self.extractions.waiting.push_back((Some(excerpt), Box::new(then)));
        if self.extractions.waiting.len() == 1 {
            self.continue_extractions();
        }
    }

    /// For what must not overtake a copy, such as a paste.
    pub(super) fn after_extractions(&mut self, then: impl FnOnce(&mut Self) + 'static) {
        if !self.is_extracting() {
            return then(self);
        }
        self.extractions.waiting.push_back((None, Box::new(|workspace, _| then(workspace))));
    }

    /// Whether a copy, a save or a print is still under way.
    pub fn is_extracting(&self) -> bool {
        !self.extractions.waiting.is_empty()
    }

    pub(super) fn continue_extractions(&mut self) {
        if let Some((text, then)) = self.extractions.read_slice() {
            then(self, text);
        }
    }

    /// For when no later turn will come, or the next step needs the outcome.
    pub fn finish_extractions(&mut self) {
        while self.is_extracting() {
            self.continue_extractions();
        }
    }
}
