//! Copying and pasting, through the display's selections or, where it has none, our own.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_backends::{Request, Selection};
use rushlight_config::shell_quote;

use super::encode::sanitize_paste;
use super::mode_owners::Bracketing;
use super::overlay::Confirm;
use super::pane::{Input, Pane};
use super::{Effect, PaneId, Workspace};
use crate::term::{SelectionQuery, SelectionTarget};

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

    pub(super) fn awaits_paste(&self) -> bool {
        self.pending.values().any(|reader| matches!(reader, Reader::Panes(_)))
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

pub(super) fn selection_of(target: SelectionTarget) -> Selection {
    match target {
        SelectionTarget::Clipboard => Selection::Clipboard,
        SelectionTarget::Primary => Selection::Primary,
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
        self.with_selected_text(move |workspace, text| workspace.set_selection(to, text))
    }

    /// A long text comes in a later turn.
    fn with_selected_text(&mut self, then: impl FnOnce(&mut Self, String) + 'static) -> bool {
        let Some(Pane { terminal, overrides, .. }) = self.focused() else { return false };
        let Some(range) = terminal.selection() else { return false };
        let trailing_spaces = overrides.over(&self.settings).mouse.trailing_spaces;
        // Several rows are taken to hold text, if only a line end.
        if range.start.line == range.end.line
            && terminal.text_with(range, trailing_spaces).is_empty()
        {
            return false;
        }
        self.extract(terminal.excerpt(range, trailing_spaces), |workspace, text| {
            if !text.is_empty() {
                then(workspace, text);
            }
        });
        true
    }

    pub(super) fn copy_to_register(&mut self, number: u8) -> bool {
        self.with_selected_text(move |workspace, text| {
            workspace.clipboard.registers.insert(number, text);
        })
    }

    pub(super) fn paste_register(&mut self, number: u8) {
        let targets = self.input_targets();
        self.after_extractions(move |workspace| {
            let text = workspace.clipboard.registers.get(&number).cloned().unwrap_or_default();
            workspace.paste(targets, text);
        });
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
            self.read_selection(selection_of(query.target), Reader::Stream(pane, query));
        }
    }

    fn read_selection(&mut self, selection: Selection, reader: Reader) {
        self.clipboard.reads += 1;
        let token = self.clipboard.reads;
        self.clipboard.pending.insert(token, reader);
        self.after_extractions(move |workspace| {
            if workspace.capabilities.clipboard {
                workspace.request(Request::ReadSelection { selection, token });
            } else {
                let text = workspace.clipboard.own[selection as usize].clone();
                workspace.selection_arrived(token, Ok(text));
            }
        });
    }

    pub(super) fn selection_arrived(&mut self, token: u64, text: Result<String, String>) {
        let Some(reader) = self.clipboard.pending.remove(&token) else { return };
        if let (Reader::Panes(..) | Reader::Overlay, Err(reason)) = (&reader, &text) {
            self.warn(format!("Cannot paste: {reason}"));
        }
        let text = text.unwrap_or_default();
        match reader {
            Reader::Panes(AwaitedPaste { targets, typed, .. }) => {
                self.paste_into_panes(targets, text, typed)
            }
            Reader::Overlay => self.paste_into_overlay(&text),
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
        self.paste(self.input_targets(), quoted.concat());
    }

    pub(super) fn paste(&mut self, targets: Vec<PaneId>, text: String) {
        if !self.overlays.is_empty() {
            self.paste_into_overlay(&text);
        } else {
            self.paste_into_panes(targets, text, Vec::new());
        }
    }

    /// Only the first line.
    fn paste_into_overlay(&mut self, text: &str) {
        let first_line = text.split(['\r', '\n']).next().unwrap_or_default();
        self.insert_into_overlay(&String::from_utf8_lossy(&sanitize_paste(first_line.into())));
    }

    /// What was `typed` behind it is sent after it, and is refused with it.
    fn paste_into_panes(&mut self, targets: Vec<PaneId>, text: String, typed: Vec<Effect>) {
        let text = Rc::new(sanitize_paste(text));
        if text.is_empty() {
            self.fail("there is nothing to paste");
            return self.effects.extend(typed);
        }
        let mut is_guarded = |id| {
            self.panes.get_mut(id).is_none_or(|pane| pane.bracketing() == Bracketing::AskedFor)
        };
        let would_run = text.contains(&b'\r') && !targets.iter().all(&mut is_guarded);
        let question =
            (would_run && self.settings.security.confirm_paste).then(|| describe_lines(&text));
        let send = move |workspace: &mut Self| {
            workspace.send_paste(&targets, &text);
            workspace.effects.extend(typed);
            workspace.typed();
        };
        match question {
            Some((title, preview)) => self.confirm(title, preview, "Paste", send),
            None => send(self),
        }
    }

    /// `text` has been sanitized.
    pub(super) fn send_paste(&mut self, targets: &[PaneId], text: &Rc<Vec<u8>>) {
        for id in targets {
            if let Some(pane) = self.panes.get_mut(id) {
                self.effects.extend(pane.send(Input::Paste(Rc::clone(text))));
            }
        }
    }
}

fn describe_lines(text: &[u8]) -> (String, Vec<String>) {
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    // Sums that fit a byte are taken with vectors.
    let ends_in = |part: &[u8]| part.iter().map(|&byte| u8::from(byte == b'\r')).sum::<u8>();
    let title = match 1 + text.chunks(128).map(|part| usize::from(ends_in(part))).sum::<usize>() {
        1 => "Paste this line? It may run at once".to_owned(),
        count => format!("Paste {count} lines? They may run at once"),
    };
    let preview = |line: &[u8]| {
        let start = String::from_utf8_lossy(&line[..line.len().min(4 * PREVIEW_CHARACTERS)]);
        start.chars().take(PREVIEW_CHARACTERS).collect::<String>().replace('\t', " ")
    };
    let lines = text.split(|&byte| byte == b'\r');
    (title, lines.take(Confirm::MAX_DETAILS + 1).map(preview).collect())
}
