//! Escape sequences that the quick recognizers leave to vte: split, rare or malformed ones.

use super::params::{Command, MAX_PARAMS, Params};

/// With more significant digits than this, a number is the same: the greatest that vte has.
const MAX_DIGITS: usize = 6;
/// A sequence that needs more has too many parameters or intermediates, whatever follows.
const MAX_TRANSCRIPT_BYTES: usize = 256;

pub(super) enum Sequence {
    /// Up to two intermediates, padded with 0, and the final byte.
    Escape([u8; 2], u8),
    /// A control sequence or the head of a DCS.
    Control(Command),
}

/// vte sees only the bytes of sequences, one at a time: never text, controls or strings.
#[derive(Default)]
pub(super) struct SequenceReader {
    vte: vte::Parser<0>,
    /// vte cannot tell an omitted parameter from 0, so that is noted on the way in.
    index: usize,
    given: u32,
    /// Bytes that would bring a new reader to this state, since vte's own state cannot be saved.
    transcript: Vec<u8>,
}

impl SequenceReader {
    /// Starts over, as ESC does in any state.
    pub(super) fn start(&mut self, params: &mut Params) {
        self.index = 0;
        self.given = 0;
        self.push(0x1b, params);
        self.transcript.clear();
    }

    /// What has followed the ESC, without the bytes that make no difference.
    pub(super) fn transcript(&self) -> &[u8] {
        &self.transcript
    }

    fn transcribe(&mut self, byte: u8) {
        if byte.is_ascii_digit() {
            let digits = self.transcript.iter().rev().take_while(|it| it.is_ascii_digit()).count();
            if digits == MAX_DIGITS {
                return;
            }
            if digits == 1 && self.transcript.ends_with(b"0") {
                self.transcript.pop();
            }
        }
        if self.transcript.len() < MAX_TRANSCRIPT_BYTES {
            self.transcript.push(byte);
        }
    }

    /// Returns the sequence that `byte` completes, unless it is malformed.
    pub(super) fn push(&mut self, byte: u8, params: &mut Params) -> Option<Sequence> {
        match byte {
            b'0'..=b'9' if self.index < MAX_PARAMS => self.given |= 1 << self.index,
            b':' | b';' => self.index = self.index.saturating_add(1),
            _ => {}
        }
        self.transcribe(byte);
        let mut collector = Collector { params, given: self.given, found: None };
        self.vte.advance(&mut collector, &[byte]);
        collector.found
    }
}

struct Collector<'a> {
    params: &'a mut Params,
    given: u32,
    found: Option<Sequence>,
}

impl vte::Perform for Collector<'_> {
    fn esc_dispatch(&mut self, intermediates: &[u8], overflowed: bool, byte: u8) {
        let padded = [0, 1].map(|index| intermediates.get(index).copied().unwrap_or(0));
        self.found = (!overflowed).then_some(Sequence::Escape(padded, byte));
    }

    fn csi_dispatch(&mut self, params: &vte::Params, prefix: &[u8], overflowed: bool, last: char) {
        let (marker, intermediate) = match *prefix {
            _ if overflowed => return,
            [] => (0, 0),
            [marker @ b'<'..=b'?'] => (marker, 0),
            [marker @ b'<'..=b'?', intermediate] => (marker, intermediate),
            [intermediate] => (0, intermediate),
            _ => return,
        };
        self.params.copy_from(params, self.given);
        self.found = Some(Sequence::Control(Command { marker, intermediate, last: last as u8 }));
    }

    fn hook(&mut self, params: &vte::Params, prefix: &[u8], overflowed: bool, last: char) {
        self.csi_dispatch(params, prefix, overflowed, last);
    }
}
