//! What the command line names, checked before the display is taken.

use std::path::PathBuf;

use rushlight_config::menu::Menu;

use super::capture::Destination;
use super::cli::Cli;
use super::failure::Failure;
use super::layout::StartingLayout;

pub(super) struct Plan {
    pub(super) screenshot: Option<Destination>,
    pub(super) text_dump: Option<Destination>,
    pub(super) layout: Option<StartingLayout>,
    pub(super) menu: Option<Menu>,
}

impl Plan {
    pub(super) fn of(cli: &Cli) -> Result<Self, Failure> {
        let check = |file: &Option<PathBuf>| file.as_deref().map(Destination::check).transpose();
        let plan = Self {
            screenshot: check(&cli.screenshot)?,
            text_dump: check(&cli.dump_text)?,
            layout: StartingLayout::read(cli)?,
            menu: cli.menu.as_deref().map(Menu::read).transpose().map_err(Failure::of_settings)?,
        };
        if cli.getty && cli.login_role.is_none() && !nix::unistd::geteuid().is_root() {
            return Err(Failure::caused("--getty needs root", "only root can log others in"));
        }
        Ok(plan)
    }
}
