//! A pane's program on a real pseudo-terminal.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};

use super::control::Forward;
use super::recorder::Recorder;
use crate::pty::{ExitWatch, MAX_QUEUED_INPUT, ProcessProbe, Pty};
use crate::session::{Input, Pane, Processes, Program, Session};
use crate::term::Dimensions;

pub(super) struct PtyProgram {
    pty: Pty,
    probe: ProcessProbe,
    /// Output that waits: while a picture before it is decoded, or after its pane has had a long
    /// turn. No more is read meanwhile.
    backlog: Vec<u8>,
    /// The pane hears of the end once it has been fed all the output.
    exit_code: Option<u8>,
    /// For a program that is not our own child.
    exit: Option<ExitWatch>,
    recorder: Option<Recorder>,
    /// How `ctl` in this program finds its pane.
    forward: Option<Forward>,
    /// What the program opens as its standard input, if that is not its terminal.
    _input: Option<File>,
}

/// The panes whose programs have started and have not been closed.
pub(super) fn programs(session: &Session) -> impl Iterator<Item = (&Pane, &PtyProgram)> {
    session.panes().filter_map(|pane| Some((pane, pane.program()?)))
}

impl PtyProgram {
    /// For our own child, or for a terminal that has no program.
    pub(super) fn new(pty: Pty) -> Self {
        Self {
            probe: pty.probe(),
            pty,
            backlog: Vec::new(),
            exit_code: None,
            exit: None,
            recorder: None,
            forward: None,
            _input: None,
        }
    }

    /// For another process's child. With nothing to tell of its `exit`, it has ended already.
    pub(super) fn watched(pty: Pty, exit: Option<ExitWatch>) -> Self {
        Self { exit_code: exit.is_none().then_some(1), exit, ..Self::new(pty) }
    }

    pub(super) fn with_forward(self, forward: Option<Forward>) -> Self {
        Self { forward, ..self }
    }

    pub(super) fn with_recorder(self, mut recorder: Option<Recorder>) -> Self {
        recorder.iter_mut().for_each(Recorder::keep);
        Self { recorder, ..self }
    }

    /// Keeps the file open until the program has ended.
    pub(super) fn with_input(self, input: Option<File>) -> Self {
        Self { _input: input, ..self }
    }

    pub(super) fn pty(&self) -> &Pty {
        &self.pty
    }

    pub(super) fn pty_mut(&mut self) -> &mut Pty {
        &mut self.pty
    }

    pub(super) fn forward(&self) -> Option<&Forward> {
        self.forward.as_ref()
    }

    /// For a program that outlives us. The link on disk is then its next owner's to remove.
    pub(super) fn leave_forward(&mut self) {
        std::mem::forget(self.forward.take());
    }

    /// After a failure nothing more is recorded.
    pub(super) fn record(&mut self, size: Dimensions, output: &[u8]) -> io::Result<()> {
        let Some(recorder) = &mut self.recorder else { return Ok(()) };
        recorder.write(size, output).inspect_err(|_| self.recorder = None)
    }

    pub(super) fn backlog(&self) -> &[u8] {
        &self.backlog
    }

    pub(super) fn hold_back(&mut self, output: &[u8]) {
        self.backlog.extend_from_slice(output);
    }

    pub(super) fn take_backlog(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.backlog)
    }

    /// It becomes readable when a program that is not our own child ends.
    pub(super) fn exit_fd(&self) -> Option<BorrowedFd<'_>> {
        self.exit.as_ref().map(AsFd::as_fd)
    }

    /// To be called when that is readable. Returns the code if the program has ended.
    pub(super) fn check_exit(&mut self) -> Option<u8> {
        self.exit.as_mut()?.check(self.pty.pid()?)
    }

    pub(super) fn exit_code(&self) -> Option<u8> {
        self.exit_code
    }

    pub(super) fn note_exit(&mut self, code: u8) {
        self.pty.forget_pid();
        self.exit_code = Some(code);
    }

    /// A program that cannot be read counts as failed.
    pub(super) fn give_up(&mut self) {
        self.exit_code.get_or_insert(1);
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
