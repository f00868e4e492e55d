//! Which part each operating system command goes to, and those for links and selections.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;

use super::Emulator;
use crate::fields::{parse_number, split_at_first};
use crate::links::{Link, MAX_LINK_BYTES};
use crate::parser::Terminator;
use crate::status::Status;
use crate::{EtermEscapes, Event, SelectionQuery, SelectionTarget, Sizing};

/// Eterm reads no more of an escape.
const MAX_ETERM_BYTES: usize = 511;

impl Emulator {
    pub(crate) fn system_command(&mut self, payload: &[u8], terminator: Terminator) {
        let (command, rest) = split_at_first(payload, b';');
        let Some(command) = parse_number(command) else { return };
        match command {
            5 | 6 | 20 | 39 | 49 | 50 if self.eterm_command(payload) => {}
            0..=2 => self.set_title(command, rest),
            4..=6 | 10..=19 | 104..=106 | 110..=119 => {
                let text = String::from_utf8_lossy(rest);
                self.palette.command(command, &text, terminator, &mut self.outbox);
            }
            7 => self.shell.set_directory(rest),
            9 => self.status.notify_or_progress(rest, &mut self.outbox),
            22 => {
                let alternate = self.screen.on_alternate_screen();
                self.status.pointer_command(rest, alternate, terminator, &mut self.outbox);
            }
            66 => {
                let (keys, text) = split_at_first(rest, b';');
                if let Some(sizing) = Sizing::parse(keys) {
                    self.screen.print_sized(sizing, text);
                }
            }
            99 => self.status.notify_as_kitty(rest, terminator, &mut self.outbox),
            777 => Status::notify_as_rxvt(rest, &mut self.outbox),
            8 => {
                let key = parse_link(rest).map_or(0, |link| self.links.add(link));
                self.screen.pen_mut().extra.set_link(key);
            }
            52 => self.selection_command(rest, terminator),
            133 => {
                self.shell.mark(rest, &mut self.screen, &mut self.outbox);
                if rest.starts_with(b"A") {
                    self.status.forget_program(&mut self.outbox);
                }
            }
            1337 => self.placer().iterm_command(rest),
            _ => {}
        }
    }

    /// Returns false if the OSC is not one of Eterm's, or is to be read as xterm does. Those that
    /// concern the window are passed on, to be translated there.
    fn eterm_command(&mut self, payload: &[u8]) -> bool {
        let allowed = self.options.eterm;
        if allowed == EtermEscapes::Off || payload.len() > MAX_ETERM_BYTES {
            return false;
        }
        let text = String::from_utf8_lossy(payload);
        let is_number = |field: &str| field.parse::<u32>().is_ok();
        let takes_all = allowed == EtermEscapes::All;
        match text.split(';').collect::<Vec<_>>()[..] {
            ["39", color, ..] | ["6", "40", color, ..] => self.palette.set_dynamic(10, color),
            ["49", color, ..] | ["6", "41", color, ..] => self.palette.set_dynamic(11, color),
            // To xterm these turn its special colours on and off.
            ["6", "0" | "1" | "2" | "3" | "4", state, ..] if is_number(state) && !takes_all => {
                return false;
            }
            ["6" | "20" | "50", ..] | ["5", ""] => self.outbox.request(Event::Eterm(text.into())),
            _ => return false,
        }
        true
    }

    fn selection_command(&mut self, text: &[u8], terminator: Terminator) {
        let (targets, data) = split_at_first(text, b';');
        let mut known = [
            (b'c', "c", SelectionTarget::Clipboard),
            (b's', "s", SelectionTarget::Clipboard),
            (b'p', "p", SelectionTarget::Primary),
        ]
        .into_iter()
        .filter_map(|(letter, name, target)| targets.contains(&letter).then_some((name, target)))
        .chain(targets.is_empty().then_some(("s0", SelectionTarget::Clipboard)));

        if data == b"?" {
            if let Some((name, target)) =
                known.next().filter(|_| self.options.permissions.read_clipboard)
            {
                let query = SelectionQuery::new(target, name, terminator);
                self.outbox.request(Event::ReadSelection(query));
            }
        } else if self.options.permissions.write_clipboard
            && let Ok(bytes) = STANDARD_PAD_INDIFFERENT.decode(without_line_ends(data))
        {
            let text = String::from_utf8_lossy(&bytes);
            known.for_each(|(_, target)| {
                self.outbox
                    .request(Event::SetSelection { target, text: text.clone().into_owned() });
            });
        }
    }

    pub(super) fn set_title(&mut self, selector: u16, bytes: &[u8]) {
        self.titles.set(selector, bytes, self.options.title_filter);
        self.outbox.notify(Event::TitleChanged);
    }
}

/// base64(1) wraps its output, and scripts pass that on.
fn without_line_ends(data: &[u8]) -> Vec<u8> {
    data.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

/// `None` ends the link, as an empty or unusable URI does.
fn parse_link(text: &[u8]) -> Option<Link> {
    let usable = |text: &&str| text.len() <= MAX_LINK_BYTES && !text.contains(char::is_control);
    let (options, uri) = str::from_utf8(text).ok().filter(usable)?.split_once(';')?;
    let id = options.split(':').find_map(|option| option.strip_prefix("id=")).unwrap_or_default();
    (!uri.is_empty()).then(|| Link { uri: uri.into(), id: id.into() })
}
