//! The files, the folder and the program that a start is given.

use rushlight_backends::survey::Finding;
use rushlight_config::Settings;

use crate::app::cli::Cli;
use crate::app::login;
use crate::app::plan::Plan;
use crate::pty::{Program, check_directory, find_program};

pub(super) fn examine(cli: &Cli, settings: &Settings) -> Vec<Finding> {
    let mut findings = Vec::new();
    let broken_flag = |fact| Finding::broken(fact, "Correct the flag, or leave it out");
    findings.extend(Plan::of(cli).err().map(|failure| broken_flag(failure.message)));
    if let Some(directory) = &cli.directory
        && let Err(cause) = check_directory(directory)
    {
        findings.push(broken_flag(format!("cannot start in {}: {cause}", directory.display())));
    }
    // A menu's programs start only when they are chosen.
    if cli.menu.is_none() {
        findings.push(first_program(cli, settings));
    }
    findings
}

fn first_program(cli: &Cli, settings: &Settings) -> Finding {
    // With splits each word is the command of one pane.
    let count = if cli.split.is_some() { 1 } else { usize::MAX };
    let mut words: Vec<_> = cli.command.iter().take(count).cloned().collect();
    if cli.getty && words.is_empty() {
        words = login::prompt(&settings.shell.term);
    }
    let program = Program::new(&words, None, settings);
    let name = program.path().to_string_lossy();
    let path = match &cli.directory {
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
    if cli.kiosk { Finding::lacking(fact, fix) } else { Finding::broken(fact, fix) }
}
