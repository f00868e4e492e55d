//! `rushlight import`: another terminal's settings as ours.

mod peers;
mod terminology;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::Args;
use rushlight_config::foreign::{ThemeColors, is_binary_property_list};
use rushlight_config::text_file::{TextFile, read_start};
use rushlight_config::{Changes, Error, Scheme, Settings, Target, check_size, save_private};
use rushlight_eterm as eterm;
use rushlight_media::edje::is_eet;

use self::peers::Peer;
use super::capture::print;
use super::failure::{Failure, report};

/// Enough of a file to tell its kind by.
const HEAD_BYTES: u64 = 4096;
const MAX_NOTES: usize = 200;
const MAX_NOTE_CHARS: usize = 300;
const OLD_ALACRITTY: &str = "it is in Alacritty's old YAML format; convert it to TOML with \
    `alacritty migrate`, and import the result";

#[derive(Debug, Args)]
pub(super) struct Import {
    /// `foot`, `kitty`, `alacritty` or `ghostty`, or a settings file of theirs; an Eterm theme (its
    /// name, folder or file); Terminology's stored settings (base.cfg); or any colour scheme's file
    file: PathBuf,
    /// Write the settings here; `-` is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Replace the file of --output if it exists, and keep the old one as FILE.bak
    #[arg(long)]
    force: bool,
    /// Let an Eterm theme run its commands, and keep those that it binds
    #[arg(long)]
    theme_commands: bool,
}

/// What a source comes to.
#[derive(Default)]
struct Imported {
    settings: Settings,
    /// Each names something of the source's, and says why it is not in the settings.
    left_out: Vec<String>,
}

impl Imported {
    fn leave_out(&mut self, what: impl Display, why: impl Display) {
        self.left_out.push(format!("{what}: {why}"));
    }

    /// As `--set` does. A value that we refuse is left out.
    fn set(&mut self, key: &str, value: impl Display) {
        if let Err(error) = self.settings.set(key, &value.to_string()) {
            self.left_out.push(error.to_string());
        }
    }

    /// The settings as a file, unless the next start would refuse it.
    fn to_toml(&self) -> Result<String, Failure> {
        const ATTEMPT: &str = "cannot import, since the result would not load";
        let changes = Changes::between(&Settings::default(), &self.settings);
        let text = changes.to_string();
        check_size(text.as_bytes()).map_err(|cause| Failure::caused(ATTEMPT, cause))?;
        changes.apply(&mut Settings::default()).map_err(|cause| Failure::caused(ATTEMPT, cause))?;
        Ok(text)
    }
}

impl Import {
    pub(super) fn run(&self) -> Result<u8, Failure> {
        let imported = self.read_source()?;
        self.write(&imported.to_toml()?)?;
        let left_out = imported.left_out;
        for note in left_out.iter().take(MAX_NOTES) {
            report(format_args!("left out {}", printable(note)));
        }
        if left_out.len() > MAX_NOTES {
            report(format_args!("left out {} more", left_out.len() - MAX_NOTES));
        }
        Ok(0)
    }

    fn read_source(&self) -> Result<Imported, Failure> {
        if let Some(file) = Peer::file_named(&self.file).filter(|_| !self.file.is_file()) {
            if !file.exists() {
                let attempt = format!("cannot import {}", self.file.display());
                return Err(Failure::caused(attempt, format!("there is no {}", file.display())));
            }
            return read(&file);
        }
        if eterm::is_theme(&self.file) {
            return read_theme(&self.file, self.theme_commands);
        }
        read(&self.file)
    }

    fn write(&self, text: &str) -> Result<(), Failure> {
        if self.output == Path::new("-") {
            return print(text);
        }
        // A file in the folder's place is left for the saving to report.
        _ = self.output.parent().map(fs::create_dir_all);
        let save = || {
            if self.force
                && let Some(backup) = Target::find(&self.output)?.back_up()?
            {
                report(format_args!("kept the old file as {}", backup.display()));
            }
            save_private(&self.output, text.as_bytes(), self.force)
        };
        save().map_err(|cause| {
            let attempt = format!("cannot write {}", self.output.display());
            match cause.kind() {
                io::ErrorKind::AlreadyExists => {
                    Failure::caused(attempt, "it exists, and only --force replaces it")
                }
                _ => Failure::caused(attempt, cause),
            }
        })
    }
}

