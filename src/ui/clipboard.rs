//! Copying and pasting, through the display's selections or, where it has none, our own.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use rushlight_backends::{Request, Selection};
use rushlight_config::shell_quote;

use super::encode::{encode_paste, sanitize_paste};
use super::overlay::Confirm;
use super::{Effect, PaneId, Workspace};
use crate::term::{Modes, SelectionQuery, SelectionTarget};

/// Reads that wait on another program. Past this a program's own requests are dropped.
const MAX_PENDING_READS: usize = 16;
/// Of a paste that is asked about.
const PREVIEW_CHARACTERS: usize = 200;
/// How long keys wait behind a paste. An owner that hangs must not take the keyboard.
const PASTE_PATIENCE: Duration = Duration::from_millis(500);

struct AwaitedPaste {
    targets: Vec<PaneId>,
    /// Since the paste was asked for. An Enter must not overtake a password.
    typed: Vec<Effect>,
    patience_ends: Instant,
}

enum Reader {
    Panes(AwaitedPaste),
    Overlay,
    Stream(PaneId, SelectionQuery),
}

#[derive(Default)]
pub(super) struct Clipboard {
    /// The clipboard and the primary selection, where the display has neither.
    own: [String; 2],
    registers: BTreeMap<u8, String>,
    pending: BTreeMap<u64, Reader>,
    reads: u64,
}

impl Clipboard {
    fn awaited_pastes(&mut self) -> impl DoubleEndedIterator<Item = &mut AwaitedPaste> {
        self.pending.values_mut().filter_map(|reader| match reader {
            Reader::Panes(paste) => Some(paste),
            _ => None,
        })
    }

    /// Keeps input for a pane that is waiting for a paste.
    pub(super) fn unless_behind_a_paste(&mut self, effect: Effect, now: Instant) -> Option<Effect> {
        let Effect::Input(id, _) = effect else { return Some(effect) };
        let ahead =
            self.awaited_pastes().rfind(|it| now < it.patience_ends && it.targets.contains(&id));
        let Some(paste) = ahead else { return Some(effect) };
        paste.typed.push(effect);
        None
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.pending.values().find_map(|reader| match reader {
            Reader::Panes(paste) if !paste.typed.is_empty() => Some(paste.patience_ends),
            _ => None,
        })
    }

    pub(super) fn take_overdue_input(&mut self, now: Instant) -> impl Iterator<Item = Effect> {
        let overdue = self.awaited_pastes().filter(move |paste| paste.patience_ends <= now);
        overdue.flat_map(|paste| paste.typed.drain(..))
    }
}

impl From<SelectionTarget> for Selection {
    fn from(target: SelectionTarget) -> Self {
        match target {
            SelectionTarget::Clipboard => Self::Clipboard,
            SelectionTarget::Primary => Self::Primary,
        }
    }
}

impl Workspace {
    pub(super) fn set_selection(&mut self, selection: Selection, text: String) {
        if self.confinement.is_on() {
            // One visitor leaves nothing for the next.
        } else if self.capabilities.clipboard {
            self.request(Request::SetSelection(selection, text));
        } else {
            self.clipboard.own[selection as usize] = text;
        }
    }

    /// Copies the focused pane's selected text. Returns false if there is none.
    pub(super) fn copy(&mut self, to: Selection) -> bool {
        self.selected_text().map(|text| self.set_selection(to, text)).is_some()
    }

    fn selected_text(&self) -> Option<String> {
        let pane = self.focused()?;
        let trailing_spaces = pane.overrides.over(&self.settings).mouse.trailing_spaces;
        let text = pane.terminal.text_with(pane.terminal.selection()?, trailing_spaces);
        Some(text).filter(|text| !text.is_empty())
    }

    pub(super) fn copy_to_register(&mut self, number: u8) -> bool {
        self.selected_text().map(|text| self.clipboard.registers.insert(number, text)).is_some()
    }

    pub(super) fn paste_register(&mut self, number: u8) {
        let text = self.clipboard.registers.get(&number).cloned().unwrap_or_default();
        self.paste(self.input_targets(), &text);
    }

