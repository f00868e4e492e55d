//! Writing the files that the user saves, in threads, so that the window does not wait for a disk.

use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::{io, thread};

use nix::sys::eventfd::{EfdFlags, EventFd};
use rushlight_backends::SurfaceId;
use rushlight_config::save_private;

use super::failure::report;
use crate::ui::Saving;

/// With the window that has asked.
type Outcome = (SurfaceId, Saving, io::Result<()>);

/// Dropping it waits for the files that are being written.
pub(super) struct Saver {
    done: Sender<Outcome>,
    outcomes: Receiver<Outcome>,
    /// Made for the first file.
    wake: Option<Arc<EventFd>>,
    under_way: usize,
}

impl Saver {
    pub(super) fn new() -> Self {
        let (done, outcomes) = channel();
        Self { done, outcomes, wake: None, under_way: 0 }
    }

    /// Fails only if the thread cannot be started.
    pub(super) fn save(&mut self, window: SurfaceId, saving: Saving) -> io::Result<()> {
        let wake = match &self.wake {
            Some(wake) => Arc::clone(wake),
            None => Arc::new(EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?),
        };
        self.wake = Some(Arc::clone(&wake));
        let done = self.done.clone();
        thread::Builder::new().name("save".into()).spawn(move || {
            let outcome = save_private(&saving.path, &saving.contents, saving.overwrite);
            _ = done.send((window, saving, outcome));
            _ = wake.write(1);
        })?;
        self.under_way += 1;
        Ok(())
    }

    pub(super) fn is_busy(&self) -> bool {
        self.under_way > 0
    }

    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.wake.as_deref().map(AsFd::as_fd)
    }

    pub(super) fn outcomes(&mut self) -> Vec<Outcome> {
        self.wake.iter().for_each(|wake| _ = wake.read());
        let outcomes: Vec<_> = self.outcomes.try_iter().collect();
        self.under_way -= outcomes.len();
        outcomes
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        for (_, saving, outcome) in self.outcomes.iter().take(self.under_way) {
            if let Err(cause) = outcome {
                report(format_args!("cannot save {}: {cause}", saving.path.display()));
            }
        }
    }
}
