//! Taking text out of the focused pane: its selection, or its last command's output.

use rushlight_backends::Selection as Target;
use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};

use crate::session::{Launch, Pane, PaneCommand};
use crate::term::Selection;
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands};

pub const NO_OUTPUT: &str =
    tr_noop!("No command's output is known. That needs a shell that marks its prompts");

/// Returns false if nothing is selected.
pub fn copy(to: Target, view: &View, out: &mut Commands) -> bool {
    copy_with(view, out, move |text| Command::SetSelection(to, text))
}

/// Copies a range that the pane is only about to select.
pub fn copy_range(pane: &Pane, range: Selection, to: Target, view: &View, out: &mut Commands) {
    extract_range(pane, range, view, out, move |text| Command::SetSelection(to, text));
}

/// `store` makes the command that puts the text away. Returns false if nothing is selected.
pub fn copy_with(
    view: &View,
    out: &mut Commands,
    store: impl FnOnce(String) -> Command + 'static,
) -> bool {
    let Some(pane) = view.session().focused() else { return false };
    let Some(range) = pane.terminal().selection() else { return false };
    extract_range(pane, range, view, out, store)
}

fn extract_range(
    pane: &Pane,
    range: Selection,
    view: &View,
    out: &mut Commands,
    store: impl FnOnce(String) -> Command + 'static,
) -> bool {
    let terminal = pane.terminal();
    let trailing_spaces = view.session().settings_of(pane.id()).mouse.trailing_spaces;
    // Several rows are taken to hold text, if only a line end.
    if range.start.line == range.end.line && terminal.text_with(range, trailing_spaces).is_empty() {
        return false;
    }
    out.extract(terminal.excerpt(range, trailing_spaces).with_tabs(), |text, _, out| {
        if !text.is_empty() {
            out.push(store(text));
        }
    });
    true
}

/// Tells the user if there is none.
fn last_output<'a>(view: &'a View, out: &mut Commands) -> Option<(&'a Pane, Selection)> {
    let pane = view.session().focused()?;
    let range = pane.terminal().last_output();
    if range.is_none() {
        let reason = if pane.terminal().has_run_command() {
            tr!("The last command printed nothing")
        } else {
            translate(NO_OUTPUT)
        };
        out.fail(reason);
        out.notify(reason);
    }
    Some((pane, range?))
}

pub fn copy_output(view: &View, out: &mut Commands) {
    if let Some((pane, range)) = last_output(view, out) {
        copy_range(pane, range, Target::Clipboard, view, out);
        out.notify(tr!("Copied the last command's output"));
    }
}

pub fn select_output(view: &View, out: &mut Commands) {
    if let Some((pane, range)) = last_output(view, out) {
        out.pane(pane.id(), PaneCommand::Select(Some(range)));
        copy_range(pane, range, Target::Primary, view, out);
        if !pane.terminal().view().contains(&range.start.line) {
            out.pane(pane.id(), PaneCommand::ScrollTo(range.start.line.saturating_sub(1)));
        }
    }
}

pub fn page_output(view: &View, out: &mut Commands) {
    let Some((pane, range)) = last_output(view, out) else { return };
    let launch = Launch { title: Some(tr!("Output").into()), ..view.session().launch_here() };
    out.extract(pane.terminal().excerpt(range, false).with_tabs(), |text, view, out| {
        let chosen = &view.settings().shell.pager;
        let pager = if chosen.is_empty() { &view.session().machine().pager } else { chosen };
        let command = pager.iter().map(Into::into).collect();
        let launch = Launch { command, input: Some((text + "\n").into()), ..launch };
        out.open_tab(launch);
    });
}
