//! Events on their way from the background threads to the event loop.

use std::io::{PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::{Event, Ticket, limits};

/// Locks a mutex even if it is poisoned, so that a panic in a background thread does not end the
/// terminal.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub struct Mailbox {
    /// The pipe that wakes the event loop. It holds one byte while there are events.
    wake_pipe: OnceLock<(PipeReader, PipeWriter)>,
    mail: Mutex<Pending>,
    emptied: Condvar,
}

#[derive(Default)]
struct Pending {
    events: Vec<Event>,
    players: Vec<Ticket>,
    bytes: usize,
    signalled: bool,
    closed: bool,
}

impl Pending {
    fn is_full(&self) -> bool {
        self.bytes >= limits::UNCOLLECTED_BYTES
    }
}

impl Mailbox {
    pub fn open(&self) {
        if self.wake_pipe.get().is_none()
            && let Ok(pipe) = std::io::pipe()
        {
            let _ = self.wake_pipe.set(pipe);
        }
    }

    pub fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.wake_pipe.get().map(|(reader, _)| reader.as_fd())
    }

    pub fn post(&self, event: Event) {
        let mut mail = lock(&self.mail);
        match event {
            _ if mail.closed => return,
            Event::Played(ticket) if mail.players.contains(&ticket) => return,
            Event::Played(ticket) => mail.players.push(ticket),
            Event::Loaded(_, Ok(ref decoded)) => mail.bytes += decoded.picture.pixels.len() * 4,
            _ => {}
        }
        mail.events.push(event);
        if !mail.signalled
            && let Some((_, writer)) = self.wake_pipe.get()
        {
            mail.signalled = (&*writer).write_all(&[0]).is_ok();
        }
    }

    pub fn collect(&self) -> Vec<Event> {
        let mut mail = lock(&self.mail);
        if mail.signalled
            && let Some((reader, _)) = self.wake_pipe.get()
        {
            let _ = (&*reader).read_exact(&mut [0]);
        }
        if mail.is_full() {
            self.emptied.notify_all();
        }
        std::mem::take(&mut *mail).events
    }

    pub fn wait_for_room(&self) {
        drop(self.emptied.wait_while(lock(&self.mail), |mail| mail.is_full()));
    }

    pub fn close(&self) {
        *lock(&self.mail) = Pending { closed: true, ..Pending::default() };
        self.emptied.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Decoded, Info, Picture, Size};

    #[test]
    fn decoding_rests_from_32_mib_until_they_are_collected() {
        let mailbox = Mailbox::default();
        let ticket = crate::Media::default().issue();
        let is_full = [(8 << 20) - 1, 1].map(|width| {
            let picture = Picture { size: Size::new(width, 1), pixels: vec![0; width as usize] };
            mailbox.post(Event::Loaded(
                ticket,
                Ok(Decoded { info: Info::still(picture.size), picture }),
            ));
            lock(&mailbox.mail).is_full()
        });
        assert_eq!(is_full, [false, true]);
        std::thread::scope(|scope| {
            scope.spawn(|| mailbox.wait_for_room());
            assert_eq!(mailbox.collect().len(), 2);
        });
    }
}
