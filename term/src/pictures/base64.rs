//! Base64 that arrives in pieces.

use ::base64::Engine;
use ::base64::alphabet::STANDARD;
use ::base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use serde_bytes::Bytes;

use crate::checkpoint::saved;

const TOO_LARGE: &str = "Too large for the picture memory";
const DAMAGED: &str = "Damaged base64";

/// chafa leaves stray bits in its last character.
const LENIENT: GeneralPurpose = GeneralPurpose::new(
    &STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

/// Some senders pad every piece, and others cut one long text anywhere. Line ends are skipped.
pub(crate) struct Base64 {
    bytes: Result<Vec<u8>, &'static str>,
    /// The last characters, which do not yet make a group of four.
    rest: Vec<u8>,
    limit: usize,
}

impl Base64 {
    pub(crate) fn new(limit: usize) -> Self {
        Self { bytes: Ok(Vec::new()), rest: Vec::new(), limit }
    }

    pub(crate) fn push(&mut self, piece: &[u8]) {
        let is_spaced = piece.iter().fold(false, |spaced, &byte| spaced | (byte <= b' '));
        if self.rest.is_empty() && !is_spaced {
            return self.push_groups(piece);
        }
        let mut text = std::mem::take(&mut self.rest);
        text.extend(piece.iter().filter(|&&byte| byte > b' '));
        self.push_groups(&text);
    }

    fn push_groups(&mut self, text: &[u8]) {
        let (groups, rest) = text.split_at(text.len() / 4 * 4);
        self.decode(groups);
        self.rest = rest.to_vec();
    }

    fn decode(&mut self, text: &[u8]) {
        let Ok(bytes) = &mut self.bytes else { return };
        let padding = text.iter().rev().take_while(|&&byte| byte == b'=').count();
        if bytes.len() + (text.len() - padding) * 3 / 4 > self.limit {
            self.bytes = Err(TOO_LARGE);
        } else if LENIENT.decode_vec(text, bytes).is_err() {
            self.bytes = Err(DAMAGED);
        }
    }

    pub(crate) fn finish(mut self) -> Result<Vec<u8>, &'static str> {
        let rest = std::mem::take(&mut self.rest);
        self.decode(&rest);
        self.bytes.map(|mut bytes| {
            bytes.shrink_to_fit();
            bytes
        })
    }

    pub(crate) fn save(&self) -> saved::Base64<'_> {
        let bytes = match self.bytes.as_deref() {
            Ok(bytes) => Ok(Bytes::new(bytes)),
            Err(&TOO_LARGE) => Err(saved::Base64Fault::TooLarge),
            Err(_) => Err(saved::Base64Fault::Damaged),
        };
        saved::Base64 { bytes, rest: Bytes::new(&self.rest), limit: self.limit }
    }

    pub(crate) fn restore(saved: saved::Base64<'_>) -> Self {
        let bytes = match saved.bytes {
            Ok(bytes) => Ok(bytes.to_vec()),
            Err(saved::Base64Fault::TooLarge) => Err(TOO_LARGE),
            Err(saved::Base64Fault::Damaged) => Err(DAMAGED),
        };
        Self { bytes, rest: saved.rest.to_vec(), limit: saved.limit }
    }
}
