//! A client's connection to a keeper.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, ppoll};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::message::{self as wire, Message, receive, send, tell};
use crate::program::Program;

/// A keeper answers at once, unless it is waiting for an owner that has hung.
const PATIENCE: Duration = Duration::from_secs(20);

/// What a keeper says without being waited for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notice {
    /// We are the owner now.
    Granted,
    Refused,
    /// Another process has claimed the session.
    Yield,
    Ended {
        code: u8,
    },
}

pub struct Status {
    /// The owner's process id.
    pub owner: Option<u32>,
    pub record: Vec<u8>,
}

/// Something that a keeper holds.
pub struct Item {
    pub body: Vec<u8>,
    pub fds: Vec<OwnedFd>,
}

pub struct Link {
    stream: UnixStream,
    /// The notices that came while we waited for an answer.
    notices: VecDeque<Notice>,
    /// The keeper's process id, which is known once we own the session.
    keeper: Option<u32>,
}

impl Link {
    /// Fails unless the keeper is our own user's.
    pub fn new(stream: UnixStream) -> io::Result<Self> {
        wire::own_peer(&stream)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        Ok(Self { stream, notices: VecDeque::new(), keeper: None })
    }

    /// The keeper's process id, once it has granted our claim.
    pub fn keeper(&self) -> Option<u32> {
        self.keeper
    }

    pub fn status(&mut self) -> io::Result<Status> {
        tell(&self.stream, wire::STATUS, 0)?;
        let Message { number, body, .. } = self.answer()?;
        Ok(Status { owner: Some(number as u32).filter(|&pid| pid != 0), record: body })
    }

    /// The answer comes as a [`Notice`]. Without `take`, a session that has an owner is refused.
    pub fn claim(&self, take: bool) -> io::Result<()> {
        tell(&self.stream, if take { wire::CLAIM } else { wire::CLAIM_IF_VACANT }, 0)
    }

    /// Has the keeper hold these, in place of what it had under the key.
    pub fn store(&self, key: u64, body: &[u8], fds: &[BorrowedFd<'_>]) -> io::Result<()> {
        send(&self.stream, wire::ITEM, key, body, fds)
    }

    pub fn forget(&self, key: u64) -> io::Result<()> {
        tell(&self.stream, wire::FORGET, key)
    }

    pub fn items(&mut self) -> io::Result<BTreeMap<u64, Item>> {
        tell(&self.stream, wire::LIST, 0)?;
        let mut items = BTreeMap::new();
        while let Message { kind: wire::ITEM, number, body, fds } = self.answer()? {
            items.insert(number, Item { body, fds });
        }
        Ok(items)
    }

    /// Returns the process id, and a socket on which the exit code will arrive as one byte. The
    /// inner error is the program's, and the outer one the link's.
    pub fn spawn(
        &mut self,
        program: &Program,
        terminal: BorrowedFd<'_>,
    ) -> io::Result<io::Result<(u32, OwnedFd)>> {
        match program.encode() {
            Ok(encoded) => send(&self.stream, wire::SPAWN, 0, &encoded, &[terminal])?,
            Err(cause) => return Ok(Err(cause)),
        }
        let Message { kind, number, mut fds, .. } = self.answer()?;
        Ok(match fds.pop() {
            Some(exit) if kind == wire::SPAWN => Ok((number as u32, exit)),
            _ => Err(io::Error::from_raw_os_error(number as i32)),
        })
    }

    /// Gives the session up. The terminals must not be read any more.
    pub fn leave(&self) -> io::Result<()> {
        tell(&self.stream, wire::LEAVE, 0)
    }

    /// Ends the session, and returns once its name is free.
    pub fn end(&mut self, code: u8) -> io::Result<()> {
        tell(&self.stream, wire::END, code.into())?;
        while !matches!(self.next_notice()?, Notice::Ended { .. }) {}
        Ok(())
    }

    /// Whether [`next_notice`](Self::next_notice) has something although the socket may not.
    pub fn has_notice(&self) -> bool {
        !self.notices.is_empty()
    }

    /// Returns the next notice, or `None` if nothing has come within `patience`.
    pub fn notice_within(&mut self, patience: Duration) -> io::Result<Option<Notice>> {
        let mut fds = [PollFd::new(self.stream.as_fd(), PollFlags::POLLIN)];
        if self.has_notice() || ppoll(&mut fds, Some(patience.into()), None).unwrap_or(0) > 0 {
            return self.next_notice().map(Some);
        }
        Ok(None)
    }

    pub fn next_notice(&mut self) -> io::Result<Notice> {
        loop {
            if let Some(notice) = self.notices.pop_front() {
                return Ok(notice);
            }
            self.read()?;
        }
    }

    /// For a link that has been hung up on: whether the keeper has first ended the session. That
    /// is then among the notices.
    pub fn was_ended(&mut self) -> bool {
        while self.read().is_ok() {}
        self.notices.iter().any(|notice| matches!(notice, Notice::Ended { .. }))
    }

    /// For an owner that goes on alone after a failure. A keeper that is still there would start a
    /// second reader when the link closes, so it is ended. Returns whether it had gone already.
    pub fn abandon(mut self) -> bool {
        let Err(cause) = self.end(1) else { return false };
        if !wire::is_hang_up(&cause)
            && let Some(pid) = self.keeper
        {
            _ = kill(Pid::from_raw(pid as i32), Signal::SIGKILL);
        }
        true
    }

    fn answer(&mut self) -> io::Result<Message> {
        loop {
            if let Some(message) = self.read()? {
                return Ok(message);
            }
            if self.notices.back() == Some(&Notice::Refused) {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "the keeper has refused"));
            }
        }
    }

    /// Returns the next message, unless that is a notice.
    fn read(&mut self) -> io::Result<Option<Message>> {
        let message = receive(&self.stream)?;
        self.notices.push_back(match message.kind {
            wire::GRANTED => {
                self.keeper = Some(message.number as u32);
                Notice::Granted
            }
            wire::REFUSED => Notice::Refused,
            wire::YIELD => Notice::Yield,
            wire::END => Notice::Ended { code: message.number as u8 },
            _ => return Ok(Some(message)),
        });
        Ok(None)
    }
}

impl AsFd for Link {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.stream.as_fd()
    }
}
