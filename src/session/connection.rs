//! A pane's connection to its program, from before the start until after the end.

use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_base::tr;

use super::mode_owners::{Bracketing, ModeOwners};
use super::program::{Input, Program};
use crate::term::{Dimensions, Terminal};

/// A line editor learns its size only once that has stayed the same for this long. What it drew for
/// one size would otherwise land on a screen of the next, and leave it wrong about where its text is.
const RESIZE_PAUSE: Duration = Duration::from_millis(80);

enum State {
    /// Input waits here until the program has started.
    Starting {
        waiting: Vec<Input>,
        is_stalled: bool,
    },
    Running(Box<dyn Program>),
    Ended(u8),
}

pub struct Connection {
    state: State,
    mode_owners: ModeOwners,
    /// A size that the program has yet to be told, and when.
    waiting_size: Option<(Dimensions, Instant)>,
}

impl Connection {
    pub fn new() -> Self {
        Self {
            state: State::Starting { waiting: Vec::new(), is_stalled: false },
            mode_owners: ModeOwners::default(),
            waiting_size: None,
        }
    }

    /// For a pane that another process has had.
    pub fn resume(
        program: Option<Box<dyn Program>>,
        ended: Option<u8>,
        mode_owners: ModeOwners,
    ) -> Self {
        let state = match (program, ended) {
            (Some(program), None) => State::Running(program),
            _ => State::Ended(ended.unwrap_or(1)),
        };
        Self { state, mode_owners, waiting_size: None }
    }

    pub fn mode_owners(&self) -> &ModeOwners {
        &self.mode_owners
    }

    /// Returns the input that has been waiting.
    pub fn start(&mut self, program: Box<dyn Program>) -> Vec<Input> {
        match std::mem::replace(&mut self.state, State::Running(program)) {
            State::Starting { waiting, .. } => waiting,
            _ => Vec::new(),
        }
    }

    /// For a pane whose start had stalled in another process.
    pub fn resume_stalled(unsent: Vec<u8>) -> Self {
        let waiting = vec![Input::Keys(unsent)];
        Self { state: State::Starting { waiting, is_stalled: true }, ..Self::new() }
    }

    pub fn set_stalled(&mut self, stalled: bool) {
        if let State::Starting { is_stalled, .. } = &mut self.state {
            *is_stalled = stalled;
        }
    }

    /// What has been typed and pasted for a program that has yet to start.
    pub fn early_input(&self) -> Vec<u8> {
        let State::Starting { waiting, .. } = &self.state else { return Vec::new() };
        let mut bytes = Vec::new();
        for input in waiting {
            match input {
                Input::Keys(keys) => bytes.extend(keys),
                Input::Paste(text) => bytes.extend(text.iter()),
                _ => {}
            }
        }
        bytes
    }

    /// Whether the start waits for a file system that does not answer.
    pub fn is_stalled(&self) -> bool {
        matches!(self.state, State::Starting { is_stalled: true, .. })
    }

    /// Hangs up on a program that still runs.
    pub fn end(&mut self, code: u8) {
        self.state = State::Ended(code);
    }

    pub fn exit_code(&self) -> Option<u8> {
        if let State::Ended(code) = self.state { Some(code) } else { None }
    }

    pub fn program(&self) -> Option<&dyn Program> {
        if let State::Running(program) = &self.state { Some(&**program) } else { None }
    }

    pub fn program_mut(&mut self) -> Option<&mut dyn Program> {
        if let State::Running(program) = &mut self.state { Some(&mut **program) } else { None }
    }

    /// Notes which job has set the input modes in the output that has just been read.
    pub fn follow_output(&mut self, terminal: &mut Terminal) {
        if let State::Running(program) = &self.state {
            self.mode_owners.follow_output(terminal, program.processes());
        }
    }

    /// Turns off the input modes of jobs that no longer have the terminal.
    pub fn review_modes(&mut self, terminal: &mut Terminal) {
        if let State::Running(program) = &self.state {
            self.mode_owners.review(terminal, program.processes());
        }
    }

    pub fn bracketing(&self, terminal: &Terminal) -> Bracketing {
        match self.program() {
            Some(program) => self.mode_owners.bracketing(terminal, program.processes()),
            None => Bracketing::Off,
        }
    }

    /// To be called before `terminal` is resized.
    pub fn resize(
        &mut self,
        size: Dimensions,
        terminal: &Terminal,
        now: Instant,
    ) -> Result<(), String> {
        let was_waiting = self.waiting_size.replace((size, now + RESIZE_PAUSE)).is_some();
        let is_rewrapped = size.columns != terminal.size().columns || was_waiting;
        if is_rewrapped && terminal.edited_from().is_some() { Ok(()) } else { self.tell_size() }
    }

    pub fn resize_due(&self) -> Option<Instant> {
        Some(self.waiting_size?.1)
    }

    /// Tells the program any size that is waiting.
    pub fn tell_size(&mut self) -> Result<(), String> {
        let (Some((size, _)), Some(program)) = (self.waiting_size.take(), self.program_mut())
        else {
            return Ok(());
        };
        program
            .resize(size)
            .map_err(|cause| tr!("Cannot tell the program its new size: {cause}", cause))
    }

    pub fn send(&mut self, mut input: Input, terminal: &mut Terminal) -> Result<(), String> {
        // What is typed may start a program, which must find the right size.
        self.tell_size()?;
        if let Input::Paste(text) = &input {
            self.review_modes(terminal);
            if self.bracketing(terminal) != Bracketing::Off {
                input = Input::BracketedPaste(Rc::clone(text));
            }
        }
        match &mut self.state {
            State::Starting { waiting, .. } => waiting.push(input),
            State::Running(program) => {
                if matches!(&input, Input::Keys(bytes) if bytes.contains(&b'\r')) {
                    self.mode_owners.line_entered(terminal, program.processes());
                }
                program.send(input)?;
            }
            State::Ended(_) => {}
        }
        Ok(())
    }
}
