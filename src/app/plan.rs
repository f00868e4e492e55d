//! What the command line has a window open, checked before the display is taken.

use std::path::Path;

use rushlight_config::layout::{Layout, Node};
use rushlight_config::menu::Menu;

use super::capture::check_screenshot_size;
use super::cli::Cli;
use super::failure::{Failure, report};
use crate::pty::check_directory;
use crate::session::{OnExit, Tree};
use crate::ui::{KioskContent, Window};

pub(super) enum Plan {
    /// With a notice for each directory that cannot be used.
    Layout(Layout, Vec<String>),
    Menu(Menu),
    /// What the flags and the settings name, which is by default the shell.
    Programs,
}

impl Plan {
    pub(super) fn of(cli: &Cli) -> Result<Self, Failure> {
        let unattended = &cli.unattended;
        if unattended.getty && unattended.login_role.is_none() && !nix::unistd::geteuid().is_root()
        {
            return Err(Failure::caused("--getty needs root", "only root can log others in"));
        }
        if let Some(file) = &cli.content.layout {
            return Self::read_layout(file, cli);
        }
        match &unattended.menu {
            Some(file) => Menu::read(file).map(Self::Menu).map_err(Failure::of_settings),
            None => Ok(Self::Programs),
        }
    }

    /// A pane without a directory, or with one that is gone, starts where a lone pane would.
    fn read_layout(file: &Path, cli: &Cli) -> Result<Self, Failure> {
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
        Ok(Self::Layout(layout, notices))
    }

    /// Opens the first panes.
    pub(super) fn open(self, cli: &Cli, window: &mut Window) -> Result<(), Failure> {
        if cli.output.screenshot.is_some() {
            check_screenshot_size(window.geometry().surface.size).map_err(Failure::of_settings)?;
        }
        if cli.output.saves_screen() {
            window.change_session(|session| session.set_on_exit(OnExit::KeepScreen));
        } else if cli.unattended.kiosk {
            window.change_session(|session| session.set_on_exit(OnExit::Restart));
        }
        let content = &cli.content;
        match self {
            Self::Layout(layout, notices) => {
                window.change_session(|session| session.open_layout(&layout));
                if !notices.is_empty() {
                    window.warn(notices.join(". "));
                }
            }
            Self::Menu(menu) => window.open_kiosk(KioskContent::Menu(menu)),
            Self::Programs if cli.unattended.kiosk => {
                window.open_kiosk(KioskContent::Program(content.launch(content.command.clone())))
            }
            Self::Programs if cli.unattended.getty => {
                window.change_session(|session| {
                    session.open_tab(&Tree::Leaf(content.launch(Vec::new())))
                });
            }
            Self::Programs => match content.screen_command(&window.settings().shell)? {
                Some(words) => {
                    window.change_session(|session| session.open_multiplexer(content.launch(words)))
                }
                None => window.change_session(|session| session.open_tab(&content.launches())),
            },
        }
        Ok(())
    }
}

fn obstacle(directory: &Path) -> Option<String> {
    let cause = check_directory(directory).err()?;
    // Quoted, since a name from a file may hold control characters.
    Some(format!("Cannot start in {directory:?}: {cause}; using the current directory"))
}
