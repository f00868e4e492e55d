//! The flags of the kitty keyboard protocol, and their stack.

use serde::{Deserialize, Deserializer, Serialize, de};

use crate::KeyboardFlags;
use crate::checkpoint::ensure;
use crate::parser::Params;

/// A push past this forgets the oldest entry, as the protocol asks.
const MAX_DEPTH: usize = 32;

// Checkpoints hold this type as it is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FlagStack {
    current: u8,
    #[serde(deserialize_with = "within_depth")]
    below: Vec<u8>,
}

fn within_depth<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
    let below = Vec::deserialize(deserializer)?;
    ensure(below.len() <= MAX_DEPTH).map_err(de::Error::custom)?;
    Ok(below)
}

fn flags(params: &Params) -> u8 {
    params.get(0) as u8 & KeyboardFlags::all().bits()
}

impl FlagStack {
    pub(crate) fn current(&self) -> KeyboardFlags {
        KeyboardFlags::from_bits_truncate(self.current)
    }

    pub(crate) fn push(&mut self, params: &Params) {
        if self.below.len() == MAX_DEPTH {
            self.below.remove(0);
        }
        self.below.push(std::mem::replace(&mut self.current, flags(params)));
    }

    pub(crate) fn pop(&mut self, count: usize) {
        for _ in 0..count.min(MAX_DEPTH + 1) {
            self.current = self.below.pop().unwrap_or_default();
        }
    }

    pub(crate) fn forget_below(&mut self) {
        self.below.clear();
    }

    pub(crate) fn change(&mut self, params: &Params) {
        match params.or(1, 1) {
            1 => self.current = flags(params),
            2 => self.current |= flags(params),
            3 => self.current &= !flags(params),
            _ => {}
        }
    }
}
