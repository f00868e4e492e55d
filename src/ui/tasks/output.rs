//! What can be done with the last command's output.

use rushlight_backends::Selection;
use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};

use super::copy::copy_range;
use crate::session::{Launch, Pane, PaneCommand};
use crate::ui::view::View;
use crate::ui::widget::Commands;

pub const NO_OUTPUT: &str =
    tr_noop!("No command's output is known. That needs a shell that marks its prompts");

/// Tells the user if there is none.
fn last_output<'a>(
    view: &'a View,
    out: &mut Commands,
) -> Option<(&'a Pane, crate::term::Selection)> {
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
        copy_range(pane, range, Selection::Clipboard, view, out);
        out.notify(tr!("Copied the last command's output"));
    }
}

pub fn select_output(view: &View, out: &mut Commands) {
    if let Some((pane, range)) = last_output(view, out) {
        out.pane(pane.id(), PaneCommand::Select(Some(range)));
        copy_range(pane, range, Selection::Primary, view, out);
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
