//! The progress bar of one file.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use unicode_width::UnicodeWidthStr;

use crate::text::{shortened, size};
use crate::tty::Tty;

const INTERVAL: Duration = Duration::from_millis(100);
const MAX_BAR_COLUMNS: usize = 40;

pub(super) struct Progress<'a> {
    tty: &'a Tty,
    name: String,
    total: u64,
    wanted: bool,
    started: Instant,
    drawn: Option<Instant>,
}

impl<'a> Progress<'a> {
    pub(super) fn new(tty: &'a Tty, name: String, total: u64, quiet: bool) -> Self {
        let wanted = !quiet && io::stderr().is_terminal();
        Self { tty, name, total, wanted, started: Instant::now(), drawn: None }
    }

    /// The line to draw, when one is due.
    pub(super) fn update(&mut self, sent: u64) -> Option<String> {
        let due = sent == self.total || self.drawn.is_none_or(|at| at.elapsed() >= INTERVAL);
        if !self.wanted || !due {
            return None;
        }
        self.drawn = Some(Instant::now());
        Some(self.line(sent))
    }

    pub(super) fn ending(&self) -> &'static str {
        if self.drawn.is_some() { "\n" } else { "" }
    }

    fn line(&self, sent: u64) -> String {
        let fraction = if self.total == 0 { 1.0 } else { sent as f64 / self.total as f64 };
        let elapsed = self.started.elapsed().as_secs_f64().max(0.001);
        let rate = size((sent as f64 / elapsed) as u64);
        // The time left, and at the end the time taken.
        let seconds = if sent == self.total { elapsed } else { elapsed * (1.0 / fraction - 1.0) };
        let time = if sent == 0 { "-:--".to_owned() } else { clock(seconds.round() as u64) };
        let percent = (fraction * 100.0) as u32;
        let figures = format!("{percent:>3}% {:>5} {rate:>5}/s {time:>7}", size(sent));

        // The last column stays empty, or the line could wrap.
        let columns = self.tty.window_size().map_or(0, |window| usize::from(window.ws_col));
        let columns = if columns == 0 { 79 } else { columns - 1 };
        let Some(room) = columns.checked_sub(figures.len() + 2) else {
            return format!("\r{percent:>3}%\x1b[K");
        };
        let name = shortened(&self.name, room / 2);
        let length = (room - name.width()).min(MAX_BAR_COLUMNS);
        let filled = (fraction * length as f64) as usize;
        let done = "━".repeat(filled);
        let left = "─".repeat(length - filled);
        format!("\r{name} \x1b[34m{done}\x1b[0;2m{left}\x1b[0m {figures}\x1b[K")
    }
}

fn clock(seconds: u64) -> String {
    match seconds / 3600 {
        0 => format!("{}:{:02}", seconds / 60, seconds % 60),
        hours @ 1..10 => format!("{hours}:{:02}:{:02}", seconds / 60 % 60, seconds % 60),
        hours => format!("{} h", hours.min(9999)),
    }
}
