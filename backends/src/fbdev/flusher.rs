//! Having a driver with deferred I/O send a frame now, and not when its timer ends.

use std::fs::File;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use crate::console::without_signals;

/// The kernel does it in `fsync`, which lasts as long as the transfer to the panel. So a thread
/// makes the calls.
pub(super) struct Flusher(Option<SyncSender<()>>);

impl Flusher {
    pub(super) fn new(file: &File) -> Self {
        let Ok(file) = file.try_clone() else { return Self(None) };
        let (sender, frames) = sync_channel(1);
        // A kernel without deferred I/O refuses the first call, which ends the thread.
        let flush = move || while frames.recv().is_ok() && file.sync_all().is_ok() {};
        let started =
            without_signals(|| thread::Builder::new().name("flusher".into()).spawn(flush));
        Self(started.ok().map(|_| sender))
    }

    pub(super) fn flush(&self) {
        if let Some(sender) = &self.0 {
            // If a call is waiting already, it covers this frame too.
            let _ = sender.try_send(());
        }
    }
}
