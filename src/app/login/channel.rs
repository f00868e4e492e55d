//! What passes between the supervisor and one of its windows: lines of JSON on a socket, which is
//! the window's standard output.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use nix::sys::socket::{MsgFlags, send};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::app::control::json_line;
use crate::app::failure::Failure;

/// Room for an environment and a message of the day.
const MAX_LINE_BYTES: usize = 1 << 20;

/// Whose window it is to be.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Session {
    pub(super) user: u32,
    pub(super) group: u32,
    /// The groups of the display and of the input devices, where no seat manager lends them.
    pub(super) device_groups: Option<[u32; 2]>,
    pub(super) home: OsString,
    pub(super) variables: Vec<(OsString, OsString)>,
    /// What PAM had to say, such as the message of the day.
    pub(super) greeting: String,
}

/// The session's window belongs to its user, so the supervisor checks what it says.
#[derive(Serialize, Deserialize)]
pub(super) enum Report {
    /// The display is open. `terminal` is the first pane's, and `term` its type.
    Ready {
        terminal: Option<PathBuf>,
        term: String,
    },
    Failed(Failure),
    /// The terminals of all the panes, whenever they have changed.
    Panes(Vec<PathBuf>),
    /// Only the greeter is believed, since a user's window could say it while nobody is there.
    CtrlAltDel,
}

pub(in crate::app) struct Channel {
    socket: UnixStream,
    unread: Vec<u8>,
}

impl Channel {
    pub(in crate::app) fn new(socket: UnixStream) -> Self {
        Self { socket, unread: Vec::new() }
    }

    /// A window's end of it.
    pub(super) fn to_supervisor() -> io::Result<Self> {
        Ok(Self::new(io::stdout().as_fd().try_clone_to_owned()?.into()))
    }

    pub(in crate::app) fn send(&self, message: &impl Serialize) -> io::Result<()> {
        self.send_line(&serde_json::to_vec(message)?)
    }

    /// Drops the message if the other end is not reading.
    pub(super) fn offer(&self, message: &impl Serialize) {
        _ = send(
            self.socket.as_raw_fd(),
            &json_line(message),
            MsgFlags::MSG_DONTWAIT | MsgFlags::MSG_NOSIGNAL,
        );
    }

    pub(super) fn duplicate(&self) -> io::Result<Self> {
        self.socket.try_clone().map(Self::new)
    }

    /// The line may be a password, so it is not copied.
    pub(in crate::app) fn send_line(&self, line: &[u8]) -> io::Result<()> {
        (&self.socket).write_all(line)?;
        (&self.socket).write_all(b"\n")
    }

    /// Reads once, which waits if nothing has come. The other end having gone is an error.
    pub(in crate::app) fn read(&mut self) -> io::Result<()> {
        let mut buffer = [0; 4096];
        let count = self.socket.read(&mut buffer)?;
        self.unread.extend(&buffer[..count]);
        if count == 0 || self.unread.len() > MAX_LINE_BYTES {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(())
    }

    /// The next message that has been read whole. One that makes no sense is passed over.
    pub(in crate::app) fn take<T: DeserializeOwned>(&mut self) -> Option<T> {
        loop {
            let end = self.unread.iter().position(|&byte| byte == b'\n')?;
            let line: Vec<u8> = self.unread.drain(..=end).collect();
            if let Ok(message) = serde_json::from_slice(&line) {
                return Some(message);
            }
        }
    }
}

impl AsFd for Channel {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}
