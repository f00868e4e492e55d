//! Terminology's `ESC } COMMAND NUL` escapes.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use crate::fields::{leading_number, parse_number};
use crate::links::MAX_LINK_BYTES;
use crate::{Decoration, Event, Transfer, Translucency};

pub(super) fn parse_request(name: [u8; 2], rest: &[u8]) -> Option<Event> {
    let keep = name[1] == b'p';
    Some(match &name {
        b"qs" => Event::SizeQuery,
        b"pn" | b"pq" => {
            let source = bounded(rest).filter(|source| !source.is_empty())?;
            Event::Decorate(Decoration::Popup { source, queue: name[1] == b'q' })
        }
        b"bt" | b"bp" => Event::Decorate(Decoration::Background { source: bounded(rest)?, keep }),
        b"at" | b"ap" => {
            Event::Decorate(Decoration::Translucency { value: parse_translucency(rest), keep })
        }
        b"fr" => Event::Transfer(Transfer::Offer(bounded(rest)?)),
        b"fs" => Event::Transfer(parse_number(rest).map_or(Transfer::Corrupt, Transfer::Size)),
        b"fd" => Event::Transfer(parse_block(rest).map_or(Transfer::Corrupt, Transfer::Data)),
        b"fx" => Event::Transfer(Transfer::End),
        _ => return None,
    })
}

fn bounded(name: &[u8]) -> Option<OsString> {
    (name.len() <= MAX_LINK_BYTES).then(|| OsStr::from_bytes(name).to_owned())
}

fn parse_translucency(value: &[u8]) -> Translucency {
    let is = |word: &&str| value.eq_ignore_ascii_case(word.as_bytes());
    match leading_number(value) {
        Some((percent @ ..100, _)) => Translucency::Opacity(percent),
        _ if ["on", "true", "yes"].iter().any(is) => Translucency::On,
        _ => Translucency::Off,
    }
}

/// `SUM DATA`, where each byte of data is two characters and the sum is that of the characters.
fn parse_block(block: &[u8]) -> Option<Vec<u8>> {
    let (sum, text) = block.split_at(block.iter().position(|&byte| byte == b' ')?);
    let text = &text[1..];
    let sum = parse_number::<u32>(sum)?;
    let (pairs, []) = text.as_chunks() else { return None };
    let stray_bits = text.iter().fold(0, |stray, byte| stray | (byte ^ 0x40)) & 0xf0;
    let intact = stray_bits == 0 && sum == text.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    intact.then(|| pairs.iter().map(|[high, low]| (high << 4) | (low & 0xf)).collect())
}
