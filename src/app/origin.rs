//! What a window was started with, and passes on to the windows that it opens.

use std::ffi::OsString;
use std::path::PathBuf;

use rushlight_config::{Settings, Source};

use super::cli::{APP_ID, Cli};
use super::keep::SavedOrigin;
use crate::pty::{Command, OWN_PROGRAM, variable_in};
use crate::session::Launch;

/// Another window would take these from us.
const KEPT_TO_OURSELVES: [&str; 3] =
    ["shell.screen=", "shell.show_pipe=", "shell.console_messages=false"];

pub(super) type Variables = Vec<(OsString, OsString)>;

#[derive(Clone)]
pub(super) struct Origin {
    source: Source,
    app_id: String,
    /// The environment of its panes, if that is not our own.
    variables: Option<Variables>,
    /// Where its panes start, if that is not our own directory.
    directory: Option<PathBuf>,
    /// What makes another process one of Eterm's, if this is one.
    eterm_arguments: Vec<OsString>,
    /// Somebody may be waiting for this process to end with the window's program.
    is_awaited: bool,
    /// The launcher's token has been used, by this window or by the one that opened it.
    is_token_spent: bool,
}

impl Origin {
    pub(super) fn of(cli: &Cli) -> Self {
        Self {
            source: cli.source(),
            app_id: cli.display.name.clone(),
            variables: None,
            directory: None,
            eterm_arguments: cli.eterm.iter().flat_map(|it| it.arguments.clone()).collect(),
            is_awaited: !cli.content.command.is_empty() || cli.output.saves_screen(),
            is_token_spent: false,
        }
    }

    /// For a window that another process has asked for, which does its own waiting.
    pub(super) fn of_order(cli: &Cli, variables: Variables, directory: PathBuf) -> Self {
        Self {
            variables: Some(variables),
            directory: Some(directory),
            is_awaited: false,
            ..Self::of(cli)
        }
    }

    pub(super) fn source(&self) -> &Source {
        &self.source
    }

    pub(super) fn source_mut(&mut self) -> &mut Source {
        &mut self.source
    }

    pub(super) fn app_id(&self) -> &str {
        &self.app_id
    }

    pub(super) fn is_awaited(&self) -> bool {
        self.is_awaited
    }

    /// With it the window may take the focus, once.
    pub(super) fn take_activation_token(&mut self) -> Option<String> {
        if std::mem::replace(&mut self.is_token_spent, true) {
            return None;
        }
        self.variable("XDG_ACTIVATION_TOKEN")?.into_string().ok()
    }

    /// All that its panes inherit.
    pub(super) fn environment(&self) -> Variables {
        self.variables.clone().unwrap_or_else(|| std::env::vars_os().collect())
    }

    pub(super) fn pane_command(&self, launch: &Launch, settings: &Settings) -> Command {
        let directory = launch.directory.clone().or_else(|| self.directory.clone());
        Command::new(&launch.command, directory, settings, self.variables.clone())
    }

    /// Adds the settings that a session has had, under our own.
    pub(super) fn inherit(&mut self, saved: &SavedOrigin) {
        let mut overrides = saved.overrides.clone();
        overrides.retain(|setting| !self.source.overrides.contains(setting));
        self.source.overrides.splice(..0, overrides);
        if self.source.file.is_none() {
            self.source.file = saved.file.clone().map(PathBuf::from);
        }
        if self.app_id == APP_ID {
            self.app_id = saved.app_id.clone();
        }
        if self.eterm_arguments.is_empty() && !saved.eterm_arguments.is_empty() {
            self.eterm_arguments = saved.eterm_arguments.clone();
            let words = [&["rushlight".into()], &saved.eterm_arguments[..]].concat();
            self.source.theme =
                super::parse(words).ok().flatten().and_then(|cli| cli.source().theme);
        }
    }

    pub(super) fn save(&self) -> SavedOrigin {
        let file = self.source.file.as_deref().and_then(|file| std::path::absolute(file).ok());
        SavedOrigin {
            file: file.map(Into::into),
            overrides: self.source.overrides.clone(),
            eterm_arguments: self.eterm_arguments.clone(),
            app_id: self.app_id.clone(),
        }
    }

    /// As its panes would inherit it.
    pub(super) fn variable(&self, name: &str) -> Option<OsString> {
        variable_in(self.variables.as_deref(), name)
    }

    /// The program, with its arguments, in the first of these variables that names one.
    pub(super) fn program(&self, variables: &[&str], otherwise: &str) -> Vec<String> {
        let mut values =
            variables.iter().filter_map(|name| self.variable(name)?.into_string().ok());
        let value = values.find(|value| !value.trim().is_empty());
        value.as_deref().unwrap_or(otherwise).split_whitespace().map(String::from).collect()
    }

    pub(super) fn for_another_window(&self) -> Self {
        let mut origin = self.clone();
        origin.source.overrides.extend(KEPT_TO_OURSELVES.map(String::from));
        origin
    }

    /// The command that opens a window like this one in a process of its own.
    pub(super) fn command(&self, directory: Option<PathBuf>) -> Vec<OsString> {
        let mut words = vec![OWN_PROGRAM.into()];
        words.extend_from_slice(&self.eterm_arguments);
        for (flag, path) in
            [("--current-directory", directory), ("--config", self.source.file.clone())]
        {
            if let Some(path) = path {
                words.extend([flag.into(), path.into()]);
            }
        }
        words.extend(self.source.overrides.iter().map(|setting| format!("--set={setting}").into()));
        words
    }
}
