//! The flags of the kitty keyboard protocol, and their stack.

use crate::KeyboardFlags;
use crate::checkpoint::{Restored, ensure, saved};
use crate::parser::Params;

/// A push past this forgets the oldest entry, as the protocol asks.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct FlagStack {
    current: KeyboardFlags,
    below: Vec<KeyboardFlags>,
}

fn flags(params: &Params) -> KeyboardFlags {
    KeyboardFlags::from_bits_truncate(params.get(0) as u8)
}

impl FlagStack {
    pub(crate) fn current(&self) -> KeyboardFlags {
        self.current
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
            3 => self.current -= flags(params),
            _ => {}
        }
    }

    pub(crate) fn save(&self) -> saved::FlagStack {
        let Self { current, below } = self;
        saved::FlagStack {
            current: current.bits(),
            below: below.iter().map(KeyboardFlags::bits).collect(),
        }
    }

    pub(crate) fn restore(saved: saved::FlagStack) -> Restored<Self> {
        ensure(saved.below.len() <= MAX_DEPTH)?;
        Ok(Self {
            current: KeyboardFlags::from_bits_truncate(saved.current),
            below: saved.below.into_iter().map(KeyboardFlags::from_bits_truncate).collect(),
        })
    }
}
