//! Splits the byte stream into text, controls, sequences and strings for the emulator.
//!
//! Text and plain control sequences are recognized in place. The states below exist for the
//! rest, and for whatever a read boundary cuts in two.

mod params;
mod renditions;
mod saved;
pub(super) mod scan;
mod sequence;
mod string;

pub(super) use params::{Command, Params};
pub(super) use string::StringKind;
pub use string::{MAX_DCS_BYTES, MAX_OSC_BYTES, MAX_PICTURE_STRING_BYTES, MAX_TERMINOLOGY_BYTES};

use self::renditions::Renditions;
use self::scan::Utf8;
use self::sequence::{Sequence, SequenceReader};
use self::string::ControlString;
use super::emulator::Emulator;

const BEL: u8 = 0x07;
const CAN: u8 = 0x18;
const SUB: u8 = 0x1a;
const ESC: u8 = 0x1b;
const DEL: u8 = 0x7f;

/// Whether `byte` breaks off any sequence or string.
pub(super) const fn interrupts(byte: u8) -> bool {
    matches!(byte, CAN | SUB | ESC)
}

/// How an OSC ended; its reply ends the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminator {
    Bell,
    St,
}

impl std::fmt::Display for Terminator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Bell => "\x07",
            Self::St => "\x1b\\",
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Ground,
    /// The first `length` bytes of a character.
    Utf8 {
        bytes: [u8; 4],
        length: u8,
    },
    Escape,
    EscapeIntermediate,
    Csi,
    DcsHead,
    String,
    /// After an ESC in a string: `\` completes it and anything else abandons it.
    StringEscape,
    /// VT52's `ESC Y`, before and after its row.
    Vt52Address(Option<u8>),
}

#[derive(Default)]
pub(super) struct Parser {
    state: State,
    params: Params,
    renditions: Renditions,
    sequence: SequenceReader,
    string: ControlString,
}

impl Parser {
    /// Returns how much was taken: everything, unless the emulator asked for a pause.
    pub(super) fn advance(&mut self, emulator: &mut Emulator, bytes: &[u8]) -> usize {
        let mut at = 0;
        while at < bytes.len() && !emulator.wants_pause() {
            at += match self.state {
                State::Ground => self.ground(emulator, &bytes[at..]),
                State::String => self.string(emulator, &bytes[at..]),
                _ => usize::from(self.step(emulator, bytes[at])),
            };
        }
        at
    }

    /// Breaks off any sequence, as a character that is not ASCII does. Returns false within a
    /// string, where such a character is no text to print.
    pub(super) fn prepare_for_text(&mut self, emulator: &mut Emulator) -> bool {
        while !matches!(self.state, State::Ground | State::String) {
            self.step(emulator, u8::MAX);
        }
        self.state == State::Ground
    }

    fn ground(&mut self, emulator: &mut Emulator, bytes: &[u8]) -> usize {
        let mut rest = bytes;
        while let Some(&byte) = rest.first() {
            if scan::is_printable(byte) && rest.get(1) == Some(&ESC) {
                emulator.print_letter(byte);
                rest = &rest[1..];
            } else if scan::is_printable(byte) {
                let mut taken = emulator.screen_mut().append_ascii(rest);
                if taken == 0 {
                    taken = scan::ascii_run(rest);
                    emulator.print_ascii(&rest[..taken]);
                }
                rest = &rest[taken..];
            } else if byte > DEL {
                if let taken @ 1.. = emulator.screen_mut().append_standalone(rest) {
                    rest = &rest[taken..];
                    continue;
                }
                let Utf8::Complete(character, length) = scan::decode_utf8(rest) else {
                    let mut partial = [0; 4];
                    partial[..rest.len()].copy_from_slice(rest);
                    self.state = State::Utf8 { bytes: partial, length: rest.len() as u8 };
                    return bytes.len();
                };
                emulator.screen_mut().print(character);
                rest = &rest[length..];
            } else if let [b'\r', b'\n', after @ ..] = rest {
                emulator.control(b'\r');
                emulator.control(b'\n');
                rest = after;
                if emulator.wants_pause() {
                    break;
                }
            } else if byte != ESC {
                emulator.control(byte);
                rest = &rest[1..];
                if emulator.wants_pause() {
                    break;
                }
            } else if !emulator.speaks_vt52()
                && let Some(after) = self.whole_sequence(emulator, &rest[1..])
            {
                rest = after;
                if emulator.wants_pause() {
                    break;
                }
            } else {
                self.start_escape();
                rest = &rest[1..];
                break;
            }
        }
        bytes.len() - rest.len()
    }

