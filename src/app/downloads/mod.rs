//! Writing received files, in a thread, so that a slow disk does not hold up the window.

mod partial;

use std::collections::BTreeMap;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use self::partial::Partial;
use super::failure::report;
use super::inbox::Inbox;
use crate::session::{StoreStep, Stored, TransferId};

/// Blocks that wait to be written. Only senders that do not wait for their replies fill this, and
/// are then read no faster than the disk takes them.
const MAX_QUEUED_BLOCKS: usize = 32;

/// Dropping it completes the files that are whole and discards the rest.
#[derive(Default)]
pub(super) struct Downloads(Option<Writer>);

struct Writer {
    steps: SyncSender<(TransferId, StoreStep)>,
    outcomes: Inbox<(TransferId, Stored)>,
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
        self.0.as_ref().map(|writer| writer.outcomes.as_fd())
    }

    pub(super) fn outcomes(&self) -> impl Iterator<Item = (TransferId, Stored)> {
        self.0.iter().flat_map(|writer| writer.outcomes.take())
    }
}

impl Drop for Downloads {
    fn drop(&mut self) {
        let Some(Writer { steps, outcomes }) = self.0.take() else { return };
        drop(steps);
        for (_, outcome) in outcomes.drain() {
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
        let (steps, queue) = sync_channel(MAX_QUEUED_BLOCKS);
        let (outcomes, reporter) = Inbox::new()?;
        thread::Builder::new().name("downloads".into()).spawn(move || {
            for (id, step) in queue {
                if let Some(outcome) = take_step(id, step) {
                    reporter.report((id, outcome));
                }
            }
            // The process may end as soon as the reporter has gone, so unfinished files go first.
            drop(take_step);
        })?;
        Ok(Self { steps, outcomes })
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
