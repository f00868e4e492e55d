//! `rushlight config`.

use std::path::PathBuf;

use clap::Args;
use rushlight_config::{Source, check_mentions, default_file};

use super::capture::print;
use super::failure::Failure;
use super::settings::check_names;

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
pub(super) struct Config {
    /// Print a settings file with every setting and key, its meaning and its default
    #[arg(long)]
    default: bool,
    /// Check a settings file [default: the one that would be read]
    #[arg(long, value_name = "FILE")]
    check: Option<Option<PathBuf>>,
}

impl Config {
    pub(super) fn run(&self) -> Result<u8, Failure> {
        let text = match &self.check {
            Some(file) => check(&Source { file: file.clone(), ..Source::default() })?,
            None => default_file(),
        };
        print(&text).map(|()| 0)
    }
}

fn check(source: &Source) -> Result<String, Failure> {
    let settings = source.load().map_err(Failure::of_settings)?;
    check_mentions(&settings).map_err(Failure::of_settings)?;
    check_names(&settings, &["colors.scheme", "colors.light_scheme", "font.family"])
        .map_err(Failure::of_settings)?;
    Ok(match source.file_to_load() {
        Some(file) => format!("{} is valid\n", file.display()),
        None => "There is no settings file, so the defaults apply\n".into(),
    })
}
