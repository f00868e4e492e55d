//! Pasting, through the display's selections or, where it has none, our own.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_backends::{Dropped, Request, Selection};
use rushlight_base::tr;
use rushlight_config::shell_quote;

use crate::session::{Bracketing, Input, Pane, PaneCommand, PaneId};
use crate::term::{SelectionQuery, SelectionTarget};
use crate::ui::dialogs::Confirm;
use crate::ui::encode::sanitize_paste;
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands};

/// Reads that wait on another program. Past this a program's own requests are dropped.
const MAX_PENDING_READS: usize = 16;
/// How much of each line is shown of a paste that is asked about.
const PREVIEW_CHARACTERS: usize = 200;
/// How long keys wait behind a paste. An owner that hangs must not take the keyboard.
const PASTE_PATIENCE: Duration = Duration::from_millis(500);

type Typed = Vec<(PaneId, Vec<u8>)>;

struct AwaitedPaste {
    targets: Vec<PaneId>,
    /// Keys since the paste was asked for. An Enter must not overtake a password.
    typed: Typed,
    patience_ends: Instant,
}

enum Reader {
    Panes(AwaitedPaste),
    Overlay,
    Stream(PaneId, SelectionQuery),
}

#[derive(Default)]
pub struct Clipboard {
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

    pub fn awaits_paste(&self) -> bool {
        self.pending.values().any(|reader| matches!(reader, Reader::Panes(_)))
    }

