//! Writing received files, in a thread, so that a slow disk does not hold up the window.

mod partial;

use std::collections::BTreeMap;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread::{self, JoinHandle};

use nix::sys::eventfd::{EfdFlags, EventFd};

use self::partial::Partial;
use super::failure::report;
use crate::session::{StoreStep, Stored, TransferId};

/// Blocks that wait to be written. Only senders that do not wait for their replies fill this, and
/// are then read no faster than the disk takes them.
const MAX_QUEUED_BLOCKS: usize = 32;

/// Dropping it completes the files that are whole and discards the rest.
#[derive(Default)]
pub(super) struct Downloads(Option<Writer>);

struct Writer {
    steps: SyncSender<(TransferId, StoreStep)>,
    outcomes: Receiver<(TransferId, Stored)>,
    wake: Arc<EventFd>,
    thread: JoinHandle<()>,
}

impl Downloads {
    /// Fails only if the thread cannot be started.
    pub(super) fn store(&mut self, id: TransferId, step: StoreStep) -> io::Result<()> {
        let writer = match &mut self.0 {
            Some(writer) => writer,
            none => none.insert(Writer::start()?),
        };
        writer.steps.send((id, step)).map_err(io::Error::other)
    }

    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.0.as_ref().map(|writer| writer.wake.as_fd())
    }

    pub(super) fn outcomes(&self) -> impl Iterator<Item = (TransferId, Stored)> {
        self.0.iter().flat_map(|writer| {
            _ = writer.wake.read();
            writer.outcomes.try_iter()
        })
    }
}

impl Drop for Downloads {
    fn drop(&mut self) {
        let Some(Writer { steps, outcomes, thread, .. }) = self.0.take() else { return };
        drop(steps);
        _ = thread.join();
        for (_, outcome) in outcomes {
            if let Stored::Failed { name, cause } = outcome {
                report(format_args!("cannot save {name}: {cause}"));
            }
        }
    }
}

impl Writer {
    fn start() -> io::Result<Self> {
        let mut files = Files::new();
        Self::start_with(move |id, step| take_step(&mut files, id, step))
    }

    fn start_with(
        mut take_step: impl FnMut(TransferId, StoreStep) -> Option<Stored> + Send + 'static,
    ) -> io::Result<Self> {
        let wake = Arc::new(EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?);
        let (steps, queue) = sync_channel(MAX_QUEUED_BLOCKS);
        let (done, outcomes) = channel();
        let waker = Arc::clone(&wake);
        let thread = thread::Builder::new().name("downloads".into()).spawn(move || {
            for (id, step) in queue {
                if let Some(outcome) = take_step(id, step) {
                    _ = done.send((id, outcome));
                    _ = waker.write(1);
                }
            }
        })?;
        Ok(Self { steps, outcomes, wake, thread })
    }
}

type Files = BTreeMap<TransferId, (String, Partial)>;

/// Steps that follow a failure find no file, and are not answered.
fn take_step(files: &mut Files, id: TransferId, step: StoreStep) -> Option<Stored> {
    let (name, partial) = match (step, files.remove(&id)) {
        (StoreStep::Begin { folder, name, size }, _) => (name, Partial::create(folder, size)),
        (StoreStep::Append(block), Some((name, mut partial))) => {
            (name, partial.append(&block).map(|()| partial))
        }
        (StoreStep::Finish, Some((name, partial))) => match partial.finish(&name) {
            Ok(path) => return Some(Stored::Whole(path)),
            Err(cause) => (name, Err(cause)),
        },
        (StoreStep::Discard, _) | (_, None) => return None,
    };
    Some(match partial {
        Ok(partial) => {
            files.insert(id, (name, partial));
            Stored::Part
        }
        Err(cause) => Stored::Failed { name, cause: cause.to_string() },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirty_two_blocks_wait_for_a_disk_that_stands_still() {
        let (disk, writing) = sync_channel(0);
        // It tells that it has a block, and then cannot tell again.
        let writer =
            Writer::start_with(move |_, _| disk.send(()).and(disk.send(())).ok().and(None))
                .unwrap();
        let send = || {
            writer.steps.try_send((TransferId::default(), StoreStep::Append(Vec::new()))).is_ok()
        };
        assert!(send() && writing.recv().is_ok());
        assert_eq!((0..100).take_while(|_| send()).count(), 32);
    }
}
