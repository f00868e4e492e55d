//! The names of sessions, the files that go with a name, and the programs that serve them.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use rushlight_keeper::Link;

use crate::app::control::address::{connect, own_folder, own_sockets};

/// A socket's whole path has room for 107 bytes.
const MAX_NAME_BYTES: usize = 40;
/// Holds the socket of the session that a new process is to take over, whatever its flags say.
pub(in crate::app) const RESUME_VARIABLE: &str = "RUSHLIGHT_RESUME";
const EXTENSION: &str = "session";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::app) struct SessionName(String);

impl FromStr for SessionName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let is_allowed = |it: char| it.is_alphanumeric() || "-_.".contains(it);
        if name.is_empty() || name.len() > MAX_NAME_BYTES {
            return Err(format!("a session's name has 1 to {MAX_NAME_BYTES} bytes"));
        }
        if !name.chars().all(is_allowed) || name.starts_with(['-', '.']) {
            return Err("a session's name has letters, digits and `_`, and after its start also `-` and `.`".into());
        }
        Ok(Self(name.into()))
    }
}

impl fmt::Display for SessionName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

impl SessionName {
    /// Two syllables, which are easy to remember and to type.
    pub(super) fn random() -> Self {
        let pick = |letters: &str| fastrand::choice(letters.as_bytes()).map(|&it| char::from(it));
        let kinds = ["bdfgjlmnrstvz", "aeiou"].repeat(2);
        Self(kinds.into_iter().filter_map(pick).collect())
    }

    /// Where a new session of this name listens.
    pub(super) fn socket(&self) -> io::Result<PathBuf> {
        Ok(own_folder()?.join(format!("{self}.{EXTENSION}")))
    }
}

/// The names and sockets of this user's sessions, dead or alive, in the order of the names.
pub(super) fn all_sockets() -> Vec<(SessionName, PathBuf)> {
    let named = |path: PathBuf| Some((path.file_stem()?.to_str()?.parse().ok()?, path));
    let mut sockets: Vec<_> = own_sockets(EXTENSION).filter_map(named).collect();
    sockets.sort();
    sockets
}

pub(super) fn link_to(socket: &Path) -> io::Result<Link> {
    Link::new(connect(socket, Duration::from_secs(10))?)
}

/// This empty file says that a session has lost its window by accident. A new window looks for
/// such files, and so need not ask every keeper.
pub(super) fn orphan_mark(socket: &Path) -> PathBuf {
    socket.with_extension("orphan")
}

/// The file that this program was started from, which an upgrade may since have replaced.
pub(in crate::app) fn own_program() -> io::Result<PathBuf> {
    let path = std::env::current_exe()?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(path.with_file_name(name.trim_end_matches(" (deleted)")))
}

pub(in crate::app) fn keeper_program() -> io::Result<PathBuf> {
    Ok(own_program()?.with_file_name("rushlight-keeper"))
}
