//! `--getty`: a confined window as root until somebody has logged in, and then that user's.

mod account;

use std::ffi::OsString;
use std::time::{Duration, Instant};

use rushlight_config::Settings;

use self::account::Account;
use super::failure::Failure;
use super::{App, reload_settings};
use crate::ui::{Confinement, PaneId};

/// A profile that starts a compositor prints no prompt, so we look this often, for this long after
/// any output.
const LOOK_INTERVAL: Duration = Duration::from_millis(100);
const LOOKING_TIME: Duration = Duration::from_secs(10);

pub(super) enum Login {
    /// With the settings as they were loaded, and the time of the last output.
    Awaited(Box<Settings>, Instant),
    /// The window ends with this pane's program.
    Session(PaneId),
}

/// It shows `/etc/issue` and asks for the name. `-p` lets the seat's variables reach PAM.
pub(super) fn prompt(term: &str) -> Vec<OsString> {
    ["/sbin/agetty", "--noclear", "--login-options", "-p -- \\u", "-", term].map(Into::into).into()
}

/// They make logind count the session as on our VT, although its terminal is a pty.
pub(super) fn seat_variables() -> impl Iterator<Item = (&'static str, String)> {
    let terminal = nix::unistd::ttyname(std::io::stdin()).unwrap_or_default();
    let number =
        terminal.to_str().and_then(|name| name.strip_prefix("/dev/tty")?.parse::<u8>().ok());
    number
        .into_iter()
        .flat_map(|it| [("XDG_SEAT", "seat0".to_owned()), ("XDG_VTNR", it.to_string())])
}

impl App {
    pub(super) fn login_deadline(&self) -> Option<Instant> {
        let Some(Login::Awaited(_, output_at)) = &self.login else { return None };
        (output_at.elapsed() < LOOKING_TIME).then(|| Instant::now() + LOOK_INTERVAL)
    }

    /// To be called after each wait.
    pub(super) fn watch_for_login(&mut self, had_output: bool) -> Result<(), Failure> {
        let (Some(Login::Awaited(settings, output_at)), Some((&pane, pty))) =
            (&mut self.login, self.children.ptys.first_key_value())
        else {
            return Ok(());
        };
        if had_output {
            *output_at = Instant::now();
        }
        let found = pty.probe().foreground().zip(pty.owner());
        let found = found.and_then(|(foreground, owner)| Account::logged_in(foreground, owner));
        let Some(account) = found else { return Ok(()) };
        let settings = Settings::clone(settings);
        self.login = Some(Login::Session(pane));
        if !account.has_ordinary_shell() {
            return Ok(());
        }
        let groups = match account.device_groups() {
            Ok(groups) => groups,
            Err(reason) => {
                self.workspace.warn(format!("Tabs and menus stay off: {reason}"));
                return Ok(());
            }
        };
        account.assume(groups).map_err(|cause| Failure::caused("cannot become the user", cause))?;
        self.workspace.confine(Confinement::None, self.source.load().unwrap_or(settings));
        self.meet_user();
        reload_settings(&self.source, &mut self.workspace);
        Ok(())
    }

    pub(super) fn end_at_logout(&mut self, ended: PaneId) {
        let is_logout = match self.login {
            Some(Login::Session(pane)) => pane == ended,
            Some(Login::Awaited(..)) => true,
            None => false,
        };
        // Whatever the shell's code, since a failure would tell systemd to fall back to getty.
        if is_logout {
            self.outcome.get_or_insert(Ok(0));
        }
    }
}
