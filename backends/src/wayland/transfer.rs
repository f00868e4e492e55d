//! Data on its way to or from another program, through pipes that are never waited on.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rustix::event::epoll::EventFlags;
use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
use rustix::pipe::{PipeFlags, fcntl_setpipe_size, pipe_with};

use super::socket::{Poller, check_room_for};

/// Bytes that we accept. A longer transfer fails.
const MAX_TRANSFER_SIZE: usize = 256 << 20;
/// Transfers under way in each direction. More are refused.
const MAX_TRANSFERS: usize = 16;
/// A peer that moves no byte for this long is given up on.
const MAX_SILENCE: Duration = Duration::from_secs(10);
/// Bytes moved in one turn of the event loop, so that keys are served in between.
const TURN_SIZE: usize = 1 << 20;

pub(super) type Received = Result<Vec<u8>, String>;

/// `T` tells the caller what received data was for.
pub(super) struct Transfers<T> {
    poller: Poller,
    incoming: Vec<Incoming<T>>,
    outgoing: Vec<Outgoing>,
    /// Refused at once, and reported by the next `advance`.
    refused: Vec<(T, Received)>,
}

struct Incoming<T> {
    purpose: T,
    pipe: Pipe,
    data: Vec<u8>,
}

struct Outgoing {
    pipe: Pipe,
    text: Rc<String>,
    sent: usize,
}

impl<T> Transfers<T> {
    pub(super) fn new(poller: Poller) -> Self {
        Self { poller, incoming: Vec::new(), outgoing: Vec::new(), refused: Vec::new() }
    }

    /// `ask` hands the writing end of a pipe to the peer.
    pub(super) fn receive(&mut self, purpose: T, ask: impl FnOnce(OwnedFd)) {
        let start = || {
            if self.incoming.len() == MAX_TRANSFERS {
                return Err(io::Error::other("too many transfers are under way"));
            }
            let (ours, theirs) = pipe_with(PipeFlags::CLOEXEC)?;
            // Only a matter of speed, and the kernel may say no.
            let _ = fcntl_setpipe_size(&ours, TURN_SIZE);
            let pipe = Pipe::new(ours, &self.poller, EventFlags::IN)?;
            check_room_for(&theirs)?;
            ask(theirs);
            Ok(pipe)
        };
        match start() {
            Ok(pipe) => self.incoming.push(Incoming { purpose, pipe, data: Vec::new() }),
            Err(why) => self.refused.push((purpose, Err(why.to_string()))),
        }
    }

    /// The peer sees a failure as an early end of the text.
    pub(super) fn send(&mut self, text: Rc<String>, to: OwnedFd) {
        if self.outgoing.len() < MAX_TRANSFERS
            && let Ok(pipe) = Pipe::new(to, &self.poller, EventFlags::OUT)
        {
            self.outgoing.push(Outgoing { pipe, text, sent: 0 });
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        let incoming = self.incoming.iter().map(|transfer| transfer.pipe.deadline());
        let outgoing = self.outgoing.iter().map(|transfer| transfer.pipe.deadline());
        incoming.chain(outgoing).chain(self.refused.first().map(|_| Instant::now())).min()
    }

    /// Moves what can be moved, and returns the incoming transfers that have ended.
    pub(super) fn advance(&mut self, now: Instant) -> Vec<(T, Received)> {
        self.outgoing.retain_mut(|transfer| transfer.write_some(now));
        let mut ended = std::mem::take(&mut self.refused);
        for mut transfer in std::mem::take(&mut self.incoming) {
            match transfer.read_some(now) {
                Ok(true) => self.incoming.push(transfer),
                Ok(false) => ended.push((transfer.purpose, Ok(transfer.data))),
                Err(why) => ended.push((transfer.purpose, Err(why))),
            }
        }
        ended
    }
}

impl<T> Incoming<T> {
    /// Says whether more is to come.
    fn read_some(&mut self, now: Instant) -> Result<bool, String> {
        let before = self.data.len();
        let outcome = (&self.pipe.file).take(TURN_SIZE as u64).read_to_end(&mut self.data);
        if self.data.len() > MAX_TRANSFER_SIZE {
            return Err(format!("it is larger than {} MiB", MAX_TRANSFER_SIZE >> 20));
        }
        match outcome {
            Ok(count) if count < TURN_SIZE => Ok(false),
            Err(why) if why.kind() != io::ErrorKind::WouldBlock => Err(why.to_string()),
            _ if self.pipe.is_alive(self.data.len() - before, now) => Ok(true),
            _ => Err(format!("its owner sent nothing for {} seconds", MAX_SILENCE.as_secs())),
        }
    }
}

impl Outgoing {
    /// Says whether to go on.
    fn write_some(&mut self, now: Instant) -> bool {
        let rest = &self.text.as_bytes()[self.sent..];
        let count = match self.pipe.file.write(&rest[..rest.len().min(TURN_SIZE)]) {
            Ok(count) => count,
            Err(why) if why.kind() == io::ErrorKind::WouldBlock => 0,
            Err(_) => return false,
        };
        self.sent += count;
        count < rest.len() && self.pipe.is_alive(count, now)
    }
}

struct Pipe {
    file: File,
    /// `None` for a plain file, which cannot be watched and is always ready.
    poller: Option<Poller>,
    last_moved: Instant,
}

impl Pipe {
    fn new(fd: OwnedFd, poller: &Poller, interest: EventFlags) -> io::Result<Self> {
        fcntl_setfl(&fd, fcntl_getfl(&fd)? | OFlags::NONBLOCK)?;
        let poller = match poller.watch(&fd, interest) {
            Ok(()) => Some(poller.clone()),
            Err(why) if why.kind() == io::ErrorKind::PermissionDenied => None,
            Err(why) => return Err(why),
        };
        Ok(Self { file: fd.into(), poller, last_moved: Instant::now() })
    }

