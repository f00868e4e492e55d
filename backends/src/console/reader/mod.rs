//! Serving Speakup and BRLTTY, which read the kernel's own console and type into it.
//!
//! While one of them is there, the VT stays in text mode behind our picture, and holds a copy of the
//! focused pane. Keys then come through the VT, so that a reader keeps its own and can add others.

mod keys;
mod mirror;

use std::fs;
use std::io::{ErrorKind, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, Instant};

use self::keys::KeyMerger;
use self::mirror::Mirror;
use super::raw_tty::RawTty;
use super::surface::ConsoleSurface;
use crate::ReaderScreen;

/// Any user can give a process a name, so only those of the system's accounts count.
const FIRST_USER_ID: u32 = 1000;
/// Speakup stops the VT while it has much to say.
const RETRY_INTERVAL: Duration = Duration::from_millis(50);
/// Past this much unwritten text, only the newest screen is kept.
const MAX_UNWRITTEN: usize = 64 << 10;

/// The name of a screen reader that is at work on the kernel's console.
pub(crate) fn find_reader() -> Option<&'static str> {
    let synthesizer = fs::read_to_string("/sys/accessibility/speakup/synth").unwrap_or_default();
    if !matches!(synthesizer.trim(), "" | "none") {
        return Some("Speakup");
    }
    let mut processes = fs::read_dir("/proc").ok()?.flatten();
    let is_running = processes.any(|process| {
        process.metadata().is_ok_and(|it| it.uid() < FIRST_USER_ID)
            && fs::read(process.path().join("comm")).is_ok_and(|name| name == b"brltty\n")
    });
    is_running.then_some("BRLTTY")
}

pub(super) struct Reader {
    tty: RawTty,
    mirror: Mirror,
    keys: KeyMerger,
    unwritten: Vec<u8>,
    skipped: Option<ReaderScreen>,
    retry_at: Option<Instant>,
}

impl Reader {
    pub(super) fn new(tty: RawTty) -> Self {
        Self {
            tty,
            mirror: Mirror::default(),
            keys: KeyMerger::default(),
            unwritten: Vec::new(),
            skipped: None,
            retry_at: None,
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.retry_at
    }

    pub(super) fn show(&mut self, screen: ReaderScreen) {
        if self.unwritten.len() > MAX_UNWRITTEN {
            self.skipped = Some(screen);
        } else {
            self.skipped = None;
            self.unwritten.extend(self.mirror.update(&screen, self.tty.grid()).bytes());
        }
        self.flush();
    }

    pub(super) fn flush(&mut self) {
        if !self.unwritten.is_empty() {
            match self.tty.write(&self.unwritten) {
                Ok(count) => _ = self.unwritten.drain(..count),
                Err(cause) if cause.kind() == ErrorKind::WouldBlock => {}
                Err(_) => self.unwritten.clear(),
            }
        }
        self.retry_at = (!self.unwritten.is_empty()).then(|| Instant::now() + RETRY_INTERVAL);
        if let Some(screen) = self.skipped.take_if(|_| self.unwritten.is_empty()) {
            self.show(screen);
        }
    }

    /// To be called before the devices are read, so that each key in it is known from them too.
    pub(super) fn read(&mut self) -> Vec<u8> {
        self.tty.read().unwrap_or_default()
    }

    /// Puts the keys that have come through the VT in place of those from the devices.
    pub(super) fn merge_keys(&mut self, typed: &[u8], surface: &mut ConsoleSurface, now: Instant) {
        let mut events = surface.take_events();
        self.keys.merge(typed, &mut events, now);
        events.into_iter().for_each(|event| surface.report(event));
    }
}

impl AsFd for Reader {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.tty.as_fd()
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        _ = self.tty.write(super::tty::CLEAR);
    }
}
