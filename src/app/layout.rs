//! `--layout`.

use std::path::Path;

use rushlight_config::layout::{Layout, Node};

use super::cli::Cli;
use super::failure::{Failure, report};
use crate::pty::check_directory;
use crate::ui::Window;

pub(super) struct StartingLayout {
    layout: Layout,
    notices: Vec<String>,
}

impl StartingLayout {
    /// A pane without a directory, or with one that is gone, starts where a lone pane would.
    pub(super) fn read(cli: &Cli) -> Result<Option<Self>, Failure> {
        let Some(file) = &cli.content.layout else { return Ok(None) };
        let mut layout = Layout::read(file).map_err(Failure::of_settings)?;
        let mut notices = Vec::new();
        for pane in layout.tabs.iter_mut().flat_map(Node::panes_mut) {
            if let Some(notice) = pane.directory.as_deref().and_then(obstacle) {
                pane.directory = None;
                if !notices.contains(&notice) {
                    report(&notice);
                    notices.push(notice);
                }
            }
            pane.directory = pane.directory.take().or_else(|| cli.content.directory.clone());
        }
        Ok(Some(Self { layout, notices }))
    }

    pub(super) fn open(self, window: &mut Window) {
        window.change_session(|session| session.open_layout(&self.layout));
        if !self.notices.is_empty() {
            window.warn(self.notices.join(". "));
        }
    }
}

fn obstacle(directory: &Path) -> Option<String> {
    let cause = check_directory(directory).err()?;
    // Quoted, since a name from a file may hold control characters.
    Some(format!("Cannot start in {directory:?}: {cause}; using the current directory"))
}
