//! A systemd scope of the keeper's own.
//!
//! A desktop starts each program in a unit, and systemd kills all that is in that unit when the
//! window or the compositor ends.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use nix::unistd::{Uid, User};

/// systemd answers first and moves the process afterwards, without a word.
const LOOKS: u32 = 200;
const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(1);

fn own_group() -> String {
    std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default()
}

/// Whether this process is in one of the units of the user's own systemd.
pub fn is_under_user_manager() -> bool {
    own_group().contains(&format!("/user@{}.service/", Uid::effective()))
}

/// Whether the user's own systemd goes on after the last logout.
pub fn user_lingers() -> bool {
    let folder = Path::new("/var/lib/systemd/linger");
    // Looking the user up loads libraries, which most machines can be spared.
    let has_any = folder.read_dir().is_ok_and(|mut names| names.next().is_some());
    has_any
        && matches!(User::from_uid(Uid::effective()), Ok(Some(user)) if folder.join(&user.name).exists())
}

/// Moves this process, if systemd lets it.
pub(crate) fn enter() {
    // A login's scope can outlast the logout, while the user's systemd would end with it.
    if !is_under_user_manager() && !user_lingers() {
        return;
    }
    let pid = std::process::id().to_string();
    let unit = format!("rushlight-session-{pid}.scope");
    let mut call = Command::new("busctl");
    call.args(["--user", "--timeout=2", "call", "org.freedesktop.systemd1"]);
    call.args(["/org/freedesktop/systemd1", "org.freedesktop.systemd1.Manager"]);
    call.args(["StartTransientUnit", "ssa(sv)a(sa(sv))", &unit, "fail", "3"]);
    call.args(["PIDs", "au", "1", &pid, "CollectMode", "s", "inactive-or-failed"]);
    // Without this, systemd stops the whole scope when one program in it runs out of memory.
    call.args(["Delegate", "b", "true", "0"]);
    if !call.status().is_ok_and(|status| status.success()) {
        return;
    }
    for _ in 0..LOOKS {
        if own_group().contains(&unit) {
            return;
        }
        std::thread::sleep(TIME_BETWEEN_LOOKS);
    }
}
