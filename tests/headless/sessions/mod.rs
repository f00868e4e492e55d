//! Sessions that outlive their window.

mod commands;
mod crashes;
mod endings;
mod upgrades;

use std::ops::Deref;
use std::os::unix::net::UnixStream;
use std::process::Command;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use rushlight_keeper::Link;
use serde_json::Value;

use crate::run::{Home, Running};
use crate::support::{session_sockets, wait_until};

/// A home with one session, named `work`.
struct Work {
    /// The process that started it.
    first: Running,
    home: Home,
}

impl Work {
    fn start(flags: &[&str], script: &str) -> Self {
        let home = Home::new();
        let command =
            home.command(&[&["--session", "work"], flags, &["-e", "bash", "-c", script]].concat());
        Self::of(home, command)
    }

    fn shell(flags: &[&str]) -> Self {
        let home = Home::new();
        let command =
            home.command(&[&["--session", "work", "--set", "shell.program=sh"], flags].concat());
        Self::of(home, command)
    }

    fn of(home: Home, mut command: Command) -> Self {
        let work = Self { first: Running(command.spawn().unwrap()), home };
        work.wait_for_state("attached");
        work
    }

    fn listing(&self) -> Option<Value> {
        serde_json::from_str(&self.run(&["sessions", "--json"]).text()).ok()
    }

    /// The state is a key of the listing, with `!` before it for false.
    #[track_caller]
    fn wait_for_state(&self, state: &str) {
        let key = state.trim_start_matches('!');
        wait_until(state, || self.listing().filter(|it| it[key] == (key == state)));
    }

    fn link(&self) -> Link {
        Link::new(UnixStream::connect(&session_sockets(self.path())[0]).unwrap()).unwrap()
    }

    fn owner(&self) -> u32 {
        wait_until("an owner", || self.link().status().unwrap().owner)
    }

    /// Kills the owner, and returns once another answers.
    fn crash(&self) {
        let dead = self.owner();
        signal(dead, Signal::SIGKILL);
        wait_until("another owner", || (self.owner() != dead).then_some(()));
        self.ctl(&["list"]);
    }

    fn detach(&self) {
        let owner = self.owner();
        self.ctl(&["action", "detach"]);
        wait_until("another owner", || (self.owner() != owner).then_some(()));
    }

    /// Returns once the new window has the session.
    fn attach_with(&self, mut command: Command) -> Running {
        let window = Running(command.spawn().unwrap());
        wait_until("the attach", || {
            self.listing().filter(|it| it["attached"] == true && it["pid"] == window.0.id())
        });
        window
    }

    fn attach(&self, flags: &[&str]) -> Running {
        self.attach_with(self.command(&[&["attach"], flags].concat()))
    }

    #[track_caller]
    fn ctl(&self, arguments: &[&str]) -> String {
        self.home.ctl(&[&["--session", "work"], arguments].concat())
    }

    #[track_caller]
    fn wait_for_text(&self, text: &str) {
        wait_until(text, || self.ctl(&["text"]).contains(text).then_some(()));
    }

    /// Has the focused pane's shell run a command, and returns what that prints.
    #[track_caller]
    fn ask(&self, command: &str) -> String {
        _ = std::fs::remove_file(self.path().join("answer"));
        self.ctl(&["send", "--enter", &format!("({command}) >~/draft 2>&1; mv ~/draft ~/answer")]);
        self.wait_for_file("answer").trim_end().into()
    }

    #[track_caller]
    fn wait_for_file(&self, name: &str) -> String {
        wait_until(name, || std::fs::read_to_string(self.path().join(name)).ok())
    }

    fn history(&self) -> String {
        let file = self.path().join("history");
        _ = std::fs::remove_file(&file);
        self.ctl(&["action", &format!("write-history:{}", file.display())]);
        self.wait_for_file("history")
    }

    #[track_caller]
    fn wait_for_end(&self) {
        wait_until("the session's end", || session_sockets(self.path()).is_empty().then_some(()));
    }
}

impl Deref for Work {
    type Target = Home;

    fn deref(&self) -> &Home {
        &self.home
    }
}

fn signal(pid: u32, signal: Signal) {
    kill(Pid::from_raw(pid as i32), signal).unwrap();
}

#[track_caller]
fn exit_code(window: &mut Running) -> Option<i32> {
    wait_until("the window's end", || window.0.try_wait().unwrap()).code()
}

/// Its parent may be slow to reap it.
#[track_caller]
fn wait_for_death(pid: &str) {
    let is_alive = || {
        std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|it| !it.contains(") Z "))
    };
    wait_until("a process's end", || (!is_alive()).then_some(()));
}
