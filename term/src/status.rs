//! What a program says of itself besides its text: progress, notifications and the pointer's shape.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use cursor_icon::CursorIcon;
use serde::{Deserialize, Serialize};

use crate::Event;
use crate::checkpoint::{Restored, ensure, saved};
use crate::fields::{parse_number, split_at_first, value_of};
use crate::outbox::Outbox;
use crate::parser::Terminator;

/// A longer title or body is cut.
pub const MAX_NOTIFICATION_BYTES: usize = 1024;
/// A push past this forgets the oldest shape.
pub const MAX_POINTER_STACK: usize = 16;

// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Progress {
    pub state: ProgressState,
    /// `None` if the program cannot tell.
    pub percent: Option<u8>,
}

// Checkpoints hold this type as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ProgressState {
    Running,
    Failed,
    Paused,
}

/// Its texts hold no control characters, but for line feeds in the body.
// Checkpoints hold this type as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notification {
    pub title: String,
    pub body: String,
    /// The program wants it only while the user is looking elsewhere.
    pub only_out_of_sight: bool,
}

#[derive(Default)]
pub(crate) struct Status {
    progress: Option<Progress>,
    /// What has come so far of a notification in several pieces.
    draft: Notification,
    /// For the primary and the alternate screen, with the current shape last.
    pointers: [Vec<CursorIcon>; 2],
}

impl Status {
    pub(crate) fn progress(&self) -> Option<Progress> {
        self.progress
    }

    pub(crate) fn pointer(&self, on_alternate_screen: bool) -> Option<CursorIcon> {
        self.pointers[usize::from(on_alternate_screen)].last().copied()
    }

    /// At a prompt, whatever program has set these has ended.
    pub(crate) fn forget_program(&mut self, outbox: &mut Outbox) {
        self.set_progress(None, outbox);
        self.pointers = Default::default();
    }

    /// OSC 9: iTerm2's notification, unless it begins with the number of one of ConEmu's commands.
    pub(crate) fn notify_or_progress(&mut self, text: &[u8], outbox: &mut Outbox) {
        let (first, rest) = split_at_first(text, b';');
        match parse_number(first) {
            Some(4) => self.report_progress(rest, outbox),
            Some(1..=12) => {}
            _ => send(b"", text, outbox),
        }
    }

    fn report_progress(&mut self, text: &[u8], outbox: &mut Outbox) {
        let (state, percent) = split_at_first(text, b';');
        let given = parse_number::<u32>(percent).map(|percent| percent.min(100) as u8);
        let known = given.filter(|&it| it > 0).or(self.progress.and_then(|it| it.percent));
        let progress = match parse_number(state) {
            None | Some(0) => None,
            Some(1) => Some((ProgressState::Running, given.or(Some(0)))),
            Some(2) => Some((ProgressState::Failed, known)),
            Some(3) => Some((ProgressState::Running, None)),
            Some(4) => Some((ProgressState::Paused, known)),
            Some(_) => return,
        };
        self.set_progress(progress.map(|(state, percent)| Progress { state, percent }), outbox);
    }

    fn set_progress(&mut self, progress: Option<Progress>, outbox: &mut Outbox) {
        if std::mem::replace(&mut self.progress, progress) != progress {
            outbox.notify(Event::ProgressChanged);
        }
    }

    /// OSC 777.
    pub(crate) fn notify_as_rxvt(text: &[u8], outbox: &mut Outbox) {
        if let Some(rest) = text.strip_prefix(b"notify;") {
            let (title, body) = split_at_first(rest, b';');
            send(title, body, outbox);
        }
    }

    /// OSC 99.
    pub(crate) fn notify_as_kitty(&mut self, text: &[u8], end: Terminator, outbox: &mut Outbox) {
        let (keys, payload) = split_at_first(text, b';');
        let value = |key| value_of(keys, b':', key);
        let mut payload = payload[..payload.len().min(4 * MAX_NOTIFICATION_BYTES)].to_vec();
        if value("e") == Some(b"1") {
            payload = STANDARD_PAD_INDIFFERENT.decode(payload).unwrap_or_default();
        }
        match value("p").unwrap_or(b"title") {
            b"title" => append(&mut self.draft.title, &payload, ' '),
            b"body" => append(&mut self.draft.body, &payload, '\n'),
            b"?" => {
                // A reply holds no text of the stream's, so only a number is repeated.
                let id = value("i").and_then(parse_number).unwrap_or(0);
                let able = "a=focus:o=always,unfocused,invisible:p=title,body,?";
                return outbox.reply(format_args!("\x1b]99;i={id}:p=?;{able}{end}"));
            }
            b"close" | b"alive" => return,
            _ => {}
        }
        self.draft.only_out_of_sight |= matches!(value("o"), Some(b"unfocused" | b"invisible"));
        if value("d") != Some(b"0") {
            raise(std::mem::take(&mut self.draft), outbox);
        }
    }

