//! A program that cannot outlive its test.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use crate::support::wait_until;

pub struct Process(Child);

impl Process {
    pub fn spawn(command: &mut Command) -> Self {
        let child = command.process_group(0).spawn();
        Self(child.unwrap_or_else(|why| panic!("cannot run {command:?}: {why}")))
    }

    pub fn id(&self) -> u32 {
        self.0.id()
    }

    /// Signals its whole process group.
    pub fn signal(&self, signal: Signal) {
        killpg(Pid::from_raw(self.id() as i32), signal).expect("a live process");
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.0.try_wait().unwrap()
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        wait_until("the program to end", || self.exit_status())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.exit_status().is_none() {
            self.signal(Signal::SIGKILL);
            self.0.wait().unwrap();
        }
    }
}
