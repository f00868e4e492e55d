//! What the kernel's own console does for its user: urgent messages, and Ctrl+Alt+Del.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use nix::libc;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

/// Messages of this level and above are warnings or less.
const WARNING: u8 = 4;
/// The kernel refuses to cut a record short, and none is longer than this.
const RECORD_BYTES: usize = 8192;
/// A flood of messages must leave time for the keys.
const RECORDS_PER_TURN: usize = 64;
/// An administrator who wants the keys to do something else, or nothing, puts a unit here.
const ADMINISTRATORS_UNIT: &str = "/etc/systemd/system/ctrl-alt-del.target";

/// The messages that come after it was opened.
pub(super) struct KernelLog(File);

impl KernelLog {
    /// Many systems let only root read it.
    pub(super) fn open() -> Option<Self> {
        let mut file =
            File::options().read(true).custom_flags(libc::O_NONBLOCK).open("/dev/kmsg").ok()?;
        file.seek(SeekFrom::End(0)).ok()?;
        Some(Self(file))
    }

    /// The errors that the kernel would have printed on its console.
    pub(super) fn urgent_messages(&self) -> Vec<String> {
        let levels = fs::read_to_string("/proc/sys/kernel/printk").unwrap_or_default();
        let console_level = levels.split_whitespace().next().and_then(|it| it.parse().ok());
        let below = console_level.unwrap_or(WARNING).min(WARNING);
        let mut record = [0; RECORD_BYTES];
        let mut messages = Vec::new();
        for _ in 0..RECORDS_PER_TURN {
            match (&self.0).read(&mut record) {
                Ok(length) => {
                    messages.extend(text_of(&String::from_utf8_lossy(&record[..length]), below))
                }
                // Some were overwritten before we read them.
                Err(cause) if cause.kind() == ErrorKind::BrokenPipe => {}
                Err(_) => break,
            }
        }
        messages
    }
}

impl AsFd for KernelLog {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

/// A record is `PRIORITY,...;TEXT` and then lines of properties. The kernel has escaped the text.
fn text_of(record: &str, below: u8) -> Option<String> {
    let (header, text) = record.lines().next()?.split_once(';')?;
    let priority: u32 = header.split(',').next()?.parse().ok()?;
    (priority % 8 < below.into()).then(|| text.to_owned())
}

/// Tells init of the keys, as the kernel does. Only root may.
pub(super) fn signal_init() -> nix::Result<()> {
    kill(Pid::from_raw(1), Signal::SIGINT)
}

/// The command with which another user asks logind, unless the keys are not to restart this machine.
pub(super) fn reboot_command() -> Option<Vec<OsString>> {
    let unit = Path::new(ADMINISTRATORS_UNIT).canonicalize();
    if unit.is_ok_and(|unit| !unit.ends_with("reboot.target")) {
        return None;
    }
    Some(["systemctl", "--no-ask-password", "reboot"].map(OsString::from).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_levels_below_the_limit_count_whatever_the_facility() {
        let text = |priority| text_of(&format!("{priority},7,90,-;a; b\n DEVICE=c\n"), WARNING);
        assert_eq!(
            [3, 4, 10, 14].map(text),
            [Some("a; b".into()), None, Some("a; b".into()), None]
        );
    }
}
