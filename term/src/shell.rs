//! What is known of the shell: its directory, its prompt, and where its commands' output lies.
//!
//! A shell says these with OSC 7 and OSC 133. Without those, bracketed paste still shows when a line
//! editor is at work, since editors turn it on only while they read a line.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode;
use rushlight_base::byte_string;
use serde::{Deserialize, Serialize};

use crate::fields::parse_number;
use crate::links::MAX_LINK_BYTES;
use crate::outbox::Outbox;
use crate::screen::{Cursor, Screen};
use crate::{Dimensions, Event, Modes, Position, RowFlags, Selection};

/// How many lines above the cursor's may be a prompt's, where the shell has not said.
const USUAL_PROMPT_LINES: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Phase {
    #[default]
    Unknown,
    Prompt,
    Running,
}

/// What a line editor writes again after a resize.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Redraw {
    WholePrompt,
    #[default]
    LastLine,
    Nothing,
}

/// Where the typed text starts, in terms that no resize changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct InputStart {
    /// The prompt's lines above this one.
    lines: usize,
    /// The prompt's cells in this line.
    cells: usize,
}

#[derive(Clone, Serialize, Deserialize)]
struct Directory {
    host: String,
    #[serde(with = "byte_string::path")]
    path: PathBuf,
}

/// The rows that a line editor is going to erase and write again.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Edited {
    start: u64,
    /// Nothing but the editor's own text can lie between `start` and the cursor.
    is_certain: bool,
}

/// The line that is being typed at a prompt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CommandLine {
    /// The rows that the cursor's line wraps over, without the prompt where that is known.
    pub text: Selection,
    /// The shell would rather get a mouse report than arrow keys.
    pub takes_clicks: bool,
}

// Checkpoints hold this type, and those of its fields, as they are.
#[derive(Default, Clone, Serialize, Deserialize)]
pub(crate) struct Shell {
    directory: Option<Directory>,
    phase: Phase,
    redraw: Redraw,
    takes_clicks: bool,
    /// This shell marks the start of its commands, so its prompt's end does not go unnoticed.
    marks_commands: bool,
    /// A line editor has cleared the screen from some row down since it last read a line.
    has_cleared_below: bool,
    input: Option<InputStart>,
    /// Where the output of the running command starts.
    running: Option<Position>,
    /// The output of the last command that has ended.
    finished: Option<(Position, Position)>,
    /// The edited rows and the cursor as the last resize left them. A checkpoint has these last.
    #[serde(skip)]
    held: Option<(Edited, Cursor)>,
}

impl Shell {
    pub(crate) fn save_held(&self) -> Option<(Edited, Cursor)> {
        self.held
    }

    pub(crate) fn restore_held(&mut self, held: Option<(Edited, Cursor)>) {
        self.held = held;
    }

    pub(crate) fn directory(&self) -> Option<(&str, &Path)> {
        self.directory.as_ref().map(|Directory { host, path }| (host.as_str(), path.as_path()))
    }

    /// OSC 7.
    pub(crate) fn set_directory(&mut self, uri: &[u8]) {
        let location = uri.strip_prefix(b"file://").filter(|_| uri.len() <= MAX_LINK_BYTES);
        self.directory = location.and_then(|location| {
            let (host, path) = location.split_at(location.iter().position(|&byte| byte == b'/')?);
            let path: Vec<u8> = percent_decode(path).collect();
            let host = String::from_utf8_lossy(host).into_owned();
            Some(Directory { host, path: OsStr::from_bytes(&path).into() })
        });
    }

    /// OSC 133.
    pub(crate) fn mark(&mut self, text: &[u8], screen: &mut Screen, outbox: &mut Outbox) {
        let mut fields = text.split(|&byte| byte == b';');
        match fields.next() {
            // The marks that a multiplexer passes on are about its own screen.
            _ if screen.on_alternate_screen() => {}
            Some(b"A") => self.start_prompt(fields, screen),
            Some(b"B") => self.start_input(screen),
            Some(b"C") if self.phase != Phase::Running => {
                self.start_output(screen);
                outbox.push(Event::CommandStarted);
            }
            Some(b"D") if self.phase == Phase::Running => {
                let code = fields.next().and_then(parse_number);
                self.end_output(code, screen);
                outbox.push(Event::CommandEnded { code });
            }
            Some(b"L") if screen.cursor().column > 0 => {
                screen.index();
                screen.carriage_return();
            }
            _ => {}
        }
    }

