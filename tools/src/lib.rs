//! The companion programs: `tycat`, `tyls`, `tybg`, `tyalpha`, `typop`, `tyq` and `tysend`.
//!
//! Each function with such a name is that program's `main`. `docs/tools.md` describes them.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable))]

mod cat;
mod error;
mod escape;
mod list;
mod output;
mod pixels;
mod query;
mod requests;
mod send;
mod text;
mod tty;

use std::env;
use std::ffi::OsString;

use clap::{ArgMatches, Command, CommandFactory, FromArgMatches};

pub use cat::tycat;
pub use list::tyls;
pub use requests::{tyalpha, tybg, typop, tyq};
pub use send::tysend;

/// The command line of each program, from which its man page and completions are made.
pub fn commands() -> Vec<Command> {
    let with_files = [cat::Options::command(), list::Options::command(), send::Options::command()];
    with_files.into_iter().chain(requests::commands()).collect()
}

/// Parses the process's arguments, or exits with the help, the version or a complaint.
fn parse<T: FromArgMatches>(command: Command) -> (T, ArgMatches) {
    let mut command = command.args_override_self(true);
    let matches = command.try_get_matches_from_mut(env::args_os()).unwrap_or_else(|error| {
        // The complaint quotes an argument, which may be any file name that a glob matched.
        let quotable = env::args_os().map(|argument| OsString::from(text::printable(argument)));
        command.try_get_matches_from_mut(quotable).err().unwrap_or(error).exit()
    });
    (T::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()), matches)
}
