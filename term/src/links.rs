//! The targets of OSC 8 hyperlinks.

use std::borrow::Cow;
use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::checkpoint::{Restored, ensure, saved};

pub const MAX_LINK_BYTES: usize = 8192;
/// Past this the oldest links are forgotten, and their text stays as plain text.
pub const MAX_LINK_TABLE_BYTES: usize = 8 << 20;

// Checkpoints hold this type as it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Link {
    pub uri: Box<str>,
    /// Separate pieces of text with the same id and URI are one link. May be empty.
    pub id: Box<str>,
}

impl Link {
    /// With an allowance for the table's entry and the allocator's rounding.
    fn cost(&self) -> usize {
        self.uri.len() + self.id.len() + 96
    }
}

/// Cells hold keys, which count up from 1.
#[derive(Debug, Default)]
pub(super) struct LinkTable {
    links: VecDeque<Link>,
    newest_key: u32,
    bytes: usize,
}

impl LinkTable {
    pub(super) fn add(&mut self, link: Link) -> u32 {
        if self.links.back() != Some(&link) {
            if self.newest_key == u32::MAX {
                *self = Self::default();
            }
            self.bytes += link.cost();
            self.links.push_back(link);
            self.newest_key += 1;
        }
        while self.bytes > MAX_LINK_TABLE_BYTES
            && let Some(oldest) = self.links.pop_front()
        {
            self.bytes -= oldest.cost();
        }
        self.newest_key
    }

    pub(super) fn get(&self, key: u32) -> Option<&Link> {
        let age = self.newest_key.checked_sub(key)? as usize;
        self.links.get(self.links.len().checked_sub(age + 1)?)
    }

    pub(super) fn save(&self) -> saved::Links<'_> {
        saved::Links { links: Cow::Borrowed(&self.links), newest_key: self.newest_key }
    }

    pub(super) fn restore(saved: saved::Links<'_>) -> Restored<Self> {
        ensure(saved.links.len() <= saved.newest_key as usize)?;
        let links = saved.links.into_owned();
        Ok(Self { bytes: links.iter().map(Link::cost).sum(), links, newest_key: saved.newest_key })
    }
}
