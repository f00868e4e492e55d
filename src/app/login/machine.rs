//! What a login prompt needs of the machine before it shows: its devices, and its banner.

use std::fs::{self, File, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::app::children::in_memory;

/// Each folder of devices, with how their names start.
const DISPLAYS: &[(&str, &str)] = &[("/dev/dri", "card"), ("/dev", "fb")];
const INPUT_DEVICES: &[(&str, &str)] = &[("/dev/input", "event")];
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
    devices(DISPLAYS).map(|(_, node)| node.gid()).collect()
}

fn devices(places: &[(&str, &str)]) -> impl Iterator<Item = (PathBuf, Metadata)> {
    let entries = places.iter().flat_map(|&(folder, prefix)| {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter(move |entry| {
            entry.file_name().as_encoded_bytes().starts_with(prefix.as_bytes())
        })
    });
    entries.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?)))
}

/// The groups that may open the display and the input devices. `otherwise` stands in where there
/// is no such device. The error names one that only root may open.
pub(super) fn device_groups(otherwise: u32) -> Result<[u32; 2], String> {
    let group = |places| match devices(places).next() {
        None => Ok(otherwise),
        Some((_, node)) if node.gid() != 0 && node.mode() & 0o060 == 0o060 => Ok(node.gid()),
        Some((path, _)) => Err(format!("only root may open {}", path.display())),
    };
    Ok([group(DISPLAYS)?, group(INPUT_DEVICES)?])
}

/// A copy of `/etc/issue` that names the VT, since agetty would name our pseudo-terminal.
pub(super) fn issue_for(vt: u8) -> Option<File> {
    let issue = fs::read_to_string("/etc/issue").ok()?;
    in_memory(name_the_vt(&issue, vt).as_bytes()).ok()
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
