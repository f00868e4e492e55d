//! A panel's backlight, through the kernel's files or through logind.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Sender, channel};

use super::sysfs::{attribute, entries};
use crate::threads;

const BACKLIGHTS: &str = "/sys/class/backlight";
/// The kernel's documentation gives this order of preference.
const TYPES: [&str; 3] = ["firmware", "platform", "raw"];

pub(super) struct Backlight {
    folder: PathBuf,
    most: u32,
    /// A write may wait for a slow bus, so a thread makes it.
    writer: Sender<u32>,
}

impl Backlight {
    pub(super) fn find() -> Option<Self> {
        let folder = best_of(Path::new(BACKLIGHTS))?;
        let most = attribute(&folder, "max_brightness")?.parse().ok().filter(|&most| most > 1)?;
        let (writer, levels) = channel();
        let target = folder.clone();
        let write_each = move || {
            while let Ok(level) = levels.recv() {
                write(&target, levels.try_iter().last().unwrap_or(level));
            }
        };
        threads::spawn("backlight", write_each).ok()?;
        Some(Self { folder, most, writer })
    }

    pub(super) fn percent(&self) -> Option<u8> {
        let level: u64 = attribute(&self.folder, "brightness")?.parse().ok()?;
        Some((level * 100).div_ceil(self.most.into()).min(100) as u8)
    }

    /// The percentage by which the light must change to change at all.
    pub(super) fn least_step(&self) -> u8 {
        100_u32.div_ceil(self.most) as u8
    }

    /// It never goes out, since 0 leaves many panels unreadable.
    pub(super) fn set(&self, percent: u8) {
        let level = u64::from(self.most) * u64::from(percent) / 100;
        // The thread ends only with this sender.
        let _ = self.writer.send(level.max(1) as u32);
    }
}

fn best_of(backlights: &Path) -> Option<PathBuf> {
    let rank = |folder: &PathBuf| {
        let kind = attribute(folder, "type").unwrap_or_default();
        TYPES.iter().position(|&known| known == kind).unwrap_or(TYPES.len())
    };
    entries(backlights, "").into_iter().min_by_key(rank)
}

fn write(folder: &Path, level: u32) {
    let Err(cause) = fs::write(folder.join("brightness"), level.to_string()) else { return };
    // logind sets it for the user of the active session.
    let asked = Command::new("busctl")
        .args(["call", "org.freedesktop.login1", "/org/freedesktop/login1/session/auto"])
        .args(["org.freedesktop.login1.Session", "SetBrightness", "ssu", "backlight"])
        .arg(folder.file_name().unwrap_or_default())
        .arg(level.to_string())
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status();
    if !asked.is_ok_and(|status| status.success()) {
        log::warn!("cannot set {}: {cause}, and logind did not either", folder.display());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_firmwares_backlight_is_preferred() {
        let all = tempfile::tempdir().unwrap();
        for (name, kind) in [("a", "raw"), ("b", "firmware"), ("c", "platform")] {
            fs::create_dir(all.path().join(name)).unwrap();
            fs::write(all.path().join(name).join("type"), format!("{kind}\n")).unwrap();
        }
        assert_eq!(best_of(all.path()), Some(all.path().join("b")));
    }
}
