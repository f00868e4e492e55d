//! Word of devices that come and go, straight from the kernel, so that no daemon is needed.

use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::sys::socket::{
    self, AddressFamily, MsgFlags, NetlinkAddr, SockFlag, SockProtocol, SockType,
};

/// The kernel's messages, and udev's, which follow once it has set the permissions.
const GROUPS: u32 = 1 | 2;
/// One plug makes several messages.
const SETTLING: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Changes {
    pub(super) displays: bool,
    pub(super) input: bool,
}

/// A message only ever leads to a fresh look at the devices, so its sender does not matter.
pub(super) struct Hotplug {
    socket: OwnedFd,
    changes: Changes,
    due: Option<Instant>,
}

impl Hotplug {
    pub(super) fn open() -> nix::Result<Self> {
        let flags = SockFlag::SOCK_NONBLOCK | SockFlag::SOCK_CLOEXEC;
        let protocol = SockProtocol::NetlinkKObjectUEvent;
        let socket = socket::socket(AddressFamily::Netlink, SockType::Datagram, flags, protocol)?;
        socket::bind(socket.as_raw_fd(), &NetlinkAddr::new(0, GROUPS))?;
        Ok(Self { socket, changes: Changes::default(), due: None })
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.due
    }

    pub(super) fn take_changes(&mut self, now: Instant) -> Changes {
        let mut message = [0; 4096];
        loop {
            match socket::recv(self.socket.as_raw_fd(), &mut message, MsgFlags::empty()) {
                Ok(length) => self.note(&message[..length]),
                // Some were lost.
                Err(Errno::ENOBUFS) => self.changes = Changes { displays: true, input: true },
                Err(_) => break,
            }
        }
        if self.changes == Changes::default() || *self.due.get_or_insert(now + SETTLING) > now {
            return Changes::default();
        }
        self.due = None;
        std::mem::take(&mut self.changes)
    }

    fn note(&mut self, message: &[u8]) {
        for field in message.split(|&byte| byte == 0) {
            self.changes.displays |= matches!(field, b"SUBSYSTEM=drm" | b"SUBSYSTEM=graphics");
            self.changes.input |= field == b"SUBSYSTEM=input";
        }
    }
}

impl AsFd for Hotplug {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}