    /// OSC 22.
    pub(crate) fn pointer_command(
        &mut self,
        text: &[u8],
        on_alternate_screen: bool,
        end: Terminator,
        outbox: &mut Outbox,
    ) {
        const MAX_NAMES: usize = 64;
        let stack = &mut self.pointers[usize::from(on_alternate_screen)];
        let (command, names) = match text.split_first() {
            Some((&command @ (b'=' | b'>' | b'<' | b'?'), names)) => (command, names),
            _ => (b'=', text),
        };
        let names = names.split(|&byte| byte == b',').take(MAX_NAMES);
        match command {
            b'?' => {
                let answer = |name: &[u8]| match name {
                    b"__current__" => stack.last().map_or("0", |shape| shape.name()),
                    b"__default__" => CursorIcon::Text.name(),
                    b"__grabbed__" => CursorIcon::Default.name(),
                    _ if pointer_named(name).is_some() => "1",
                    _ => "0",
                };
                let answers: Vec<&str> = names.map(answer).collect();
                outbox.reply(format_args!("\x1b]22;{}{end}", answers.join(",")));
            }
            b'>' => stack.extend(names.filter_map(pointer_named)),
            b'<' => _ = stack.pop(),
            _ => {
                stack.pop();
                stack.extend(names.filter_map(pointer_named).next());
            }
        }
        stack.drain(..stack.len().saturating_sub(MAX_POINTER_STACK));
    }

    pub(crate) fn save(&self) -> saved::Status<'_> {
        let names = |stack: &Vec<CursorIcon>| stack.iter().map(|it| it.name()).collect();
        let pointers = self.pointers.each_ref().map(names);
        saved::Status { progress: self.progress, draft: self.draft.clone(), pointers }
    }

    pub(crate) fn restore(saved: saved::Status<'_>) -> Restored<Self> {
        ensure(saved.progress.is_none_or(|progress| progress.percent <= Some(100)))?;
        Ok(Self {
            progress: saved.progress,
            draft: saved.draft,
            pointers: saved.pointers.map(|names| names.iter().flat_map(|it| it.parse()).collect()),
        })
    }
}

/// By its name in CSS, or by the one in X's cursor font that xterm takes.
fn pointer_named(name: &[u8]) -> Option<CursorIcon> {
    match name {
        b"left_ptr" | b"arrow" | b"top_left_arrow" => Some(CursorIcon::Default),
        b"xterm" => Some(CursorIcon::Text),
        b"hand" | b"hand1" | b"hand2" => Some(CursorIcon::Pointer),
        b"watch" => Some(CursorIcon::Wait),
        b"cross" => Some(CursorIcon::Crosshair),
        b"fleur" => Some(CursorIcon::Move),
        b"sb_h_double_arrow" => Some(CursorIcon::EwResize),
        b"sb_v_double_arrow" => Some(CursorIcon::NsResize),
        _ => str::from_utf8(name).ok()?.parse().ok(),
    }
}

/// A line feed becomes `line_end`, and other controls are dropped.
fn append(text: &mut String, bytes: &[u8], line_end: char) {
    let bytes = &bytes[..bytes.len().min(4 * MAX_NOTIFICATION_BYTES)];
    for character in String::from_utf8_lossy(bytes).chars() {
        match character {
            '\n' => text.push(line_end),
            '\t' => text.push(' '),
            _ if character.is_control() => {}
            _ => text.push(character),
        }
    }
    text.truncate(text.floor_char_boundary(MAX_NOTIFICATION_BYTES));
}

fn send(title: &[u8], body: &[u8], outbox: &mut Outbox) {
    let mut notification = Notification::default();
    append(&mut notification.title, title, ' ');
    append(&mut notification.body, body, '\n');
    raise(notification, outbox);
}

fn raise(notification: Notification, outbox: &mut Outbox) {
    if !notification.title.is_empty() || !notification.body.is_empty() {
        outbox.push(Event::Notify(notification));
    }
}
