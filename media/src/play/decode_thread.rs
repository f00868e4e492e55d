//! The threads that decode frames and sound for a scheduler.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use super::SharedPlayer;
use crate::child::{self, Timeout};
use crate::error::Result;

/// Dropping this joins the thread, so the player's state must not be locked then.
pub struct DecodeThread {
    shared: Arc<SharedPlayer>,
    cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl DecodeThread {
    pub(super) fn spawn(
        name: &str,
        shared: &Arc<SharedPlayer>,
        work: impl FnOnce(&SharedPlayer, Timeout<'_>) + Send + 'static,
    ) -> Result<Self> {
        let cancelled = Arc::new(AtomicBool::new(false));
        let thread_shared = shared.clone();
        let flag = cancelled.clone();
        let thread = child::thread(name, move || {
            let wanted = || !flag.load(Ordering::Relaxed);
            let time = thread_shared.context.options.decode_time;
            work(&thread_shared, Timeout { time, wanted: &wanted });
        })?;
        Ok(Self { shared: shared.clone(), cancelled, thread: Some(thread) })
    }
}

impl Drop for DecodeThread {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
        self.shared.wake_threads();
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
