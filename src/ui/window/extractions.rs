//! Getting long text out of a terminal in slices, for a copy, a file or a printer.

use std::collections::VecDeque;

use rushlight_base::tr;

use crate::term::Excerpt;
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, TextCallback};

/// Read in one turn of the event loop. The usual history fits, and so is done at once.
const CELLS_PER_SLICE: usize = 2 << 20;
/// Each may keep a history alive that its pane has since dropped.
const MAX_EXTRACTIONS: usize = 16;

enum Job {
    Read(Box<Excerpt>, TextCallback),
    /// A command that must not overtake a copy, such as a paste.
    Wait(Command),
}

/// They end in the order in which they began, so that the last copy is the one that stays.
#[derive(Default)]
pub struct Extractions(VecDeque<Job>);

impl Extractions {
    pub fn is_busy(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn start(
        &mut self,
        excerpt: Box<Excerpt>,
        then: TextCallback,
        view: &View,
        out: &mut Commands,
    ) {
        if self.0.iter().filter(|job| matches!(job, Job::Read(..))).count() == MAX_EXTRACTIONS {
            return out.warn(tr!(
                "Not done: {most} long texts are still being read",
                most = MAX_EXTRACTIONS
            ));
        }
        self.0.push_back(Job::Read(excerpt, then));
        if self.0.len() == 1 {
            self.read_slice(view, out);
        }
    }

    pub fn run_afterwards(&mut self, command: Command, out: &mut Commands) {
        if self.is_busy() { self.0.push_back(Job::Wait(command)) } else { out.push(command) }
    }

    pub fn read_slice(&mut self, view: &View, out: &mut Commands) {
        if let Some(Job::Read(excerpt, _)) = self.0.front_mut() {
            excerpt.read(CELLS_PER_SLICE);
            if !excerpt.is_read() {
                return;
            }
        }
        match self.0.pop_front() {
            Some(Job::Read(excerpt, then)) => then(excerpt.into_text(), view, out),
            Some(Job::Wait(command)) => out.push(command),
            None => {}
        }
    }
}
