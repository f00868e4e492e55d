//! Asking for a name and a password on the greeter's terminal.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::time::{Duration, Instant};

use nix::libc;
use nix::sys::termios::{FlushArg, LocalFlags, SetArg, Termios, tcflush, tcgetattr, tcsetattr};

use super::pam::{Conversation, wipe};
use super::waiter::Waiter;

/// As in `login`. A name that was typed and left must not wait for the next person's password.
const ANSWER_PATIENCE: Duration = Duration::from_secs(60);
/// The most that the kernel keeps of a line.
const LINE_BYTES: usize = 4096;

pub(super) struct Prompt<'a> {
    terminal: File,
    /// As the terminal started.
    modes: Termios,
    waiter: &'a Waiter,
    was_left: bool,
    /// While this is set, messages are collected here and not shown.
    kept_messages: Option<String>,
}

impl<'a> Prompt<'a> {
    pub(super) fn open(path: &Path, waiter: &'a Waiter) -> io::Result<Self> {
        let terminal =
            File::options().read(true).write(true).custom_flags(libc::O_NOCTTY).open(path)?;
        let modes = tcgetattr(&terminal)?;
        Ok(Self { terminal, modes, waiter, was_left: false, kept_messages: None })
    }

    /// Whether a question has gone unanswered.
    pub(super) fn was_left(&self) -> bool {
        self.was_left
    }

    pub(super) fn terminal(&self) -> io::Result<OwnedFd> {
        self.terminal.as_fd().try_clone_to_owned()
    }

    /// The echo stays off after a password, so that nothing typed while it is checked shows.
    pub(super) fn reset_modes(&self) {
        _ = tcsetattr(&self.terminal, SetArg::TCSANOW, &self.modes);
    }

    pub(super) fn keep_messages(&mut self) {
        self.kept_messages = Some(String::new());
    }

    /// Later ones are shown at once again.
    pub(super) fn take_messages(&mut self) -> String {
        self.kept_messages.take().unwrap_or_default()
    }

    pub(super) fn print(&self, text: &str) {
        // A greeter that has gone is noticed by the next question.
        _ = (&self.terminal).write_all(text.as_bytes());
    }

    /// `None` after Ctrl+D, or if the greeter or we are ending.
    pub(super) fn ask_for_name(&mut self) -> Option<String> {
        let host = nix::unistd::gethostname().unwrap_or_default();
        let host = host.to_string_lossy();
        let question = format!("{} login: ", host.split('.').next().unwrap_or_default());
        loop {
            let name = self.read_line(&question, false, None)?;
            let name = String::from_utf8_lossy(&name).trim().to_owned();
            // A stray arrow key is no attempt to log in.
            if !name.is_empty() && !name.contains(char::is_control) {
                return Some(name);
            }
        }
    }

    fn read_line(
        &mut self,
        question: &str,
        is_secret: bool,
        deadline: Option<Instant>,
    ) -> Option<Vec<u8>> {
        let mut modes = self.modes.clone();
        modes.local_flags.set(LocalFlags::ECHO, !is_secret);
        tcsetattr(&self.terminal, SetArg::TCSANOW, &modes).ok()?;
        if is_secret {
            // Whatever was typed ahead has been shown.
            tcflush(&self.terminal, FlushArg::TCIFLUSH).ok()?;
        }
        self.print(question);
        while !self.waiter.wait(Some(self.terminal.as_fd()), deadline) {
            if self.waiter.must_stop() || deadline.is_some_and(|at| at <= Instant::now()) {
                return None;
            }
        }
        let mut line = vec![0; LINE_BYTES];
        let count = self.terminal.read(&mut line).unwrap_or(0);
        if is_secret {
            self.print("\n");
        }
        if !line[..count].ends_with(b"\n") {
            wipe(line);
            return None;
        }
        line.truncate(count - 1);
        Some(line)
    }
}

impl Conversation for Prompt<'_> {
    fn ask(&mut self, question: &str, is_secret: bool) -> Option<Vec<u8>> {
        // They may say why it is asked, as before a change of password.
        let messages = self.kept_messages.as_mut().map(std::mem::take);
        self.print(&messages.unwrap_or_default());
        let answer = self.read_line(question, is_secret, Some(Instant::now() + ANSWER_PATIENCE));
        self.was_left |= answer.is_none();
        answer
    }

    fn tell(&mut self, message: &str) {
        let line = format!("{message}\n");
        match &mut self.kept_messages {
            Some(kept) => kept.push_str(&line),
            None => self.print(&line),
        }
    }
}
