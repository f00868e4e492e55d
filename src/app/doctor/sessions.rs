//! Whether sessions can outlive their windows, and a logout.

use std::path::Path;
use std::process::Command;

use rushlight_backends::survey::Finding;
use rushlight_config::Settings;
use rushlight_keeper::{is_under_user_manager, user_lingers};

use crate::app::keep::keeper_program;

pub(super) fn examine(settings: &Settings) -> Vec<Finding> {
    if !settings.session.keep {
        return vec![Finding::good("programs end with their window, as session.keep says")];
    }
    let keeper = keeper_program().unwrap_or_default();
    if !keeper.is_file() {
        let fact = format!("there is no {}, so programs end with their window", keeper.display());
        return vec![Finding::lacking(fact, "Install it beside rushlight")];
    }
    vec![Finding::good("programs outlive a window that is lost or detached"), logout()]
}

fn logout() -> Finding {
    let cause = if !Path::new("/run/systemd/seats").exists() || user_lingers() {
        None
    } else if is_under_user_manager() {
        Some("systemd stops your own units")
    } else if logind_kills() {
        Some("logind has KillUserProcesses=yes")
    } else {
        None
    };
    match cause {
        Some(cause) => Finding::lacking(
            format!("sessions end when you log out, since {cause}"),
            "Run `loginctl enable-linger`",
        ),
        None => Finding::good("sessions outlive a logout"),
    }
}

fn logind_kills() -> bool {
    let mut ask = Command::new("busctl");
    ask.args(["--timeout=2", "get-property", "org.freedesktop.login1", "/org/freedesktop/login1"]);
    ask.args(["org.freedesktop.login1.Manager", "KillUserProcesses"]);
    ask.output().is_ok_and(|output| output.stdout.starts_with(b"b true"))
}
