//! The parser in a checkpoint.

use std::ops::Range;

use serde_bytes::Bytes;

use super::scan::{Utf8, decode_utf8};
use super::{ControlString, Parser, State};
use crate::checkpoint::{Restored, ensure, saved};

const INTERMEDIATES: Range<u8> = 0x20..0x30;
const PARAMETERS_AND_INTERMEDIATES: Range<u8> = 0x20..0x40;

impl Parser {
    pub(crate) fn save(&self) -> saved::Parser<'_> {
        let transcript = self.sequence.transcript();
        let after_opener = Bytes::new(transcript.get(1..).unwrap_or_default());
        match &self.state {
            State::Ground => saved::Parser::Ground,
            State::Utf8 { bytes, length } => {
                saved::Parser::Utf8(Bytes::new(&bytes[..usize::from(*length)]))
            }
            State::Escape => saved::Parser::Escape,
            State::EscapeIntermediate => saved::Parser::EscapeIntermediate(Bytes::new(transcript)),
            State::Csi => saved::Parser::Csi(after_opener),
            State::DcsHead => saved::Parser::DcsHead(after_opener),
            State::String => saved::Parser::String(self.string.save()),
            State::StringEscape => saved::Parser::StringEscape(self.string.save()),
            State::Vt52Address(row) => saved::Parser::Vt52Address(*row),
        }
    }

    pub(crate) fn restore(saved: saved::Parser<'_>) -> Restored<Self> {
        let in_string = |state, string| {
            Ok(Self { state, string: ControlString::restore(string)?, ..Self::default() })
        };
        match saved {
            saved::Parser::Ground => Ok(Self::default()),
            saved::Parser::Utf8(start) => {
                ensure((1..4).contains(&start.len()) && !start[0].is_ascii())?;
                ensure(matches!(decode_utf8(start), Utf8::Partial))?;
                let mut bytes = [0; 4];
                bytes[..start.len()].copy_from_slice(start);
                Ok(Self {
                    state: State::Utf8 { bytes, length: start.len() as u8 },
                    ..Self::default()
                })
            }
            saved::Parser::Escape => Self::replay(State::Escape, b"", b"", INTERMEDIATES),
            saved::Parser::EscapeIntermediate(bytes) => {
                ensure(!bytes.is_empty())?;
                Self::replay(State::EscapeIntermediate, b"", bytes, INTERMEDIATES)
            }
            saved::Parser::Csi(bytes) => {
                Self::replay(State::Csi, b"[", bytes, PARAMETERS_AND_INTERMEDIATES)
            }
            saved::Parser::DcsHead(bytes) => {
                Self::replay(State::DcsHead, b"P", bytes, PARAMETERS_AND_INTERMEDIATES)
            }
            saved::Parser::String(string) => in_string(State::String, string),
            saved::Parser::StringEscape(string) => in_string(State::StringEscape, string),
            saved::Parser::Vt52Address(row) => {
                ensure(row.is_none_or(|row| row >= b' '))?;
                Ok(Self { state: State::Vt52Address(row), ..Self::default() })
            }
        }
    }

    /// Reads an unfinished sequence again. Bytes outside `allowed` would have ended it.
    fn replay(state: State, opener: &[u8], bytes: &[u8], allowed: Range<u8>) -> Restored<Self> {
        ensure(bytes.iter().all(|byte| allowed.contains(byte)))?;
        let mut parser = Self { state, ..Self::default() };
        parser.sequence.start(&mut parser.params);
        for &byte in opener.iter().chain(bytes) {
            parser.sequence.push(byte, &mut parser.params);
        }
        Ok(parser)
    }
}
