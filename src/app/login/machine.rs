//! What a login prompt needs of the machine before it shows: a display, and its banner.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, Instant};

use nix::sys::memfd::{MFdFlags, memfd_create};

const DRIVER_PATIENCE: Duration = Duration::from_secs(15);
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// At boot the display's driver may load after us. udev then still has to give its node a group.
pub(super) fn wait_for_a_display() {
    if !groups_of_displays().is_empty() {
        return;
    }
    let deadline = Instant::now() + DRIVER_PATIENCE;
    while Instant::now() < deadline {
        let groups = groups_of_displays();
        if !groups.is_empty() && !groups.contains(&0) {
            return;
        }
        std::thread::sleep(POLL_INTERVAL);
    }
}

fn groups_of_displays() -> Vec<u32> {
    let mut groups = Vec::new();
    for (folder, prefix) in [("/dev/dri", "card"), ("/dev", "fb")] {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_name().as_encoded_bytes().starts_with(prefix.as_bytes()) {
                groups.extend(entry.metadata().map(|it| it.gid()));
            }
        }
    }
    groups
}

/// A copy of `/etc/issue` that names the VT, since agetty would name our pseudo-terminal.
pub(super) fn issue_for(vt: u8) -> Option<File> {
    let issue = fs::read_to_string("/etc/issue").ok()?;
    let mut copy = File::from(memfd_create("issue", MFdFlags::MFD_CLOEXEC).ok()?);
    copy.write_all(name_the_vt(&issue, vt).as_bytes()).ok()?;
    Some(copy)
}

fn name_the_vt(issue: &str, vt: u8) -> String {
    let name = format!("tty{vt}");
    let parts: Vec<_> = issue.split(r"\\").map(|part| part.replace(r"\l", &name)).collect();
    parts.join(r"\\")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_escape_for_the_line_is_replaced() {
        assert_eq!(name_the_vt(r"\n \l C:\\lib \\\l", 3), r"\n tty3 C:\\lib \\tty3");
    }
}
