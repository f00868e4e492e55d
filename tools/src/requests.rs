//! tybg, tyalpha, typop and tyq: one escape for each argument, and no reply.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Command, CommandFactory, Parser};

use crate::error::{Report, Result};
use crate::escape;
use crate::query::{FileAccess, connect};
use crate::text::printable;
use crate::tty::TtyOptions;

/// Set the terminal's background to a picture or a video
#[derive(Parser)]
#[command(name = "tybg", version)]
struct Background {
    /// Ask the terminal to keep what follows in its settings
    #[arg(short, long)]
    permanent: bool,
    /// A file or a URL; with none, the background is cleared
    #[arg(value_name = "FILE")]
    values: Vec<OsString>,
    #[command(flatten)]
    tty: TtyOptions,
}

/// Make the terminal's background translucent or opaque
#[derive(Parser)]
#[command(name = "tyalpha", version, arg_required_else_help = true)]
struct Alpha {
    /// Ask the terminal to keep what follows in its settings
    #[arg(short, long)]
    permanent: bool,
    /// on, off, or an opacity from 0 to 100
    #[arg(value_name = "OPACITY", required = true, value_parser = parse_opacity)]
    values: Vec<String>,
    #[command(flatten)]
    tty: TtyOptions,
}

#[derive(Parser)]
#[command(version, arg_required_else_help = true)]
struct Popups {
    /// Pictures, videos, sound files or URLs
    #[arg(value_name = "FILE", required = true)]
    files: Vec<OsString>,
    #[command(flatten)]
    tty: TtyOptions,
}

fn pop_command() -> Command {
    Popups::command().name("typop").about("Show media in a popup now, one after another")
}

fn queue_command() -> Command {
    Popups::command().name("tyq").about("Add media to the terminal's queue of popups")
}

pub(crate) fn commands() -> [Command; 4] {
    [Background::command(), Alpha::command(), pop_command(), queue_command()]
}

fn parse_opacity(text: &str) -> std::result::Result<String, &'static str> {
    let words = ["on", "true", "yes", "off", "false", "no"];
    match text.strip_suffix('%').unwrap_or(text).parse::<u8>() {
        Ok(percent @ 0..=100) => Ok(percent.to_string()),
        _ if words.iter().any(|word| word.eq_ignore_ascii_case(text)) => Ok(text.to_owned()),
        _ => Err("expected on, off, or a number from 0 to 100"),
    }
}

/// Parses the command line, and gives each value the letter for temporary or permanent: `-p`
/// counts from where it stands.
fn parse_with_lifetimes<T: Parser>() -> (T, Vec<char>) {
    let (options, matches) = crate::parse::<T>(T::command());
    let given = matches.value_source("permanent") == Some(ValueSource::CommandLine);
    let flag = match matches.index_of("permanent") {
        Some(index) if given => index,
        _ => usize::MAX,
    };
    let letter = |index| if index > flag { 'p' } else { 't' };
    let letters: Vec<char> =
        matches.indices_of("values").into_iter().flatten().map(letter).collect();
    if given && letters.last() == Some(&'t') {
        T::command().error(ErrorKind::ArgumentConflict, "-p goes before what is to be kept").exit();
    }
    (options, letters)
}

/// The path or URL to send for `argument`. If there is none, the reason is reported and the result
/// is `None`.
fn source(argument: &OsStr, report: &mut Report) -> Result<Option<String>> {
    if FileAccess::guess() != FileAccess::Elsewhere || escape::is_url(argument) {
        return report.tolerate(escape::source(argument));
    }
    // A full path may well be meant for the terminal's machine.
    if Path::new(argument).is_absolute() {
        return report.tolerate(escape::unquoted(argument));
    }
    let source = report.tolerate(escape::source(argument))?;
    if let Some(path) = &source {
        let path = printable(path);
        report.warn(format_args!("over ssh, the terminal looks for {path} on its own machine"));
    }
    Ok(source)
}

/// Runs `tybg` on the process's arguments.
pub fn tybg() -> ExitCode {
    let (options, lifetimes) = parse_with_lifetimes::<Background>();
    Report::run("tybg", |report| {
        let tty = connect(&options.tty)?;
        if options.values.is_empty() {
            return tty.print(&escape::command(if options.permanent { "bp" } else { "bt" }));
        }
        for (argument, lifetime) in options.values.iter().zip(lifetimes) {
            // An empty argument clears, as it does in Terminology's.
            let source =
                if argument.is_empty() { Some("".into()) } else { source(argument, report)? };
            if let Some(source) = source {
                tty.print(&escape::command(format_args!("b{lifetime}{source}")))?;
            }
        }
        Ok(())
    })
}

/// Runs `tyalpha` on the process's arguments.
pub fn tyalpha() -> ExitCode {
    let (options, lifetimes) = parse_with_lifetimes::<Alpha>();
    Report::run("tyalpha", |_| {
        let tty = connect(&options.tty)?;
        options.values.iter().zip(lifetimes).try_for_each(|(value, lifetime)| {
            tty.print(&escape::command(format_args!("a{lifetime}{value}")))
        })
    })
}

/// Runs `typop` on the process's arguments.
pub fn typop() -> ExitCode {
    pop_up("typop", pop_command(), "pn")
}

/// Runs `tyq` on the process's arguments.
pub fn tyq() -> ExitCode {
    pop_up("tyq", queue_command(), "pq")
}

fn pop_up(program: &'static str, command: Command, first_verb: &str) -> ExitCode {
    let (options, _) = crate::parse::<Popups>(command);
    Report::run(program, |report| {
        let tty = connect(&options.tty)?;
        let mut verb = first_verb;
        for argument in &options.files {
            if let Some(source) = source(argument, report)? {
                tty.print(&escape::command(format_args!("{verb}{source}")))?;
                verb = "pq";
            }
        }
        Ok(())
    })
}
