//! `rushlight sessions` and `rushlight attach`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use clap::{Args, Parser};
use serde::Serialize;

use super::address::{SessionName, orphan_mark};
use super::found::Found;
use super::kept::seconds_since_1970;
use crate::app::capture::print;
use crate::app::cli::Cli;
use crate::app::failure::Failure;
use crate::pty::Process;

/// As if each window had been sent SIGTERM.
const KILLED_CODE: u8 = 143;

#[derive(Debug, Args)]
pub(in crate::app) struct Sessions {
    /// One object a session
    #[arg(long)]
    json: bool,
    /// End this session and its programs
    #[arg(long, value_name = "NAME", conflicts_with = "json")]
    kill: Option<SessionName>,
}

/// A line of the list.
#[derive(Serialize)]
struct Listing<'a> {
    name: String,
    attached: bool,
    place: Option<&'a str>,
    /// It has no window, and was not left on purpose.
    orphaned: bool,
    /// In seconds.
    age: u64,
    programs: Vec<String>,
    /// The process that reads its terminals.
    pid: Option<u32>,
}

impl<'a> Listing<'a> {
    fn of(found: &'a Found) -> Self {
        let place = found.place();
        let summary = found.summary();
        Self {
            name: found.name().to_string(),
            attached: place.is_some(),
            place,
            orphaned: place.is_none() && !summary.is_left_on_purpose,
            age: seconds_since_1970().saturating_sub(summary.started),
            programs: summary
                .programs
                .iter()
                .filter_map(|&pid| Process::name_in_front_of(pid))
                .collect(),
            pid: found.owner(),
        }
    }

    fn line(&self) -> String {
        let state = match self.place {
            Some(place) => format!("attached on {}", place.replace(char::is_control, " ")),
            None if self.orphaned => "detached by accident".into(),
            None => "detached".into(),
        };
        format!("{}\t{state}\t{}\t{}\n", self.name, rough_age(self.age), self.programs.join(", "))
    }
}

fn rough_age(seconds: u64) -> String {
    match seconds {
        0..60 => format!("{seconds}s"),
        60..3600 => format!("{}m", seconds / 60),
        3600..86_400 => format!("{}h", seconds / 3600),
        _ => format!("{}d", seconds / 86_400),
    }
}

impl Sessions {
    pub(in crate::app) fn run(&self) -> Result<u8, Failure> {
        if let Some(name) = &self.kill {
            let found = Found::required(name)?;
            _ = std::fs::remove_file(orphan_mark(found.socket()));
            let ended = found.into_link().end(KILLED_CODE);
            return ended
                .map(|()| 0)
                .map_err(|cause| Failure::caused(format_args!("cannot end {name}"), cause));
        }
        let mut text = String::new();
        for found in Found::all() {
            let listing = Listing::of(&found);
            if self.json {
                text += &(serde_json::to_string(&listing).unwrap_or_default() + "\n");
            } else {
                text += &listing.line();
            }
        }
        print(&text).map(|()| 0)
    }
}

#[derive(Debug, Args)]
pub(in crate::app) struct Attach {
    /// The session's name [default: the only detached one], and the terminal's flags for the
    /// display and the settings, such as --backend or --socket
    #[arg(value_name = "NAME|FLAG", trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

impl Attach {
    /// Returns the flags, with the name as their `--session` if there is one.
    pub(in crate::app) fn flags(&self) -> Result<Cli, Failure> {
        let mut words = self.words.clone();
        // As a flag's value, a name such as `config` is not taken for a command.
        if words.first().is_some_and(|word| !word.as_encoded_bytes().starts_with(b"-")) {
            words.insert(0, "--session".into());
        }
        let mut cli = Cli::parse_from(["rushlight attach".into()].into_iter().chain(words));
        let starts_something = !cli.content.command.is_empty()
            || cli.content.split.is_some()
            || cli.content.layout.is_some()
            || cli.output.record.is_some();
        if starts_something || cli.task.is_some() || cli.unattended.kiosk || cli.unattended.getty {
            return Err(Failure::of_settings(
                "attach starts no program; `rushlight --session NAME` does",
            ));
        }
        match (&cli.content.program[..], &cli.session) {
            ([], _) => {}
            ([name], None) => {
                cli.session = Some(name.to_string_lossy().parse().map_err(Failure::of_settings)?)
            }
            _ => {
                return Err(Failure::of_settings(
                    "attach takes one name, before or after all its flags",
                ));
            }
        }
        cli.make_named_files_absolute(&std::env::current_dir().unwrap_or_default());
        Ok(cli)
    }

    /// The named session, or the only detached one, or the user's choice.
    pub(in crate::app) fn choose(name: Option<&SessionName>) -> Result<Found, Failure> {
        if let Some(name) = name {
            return Found::required(name);
        }
        let mut all = Found::all();
        let detached: Vec<usize> =
            (0..all.len()).filter(|&index| all[index].place().is_none()).collect();
        if let [only] = detached[..] {
            return Ok(all.swap_remove(only));
        }
        if all.is_empty() {
            return Err(Failure::new("there is no session to attach"));
        }
        let lines = all.iter().map(|found| Listing::of(found).line());
        if !io::stdin().is_terminal() {
            return Err(Failure::new(format!(
                "name the session to attach:\n{}",
                String::from_iter(lines).trim_end()
            )));
        }
        let menu = lines.zip(1..).map(|(line, number)| format!("{number}\t{line}"));
        print(&(String::from_iter(menu) + "Attach which session? "))?;
        let answer = io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();
        let answer = answer.trim();
        let by_name = all.iter().position(|found| found.name().to_string() == answer);
        match by_name.or_else(|| answer.parse::<usize>().ok()?.checked_sub(1)) {
            Some(index) if index < all.len() => Found::required(all[index].name()),
            _ => Err(Failure::new("that is neither a number nor a name from the list")),
        }
    }
}