    /// The text goes to what takes input now, however long it takes to arrive.
    pub(super) fn paste_selection(&mut self, selection: Selection) {
        let reader = match self.overlays.is_empty() {
            true => Reader::Panes(AwaitedPaste {
                targets: self.input_targets(),
                typed: Vec::new(),
                patience_ends: self.now + PASTE_PATIENCE,
            }),
            false => Reader::Overlay,
        };
        if !self.confinement.is_on() {
            self.read_selection(selection, reader);
        }
    }

    pub(super) fn read_selection_for(&mut self, pane: PaneId, query: SelectionQuery) {
        if self.clipboard.pending.len() < MAX_PENDING_READS {
            self.read_selection(query.target.into(), Reader::Stream(pane, query));
        }
    }

    fn read_selection(&mut self, selection: Selection, reader: Reader) {
        self.clipboard.reads += 1;
        let token = self.clipboard.reads;
        self.clipboard.pending.insert(token, reader);
        if self.capabilities.clipboard {
            self.request(Request::ReadSelection { selection, token });
        } else {
            self.selection_arrived(token, Ok(self.clipboard.own[selection as usize].clone()));
        }
    }

    pub(super) fn selection_arrived(&mut self, token: u64, text: Result<String, String>) {
        let Some(reader) = self.clipboard.pending.remove(&token) else { return };
        if let (Reader::Panes(..) | Reader::Overlay, Err(reason)) = (&reader, &text) {
            self.warn(format!("Cannot paste: {reason}"));
        }
        let text = text.unwrap_or_default();
        match reader {
            Reader::Panes(AwaitedPaste { targets, typed, .. }) => {
                self.paste_into_panes(targets, &text, typed)
            }
            Reader::Overlay => _ = self.paste_into_overlay(&text),
            Reader::Stream(id, query) => {
                if let Some(pane) = self.panes.get_mut(&id) {
                    pane.terminal.answer_selection(query, &text);
                }
                self.settle();
            }
        }
    }

    pub(super) fn paste_paths(&mut self, paths: &[PathBuf]) {
        let quoted: Vec<String> = paths
            .iter()
            .map(|path| shell_quote(path.as_os_str().as_encoded_bytes()) + " ")
            .collect();
        self.paste(self.input_targets(), &quoted.concat());
    }

    pub(super) fn paste(&mut self, targets: Vec<PaneId>, text: &str) {
        if !self.paste_into_overlay(text) {
            self.paste_into_panes(targets, text, Vec::new());
        }
    }

    /// Only the first line. Returns false if no overlay is open.
    fn paste_into_overlay(&mut self, text: &str) -> bool {
        let first_line = text.split(['\r', '\n']).next().unwrap_or_default();
        self.insert_into_overlay(&sanitize_paste(first_line))
    }

    /// What was `typed` behind it is sent after it, and is refused with it.
    fn paste_into_panes(&mut self, targets: Vec<PaneId>, text: &str, typed: Vec<Effect>) {
        let text = sanitize_paste(text);
        if text.is_empty() {
            return self.effects.extend(typed);
        }
        let unguarded = |id| {
            self.panes
                .get(id)
                .is_some_and(|pane| !pane.terminal.modes().contains(Modes::BRACKETED_PASTE))
        };
        let would_run = text.contains('\r') && targets.iter().any(unguarded);
        let question =
            (would_run && self.settings.security.confirm_paste).then(|| describe_lines(&text));
        let send = move |workspace: &mut Self| {
            workspace.send_to(&targets, |terminal| encode_paste(&text, terminal.modes()));
            workspace.effects.extend(typed);
            workspace.typed();
        };
        match question {
            Some((title, preview)) => self.open(Confirm::new(title, preview, "Paste", send)),
            None => send(self),
        }
    }
}

fn describe_lines(text: &str) -> (String, Vec<String>) {
    let lines = || text.split_terminator('\r');
    let title = match lines().count() {
        1 => "Paste this line? It may run at once".to_owned(),
        count => format!("Paste {count} lines? They may run at once"),
    };
    let preview =
        |line: &str| line.chars().take(PREVIEW_CHARACTERS).collect::<String>().replace('\t', " ");
    (title, lines().take(Confirm::MAX_DETAILS + 1).map(preview).collect())
}
