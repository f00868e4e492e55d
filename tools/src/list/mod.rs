//! tyls: a folder's files, with icons and thumbnails.

mod entry;
mod table;

use std::ffi::OsString;
use std::fs;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{self, Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::entry::Entry;
use self::table::Table;
use crate::error::{Error, Report, Result};
use crate::output::{OutputOptions, PictureOutput};
use crate::text::printable;

/// List files, with icons and thumbnails
#[derive(Parser)]
#[command(name = "tyls", version)]
pub(crate) struct Options {
    /// Show hidden files
    #[arg(short, long)]
    all: bool,
    /// Pictures one row high (the default)
    #[arg(short, long, overrides_with_all = ["medium", "large"])]
    small: bool,
    /// Pictures two rows high
    #[arg(short, long, overrides_with = "large")]
    medium: bool,
    /// Pictures four rows high
    #[arg(short, long)]
    large: bool,
    /// Files and folders
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
}

enum Output {
    Terminal(Table),
    /// The output is not a terminal, and gets one name on each line.
    Pipe,
}

impl Output {
    fn text(&self, text: &str) -> Result<()> {
        match self {
            Self::Terminal(table) => table.print_text(text),
            Self::Pipe => match io::stdout().write_all(text.as_bytes()) {
                Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                    Err(Error::file("standard output", &error))
                }
                _ => Ok(()),
            },
        }
    }

    fn entries(&mut self, entries: &[Entry]) -> Result<()> {
        match self {
            Self::Terminal(table) => table.print(entries),
            Self::Pipe => self
                .text(&entries.iter().flat_map(|entry| [entry.name(), "\n"]).collect::<String>()),
        }
    }
}

/// Runs `tyls` on the process's arguments.
pub fn tyls() -> ExitCode {
    let (options, _) = crate::parse::<Options>(Options::command());
    Report::run("tyls", |report| {
        let rows = match options {
            Options { large: true, .. } => 4,
            Options { medium: true, .. } => 2,
            _ => 1,
        };
        let mut output = if io::stdout().is_terminal() {
            Output::Terminal(Table::new(PictureOutput::open(&options.output)?, rows))
        } else {
            Output::Pipe
        };

        let (folders, files): (Vec<_>, Vec<_>) = options.paths.iter().partition(|it| it.is_dir());
        let mut entries = Vec::new();
        for file in files {
            let entry = named(file).map_err(|error| Error::file(file, &error));
            entries.extend(report.tolerate(entry)?);
        }
        output.entries(&entries)?;
        let mut gap = if entries.is_empty() { "" } else { "\n" };
        for folder in folders {
            let read = contents(folder, options.all).map_err(|error| Error::file(folder, &error));
            let Some(entries) = report.tolerate(read)? else { continue };
            if options.paths.len() > 1 {
                output.text(&format!("{gap}{}:\n", printable(folder)))?;
                gap = "\n";
            }
            output.entries(&entries)?;
        }
        Ok(())
    })
}

fn named(path: &Path) -> io::Result<Entry> {
    path.symlink_metadata()?;
    Ok(Entry::new(path.as_os_str(), path::absolute(path)?))
}

fn contents(folder: &Path, hidden_too: bool) -> io::Result<Vec<Entry>> {
    let folder = folder.canonicalize()?;
    let names = fs::read_dir(&folder)?.map(|item| Ok(item?.file_name()));
    let mut names: Vec<OsString> = names.collect::<io::Result<_>>()?;
    names.retain(|name| hidden_too || !name.as_encoded_bytes().starts_with(b"."));
    names.sort_by_cached_key(|name| (name.to_string_lossy().to_lowercase(), name.clone()));
    Ok(names.iter().map(|name| Entry::new(name, folder.join(name))).collect())
}
