//! Moving about in the history, and saving it.

use std::ops::Range;

use super::Workspace;
use crate::term::{Modes, RowFlags, Terminal};

const SUGGESTED_FILE: &str = "~/rushlight-history.txt";

/// Wrapped lines come out whole. Blanks at the ends of lines, and empty last lines, are left out.
pub(super) fn text_of(terminal: &Terminal, lines: Range<u64>) -> Vec<u8> {
    let (mut text, mut line_start) = (Vec::new(), 0);
    for line in lines {
        terminal.push_row_text(line, &mut text);
        if !terminal.row_flags(line).contains(RowFlags::WRAPPED) {
            text.truncate(line_start + text[line_start..].trim_ascii_end().len());
            text.push(b'\n');
            line_start = text.len();
        }
    }
    text.truncate(text.trim_ascii_end().len());
    if !text.is_empty() {
        text.push(b'\n');
    }
    text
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
        let (lines, top) = (terminal.lines(), terminal.view().start);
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
        if let Some(contents) = self.focused_terminal().map(|it| text_of(it, it.lines())) {
            self.save_as(file, contents);
        }
    }

    pub(super) fn ask_to_save_history(&mut self, file: &str) {
        let Some(id) = self.focused_id() else { return };
        self.ask_to_save(
            "history",
            if file.is_empty() { SUGGESTED_FILE } else { file },
            move |workspace| {
                let pane = workspace.panes.get(&id).ok_or("its pane has closed")?;
                Ok(text_of(&pane.terminal, pane.terminal.lines()))
            },
        );
    }
}
