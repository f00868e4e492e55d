//! Starting with Eterm's command line.

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser};
use rushlight_eterm::{self as eterm, Flags, Severity};

use super::capture::print;
use super::cli::{Cli, Translated};
use super::failure::{Failure, report};
use crate::ui::Window;

const FLAG: &str = "--eterm";
/// Under this name the theme of the same name is the default.
const ESCREEN: &str = "Escreen";
pub(super) const NAMES: [&str; 2] = ["Eterm", ESCREEN];

/// The arguments that are Eterm's, if we were started in one of the ways that make them so.
pub(super) fn arguments(all: &[OsString]) -> Option<Vec<OsString>> {
    let (program, rest) = all.split_first()?;
    let name = Path::new(program).file_name()?.to_str().unwrap_or_default();
    let has_flag = rest.first().is_some_and(|first| first == FLAG);
    let theme = ["--theme", ESCREEN].into_iter().filter(|_| name == ESCREEN).map(Into::into);
    (has_flag || NAMES.contains(&name))
        .then(|| theme.chain(rest[usize::from(has_flag)..].to_vec()).collect())
}

/// `None` if the flags only asked for something to be printed.
pub(super) fn translate(arguments: &[OsString]) -> Result<Option<Cli>, Failure> {
    let own = Cli::command();
    let takes_value = |name: &str| {
        let flag = own.get_arguments().find(|flag| flag.get_long() == Some(name))?;
        Some(flag.get_action().takes_values())
    };
    let flags = Flags::parse(arguments, takes_value).map_err(Failure::of_settings)?;
    if flags.wants_help() || flags.wants_version() {
        let version = || format!("{} (+ESCREEN)\n", own.render_version().trim_end());
        let text = if flags.wants_help() { eterm::help() } else { version() };
        return print(&text).map(|()| None);
    }
    let mut cli = Cli::parse_from([NAMES[0].into()].into_iter().chain(flags.native()));

    let base = cli.source().salvage().map_err(Failure::of_settings)?.into_settings();
    let eterm::Translation { layer, start, notes, question } =
        flags.translate(&base).map_err(Failure::of_settings)?;
    let notes: Vec<_> =
        notes.into_iter().filter(|note| note.severity > Severity::Needless).collect();
    notes.iter().for_each(report);
    if cli.content.command.is_empty() && !flags.names_session() {
        cli.content.command.extend(start.command.map(Into::into));
    }
    cli.display.name = start.app_id.unwrap_or_else(|| NAMES[0].into());
    cli.display.iconic = start.minimized;
    let more = if notes.len() > 1 {
        format!(" (and {} more on standard error)", notes.len() - 1)
    } else {
        String::new()
    };
    let arguments = [FLAG.into()].into_iter().chain(flags.for_another_window()).collect();
    cli.eterm = Some(Translated {
        layer,
        question,
        arguments,
        notice: notes.first().map(|note| format!("{note}{more}")),
    });
    Ok(Some(cli))
}

/// Shows what the theme has lost in translation, and asks whether its commands may run.
pub(super) fn greet(translated: &Translated, window: &mut Window) {
    if let Some(notice) = &translated.notice {
        window.warn(notice.clone());
    }
    #[cfg(feature = "eterm")]
    if let Some(consent) = &translated.question
        && crate::compat::ask_for_consent(consent, window)
        && let Err(cause) = consent.note_asked()
    {
        report(format_args!("cannot note that you were asked about the theme: {cause}"));
    }
}
