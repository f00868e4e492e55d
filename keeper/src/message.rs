//! The messages between a keeper and its clients.
//!
//! A message is a header of 16 bytes and then a body. The header holds the kind (4 bytes), the
//! body's length (4) and a number (8), each with the low byte first. Descriptors travel with the
//! header.

use std::io::{self, ErrorKind, IoSlice, IoSliceMut, Read, Write};
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd, RawFd};
use std::os::unix::net::UnixStream;

use nix::errno::Errno;
use nix::sys::socket::{
    ControlMessage, ControlMessageOwned, MsgFlags, getsockopt, recvmsg, sendmsg, sockopt,
};
use nix::unistd::{Pid, Uid};

/// The item whose body is the [`Program`](crate::Program) that the keeper starts when the session
/// has no owner. A session without this item ends with its owner.
pub const HEIR_KEY: u64 = 0;
/// The item whose body answers [`STATUS`].
pub const RECORD_KEY: u64 = 1;

/// From anybody. The answer has the same kind, the owner's process id or 0, and the record.
pub(crate) const STATUS: u32 = 1;
/// Asks to become the owner, and takes the session from its present one.
pub(crate) const CLAIM: u32 = 2;
/// The same, but only if there is no owner.
pub(crate) const CLAIM_IF_VACANT: u32 = 3;
/// Answers a claim, with the keeper's process id.
pub(crate) const GRANTED: u32 = 4;
/// Answers a request that is not allowed or not known.
pub(crate) const REFUSED: u32 = 5;
/// Tells the owner that another has claimed the session.
pub(crate) const YIELD: u32 = 6;
/// From an owner that has stopped reading. Closing the connection says the same.
pub(crate) const LEAVE: u32 = 7;
/// Stores the body and the descriptors under the number. It also carries each item of a [`LIST`].
pub(crate) const ITEM: u32 = 8;
/// Drops the item of that number.
pub(crate) const FORGET: u32 = 9;
/// Asks for all items. A message of the same kind follows the last.
pub(crate) const LIST: u32 = 10;
/// Starts the body's program on the terminal that comes with it. The answer has the same kind, the
/// process id, and a socket on which the exit code will arrive as one byte.
pub(crate) const SPAWN: u32 = 11;
/// Answers [`SPAWN`] with an `errno`.
pub(crate) const FAILED: u32 = 12;
/// From anybody: ends the session with an exit code. Every client then gets the same message.
pub(crate) const END: u32 = 13;

const HEADER_BYTES: usize = 16;
const MAX_DESCRIPTORS: usize = 16;

pub(crate) struct Message {
    pub(crate) kind: u32,
    pub(crate) number: u64,
    pub(crate) body: Vec<u8>,
    pub(crate) fds: Vec<OwnedFd>,
}

/// Sends a message that has only a header.
pub(crate) fn tell(stream: &UnixStream, kind: u32, number: u64) -> io::Result<()> {
    send(stream, kind, number, &[], &[])
}

pub(crate) fn send(
    mut stream: &UnixStream,
    kind: u32,
    number: u64,
    body: &[u8],
    fds: &[BorrowedFd<'_>],
) -> io::Result<()> {
    let length = u32::try_from(body.len()).map_err(|_| Errno::EMSGSIZE)?;
    let header = [&kind.to_le_bytes()[..], &length.to_le_bytes(), &number.to_le_bytes()].concat();
    let fds: Vec<RawFd> = fds.iter().map(AsRawFd::as_raw_fd).collect();
    let rights = [ControlMessage::ScmRights(&fds)];
    let control = if fds.is_empty() { &[][..] } else { &rights };
    let parts = [IoSlice::new(&header), IoSlice::new(body)];
    let sent =
        retry(|| sendmsg::<()>(stream.as_raw_fd(), &parts, control, MsgFlags::MSG_NOSIGNAL, None))?;
    stream.write_all(&header[sent.min(HEADER_BYTES)..])?;
    stream.write_all(&body[sent.saturating_sub(HEADER_BYTES)..])
}

pub(crate) fn receive(mut stream: &UnixStream) -> io::Result<Message> {
    let mut header = [0; HEADER_BYTES];
    let mut control = nix::cmsg_space!([RawFd; MAX_DESCRIPTORS]);
    let mut fds = Vec::new();
    let count = retry(|| {
        let parts = &mut [IoSliceMut::new(&mut header)];
        let flags = MsgFlags::MSG_CMSG_CLOEXEC;
        let received = recvmsg::<()>(stream.as_raw_fd(), parts, Some(&mut control), flags)?;
        // The kernel cuts the descriptors off when we may not open any more.
        for message in received.cmsgs().map_err(|_| Errno::EMFILE)? {
            if let ControlMessageOwned::ScmRights(rights) = message {
                // SAFETY: the kernel has just opened these for us.
                fds.extend(rights.into_iter().map(|fd| unsafe { OwnedFd::from_raw_fd(fd) }));
            }
        }
        Ok(received.bytes)
    })?;
    stream.read_exact(&mut header[count..])?;
    let header = u128::from_le_bytes(header);
    let mut body = vec![0; (header >> 32) as u32 as usize];
    stream.read_exact(&mut body)?;
    Ok(Message { kind: header as u32, number: (header >> 64) as u64, body, fds })
}

/// A call with a timeout is interrupted when its process is stopped and continued.
fn retry<T>(mut call: impl FnMut() -> nix::Result<T>) -> nix::Result<T> {
    loop {
        match call() {
            Err(Errno::EINTR) => {}
            outcome => return outcome,
        }
    }
}

/// The process at the other end, if the kernel says that it is our own user's.
pub(crate) fn own_peer(stream: &UnixStream) -> io::Result<Pid> {
    let peer = getsockopt(stream, sockopt::PeerCredentials)?;
    if peer.uid() != Uid::effective().as_raw() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is another user's"));
    }
    Ok(Pid::from_raw(peer.pid()))
}

/// Whether the error says that the other end has closed the connection.
pub fn is_hang_up(error: &io::Error) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionReset, UnexpectedEof};
    matches!(error.kind(), BrokenPipe | ConnectionReset | UnexpectedEof)
}
