//! Saving the history, the layout or the settings to a file that the user names, and printing.

use std::io;
use std::ops::Range;
use std::path::PathBuf;

use rushlight_base::tr;
use rushlight_config::{Changes, Settings, expand_home};

use crate::session::{Pane, PaneId};
use crate::term::{Excerpt, Position, Selection, Terminal};
use crate::ui::dialogs::{Confirm, Prompt};
use crate::ui::effect::{Effect, Saving};
use crate::ui::view::View;
use crate::ui::widget::Commands;

const HISTORY_FILE: &str = "~/rushlight-history.txt";
const LAYOUT_FILE: &str = "~/rushlight-layout.toml";

pub fn write_history(file: &str, view: &View, out: &mut Commands) {
    if let Some(id) = view.session().focused_id() {
        save_history(id, path_to_save(file, view), view, out);
    }
}

pub fn ask_to_save_history(file: &str, view: &View, out: &mut Commands) {
    let Some(id) = view.session().focused_id() else { return };
    let suggestion = if file.is_empty() { HISTORY_FILE } else { file };
    ask_for_path(tr!("Save the history as"), suggestion, out, move |path, view, out| {
        save_history(id, path, view, out)
    });
}

pub fn ask_to_save_layout(out: &mut Commands) {
    ask_for_path(tr!("Save the layout as"), LAYOUT_FILE, out, |path, view, out| {
        match view.session().layout().to_toml() {
            Ok(text) => save_at(path, text.into(), out),
            Err(cause) => out.warn(tr!("Cannot save the layout: {cause}", cause)),
        }
    });
}

pub fn ask_to_export_settings(suggestion: &str, out: &mut Commands) {
    ask_for_path(tr!("Save the settings as"), suggestion, out, |path, view, out| {
        save_at(
            path,
            Changes::between(&Settings::default(), view.settings()).to_string().into(),
            out,
        );
    });
}

pub fn print(with_history: bool, view: &View, out: &mut Commands) {
    let Some(terminal) = view.session().focused_terminal() else { return };
    let lines = if with_history { terminal.lines() } else { terminal.view() };
    let words = view.settings().shell.print_command.iter().map(Into::into).collect();
    out.extract(excerpt_of(terminal, lines), |text, _, out| {
        out.effect(Effect::Pipe { words, input: as_file(text) })
    });
}

/// Tells the user how it went, or asks whether to replace a file that exists.
pub fn report_saving(saving: Saving, outcome: io::Result<()>, view: &View, out: &mut Commands) {
    let path = saving.path.display().to_string();
    match outcome {
        Ok(()) => out.notify(tr!("Saved {path}", path)),
        Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists && !saving.overwrite => {
            let replace = Effect::SaveFile(Saving { overwrite: true, ..saving });
            Confirm::new(tr!("Replace this file?"), vec![path], tr!("Replace"), |_, out| {
                out.effect(replace)
            })
            .open(view, out);
        }
        Err(cause) => out.warn(tr!("Cannot save {path}: {cause}", path, cause)),
    }
}

fn ask_for_path(
    label: &str,
    suggestion: &str,
    out: &mut Commands,
    then: impl FnOnce(PathBuf, &View, &mut Commands) + 'static,
) {
    let prompt = Prompt::new(label, suggestion.to_owned(), move |typed, view, out| {
        if typed.trim().is_empty() {
            return out.warn(tr!("Cannot save: no file was named"));
        }
        then(path_to_save(&typed, view), view, out);
    });
    out.open(prompt.read_in_full().suggesting());
}

/// A relative path counts from the focused pane's directory.
fn path_to_save(name: &str, view: &View) -> PathBuf {
    view.session().launch_here().directory.unwrap_or_default().join(expand_home(name.trim()))
}

fn save_at(path: PathBuf, contents: Vec<u8>, out: &mut Commands) {
    out.effect(Effect::SaveFile(Saving { path, contents, overwrite: false }));
}

fn save_history(id: PaneId, path: PathBuf, view: &View, out: &mut Commands) {
    let Some(terminal) = view.session().pane(id).map(Pane::terminal) else {
        return out.warn(tr!("Cannot save the history: its pane has closed"));
    };
    out.extract(excerpt_of(terminal, terminal.lines()), |text, _, out| {
        save_at(path, as_file(text), out)
    });
}

/// Wrapped lines come out whole, and blanks at the ends of lines are left out.
fn excerpt_of(terminal: &Terminal, lines: Range<u64>) -> Excerpt {
    let start = Position::new(lines.start, 0);
    let end = Position::new(lines.end, 0);
    terminal.excerpt(Selection { start, end, block: false }, false).with_tabs()
}

/// Leaves out empty last lines, and ends the last of the others.
fn as_file(mut text: String) -> Vec<u8> {
    text.truncate(text.trim_ascii_end().len());
    if !text.is_empty() {
        text.push('\n');
    }
    text.into_bytes()
}