    /// Sends keys to a pane, or keeps them if it is waiting for a paste.
    pub fn send_or_keep(&mut self, id: PaneId, keys: Vec<u8>, now: Instant, out: &mut Commands) {
        match self.awaited_pastes().rfind(|it| now < it.patience_ends && it.targets.contains(&id)) {
            Some(paste) => paste.typed.push((id, keys)),
            None => out.send(id, keys),
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.pending.values().find_map(|reader| match reader {
            Reader::Panes(paste) if !paste.typed.is_empty() => Some(paste.patience_ends),
            _ => None,
        })
    }

    pub fn send_overdue_keys(&mut self, now: Instant, out: &mut Commands) {
        for paste in self.awaited_pastes().filter(|paste| paste.patience_ends <= now) {
            send_typed(std::mem::take(&mut paste.typed), out);
        }
    }

    pub fn set(&mut self, selection: Selection, text: String, view: &View, out: &mut Commands) {
        if view.session().confinement().is_on() {
            // One visitor leaves nothing for the next.
        } else if view.capabilities().clipboard {
            out.request(Request::SetSelection(selection, text));
        } else {
            self.own[selection as usize] = text;
        }
    }

    pub fn set_register(&mut self, number: u8, text: String) {
        self.registers.insert(number, text);
    }

    pub fn register(&self, number: u8) -> String {
        self.registers.get(&number).cloned().unwrap_or_default()
    }

    /// The text goes to what takes input now, however long it takes to arrive.
    pub fn start_paste(&mut self, selection: Selection, view: &View, out: &mut Commands) {
        if view.session().confinement().is_on() {
            return;
        }
        let paste = AwaitedPaste {
            targets: view.input_targets(),
            typed: Vec::new(),
            patience_ends: view.now() + PASTE_PATIENCE,
        };
        let reader = if view.has_overlay() { Reader::Overlay } else { Reader::Panes(paste) };
        self.start_read(selection, reader, out);
    }

    pub fn read_for_program(&mut self, pane: PaneId, query: SelectionQuery, out: &mut Commands) {
        if self.pending.len() < MAX_PENDING_READS {
            self.start_read(selection_of(query.target), Reader::Stream(pane, query), out);
        }
    }

    fn start_read(&mut self, selection: Selection, reader: Reader, out: &mut Commands) {
        self.reads += 1;
        self.pending.insert(self.reads, reader);
        out.push(Command::AfterCopies(Box::new(Command::ReadSelection(selection, self.reads))));
    }

    pub fn read(&mut self, selection: Selection, token: u64, view: &View, out: &mut Commands) {
        if view.capabilities().clipboard {
            out.request(Request::ReadSelection { selection, token });
        } else {
            self.arrived(token, Ok(self.own[selection as usize].clone()), view, out);
        }
    }

    pub fn arrived(
        &mut self,
        token: u64,
        text: Result<String, String>,
        view: &View,
        out: &mut Commands,
    ) {
        let Some(reader) = self.pending.remove(&token) else { return };
        if let (Reader::Panes(..) | Reader::Overlay, Err(reason)) = (&reader, &text) {
            out.warn(tr!("Cannot paste: {reason}", reason));
        }
        let text = text.unwrap_or_default();
        match reader {
            Reader::Panes(AwaitedPaste { targets, typed, .. }) => {
                paste_into_panes(targets, text, typed, view, out)
            }
            Reader::Overlay => paste_into_overlay(&text, out),
            Reader::Stream(id, query) => out.pane(id, PaneCommand::AnswerSelection(query, text)),
        }
    }
}

pub fn selection_of(target: SelectionTarget) -> Selection {
    match target {
        SelectionTarget::Clipboard => Selection::Clipboard,
        SelectionTarget::Primary => Selection::Primary,
    }
}

/// Pastes into the pane under the drop. Paths are quoted for a shell.
pub fn paste_dropped(
    what: Dropped,
    at: (f64, f64),
    is_from_here: bool,
    view: &View,
    out: &mut Commands,
) {
    let under = view.pane_at(at).map(Pane::id);
    let other = under.filter(|&id| !view.session().is_focused(id) && !view.has_overlay());
    // A drag that ends in the pane where it began is a slip, or the user has changed their mind.
    if is_from_here && other.is_none() {
        return;
    }
    let text = match what {
        Dropped::Text(text) => text,
        Dropped::Files(paths) => paths
            .iter()
            .map(|path| shell_quote(path.as_os_str().as_encoded_bytes()) + " ")
            .collect(),
    };
    if let Some(id) = other {
        out.focus(id);
    }
    out.call(|view, out| paste(view.input_targets(), text, view, out));
}

pub fn paste(targets: Vec<PaneId>, text: String, view: &View, out: &mut Commands) {
    if view.has_overlay() {
        paste_into_overlay(&text, out);
    } else {
        paste_into_panes(targets, text, Vec::new(), view, out);
    }
}

/// An overlay gets only the first line.
fn paste_into_overlay(text: &str, out: &mut Commands) {
    let first_line = text.split(['\r', '\n']).next().unwrap_or_default();
    out.push(Command::Insert(String::from_utf8_lossy(&sanitize_paste(first_line.into())).into()));
}

/// What was `typed` behind the paste is sent after it, and is refused with it.
fn paste_into_panes(
    targets: Vec<PaneId>,
    text: String,
    typed: Typed,
    view: &View,
    out: &mut Commands,
) {
    let text = Rc::new(sanitize_paste(text));
    if text.is_empty() {
        out.fail("there is nothing to paste");
        return send_typed(typed, out);
    }
    let is_guarded = |&id: &PaneId| {
        view.session().pane(id).is_none_or(|pane| pane.bracketing() == Bracketing::AskedFor)
    };
    let would_run = text.contains(&b'\r') && !targets.iter().all(is_guarded);
    let question =
        (would_run && view.settings().security.confirm_paste).then(|| describe_lines(&text));
    let send = move |_: &View, out: &mut Commands| {
        for id in targets {
            out.pane(id, PaneCommand::Send(Input::Paste(Rc::clone(&text))));
        }
        send_typed(typed, out);
        out.push(Command::Typed);
    };
    match question {
        Some((title, preview)) => Confirm::new(title, preview, tr!("Paste"), send).open(view, out),
        None => send(view, out),
    }
}

fn send_typed(typed: Typed, out: &mut Commands) {
    for (id, keys) in typed {
        out.send(id, keys);
    }
}

fn describe_lines(text: &[u8]) -> (String, Vec<String>) {
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    // The count of a small chunk fits a byte, which lets the compiler vectorize it.
    let ends_in = |part: &[u8]| part.iter().map(|&byte| u8::from(byte == b'\r')).sum::<u8>();
    let title = match 1 + text.chunks(128).map(|part| usize::from(ends_in(part))).sum::<usize>() {
        1 => tr!("Paste this line? It may run at once").to_owned(),
        count => tr!("Paste {count} lines? They may run at once", count),
    };
    let preview = |line: &[u8]| {
        let start = String::from_utf8_lossy(&line[..line.len().min(4 * PREVIEW_CHARACTERS)]);
        start.chars().take(PREVIEW_CHARACTERS).collect::<String>().replace('\t', " ")
    };
    let lines = text.split(|&byte| byte == b'\r');
    (title, lines.take(Confirm::MAX_DETAILS + 1).map(preview).collect())
}
