//! Copying the focused pane's selected text.

use rushlight_backends::Selection;

use crate::session::Pane;
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands};

/// Returns false if nothing is selected.
pub fn copy(to: Selection, view: &View, out: &mut Commands) -> bool {
    copy_with(view, out, move |text| Command::SetSelection(to, text))
}

/// Copies a range that the pane is only about to select.
pub fn copy_range(
    pane: &Pane,
    range: crate::term::Selection,
    to: Selection,
    view: &View,
    out: &mut Commands,
) {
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
    range: crate::term::Selection,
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
