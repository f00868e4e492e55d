//! The flags for a kiosk and for a login prompt.

use std::path::PathBuf;

use clap::Args;

use super::overrides::Overrides;
use crate::app::login::Role;
use crate::session::Confinement;

#[derive(Debug, Args)]
#[group(skip)]
#[command(next_help_heading = "Unattended")]
pub(in crate::app) struct Unattended {
    /// Show only the program of -e, or --menu, in full screen, and start it again when it ends
    #[arg(long, requires = "content", conflicts_with_all = ["split", "layout", "getty"])]
    pub(in crate::app) kiosk: bool,
    /// Let the kiosk's visitors choose from an Enlightenment .menu file
    #[arg(long, value_name = "FILE", requires = "kiosk", group = "content")]
    pub(in crate::app) menu: Option<PathBuf>,
    /// Let the kiosk take no input
    #[arg(long, requires = "kiosk", conflicts_with = "menu")]
    read_only: bool,
    /// Show a login prompt, and then the window of the user who logs in; needs root
    #[arg(long, conflicts_with_all = ["split", "layout"])]
    pub(in crate::app) getty: bool,
    /// Log this user in without a password
    #[arg(long, value_name = "USER", requires = "getty", conflicts_with = "command")]
    pub(in crate::app) autologin: Option<String>,
    #[arg(long, hide = true, requires = "getty")]
    pub(in crate::app) login_role: Option<Role>,
}

impl Unattended {
    pub(super) fn add_overrides(&self, overrides: &mut Overrides) {
        overrides.set("shell.login", self.getty.then_some(true));
        overrides.set("window.fullscreen", self.kiosk.then_some(true));
        overrides.set("window.decorations", self.kiosk.then_some(false));
    }

    pub(in crate::app) fn confinement(&self) -> Confinement {
        match (self.kiosk, self.getty) {
            (true, _) => {
                Confinement::Kiosk { read_only: self.read_only, has_menu: self.menu.is_some() }
            }
            (_, true) if self.login_role != Some(Role::Session) => Confinement::Login,
            _ => Confinement::None,
        }
    }
}
