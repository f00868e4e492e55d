//! The command line. Short flags are Terminology's.

mod content;
mod display;
mod ignored;
mod output;
mod overrides;
mod settings;
mod unattended;

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};

use clap::{Parser, Subcommand};
use rushlight_config::{Source, ThemeLayer};

use self::content::Content;
pub(super) use self::display::BackendName;
use self::display::DisplayFlags;
use self::ignored::Ignored;
use self::output::OutputFlags;
use self::overrides::Overrides;
use self::settings::SettingFlags;
use self::unattended::Unattended;
use super::control::{Ctl, Handover};
use super::keep::{Attach, SessionName, Sessions};
use super::login::Role;

pub(super) const APP_ID: &str = "rushlight";

/// What the program does in place of opening a window.
#[derive(Debug, Subcommand)]
pub(super) enum Task {
    /// Show a session here, and take it from wherever it is shown
    Attach(Attach),
    /// List your sessions: name, where it is attached, age, and what its panes run
    Sessions(Sessions),
    /// Read or drive a running window
    Ctl(Ctl),
    /// Run a program that needs the console's display, such as a compositor
    Launch(Handover),
    /// Turn another terminal's settings or theme into Rushlight's settings
    #[cfg(feature = "media")]
    Import(super::import::Import),
    /// Print the default settings, or check a file of them
    #[cfg(feature = "reference")]
    Config(super::config::Config),
    /// Say which backend would be used, what it would find, and how to mend what is wrong
    #[cfg(feature = "doctor")]
    Doctor(super::doctor::Doctor),
    /// Write the man pages and the completions for bash, zsh and fish
    #[cfg(feature = "reference")]
    Reference(super::reference::Reference),
}

/// A terminal emulator that draws in software, on Wayland and on the Linux console
#[derive(Debug, Parser)]
#[command(name = "rushlight", version, args_override_self = true)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
#[command(after_help = "With --eterm first, or started as Eterm, the flags are Eterm's.")]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) task: Option<Task>,

    #[command(flatten)]
    pub(super) content: Content,
    /// Put the socket for `rushlight ctl` here
    #[arg(long, value_name = "PATH")]
    pub(super) socket: Option<PathBuf>,

    /// Start a session of this name, or attach to it if it exists
    #[arg(long, value_name = "NAME", conflicts_with_all = ["kiosk", "getty"])]
    pub(super) session: Option<SessionName>,
    /// Owns this session while it has no window; its keeper starts this
    #[arg(long, hide = true, exclusive = true)]
    pub(super) detached: Option<SessionName>,
    /// Open the window in the process of an earlier command with this flag, if there is one
    #[arg(long, conflicts_with_all = ["kiosk", "getty", "screenshot", "dump_text", "device"])]
    pub(super) single_instance: bool,
    /// Have a process of its own, even with --single-instance
    #[arg(short, long)]
    pub(super) single: bool,

    /// Checks the password for a locked window
    #[arg(long, hide = true, exclusive = true)]
    pub(super) unlock_helper: bool,
    /// Runs a program on the VT for `rushlight launch`
    #[arg(long, hide = true, exclusive = true)]
    pub(super) vt_helper: bool,

    #[command(flatten)]
    pub(super) unattended: Unattended,
    #[command(flatten)]
    pub(super) display: DisplayFlags,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    pub(super) output: OutputFlags,
    #[command(flatten)]
    ignored: Ignored,
    #[arg(skip)]
    pub(super) eterm: Option<Translated>,
}

/// What Eterm's flags and theme have come to.
#[derive(Debug)]
pub(super) struct Translated {
    pub(super) layer: ThemeLayer,
    /// Those that give another window the same.
    pub(super) arguments: Vec<OsString>,
    pub(super) notice: Option<String>,
    #[cfg_attr(not(feature = "eterm"), expect(dead_code))]
    pub(super) question: Option<rushlight_eterm::Consent>,
}

impl Cli {
    /// Takes a program that was named without `-e` as that flag's.
    pub(super) fn with_one_command(mut self) -> Self {
        self.content.command.append(&mut self.content.program);
        self
    }

    /// Whether it names a program and no session, and so wants that program's exit code.
    pub(super) fn names_job(&self) -> bool {
        !self.content.command.is_empty() && self.session.is_none()
    }

    /// Each flag that does nothing, and why.
    pub(super) fn notices(&self) -> impl Iterator<Item = String> {
        self.settings.notice().into_iter().chain(self.ignored.notices())
    }

    /// Flags become overrides, so that they are checked like any setting and survive a reload.
    pub(super) fn source(&self) -> Source {
        let mut overrides = Overrides::default();
        self.unattended.add_overrides(&mut overrides);
        self.content.add_overrides(&mut overrides);
        self.display.add_overrides(&mut overrides);
        self.settings.add_overrides(&mut overrides);
        // The login prompt's file may be root's alone.
        let is_usable = |file: &PathBuf| {
            self.unattended.login_role != Some(Role::Session) || File::open(file).is_ok()
        };
        Source {
            file: self.settings.config.clone().filter(is_usable),
            overrides: overrides.followed_by(&self.settings.set),
            theme: self.eterm.as_ref().map(|eterm| eterm.layer.clone()),
        }
    }

    /// For the flags of a command whose `directory` is not our own.
    pub(super) fn make_paths_absolute(&mut self, directory: &Path) {
        for path in [
            &mut self.content.directory,
            &mut self.content.layout,
            &mut self.socket,
            &mut self.settings.config,
            &mut self.output.record,
        ]
        .into_iter()
        .flatten()
        {
            *path = directory.join(&path);
        }
        self.make_named_files_absolute(directory);
    }

    /// For the settings that a later owner of the session must find from anywhere.
    pub(super) fn make_named_files_absolute(&mut self, directory: &Path) {
        self.settings.make_named_files_absolute(directory);
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::{fs, process};

    use super::*;

    /// The words of the first command on a line, as a shell would split them.
    fn words_of(line: &str) -> Vec<String> {
        let (quoted, rest) = line.split_at(line.rfind('\'').unwrap_or(0));
        let rest = rest.split(['|', '&', '>']).next().unwrap();
        let script = format!("printf '%s\\0' {quoted}{rest}");
        let output = process::Command::new("sh").args(["-fc", &script]).output().unwrap();
        assert!(output.status.success(), "{line}");
        String::from_utf8(output.stdout).unwrap().split_terminator('\0').map(Into::into).collect()
    }

    #[test]
    fn every_command_in_the_manual_is_accepted() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let pages = fs::read_dir(root.join("docs")).unwrap().map(|it| it.unwrap().path());
        let mut count = 0;
        for page in pages.filter(|it| it.is_file()).chain([root.join("README.md")]) {
            let text = fs::read_to_string(&page).unwrap();
            let blocks = text.split("```").filter_map(|block| block.strip_prefix("sh\n"));
            for line in blocks.flat_map(str::lines).map(str::trim) {
                // Eterm's flags have a parser of their own.
                if line.starts_with("rushlight ") && !line.contains("--eterm") {
                    let fault = Cli::try_parse_from(words_of(line)).err();
                    assert!(fault.is_none(), "{}: {line}: {fault:?}", page.display());
                    count += 1;
                }
            }
        }
        assert!(count > 40, "only {count} commands were found");
    }
}