    /// Carries out what follows an ESC if it is plain and all here, and returns the rest.
    #[inline(always)]
    fn whole_sequence<'a>(&mut self, emulator: &mut Emulator, bytes: &'a [u8]) -> Option<&'a [u8]> {
        match *bytes {
            [b'[', ref after @ ..] => {
                if let Some(length) = self.renditions.apply(after, emulator.screen_mut().pen_mut())
                {
                    return Some(&after[length..]);
                }
                let (command, length) = self.params.read_plain(after)?;
                emulator.control_sequence(command, &self.params);
                Some(&after[length..])
            }
            // terminfo's way back to plain text designates ASCII each time.
            [intermediate @ 0x20..0x30, last @ 0x30..DEL, ref after @ ..] => {
                emulator.escape([intermediate, 0], last);
                Some(after)
            }
            _ => None,
        }
    }

    fn string(&mut self, emulator: &mut Emulator, bytes: &[u8]) -> usize {
        let gathered = self.string.gather(bytes);
        match bytes.get(gathered) {
            None => return gathered,
            Some(&ESC) => self.state = State::StringEscape,
            Some(&(CAN | SUB)) => self.abandon_string(emulator),
            Some(_) => self.deliver_string(emulator, Terminator::Bell),
        }
        gathered + 1
    }

    /// Returns whether `byte` was taken; if not, it is for the new state.
    fn step(&mut self, emulator: &mut Emulator, byte: u8) -> bool {
        match (self.state, byte) {
            (State::Utf8 { bytes, length }, _) => {
                return self.continue_character(emulator, bytes, length, byte);
            }
            (State::StringEscape, b'\\') => self.deliver_string(emulator, Terminator::St),
            (State::StringEscape, _) => {
                self.abandon_string(emulator);
                self.start_escape();
                return false;
            }
            (_, ESC) => self.start_escape(),
            (_, CAN | SUB) => self.state = State::Ground,
            (State::DcsHead, ..0x20) | (_, DEL) => {}
            (_, ..0x20) => emulator.control(byte),
            (_, 0x80..) => {
                // Text in the middle of a sequence: the sequence is lost, the text is not.
                self.state = State::Ground;
                return false;
            }
            (State::Vt52Address(None), _) => self.state = State::Vt52Address(Some(byte)),
            (State::Vt52Address(Some(row)), _) => {
                emulator.vt52_address(row, byte);
                self.state = State::Ground;
            }
            (State::Escape, b'Y') if emulator.speaks_vt52() => {
                self.state = State::Vt52Address(None);
            }
            (State::Escape, _) if emulator.speaks_vt52() => {
                emulator.vt52_escape(byte);
                self.state = State::Ground;
            }
            (State::Escape, b']') => self.start_string(StringKind::Osc),
            (State::Escape, b'}') => self.start_string(StringKind::Terminology),
            (State::Escape, b'_') => self.start_string(StringKind::Apc),
            (State::Escape, b'X' | b'^') => self.start_string(StringKind::Ignored),
            _ => self.continue_sequence(emulator, byte),
        }
        true
    }

    fn continue_character(
        &mut self,
        emulator: &mut Emulator,
        mut bytes: [u8; 4],
        length: u8,
        byte: u8,
    ) -> bool {
        let held = usize::from(length);
        bytes[held] = byte;
        let Utf8::Complete(character, used) = scan::decode_utf8(&bytes[..=held]) else {
            self.state = State::Utf8 { bytes, length: length + 1 };
            return true;
        };
        emulator.screen_mut().print(character);
        self.state = State::Ground;
        used > held
    }

    fn continue_sequence(&mut self, emulator: &mut Emulator, byte: u8) {
        let found = self.sequence.push(byte, &mut self.params);
        match (self.state, byte) {
            (State::Escape, b'[') => self.state = State::Csi,
            (State::Escape, b'P') => self.state = State::DcsHead,
            (State::Escape, ..0x30) => self.state = State::EscapeIntermediate,
            (State::EscapeIntermediate, ..0x30) | (State::Csi | State::DcsHead, ..0x40) => {}
            (State::DcsHead, _) => match found {
                Some(Sequence::Control(Command { marker: 0, intermediate: 0, last: b'q' })) => {
                    self.string.start_sixel(emulator.placer().start_sixel(&self.params));
                    self.state = State::String;
                }
                Some(Sequence::Control(command)) => self.start_string(StringKind::Dcs(command)),
                _ => self.start_string(StringKind::Ignored),
            },
            _ => {
                self.state = State::Ground;
                match found {
                    Some(Sequence::Escape(intermediates, last)) => {
                        emulator.escape(intermediates, last);
                    }
                    Some(Sequence::Control(command)) => {
                        emulator.control_sequence(command, &self.params);
                    }
                    None => {}
                }
            }
        }
    }

    fn start_escape(&mut self) {
        self.sequence.start(&mut self.params);
        self.state = State::Escape;
    }

    fn start_string(&mut self, kind: StringKind) {
        self.string.start(kind);
        self.state = State::String;
    }

    fn deliver_string(&mut self, emulator: &mut Emulator, terminator: Terminator) {
        self.show_sixel(emulator);
        match self.string.whole() {
            Some((StringKind::Apc, payload)) => emulator.application_command(payload),
            Some((StringKind::Osc, payload)) => emulator.system_command(payload, terminator),
            Some((StringKind::Dcs(command), payload)) => emulator.device_control(command, payload),
            Some((StringKind::Terminology, payload)) if terminator != Terminator::St => {
                emulator.terminology_command(payload);
            }
            _ => {}
        }
        self.end_string();
    }

    /// A VT340 draws a sixel as it comes, so the part of one that was broken off stays.
    fn abandon_string(&mut self, emulator: &mut Emulator) {
        self.show_sixel(emulator);
        self.end_string();
    }

    fn show_sixel(&mut self, emulator: &mut Emulator) {
        if let Some(sixel) = self.string.finish_sixel() {
            emulator.placer().show_sixel(sixel);
        }
    }

    fn end_string(&mut self) {
        self.string.release();
        self.state = State::Ground;
    }
}
