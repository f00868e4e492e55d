//! What the command line names, checked before the display is taken.

use rushlight_config::menu::Menu;

use super::cli::Cli;
use super::failure::Failure;
use super::layout::StartingLayout;

pub(super) struct Plan {
    pub(super) layout: Option<StartingLayout>,
    pub(super) menu: Option<Menu>,
}

impl Plan {
    pub(super) fn of(cli: &Cli) -> Result<Self, Failure> {
        let plan = Self {
            layout: StartingLayout::read(cli)?,
            menu: cli
                .unattended
                .menu
                .as_deref()
                .map(Menu::read)
                .transpose()
                .map_err(Failure::of_settings)?,
        };
        if cli.unattended.getty
            && cli.unattended.login_role.is_none()
            && !nix::unistd::geteuid().is_root()
        {
            return Err(Failure::caused("--getty needs root", "only root can log others in"));
        }
        Ok(plan)
    }
}
