//! Writing the files that the user saves, in threads, so that the window does not wait for a disk.

use std::os::fd::{AsFd, BorrowedFd};
use std::{io, thread};

use rushlight_backends::SurfaceId;
use rushlight_config::save_private;

use super::failure::report;
use super::inbox::{Inbox, Reporter};
use crate::ui::Saving;

/// With the window that has asked.
type Outcome = (SurfaceId, Saving, io::Result<()>);

/// Dropping it waits for the files that are being written.
#[derive(Default)]
pub(super) struct Saver {
    /// Made for the first file.
    channel: Option<(Inbox<Outcome>, Reporter<Outcome>)>,
    under_way: usize,
}

impl Saver {
    /// Fails only if the thread cannot be started.
    pub(super) fn save(&mut self, window: SurfaceId, saving: Saving) -> io::Result<()> {
        let (_, reporter) = match &mut self.channel {
            Some(channel) => channel,
            none => none.insert(Inbox::new()?),
        };
        let reporter = reporter.clone();
        thread::Builder::new().name("save".into()).spawn(move || {
            let outcome = save_private(&saving.path, &saving.contents, saving.overwrite);
            reporter.report((window, saving, outcome));
        })?;
        self.under_way += 1;
        Ok(())
    }

    pub(super) fn is_busy(&self) -> bool {
        self.under_way > 0
    }

    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        self.channel.as_ref().map(|(inbox, _)| inbox.as_fd())
    }

    pub(super) fn outcomes(&mut self) -> Vec<Outcome> {
        let outcomes: Vec<_> = self.channel.iter().flat_map(|(inbox, _)| inbox.take()).collect();
        self.under_way -= outcomes.len();
        outcomes
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        let Some((inbox, reporter)) = self.channel.take() else { return };
        drop(reporter);
        for (_, saving, outcome) in inbox.drain() {
            if let Err(cause) = outcome {
                report(format_args!("cannot save {}: {cause}", saving.path.display()));
            }
        }
    }
}