fn read_theme(source: &Path, run_commands: bool) -> Result<Imported, Failure> {
    let (settings, notes) = eterm::import(source, run_commands)
        .map_err(|cause| Failure::caused("cannot import", cause))?;
    Ok(Imported { settings, left_out: notes.iter().map(ToString::to_string).collect() })
}

/// The kind of source is known by its content.
fn read(path: &Path) -> Result<Imported, Failure> {
    let unreadable = |cause| Failure::caused(format!("cannot import {}", path.display()), cause);
    let head = read_start(path, HEAD_BYTES).map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => unreadable("there is no such file or Eterm theme".into()),
        _ => unreadable(cause.to_string()),
    })?;
    if is_eet(&head) {
        return terminology::read_compiled(path).map_err(unreadable);
    }
    let imported = if is_binary_property_list(&head) {
        read_scheme(path, take_theme)
    } else {
        read_text(path)
    };
    imported.map_err(|cause| Failure::caused("cannot import", cause))
}

fn read_text(path: &Path) -> Result<Imported, Error> {
    let file = TextFile::read(path)?;
    if peers::is_alacrittys_yaml(&file) {
        let mut imported =
            read_scheme(path, take_theme).map_err(|_| Error::new(OLD_ALACRITTY).in_file(path))?;
        imported.leave_out("all but the colours", OLD_ALACRITTY);
        return Ok(imported);
    }
    if let Some(peer) = Peer::of(&file) {
        let imported = peer.import(&file)?;
        // Any text at all looks like kitty's settings.
        if imported.settings == Settings::default()
            && !imported.left_out.is_empty()
            && !Peer::has_file_like(path)
        {
            let cause = "it holds no setting of any terminal that is known";
            return Err(Error::new(cause).in_file(path));
        }
        return Ok(imported);
    }
    if Scheme::is_terminologys(&file) {
        read_scheme(path, terminology::take_scheme)
    } else {
        read_scheme(path, take_theme)
    }
}

fn read_scheme(path: &Path, take: fn(&Scheme, &mut Imported)) -> Result<Imported, Error> {
    // With a slash it is a path, and never the name of a scheme.
    let path = Path::new(".").join(path);
    let name = path.to_str().ok_or_else(|| Error::new("its name is not UTF-8").in_file(&path))?;
    let scheme = Scheme::find(name)?;
    let mut imported = Imported::default();
    take(&scheme, &mut imported);
    Ok(imported)
}

fn take_theme(scheme: &Scheme, imported: &mut Imported) {
    let colors = ThemeColors {
        foreground: Some(scheme.foreground),
        background: Some(scheme.background),
        cursor: Some(scheme.cursor),
        cursor_text: scheme.cursor_text,
        selection: Some(scheme.selection),
        selection_text: scheme.selection_text,
        ansi: scheme.ansi.map(Some),
    };
    take_colors(&colors, &mut imported.settings);
}

/// A gap in the palette is filled from the scheme, since the setting is a list from colour 0 on.
fn take_colors(given: &ThemeColors, settings: &mut Settings) {
    let scheme = settings.scheme().unwrap_or_default();
    let count = given.ansi.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let colors = &mut settings.colors;
    colors.palette =
        (0..count).map(|index| given.ansi[index].unwrap_or(scheme.ansi[index])).collect();
    colors.foreground = given.foreground;
    colors.background = given.background;
    colors.cursor = given.cursor;
    colors.cursor_text = given.cursor_text;
    colors.selection = given.selection;
    colors.selection_text = given.selection_text;
}

/// Notes repeat what a stranger's file holds, and are printed on a terminal.
fn printable(note: &str) -> String {
    Error::new(note.chars().take(MAX_NOTE_CHARS).collect::<String>()).to_string()
}
