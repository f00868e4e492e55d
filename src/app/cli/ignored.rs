//! Terminology's flags that mean nothing here. They are accepted so that launchers keep working.

use std::ffi::OsString;

#[derive(Debug, clap::Args)]
pub(super) struct Ignored {
    #[arg(short, long, hide = true)]
    role: Option<OsString>,
    #[arg(short, long, hide = true)]
    icon_name: Option<OsString>,
    #[arg(long, hide = true, num_args = 0..=1, default_missing_value = "true")]
    no_wizard: Option<OsString>,
    #[arg(short = 'O', long, hide = true)]
    r#override: bool,
    #[arg(short = 'W', long, hide = true)]
    nowm: bool,
}

impl Ignored {
    /// Each flag that was given, and why it does nothing.
    pub(super) fn notices(&self) -> impl Iterator<Item = String> {
        [
            (self.role.is_some(), "--role", "window roles exist only under X11"),
            (self.icon_name.is_some(), "--icon-name", "icon names exist only under X11"),
            (self.no_wizard.is_some(), "--no-wizard", "there is no wizard"),
            (self.r#override, "--override", "override-redirect exists only under X11"),
            (self.nowm, "--nowm", "running without a window manager is what --backend is for"),
        ]
        .into_iter()
        .filter(|&(given, ..)| given)
        .map(|(_, flag, reason)| format!("{flag} is ignored: {reason}"))
    }
}
