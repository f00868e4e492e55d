//! The lists behind `who`, `last` and `lastb`.

use std::ffi::{CStr, c_char, c_short};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use nix::libc::{self, utmpx};
use nix::unistd::User;

unsafe extern "C" {
    fn updwtmpx(file: *const c_char, record: *const utmpx);
}

const LOGINS: &CStr = c"/var/log/wtmp";
const FAILURES: &CStr = c"/var/log/btmp";
/// As many as a window has panes.
const MAX_TERMINALS: usize = crate::session::MAX_PANES;

/// One login and its panes. Dropping it records the logout.
pub(super) struct Records {
    user: User,
    /// Such as `tty2`.
    line: String,
    panes: Vec<String>,
}

impl Records {
    pub(super) fn log_in(user: &User, line: &str) -> Self {
        let record = record(libc::USER_PROCESS, &user.name, line, "");
        list(&record);
        append(LOGINS, &record);
        Self { user: user.clone(), line: line.into(), panes: Vec::new() }
    }

    /// Only pseudo-terminals of the user's own are taken.
    pub(super) fn set_panes(&mut self, terminals: &[PathBuf]) {
        let line_of = |path: &Path| {
            let number: u32 = path.to_str()?.strip_prefix("/dev/pts/")?.parse().ok()?;
            (path.metadata().ok()?.uid() == self.user.uid.as_raw()).then(|| format!("pts/{number}"))
        };
        let panes: Vec<_> =
            terminals.iter().take(MAX_TERMINALS).filter_map(|it| line_of(it)).collect();
        for closed in self.panes.iter().filter(|line| !panes.contains(line)) {
            list(&record(libc::DEAD_PROCESS, "", closed, ""));
        }
        for opened in panes.iter().filter(|line| !self.panes.contains(line)) {
            list(&record(libc::USER_PROCESS, &self.user.name, opened, &self.line));
        }
        self.panes = panes;
    }
}

impl Drop for Records {
    fn drop(&mut self) {
        self.set_panes(&[]);
        let record = record(libc::DEAD_PROCESS, "", &self.line, "");
        list(&record);
        append(LOGINS, &record);
    }
}

/// A name that is no account's is left out, since it is often a password in the wrong place.
pub(super) fn log_failure(name: &str, line: &str) {
    let is_known = User::from_name(name).is_ok_and(|user| user.is_some());
    append(
        FAILURES,
        &record(libc::USER_PROCESS, if is_known { name } else { "UNKNOWN" }, line, ""),
    );
}

fn record(kind: c_short, name: &str, line: &str, host: &str) -> utmpx {
    fn fill(field: &mut [c_char], text: &[u8]) {
        field.iter_mut().zip(text).for_each(|(place, &byte)| *place = byte as c_char);
    }
    // SAFETY: the structure holds only integers.
    let mut record: utmpx = unsafe { std::mem::zeroed() };
    record.ut_type = kind;
    record.ut_pid = std::process::id() as libc::pid_t;
    // By custom the end of the line's name tells the records apart.
    let id_start = line.len().saturating_sub(record.ut_id.len());
    fill(&mut record.ut_id, &line.as_bytes()[id_start..]);
    fill(&mut record.ut_line, line.as_bytes());
    fill(&mut record.ut_user, name.as_bytes());
    fill(&mut record.ut_host, host.as_bytes());
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    record.ut_tv.tv_sec = now.as_secs() as _;
    record.ut_tv.tv_usec = now.subsec_micros() as _;
    record
}

/// On a system that keeps no such list, this and [`append`] do nothing.
#[cfg_attr(target_env = "musl", expect(deprecated, reason = "musl is such a system"))]
fn list(record: &utmpx) {
    // SAFETY: the record is valid, and the supervisor has no other thread to use the file.
    unsafe {
        libc::setutxent();
        libc::pututxline(record);
        libc::endutxent();
    }
}

fn append(file: &CStr, record: &utmpx) {
    // SAFETY: both pointers are to live values.
    unsafe { updwtmpx(file.as_ptr(), record) };
}
