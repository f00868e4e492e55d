//! Text that is marked wherever it shows. Unlike a search this takes no keys, so output may ask for it.

use std::collections::BTreeMap;
use std::time::Instant;

use crate::render::{Highlight, HighlightKind};
use crate::session::PaneId;
use crate::term::Position;
use crate::ui::frame::Frame;
use crate::ui::text::matches::{Pattern, Progress, SLICE, Scan, scroll_to_middle};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Message, Widget};

struct Marking {
    text: String,
    /// Made at the next turn, so that a flood of requests compiles only its last.
    pattern: Option<Pattern>,
    /// For the newest match, which is brought into view.
    scan: Option<Scan>,
}

#[derive(Default)]
pub struct Markings(BTreeMap<PaneId, Marking>);

impl Markings {
    fn mark(&mut self, id: PaneId, text: &str, view: &View, out: &mut Commands) {
        self.0.retain(|&id, _| view.session().pane(id).is_some());
        let Some(pane) = view.session().pane(id) else { return };
        let old = self.0.remove(&id);
        if !text.is_empty() && old.is_none_or(|old| old.text != text) {
            let scan = Some(Scan::new(Position::new(pane.terminal().lines().end, 0), true));
            self.0.insert(id, Marking { text: text.into(), pattern: None, scan });
        }
        out.redraw();
    }
}

impl Widget for Markings {
    fn hear(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        match message {
            Message::Mark(id, text) => self.mark(*id, text, view, out),
            Message::Reset(id) => self.mark(*id, "", view, out),
            Message::Finish => {
                while self.deadline(view).is_some() {
                    self.wake(view, out);
                }
            }
            _ => {}
        }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let kind = HighlightKind::Background(view.theme().accent);
        for (&id, marking) in &self.0 {
            if let Some(pattern) = &marking.pattern
                && let Some(pane) = view.session().pane(id)
                && pane.is_shown()
                && frame.is_drawn()
            {
                let found = pattern.in_view(pane.terminal()).into_iter();
                frame.highlight(id, found.map(|range| Highlight { range, kind }));
            }
        }
    }

    fn deadline(&self, view: &View) -> Option<Instant> {
        self.0.values().any(|marking| marking.scan.is_some()).then_some(view.now())
    }

    fn wake(&mut self, view: &View, out: &mut Commands) -> Flow {
        for (&id, marking) in &mut self.0 {
            let (Some(mut scan), Some(pane)) = (marking.scan.take(), view.session().pane(id))
            else {
                continue;
            };
            if marking.pattern.is_none() {
                marking.pattern = Pattern::new(&marking.text, false).ok();
            }
            let terminal = pane.terminal();
            match marking.pattern.as_ref().map(|it| scan.run(terminal, it, Instant::now() + SLICE))
            {
                Some(Progress::Unfinished) => marking.scan = Some(scan),
                Some(Progress::Found(found)) if !terminal.view().contains(&found.start.line) => {
                    out.pane(id, scroll_to_middle(terminal, found.start.line));
                }
                _ => {}
            }
        }
        Flow::Stay
    }
}
