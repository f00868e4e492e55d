//! Saving the whole state of a terminal, and building a terminal from that again.
//!
//! A checkpoint is its version in four bytes, a signature, the state as postcard writes the types
//! of that version's module, and a CRC-32 of all that. The numbers have their low byte first.
//!
//! The larger parts of the terminal convert themselves to and from the types in [`saved`]. Small
//! ones are written as they are, and say so. To change the format, copy the newest version's module,
//! point `saved` at the copy, and have [`decode`] convert the older types to the newer. Before one
//! of the small types changes, the older modules get a copy of it. The tests keep one checkpoint of
//! each version.

pub(crate) mod v1;

pub(crate) use self::v1 as saved;

const VERSION: u32 = 1;
/// Tells the checkpoint of a newer version from bytes that are no checkpoint at all.
const SIGNATURE: [u8; 4] = *b"term";

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RestoreError {
    #[error("the checkpoint has version {0}, which only a newer release can read")]
    NewerVersion(u32),
    #[error("the checkpoint is damaged")]
    Damaged,
}

pub(crate) type Restored<T> = Result<T, RestoreError>;

/// Fails the restore unless something holds that the terminal relies on.
pub(crate) fn ensure(holds: bool) -> Restored<()> {
    if holds { Ok(()) } else { Err(RestoreError::Damaged) }
}

pub(crate) fn encode(state: &saved::Terminal<'_>, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend(VERSION.to_le_bytes());
    out.extend(SIGNATURE);
    // Writing to a vector cannot fail.
    let _ = postcard::to_io(state, &mut *out);
    let sum = crc32fast::hash(&out[start..]);
    out.extend(sum.to_le_bytes());
}

pub(crate) fn decode(bytes: &[u8]) -> Restored<saved::Terminal<'_>> {
    let (&version, rest) = bytes.split_first_chunk().ok_or(RestoreError::Damaged)?;
    let rest = rest.strip_prefix(&SIGNATURE).ok_or(RestoreError::Damaged)?;
    let version = u32::from_le_bytes(version);
    if version > VERSION {
        return Err(RestoreError::NewerVersion(version));
    }
    let (body, sum) = rest.split_last_chunk().ok_or(RestoreError::Damaged)?;
    ensure(crc32fast::hash(&bytes[..bytes.len() - sum.len()]) == u32::from_le_bytes(*sum))?;
    match (version, postcard::take_from_bytes::<v1::Terminal<'_>>(body)) {
        (1, Ok((state, []))) => Ok(state),
        _ => Err(RestoreError::Damaged),
    }
}