    fn deadline(&self) -> Instant {
        if self.poller.is_some() { self.last_moved + MAX_SILENCE } else { self.last_moved }
    }

    fn is_alive(&mut self, bytes_moved: usize, now: Instant) -> bool {
        if bytes_moved > 0 {
            self.last_moved = now;
        }
        now < self.last_moved + MAX_SILENCE
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        // Closing is not enough while another process still has the same end open.
        if let Some(poller) = &self.poller {
            poller.unwatch(&self.file);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::MetadataExt;

    use super::*;

    fn transfers() -> Transfers<u32> {
        Transfers::new(Poller::new().unwrap())
    }

    fn start_receiving(transfers: &mut Transfers<u32>, purpose: u32) -> Option<OwnedFd> {
        let mut peer = None;
        transfers.receive(purpose, |fd| peer = Some(fd));
        peer
    }

    /// Sends `text` to ourselves, which would hang if either end blocked.
    fn round_trip(text: &Rc<String>) -> Received {
        let mut transfers = transfers();
        let now = Instant::now();
        let peer = start_receiving(&mut transfers, 0).unwrap();
        transfers.send(text.clone(), peer);
        loop {
            if let Some((_, received)) = transfers.advance(now).pop() {
                return received;
            }
        }
    }

    #[test]
    fn texts_from_nothing_to_fifty_megabytes_pass_whole() {
        for length in [0, 1, TURN_SIZE / 8, 50_000_000 / 8] {
            let text = Rc::new("abc 漢\n".repeat(length));
            assert!(round_trip(&text).unwrap() == text.as_bytes(), "{length} lines");
        }
    }

    #[test]
    fn a_text_past_the_limit_fails() {
        let outcome = |before| {
            let mut transfers = transfers();
            File::from(start_receiving(&mut transfers, 0).unwrap()).write_all(b"x").unwrap();
            // Untouched zeros take no memory.
            transfers.incoming[0].data = vec![0; before + 64];
            transfers.incoming[0].data.truncate(before);
            transfers.advance(Instant::now()).remove(0).1.map(|data| data.len())
        };
        assert_eq!(outcome(MAX_TRANSFER_SIZE - 1), Ok(MAX_TRANSFER_SIZE));
        assert_eq!(outcome(MAX_TRANSFER_SIZE), Err("it is larger than 256 MiB".into()));
    }

    #[test]
    fn only_silence_times_out() {
        let mut transfers = transfers();
        let mut peer = File::from(start_receiving(&mut transfers, 7).unwrap());
        let late = transfers.deadline().unwrap();
        peer.write_all(b"slow").unwrap();
        assert_eq!(transfers.advance(late), []);
        let silent = Err("its owner sent nothing for 10 seconds".into());
        assert_eq!(transfers.advance(late + MAX_SILENCE), [(7, silent)]);
        assert_eq!(transfers.deadline(), None);
    }

    #[test]
    fn a_peer_that_never_reads_is_dropped() {
        let mut transfers = transfers();
        let (_unread, to) = io::pipe().unwrap();
        transfers.send(Rc::new("x".repeat(4 * TURN_SIZE)), to.into());
        transfers.advance(Instant::now());
        transfers.advance(transfers.deadline().unwrap());
        assert_eq!(transfers.deadline(), None);
    }

    #[test]
    fn a_plain_file_is_written_too() {
        let mut transfers = transfers();
        let file = tempfile::tempfile().unwrap();
        transfers.send(Rc::new("text".into()), file.try_clone().unwrap().into());
        transfers.advance(Instant::now());
        assert_eq!(file.metadata().unwrap().size(), 4);
    }

    #[test]
    fn one_transfer_too_many_is_answered_with_an_error() {
        let mut transfers = transfers();
        let _silent: Vec<_> =
            (0..MAX_TRANSFERS).map(|_| start_receiving(&mut transfers, 0)).collect();
        assert!(start_receiving(&mut transfers, 1).is_none());
        let refusal = Err("too many transfers are under way".into());
        assert_eq!(transfers.advance(Instant::now()), [(1, refusal)]);
    }

    #[test]
    fn one_reader_too_many_gets_nothing() {
        let mut transfers = transfers();
        let text = Rc::new("text".to_owned());
        let mut ask = |_| {
            let (reader, to) = io::pipe().unwrap();
            transfers.send(text.clone(), to.into());
            reader
        };
        let readers: Vec<_> = (0..=MAX_TRANSFERS).map(&mut ask).collect();
        transfers.advance(Instant::now());
        let texts: Vec<_> = readers.into_iter().flat_map(io::read_to_string).collect();
        assert_eq!(texts[MAX_TRANSFERS - 1..], ["text", ""]);
    }
}
