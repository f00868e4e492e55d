//! The files, the folder and the program that a start is given.

use rushlight_backends::survey::Finding;
use rushlight_config::look::PictureGeometry;
use rushlight_config::{BackgroundSettings, Settings, expand_home, find_file};

use crate::app::capture::Captures;
use crate::app::cli::Cli;
use crate::app::login;
use crate::app::plan::Plan;
use crate::pty::{Command, check_directory, find_program};

pub(super) fn examine(cli: &Cli, settings: &Settings) -> Vec<Finding> {
    let mut findings = Vec::new();
    let broken_flag = |fact| Finding::broken(fact, "Correct the flag, or leave it out");
    findings.extend(Captures::check(cli).err().map(|failure| broken_flag(failure.message)));
    findings.extend(Plan::of(cli).err().map(|failure| broken_flag(failure.message)));
    if let Some(directory) = &cli.content.directory
        && let Err(cause) = check_directory(directory)
    {
        findings.push(broken_flag(format!("cannot start in {}: {cause}", directory.display())));
    }
    if let Some(socket) = &cli.socket
        && let Err(cause) = check_directory(&socket.with_file_name(""))
    {
        findings.push(broken_flag(format!("cannot make {}: {cause}", socket.display())));
    }
    findings.extend(missing_background(&settings.background));
    // A menu's programs start only when they are chosen.
    if cli.unattended.menu.is_none() {
        findings.push(first_program(cli, settings));
    }
    findings
}

fn missing_background(background: &BackgroundSettings) -> Option<Finding> {
    let (name, _) = PictureGeometry::split_name(&background.picture);
    let is_there = find_file(name, &background.path).is_some() || expand_home(name).is_file();
    let fact = format!("there is no background picture {name}");
    (!name.is_empty() && !name.contains("://") && !is_there)
        .then(|| Finding::lacking(fact, "Correct -b or background.picture"))
}

fn first_program(cli: &Cli, settings: &Settings) -> Finding {
    // With splits each word is the command of one pane.
    let count = if cli.content.split.is_some() { 1 } else { usize::MAX };
    let mut words: Vec<_> = cli.content.command.iter().take(count).cloned().collect();
    if cli.unattended.getty && words.is_empty() {
        words = login::agetty(&settings.shell.term);
    } else if !cli.unattended.kiosk {
        match cli.content.screen_command(&settings.shell) {
            // On this machine a script finds the session, and ends by running screen.
            Ok(Some(session)) if session[0] != "ssh" => words = vec!["screen".into()],
            Ok(session) => words = session.unwrap_or(words),
            Err(failure) => return Finding::broken(failure.message, "Correct shell.screen"),
        }
    }
    let program = Command::new(&words, None, settings, None);
    let name = program.path().to_string_lossy();
    let path = match &cli.content.directory {
        Some(directory) if name.contains('/') => directory.join(&*name),
        _ => program.path().into(),
    };
    let (fact, fix) = match find_program(&path.to_string_lossy()) {
        Some(found) => return Finding::good(format!("it would run {}", found.display())),
        None if words.is_empty() => {
            (format!("the shell {name} is not installed"), "Install it, or change shell.program")
        }
        None => (format!("there is no program {name}"), "Install it, or name another with -e"),
    };
    // A kiosk starts all the same, and keeps trying.
    if cli.unattended.kiosk { Finding::lacking(fact, fix) } else { Finding::broken(fact, fix) }
}
