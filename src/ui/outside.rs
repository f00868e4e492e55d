//! The actions that reach other programs.

use std::ffi::OsString;

use super::history::{as_file, excerpt_of};
use super::overlay::Prompt;
use super::{Effect, Workspace};

/// Lets a command name this very program, wherever it is installed. `$0` is where to start.
const PRELUDE: &str = r#"rushlight() { "/proc/$PPID/exe" "$@"; }; cd -- "$0";"#;

impl Workspace {
    pub(super) fn run_shell_command(&mut self, command: &str) {
        let directory = self.launch_here().directory.unwrap_or_else(|| ".".into());
        let line = OsString::from(format!("{PRELUDE} {command}"));
        self.effects.push(Effect::RunHelper(vec![
            "/bin/sh".into(),
            "-c".into(),
            line,
            directory.into(),
        ]));
    }

    pub(super) fn ask_to_run(&mut self, command: &str) {
        let run = |workspace: &mut Self, command: String| workspace.run_shell_command(&command);
        self.open(Prompt::new("Run this command", command.to_owned(), run).read_in_full());
    }

    pub(super) fn print(&mut self, with_history: bool) {
        let Some(terminal) = self.focused_terminal() else { return };
        let lines = if with_history { terminal.lines() } else { terminal.view() };
        let words = self.settings.shell.print_command.iter().map(Into::into).collect();
        self.extract(excerpt_of(terminal, lines), |workspace, text| {
            workspace.effects.push(Effect::Pipe { words, input: as_file(text) })
        });
    }
}
