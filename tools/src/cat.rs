//! tycat: media in the flow of text.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use rushlight_media::ErrorKind::{Edje, MissingProgram};
use rushlight_media::{Info, Kind, Scale, Size, Source};

use crate::error::{Error, Report, Result};
use crate::escape::{self, MAX_BLOCK_CELLS};
use crate::output::{OutputOptions, Paths, PictureOutput};
use crate::pixels::{self, Cells};
use crate::query::Grid;

const STDIN: &str = "standard input";
const MAX_STDIN_BYTES: u64 = 256 << 20;
/// The largest animation that is sent as a whole file. In base64 it still fits the 16 MiB that
/// Rushlight allows an OSC string.
const MAX_ANIMATION_BYTES: u64 = 11 << 20;
/// The size that is assumed for a URL, an Edje file, or a video when there is no ffmpeg here to
/// measure it.
const UNKNOWN_SIZE: Size = Size::new(640, 360);
const PLAYER_ROWS: u32 = 3;

/// Show pictures, video and sound in the terminal
#[derive(Parser)]
#[command(name = "tycat", version)]
pub(crate) struct Options {
    /// Centre in the cells, and never enlarge (the default)
    #[arg(short, long, alias = "center", overrides_with_all = ["stretch", "fill"])]
    centre: bool,
    /// Stretch to the cells
    #[arg(short, long, overrides_with = "fill")]
    stretch: bool,
    /// Cover the cells, cropping what hangs over
    #[arg(short, long)]
    fill: bool,
    /// Take at most this many cells; 0 is no limit
    #[arg(short, long, value_name = "COLSxROWS", value_parser = parse_geometry)]
    geometry: Option<Cells>,
    /// Files or URLs; `-`, or none, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<OsString>,
    #[command(flatten)]
    output: OutputOptions,
}

fn parse_geometry(text: &str) -> std::result::Result<Cells, &'static str> {
    let cells = text.split_once('x').and_then(|(x, y)| Some((x.parse().ok()?, y.parse().ok()?)));
    cells.ok_or("expected columns and rows, such as 40x12")
}

/// Runs `tycat` on the process's arguments.
pub fn tycat() -> ExitCode {
    let (mut options, _) = crate::parse::<Options>(Options::command());
    if options.files.is_empty() {
        options.files.push("-".into());
    }
    let wants_stdin = options.files.iter().any(|file| file == "-");
    if wants_stdin && io::stdin().is_terminal() {
        let complaint = "name a file, or pipe a picture in";
        Options::command().error(ErrorKind::MissingRequiredArgument, complaint).exit();
    }
    Report::run("tycat", |report| {
        // Standard input is read before the terminal is queried, since the program that feeds us
        // may be asking for a password there.
        let piped = if wants_stdin { report.tolerate(read_stdin())? } else { None };
        let cat = Cat { output: PictureOutput::open(&options.output)?, options: &options };
        // A picture's rows all start at the left edge.
        cat.output.finish_line()?;
        for argument in &options.files {
            report.tolerate(match &piped {
                _ if escape::is_url(argument) => cat.show_url(argument),
                _ if argument != "-" => cat.show_file(argument.as_ref()),
                Some(source) => cat.show_piped(source),
                None => Ok(()),
            })?;
        }
        Ok(())
    })
}

fn read_stdin() -> Result<Source> {
    let mut bytes = Vec::new();
    let read = io::stdin().take(MAX_STDIN_BYTES + 1).read_to_end(&mut bytes);
    match read.map_err(|error| Error::file(STDIN, &error))? as u64 {
        0 => Err(Error::about(STDIN, "Empty")),
        1..=MAX_STDIN_BYTES => Ok(Source::Bytes(Arc::new(bytes))),
        _ => Err(Error::about(STDIN, format_args!("Over {} MiB", MAX_STDIN_BYTES >> 20))),
    }
}

struct Cat<'a> {
    output: PictureOutput,
    options: &'a Options,
}

