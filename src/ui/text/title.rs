//! What a tab is called.

use crate::render::{clusters, ellipsize, fitting, text_width};
use crate::session::{PaneId, Session};

const SEPARATOR: &str = " · ";
/// A directory that would have fewer cells than this is left out.
const LEAST_CELLS: usize = 5;

/// The title of the pane, or else its job and directory, in at most `cells`.
pub fn tab_title(session: &Session, id: PaneId, cells: usize) -> String {
    let Some(pane) = session.pane(id) else { return String::new() };
    if let Some(title) = pane.title() {
        return shorten(title, cells);
    }
    let caption = pane.caption();
    let directory = caption.directory.as_ref().map(|path| session.machine().short_path(path));
    let directory = directory.as_deref().map(|it| if it == "~/" { "~" } else { it });
    match (&caption.job, directory) {
        (Some(job), Some(directory)) => {
            let room = cells.saturating_sub(text_width(job) + text_width(SEPARATOR));
            if room < LEAST_CELLS.min(text_width(directory)) {
                return ellipsize(job, cells);
            }
            format!("{job}{SEPARATOR}{}", keep_end(directory, room))
        }
        (Some(job), None) => ellipsize(job, cells),
        (None, Some(directory)) => keep_end(directory, cells),
        (None, None) => ellipsize(&session.settings().window.title, cells),
    }
}

/// A title that ends in a path, as a shell's does, says the most at its end.
pub fn shorten(title: &str, cells: usize) -> String {
    let last_word = title.rsplit([' ', ':']).next().unwrap_or(title);
    if last_word.starts_with(['/', '~']) { keep_end(title, cells) } else { ellipsize(title, cells) }
}

/// Cuts the start off a text that does not fit.
fn keep_end(text: &str, cells: usize) -> String {
    if text_width(text) <= cells {
        return text.to_owned();
    }
    let Some(room) = cells.checked_sub(1) else { return String::new() };
    format!("…{}", fitting_end(text, room))
}

/// As much of the end of `text` as fits.
pub fn fitting_end(text: &str, cells: usize) -> String {
    let kept: Vec<&str> = fitting(clusters(text).rev(), cells).collect();
    kept.into_iter().rev().collect()
}
