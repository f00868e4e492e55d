//! Moving about in the history, and saving it.

use std::ops::Range;
use std::path::PathBuf;

use super::{PaneId, Workspace};
use crate::term::{Excerpt, Modes, Position, RowFlags, Selection, Terminal};

const SUGGESTED_FILE: &str = "~/rushlight-history.txt";

/// Wrapped lines come out whole, and blanks at the ends of lines are left out.
pub(super) fn excerpt_of(terminal: &Terminal, lines: Range<u64>) -> Excerpt {
    let start = Position::new(lines.start, 0);
    let end = Position::new(lines.end, 0);
    terminal.excerpt(Selection { start, end, block: false }, false)
}

/// Leaves out empty last lines, and ends the last of the others.
pub(super) fn as_file(mut text: String) -> Vec<u8> {
    text.truncate(text.trim_ascii_end().len());
    if !text.is_empty() {
        text.push('\n');
    }
    text.into_bytes()
}

impl Workspace {
    /// Brings the nearest prompt that way to the top. Returns false if the shell marks none.
    pub(super) fn jump_to_prompt(&mut self, forward: bool) -> bool {
        let Some(terminal) = self.focused_mut().map(|pane| &mut pane.terminal) else {
            return false;
        };
        if terminal.modes().contains(Modes::ALTERNATE_SCREEN) {
            return false;
        }
        let is_prompt = |line: &u64| terminal.row_flags(*line).contains(RowFlags::PROMPT);
        let lines = terminal.lines();
        let top = terminal.view().start;
        let before = || (lines.start..top).rev().find(is_prompt);
        let after = |skipped: u64| (top + skipped..lines.end).find(is_prompt);
        // Past the last prompt the key still stops here, or holding it would end in typing.
        let target = match forward {
            true => after(1).or_else(|| after(0).or_else(before).and(Some(lines.end))),
            false => before().or_else(|| after(0).and(Some(top))),
        };
        let jumped = target.map(|line| terminal.scroll_to(line)).is_some();
        self.redraw_soon();
        jumped
    }

    pub(super) fn write_history(&mut self, file: &str) {
        if let Some(id) = self.focused_id() {
            self.save_history(id, self.path_to_save(file));
        }
    }

    pub(super) fn ask_to_save_history(&mut self, file: &str) {
        let Some(id) = self.focused_id() else { return };
        let suggestion = if file.is_empty() { SUGGESTED_FILE } else { file };
        self.ask_where_to_save("history", suggestion, move |workspace, path| {
            workspace.save_history(id, path)
        });
    }

    fn save_history(&mut self, id: PaneId, path: PathBuf) {
        let Some(pane) = self.panes.get(&id) else {
            return self.warn("Cannot save the history: its pane has closed");
        };
        let excerpt = excerpt_of(&pane.terminal, pane.terminal.lines());
        self.extract(excerpt, |workspace, text| workspace.save_at(path, as_file(text)));
    }
}
