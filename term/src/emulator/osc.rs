//! Which part each operating system command goes to, and those for links and selections.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_PAD_INDIFFERENT};

use super::Emulator;
use super::colors::color_command;
use super::eterm::eterm_command;
use crate::fields::{parse_number, split_at_first};
use crate::links::{Link, MAX_LINK_BYTES};
use crate::parser::Terminator;
use crate::status::Status;
use crate::{Event, SelectionQuery, SelectionTarget, Sizing};

fn split_field(bytes: &[u8]) -> (&[u8], &[u8]) {
    split_at_first(bytes, b';')
}

impl Emulator {
    pub(crate) fn system_command(&mut self, payload: &[u8], terminator: Terminator) {
        let (command, rest) = split_field(payload);
        let Some(command) = parse_number(command) else { return };
        match command {
            5 | 6 | 20 | 39 | 49 | 50
                if eterm_command(
                    payload,
                    self.options.eterm,
                    &mut self.palette,
                    &mut self.outbox,
                ) => {}
            0..=2 => self.set_title(command, rest),
            4..=6 | 10..=19 | 104..=106 | 110..=119 => {
                let text = String::from_utf8_lossy(rest);
                color_command(
                    &mut self.palette,
                    &mut self.outbox,
                    command.into(),
                    &text,
                    terminator,
                );
            }
            7 => self.shell.set_directory(rest),
            9 => self.status.notify_or_progress(rest, &mut self.outbox),
            22 => {
                let on_alternate_screen = self.screen.on_alternate_screen();
                self.status.pointer_command(
                    rest,
                    on_alternate_screen,
                    terminator,
                    &mut self.outbox,
                );
            }
            66 => {
                let (keys, text) = split_field(rest);
                if let Some(sizing) = Sizing::parse(keys) {
                    self.screen.print_sized(sizing, text);
                }
            }
            99 => self.status.notify_as_kitty(rest, terminator, &mut self.outbox),
            777 => Status::notify_as_rxvt(rest, &mut self.outbox),
            8 => {
                self.screen.pen.extra.link = parse_link(rest).map_or(0, |link| self.links.add(link))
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

    fn selection_command(&mut self, text: &[u8], terminator: Terminator) {
        let (targets, data) = split_field(text);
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
                self.outbox.request(Event::ReadSelection(SelectionQuery {
                    target,
                    name,
                    terminator,
                }));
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

    pub(crate) fn answer_selection(&mut self, query: SelectionQuery, text: &str) {
        let SelectionQuery { name, terminator, .. } = query;
        self.outbox.reply(format_args!("\x1b]52;{name};{}{terminator}", STANDARD.encode(text)));
    }

    pub(crate) fn set_title(&mut self, selector: u16, bytes: &[u8]) {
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
