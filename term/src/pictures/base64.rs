//! Base64 that arrives in pieces.

use ::base64::Engine;
use ::base64::alphabet::STANDARD;
use ::base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

/// chafa leaves stray bits in its last character.
const LENIENT: GeneralPurpose = GeneralPurpose::new(
    &STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

#[derive(Clone, Serialize, Deserialize)]
enum Fault {
    TooLarge,
    Damaged,
}

/// Some senders pad every piece, and others cut one long text anywhere. Line ends are skipped.
// Checkpoints hold this type as it is.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Base64 {
    bytes: Result<ByteBuf, Fault>,
    /// The last characters, which do not yet make a group of four.
    rest: Vec<u8>,
    limit: usize,
}

impl Base64 {
    pub(crate) fn new(limit: usize) -> Self {
        Self { bytes: Ok(ByteBuf::new()), rest: Vec::new(), limit }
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
            self.bytes = Err(Fault::TooLarge);
        } else if LENIENT.decode_vec(text, bytes).is_err() {
            self.bytes = Err(Fault::Damaged);
        }
    }

    pub(crate) fn finish(mut self) -> Result<Vec<u8>, &'static str> {
        let rest = std::mem::take(&mut self.rest);
        self.decode(&rest);
        let mut bytes = self.bytes.map_err(|fault| match fault {
            Fault::TooLarge => "Too large for the picture memory",
            Fault::Damaged => "Damaged base64",
        })?;
        bytes.shrink_to_fit();
        Ok(bytes.into_vec())
    }
}