    fn start_prompt<'a>(&mut self, options: impl Iterator<Item = &'a [u8]>, screen: &mut Screen) {
        let mut redraw = Redraw::WholePrompt;
        let mut takes_clicks = false;
        for option in options {
            match option {
                // A prompt for the rest of a command, or at the right.
                b"k=s" | b"k=c" | b"k=r" => return,
                b"redraw=0" => redraw = Redraw::Nothing,
                b"redraw=last" => redraw = Redraw::LastLine,
                b"click_events=1" => takes_clicks = true,
                _ => {}
            }
        }
        if self.phase == Phase::Running {
            self.end_output(None, screen);
        }
        self.phase = Phase::Prompt;
        self.redraw = redraw;
        self.takes_clicks = takes_clicks;
        self.input = None;
        self.held = None;
        screen.cursor_row().set_flags(RowFlags::PROMPT, true);
        // zsh and fish reach a fresh row by printing spaces until they wrap.
        if screen.cursor().column == 0 {
            screen.end_line_above(screen.cursor().row);
        }
    }

    fn start_input(&mut self, screen: &Screen) {
        let cursor = screen.position();
        let start = screen.line_start(cursor.line);
        let lines = prompt_start(screen).map_or(0, |prompt| screen.lines_between(prompt, start));
        let cells = (cursor.line - start) as usize * screen.size().columns + cursor.column;
        self.input = Some(InputStart { lines, cells });
        self.held = None;
    }

    fn start_output(&mut self, screen: &mut Screen) {
        let start = screen.position();
        self.phase = Phase::Running;
        self.marks_commands = true;
        self.running = Some(start);
        // The command may be another shell, and then only the kernel knows where that is.
        self.directory = None;
        if let Some(line) = command_row(screen, start) {
            screen.add_flags(line, RowFlags::COMMAND);
        }
    }

    fn end_output(&mut self, code: Option<u16>, screen: &mut Screen) {
        self.phase = Phase::Unknown;
        let Some(start) = self.running.take() else { return };
        let end = screen.position();
        self.finished = Some((start.min(end), end));
        if code.is_some_and(|code| code != 0)
            && let Some(line) = command_row(screen, start)
            && screen.flags(line).contains(RowFlags::COMMAND)
        {
            screen.add_flags(line, RowFlags::FAILED);
        }
    }

    /// To be called when bracketed paste has been turned on or off.
    pub(crate) fn follow_paste_mode(&mut self, is_on: bool, screen: &mut Screen) {
        self.held = None;
        if screen.on_alternate_screen() {
            return;
        }
        if self.phase == Phase::Running {
            self.follow_inner_editor(is_on, screen);
        }
        if !is_on {
            self.has_cleared_below = false;
            self.input = None;
            if self.phase != Phase::Prompt || !self.marks_commands {
                self.redraw = Redraw::LastLine;
            }
            if self.phase == Phase::Prompt && !self.marks_commands {
                self.phase = Phase::Unknown;
            }
        } else if self.has_cleared_below && screen.cursor().column > 0 {
            // zsh clears what lies below, prints its prompt, and only then turns the mode on.
            if self.phase != Phase::Prompt {
                self.redraw = Redraw::WholePrompt;
            }
            self.start_input(screen);
        } else if self.phase != Phase::Prompt {
            self.redraw = Redraw::LastLine;
        }
    }

    /// The command reads lines with an editor, as a shell behind `exec` or ssh does. What it prints
    /// between two of those lines is then one output.
    fn follow_inner_editor(&mut self, starts_reading: bool, screen: &Screen) {
        let mut position = screen.position();
        if starts_reading {
            let Some(start) = self.running.take() else { return };
            // zsh has printed its prompt by now.
            if self.has_cleared_below && position.column > 0 {
                position = Position::new(prompt_start(screen).unwrap_or(position.line), 0);
            }
            self.finished = Some((start.min(position), position));
        } else if self.running.is_none() {
            // zsh has yet to leave the line that was typed.
            if position.column > 0 {
                position.column = screen.size().columns;
            }
            self.running = Some(position);
        }
    }

    /// To be called after ED, which has blanked the screen from `row` down.
    pub(crate) fn follow_clearing(&mut self, row: usize, screen: &mut Screen) {
        if screen.on_alternate_screen() {
            return;
        }
        let from = Position::new(screen.history().end() + row as u64, 0);
        self.has_cleared_below = true;
        self.held = None;
        self.running = self.running.map(|start| start.min(from));
        self.finished = self.finished.map(|(start, end)| (start.min(from), end.min(from)));
        screen.add_flags(from.line, RowFlags::CLEARED_FROM);
        // After Ctrl+L the shell prints its prompt again, but need not mark it again.
        if row == 0 && self.phase == Phase::Prompt {
            screen.add_flags(from.line, RowFlags::PROMPT);
        }
    }

    /// That of the running command if it has printed anything, and else that of the last.
    pub(crate) fn last_output(&self, screen: &Screen) -> Option<Selection> {
        let running = self.running.map(|start| (start, screen.position()));
        let (start, mut end) = running.filter(|(start, end)| start < end).or(self.finished)?;
        let mut start = start.max(Position::new(screen.history().first(), 0));
        if start.column >= screen.size().columns {
            start = Position::new(start.line + 1, 0);
        }
        if end.column == 0 {
            end = Position::new(end.line.checked_sub(1)?, screen.size().columns);
        }
        let output = Selection { start, end, block: false };
        (start < end && !screen.on_alternate_screen()).then_some(output)
    }

    pub(crate) fn has_run_command(&self) -> bool {
        self.marks_commands
    }

    pub(crate) fn command_line(&self, screen: &Screen) -> Option<CommandLine> {
        if self.phase != Phase::Prompt {
            return None;
        }
        self.edited(screen)?;
        let columns = screen.size().columns;
        let cursor = screen.position();
        let first = screen.line_start(cursor.line);
        let lines = prompt_start(screen).map_or(0, |prompt| screen.lines_between(prompt, first));
        let cells = self.input.filter(|input| input.lines == lines).map_or(0, |input| input.cells);
        let start = Position::new(first + (cells / columns) as u64, cells % columns).min(cursor);
        let mut last = cursor.line;
        while screen.flags(last).contains(RowFlags::WRAPPED) {
            last += 1;
        }
        let text = Selection { start, end: Position::new(last, columns), block: false };
        Some(CommandLine { text, takes_clicks: self.takes_clicks })
    }

    /// The first row that a line editor would write again after a resize.
    pub(crate) fn edited_from(&self, screen: &Screen) -> Option<u64> {
        Some(self.edited(screen)?.start)
    }

    fn edited(&self, screen: &Screen) -> Option<Edited> {
        let is_editing = screen.has_mode(Modes::BRACKETED_PASTE)
            || (self.phase == Phase::Prompt && self.marks_commands);
        if !is_editing || screen.on_alternate_screen() || self.redraw == Redraw::Nothing {
            return None;
        }
        if let Some((edited, cursor)) = self.held
            && cursor == screen.cursor()
            && edited.start >= screen.history().end()
        {
            return Some(edited);
        }
        let own_line = screen.line_start(screen.position().line).max(screen.history().end());
        let only_own_line = Edited { start: own_line, is_certain: true };
        let Some(prompt) = prompt_start(screen).filter(|&prompt| prompt < own_line) else {
            return Some(only_own_line);
        };
        // More lines than the prompt has are a command of several, or a background job's output.
        let lines = screen.lines_between(prompt, own_line);
        Some(match (self.redraw, self.input) {
            (Redraw::WholePrompt, Some(input)) => {
                Edited { start: prompt, is_certain: lines <= input.lines }
            }
            (Redraw::WholePrompt, None) => {
                Edited { start: prompt, is_certain: lines <= USUAL_PROMPT_LINES }
            }
            (_, Some(input)) if lines > input.lines && self.phase == Phase::Prompt => {
                Edited { start: screen.line_after(prompt, input.lines), is_certain: false }
            }
            _ => only_own_line,
        })
    }

    /// Fits the screen to a new size.
    ///
    /// A line editor finds the start of its text by going up as many rows as that took before the
    /// resize. So the cursor keeps that distance: any less and the editor would erase output, and
    /// any more and it would leave a copy of its prompt.
    pub(crate) fn resize(&mut self, screen: &mut Screen, size: Dimensions) {
        let before = screen.position();
        let column = screen.cursor().column;
        let columns = screen.size().columns;
        let edited = self.edited(screen);
        let was_held = self.held.take().is_some_and(|(_, cursor)| cursor == screen.cursor());
        if let Some(edited) = edited {
            screen.end_line_above((edited.start - screen.history().end()) as usize);
        }
        let (start, end) = self.finished.unwrap_or((before, before));
        let edited_start = edited.map_or(before, |edited| Position::new(edited.start, 0));
        let mut points = [self.running.unwrap_or(before), start, end, edited_start];
        screen.resize(size, &mut points);
        self.running = self.running.and(Some(points[0]));
        self.finished = self.finished.and(Some((points[1], points[2])));

        let Some(edited) = edited.filter(|_| was_held || screen.size().columns != columns) else {
            return;
        };
        let start = points[3].line;
        let mut line = start + (before.line - edited.start);
        if !edited.is_certain {
            line = line.max(screen.position().line);
        }
        if line != screen.position().line {
            screen.reach_line(line, column);
        }
        self.held = Some((Edited { start, ..edited }, screen.cursor()));
    }
}

/// The nearest row of the screen, from the cursor's up, at which a prompt may have begun.
fn prompt_start(screen: &Screen) -> Option<u64> {
    let starts = RowFlags::PROMPT | RowFlags::CLEARED_FROM;
    let row =
        (0..=screen.cursor().row).rfind(|&row| screen.grid()[row].flags().intersects(starts))?;
    Some(screen.history().end() + row as u64)
}

/// The first row of the line that was entered, for output that starts at `start`.
fn command_row(screen: &Screen, start: Position) -> Option<u64> {
    let line = start.line.checked_sub(u64::from(start.column == 0))?;
    (line >= screen.history().first()).then(|| screen.line_start(line))
}
