//! A pane's program on a real pseudo-terminal.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::sys::signal::killpg;
use nix::unistd::Pid;

use super::control::Forward;
use super::recorder::Recorder;
use crate::pty::{ExitWatch, MAX_QUEUED_INPUT, Process, ProcessProbe, Pty};
use crate::session::{Input, JobKind, Processes, Program};
use crate::term::Dimensions;

pub(super) struct PtyProgram {
    pub(super) pty: Pty,
    probe: ProcessProbe,
    /// Output that waits: while a picture before it is decoded, or after its pane has had a long
    /// turn. No more is read meanwhile.
    pub(super) backlog: Vec<u8>,
    /// The pane hears of the end once it has been fed all the output.
    pub(super) exit_code: Option<u8>,
    /// For a program that is not our own child.
    pub(super) exit: Option<ExitWatch>,
    pub(super) recorder: Option<Recorder>,
    /// How `ctl` in this program finds its pane.
    pub(super) forward: Option<Forward>,
    /// What the program opens as its standard input, if that is not its terminal.
    pub(super) input: Option<File>,
}

impl PtyProgram {
    pub(super) fn new(pty: Pty) -> Self {
        Self {
            probe: pty.probe(),
            pty,
            backlog: Vec::new(),
            exit_code: None,
            exit: None,
            recorder: None,
            forward: None,
            input: None,
        }
    }
}

impl Program for PtyProgram {
    fn send(&mut self, input: Input) -> Result<(), String> {
        let mut is_queued = true;
        match input {
            Input::Keys(bytes) => is_queued = self.pty.send_input(bytes),
            Input::Paste(text) => is_queued = self.pty.send_paste(text, false),
            Input::BracketedPaste(text) => is_queued = self.pty.send_paste(text, true),
            Input::Reply(bytes) => self.pty.send_replies(bytes),
            Input::LineReply(bytes) => self.pty.send_line_reply(bytes),
            Input::JobReplies { job, replies } => self.pty.send_to_job(job, replies),
            Input::TransferReply { go_on } => self.pty.send_transfer_reply(go_on),
        }
        if is_queued {
            return Ok(());
        }
        Err(format!(
            "Not sent: the program would have over {} MiB of input unread",
            MAX_QUEUED_INPUT >> 20
        ))
    }

    fn resize(&mut self, size: Dimensions) -> io::Result<()> {
        self.pty.resize(size)
    }

    fn signal(&self, number: u8) -> io::Result<()> {
        self.pty.signal(number)
    }

    fn kill(&self) {
        self.pty.kill();
    }

    fn processes(&self) -> &dyn Processes {
        &self.probe
    }
}

impl Processes for ProcessProbe {
    fn directory(&self, named: Option<(&str, &Path)>) -> Option<PathBuf> {
        self.directory(named)
    }

    fn job(&self) -> Option<String> {
        self.job()
    }

    fn job_command(&self) -> Vec<OsString> {
        self.job_command()
    }

    fn work(&self) -> Vec<String> {
        self.work()
    }

    fn foreground(&self) -> Option<u32> {
        self.foreground()
    }

    fn job_kind(&self, job: u32) -> JobKind {
        match Process::of(job) {
            Some(leader) if leader.is_interactive_shell() => JobKind::Shell,
            _ if killpg(Pid::from_raw(job as i32), None) == Err(Errno::ESRCH) => JobKind::Ended,
            _ => JobKind::Other,
        }
    }

    fn reads_whole_lines(&self) -> bool {
        self.reads_whole_lines()
    }

    fn reads_secret(&self) -> bool {
        self.reads_secret()
    }

    fn foreground_belongs_to(&self, user: u32) -> bool {
        self.foreground_belongs_to(user)
    }

    fn runs_vlock(&self) -> bool {
        self.runs_vlock()
    }
}