impl Cat<'_> {
    fn show_url(&self, url: &OsStr) -> Result<()> {
        if !self.output.takes_urls() {
            return Err(Error::about(url, "this terminal fetches no URLs; try curl URL | tycat"));
        }
        self.insert(&escape::unquoted(url)?, Some(UNKNOWN_SIZE))
    }

    fn show_piped(&self, source: &Source) -> Result<()> {
        let info = rushlight_media::probe(source).map_err(|error| Error::about(STDIN, error))?;
        self.send_pixels(STDIN.as_ref(), source, info)
    }

    fn show_file(&self, name: &Path) -> Result<()> {
        escape::open_regular(name)?;
        let source = Source::Path(name.canonicalize().map_err(|error| Error::file(name, &error))?);
        let paths = self.output.paths();
        let path = if paths == Paths::Never { None } else { escape::source(name.as_ref()).ok() };
        match (rushlight_media::probe(&source), path) {
            (Ok(Info { kind: Kind::Music, .. }), Some(path)) => self.insert(&path, None),
            (Ok(info), Some(path)) if info.kind == Kind::Video || paths == Paths::Always => {
                self.insert(&path, Some(info.size))
            }
            (Ok(info), _) => self.send_pixels(name, &source, info),
            // The terminal may have a player or Edje of its own, and if not it says so.
            (Err(error), Some(path)) if matches!(error.kind(), MissingProgram | Edje) => {
                self.insert(&path, Some(UNKNOWN_SIZE))
            }
            (Err(error), _) => Err(Error::about(name, error)),
        }
    }

    /// The most cells that a picture may take, given those that the protocol allows.
    fn limit(&self, (columns, rows): Cells) -> Cells {
        let (wanted_columns, wanted_rows) = self.options.geometry.unwrap_or_default();
        let least = |most: u32, wanted| if wanted == 0 { most } else { most.min(wanted) };
        (least(columns.min(self.output.grid().columns), wanted_columns), least(rows, wanted_rows))
    }

    /// Has the terminal open `source` itself. Music, which has no size, gets a strip for its
    /// controls.
    fn insert(&self, source: &str, size: Option<Size>) -> Result<()> {
        let limit = self.limit((MAX_BLOCK_CELLS, MAX_BLOCK_CELLS));
        let (mode, cells) = match size.map(|size| cells_for(size, limit, self.output.grid())) {
            None => ('s', (limit.0, PLAYER_ROWS.min(limit.1))),
            Some(cells) if self.options.stretch => ('s', cells),
            Some(cells) if self.options.fill => ('f', cells),
            Some(cells) => ('c', cells),
        };
        let rows = (escape::block_row('#', cells.0) + "\n").repeat(cells.1 as usize);
        self.output.print(&(escape::block(mode, '#', cells, source) + &rows))
    }

    fn send_pixels(&self, name: &Path, source: &Source, info: Info) -> Result<()> {
        if info.size.width == 0 {
            let cause = "sound plays only from a file that the terminal can open";
            return Err(Error::about(name, cause));
        }
        let cells = cells_for(info.size, self.limit(self.output.max_cells()), self.output.grid());
        let animated =
            info.kind == Kind::Animation && self.output.takes_files() && !self.options.fill;
        if animated && let Some(file) = whole_file(source) {
            return self.output.draw(&(pixels::iterm2(&file, cells, !self.options.stretch) + "\n"));
        }
        let scale = match self.options {
            Options { stretch: true, .. } => Scale::Stretch,
            Options { fill: true, .. } => Scale::Fill,
            _ => Scale::Shrink,
        };
        let encoded = self.output.encode(source, scale, cells);
        self.output.draw(&(encoded.map_err(|error| Error::about(name, error))? + "\n"))
    }
}

/// The file's bytes, if they are few enough to send as they are.
fn whole_file(source: &Source) -> Option<Vec<u8>> {
    let reader: Box<dyn Read> = match source {
        Source::Bytes(bytes) => Box::new(bytes.as_slice()),
        Source::Path(path) => Box::new(escape::open_regular(path).ok()?),
        _ => return None,
    };
    let mut file = Vec::new();
    let length = reader.take(MAX_ANIMATION_BYTES + 1).read_to_end(&mut file).ok()?;
    (length as u64 <= MAX_ANIMATION_BYTES).then_some(file)
}

/// The cells that cover `size`, or the same shape within `limit`. Rounds as Terminology's does.
fn cells_for(size: Size, limit: Cells, grid: Grid) -> Cells {
    let [width, height, max_columns, max_rows, cell_width, cell_height] =
        [size.width, size.height, limit.0, limit.1, grid.cell.0, grid.cell.1]
            .map(|length| u64::from(length.max(1)));
    let mut shown = (width, height);
    if width > max_columns * cell_width {
        shown = (max_columns * cell_width, height * max_columns * cell_width / width);
    }
    if shown.1 > max_rows * cell_height {
        shown = (width * max_rows * cell_height / height, max_rows * cell_height);
    }
    let cells = |pixels: u64, cell, most| pixels.div_ceil(cell).clamp(1, most) as u32;
    (cells(shown.0, cell_width, max_columns), cells(shown.1, cell_height, max_rows))
}
