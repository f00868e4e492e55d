//! A click in the command line moves the shell's cursor there.

use rushlight_backends::{Button, Modifiers};

use crate::session::Pane;
use crate::term::{Modes, Position, Row, Terminal};
use crate::ui::encode::{MouseAction, MouseReport, special_key};

/// What to send to the shell for a click on `cell`, if that is in the line that is being typed.
pub fn keys_to_reach(pane: &Pane, cell: Position) -> Option<String> {
    let terminal = pane.terminal();
    let line = terminal.command_line()?;

    // Output can forge a prompt, and a program that reads whole lines would take arrows for text.
    let is_edited = pane.processes().is_some_and(|it| !it.reads_whole_lines());
    if !is_edited || !(line.text.start.line..=line.text.end.line).contains(&cell.line) {
        return None;
    }
    if line.takes_clicks {
        let row = cell.line.checked_sub(terminal.screen_top())?;
        let action = MouseAction::Press(Button::Left);
        let cell = (cell.column as u32, row as u32);
        let report = MouseReport { action, modifiers: Modifiers::empty(), cell, pixel: (0, 0) };
        let bytes = report.encode(Modes::MOUSE_CLICKS | Modes::MOUSE_SGR)?;
        return Some(String::from_utf8_lossy(&bytes).into());
    }
    let target = cell.max(line.text.start);
    let cursor = terminal.cursor();
    let last = if target < cursor { 'D' } else { 'C' };
    let arrow = special_key(1, last, Modifiers::empty(), terminal.modes());
    Some(arrow.repeat(characters_between(terminal, target.min(cursor), target.max(cursor))))
}

/// How many characters end after `from`, and no later than `to`.
fn characters_between(terminal: &Terminal, from: Position, to: Position) -> usize {
    let mut scratch = Row::default();
    let mut count = 0;
    for line in from.line..=to.line {
        let row = terminal.row(line, &mut scratch);
        for (column, content) in row.contents().iter().enumerate().filter(|(_, it)| it.has_text()) {
            let end = Position::new(line, column + 1 + usize::from(content.is_wide()));
            count += usize::from(from < end && end <= to);
        }
    }
    count
}
