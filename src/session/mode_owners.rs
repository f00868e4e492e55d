//! Which job has set each of a terminal's input modes.
//!
//! A program that is killed, or an ssh that loses its connection, cannot turn its modes off. The
//! shell would then get mouse reports and strange keys, and a paste would count as guarded. So a
//! mode holds only while the job that set it has the terminal.

use serde::{Deserialize, Serialize};

use super::program::{JobKind, Processes};
use crate::term::{InputModes, InputState, Modes, Terminal};

#[derive(Clone, Serialize, Deserialize)]
struct Claim {
    group: InputModes,
    job: u32,
    is_shells: bool,
    /// While the job is stopped or in the background, its modes wait here.
    set_aside: Option<InputState>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ModeOwners {
    claims: Vec<Claim>,
    /// A shell whose line editor was seen to work without bracketed paste. A job may end before
    /// its output is read, and what it has set then seems to be that shell's.
    shell_without_brackets: Option<u32>,
    /// The last line was entered with bracketed paste on.
    entered_with_brackets: bool,
    #[serde(skip)]
    swaps: u64,
    #[serde(skip)]
    claims_made: u64,
}

impl ModeOwners {
    /// How often it has changed the terminal's modes.
    pub fn swaps(&self) -> u64 {
        self.swaps
    }

    /// Changes whenever output may have changed the claims.
    pub fn revision(&self) -> u64 {
        self.swaps + self.claims_made
    }

    /// To be called after output.
    pub fn follow_output(&mut self, terminal: &mut Terminal, processes: &dyn Processes) {
        let touched = terminal.take_touched_input_modes();
        if touched.is_empty() {
            return;
        }
        let Some(job) = processes.foreground() else { return };
        self.claims_made += 1;
        // A shell that knows the mode turns it off for each command.
        if touched.contains(InputModes::PASTE) && self.entered_with_brackets {
            self.shell_without_brackets = None;
        }
        for group in touched {
            let is_replaced = |claim: &mut Claim| {
                claim.group == group && (claim.set_aside.is_none() || claim.job == job)
            };
            for earlier in self.claims.extract_if(.., is_replaced) {
                if group == InputModes::KEYS
                    && earlier.job != job
                    && processes.job_kind(earlier.job) == JobKind::Ended
                {
                    terminal.forget_earlier_keyboard_flags();
                    self.swaps += 1;
                }
            }
            if terminal.has_input_modes(group) {
                let is_shells = processes.job_kind(job) == JobKind::Shell;
                self.claims.push(Claim { group, job, is_shells, set_aside: None });
            }
        }
        self.review(terminal, processes);
    }

    /// To be called before the modes decide what is sent.
    pub fn review(&mut self, terminal: &mut Terminal, processes: &dyn Processes) {
        if self.claims.is_empty() {
            return;
        }
        let Some(foreground) = processes.foreground() else { return };
        let mut swap = |group, state: &mut InputState| {
            terminal.swap_input_state(group, state);
            self.swaps += 1;
        };
        self.claims.retain_mut(|claim| {
            if claim.job == foreground {
                // As after `ssh host; exec bash`, the job has become another program.
                if !claim.is_shells && processes.job_kind(foreground) == JobKind::Shell {
                    swap(claim.group, &mut InputState::default());
                    return false;
                }
                if let Some(mut state) = claim.set_aside.take() {
                    swap(claim.group, &mut state);
                }
                return true;
            }
            let kind = processes.job_kind(claim.job);
            // A shell may set a mode for the job that it then starts.
            if kind != JobKind::Shell && claim.set_aside.is_none() {
                swap(claim.group, claim.set_aside.insert(InputState::default()));
            }
            kind != JobKind::Ended
        });
    }

    /// To be called when the user sends a line end.
    pub fn line_entered(&mut self, terminal: &Terminal, processes: &dyn Processes) {
        self.entered_with_brackets = terminal.modes().contains(Modes::BRACKETED_PASTE);
        if !self.entered_with_brackets
            && !processes.reads_whole_lines()
            && let Some(job) = processes.foreground()
            && processes.job_kind(job) == JobKind::Shell
        {
            self.shell_without_brackets = Some(job);
        }
    }

    pub fn bracketing(&self, terminal: &Terminal, processes: &dyn Processes) -> Bracketing {
        if !terminal.modes().contains(Modes::BRACKETED_PASTE) {
            return Bracketing::Off;
        }
        let Some(job) = processes.foreground() else { return Bracketing::Doubtful };
        if processes.job_kind(job) == JobKind::Shell
            && (processes.reads_whole_lines() || self.shell_without_brackets == Some(job))
        {
            return Bracketing::Off;
        }
        let is_its_own =
            self.claims.iter().any(|it| it.group == InputModes::PASTE && it.job == job);
        // A reader of lines gets them one by one, whoever in its job has asked for the marks.
        if is_its_own && !processes.reads_whole_lines() {
            Bracketing::AskedFor
        } else {
            Bracketing::Doubtful
        }
    }
}

/// Whether a paste is put between the marks of bracketed paste.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracketing {
    Off,
    /// It is, but the job in the foreground has not asked for them, and may run the lines anyway.
    Doubtful,
    AskedFor,
}
