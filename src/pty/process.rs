//! What is running on a pseudo-terminal right now.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::rc::Weak;

use nix::errno::Errno;
use nix::sys::signal::killpg;
use nix::sys::termios::{LocalFlags, tcgetattr};
use nix::unistd::{Pid, gethostname, tcgetpgrp};
use rushlight_config::is_known_directory;

use super::Process;
use crate::session::{JobKind, Processes};

/// Answers nothing once the terminal is closed.
pub struct ProcessProbe {
    master: Weak<File>,
    child: u32,
}

impl ProcessProbe {
    pub(super) fn new(master: Weak<File>, child: u32) -> Self {
        Self { master, child }
    }

    /// The processes of the foreground job, and all that they have started. `None` if some cannot
    /// be seen.
    pub(super) fn foreground_family(&self) -> Option<Vec<Process>> {
        let foreground = self.foreground()?;
        let child = Process::of(self.child)?;
        let is_own = child.group == foreground;
        let family = child.family()?;
        let mut members: Vec<Process> = Vec::new();
        for process in family.into_iter().filter(|process| process.group == foreground) {
            if members.iter().any(|member| member.pid == process.pid) {
                continue;
            }
            // A shell's own jobs are in the background while it is in front.
            if is_own && process.is_interactive_shell() {
                members.push(process);
            } else {
                members.extend(process.family()?);
            }
        }
        Some(members)
    }

    /// Those that may get what is typed now.
    fn possible_readers(&self) -> Option<Vec<Process>> {
        if !Process::are_children_listed() {
            return Some(vec![Process::of(self.foreground()?)?]);
        }
        let members = self.foreground_family()?;
        // The job has just ended, and any shell in the pane may be the next to read.
        if members.is_empty() { Process::of(self.child)?.family() } else { Some(members) }
    }

    fn local_modes(&self) -> Option<LocalFlags> {
        Some(tcgetattr(&*self.master.upgrade()?).ok()?.local_flags)
    }
}

impl Processes for ProcessProbe {
    fn foreground(&self) -> Option<u32> {
        u32::try_from(tcgetpgrp(&*self.master.upgrade()?).ok()?.as_raw())
            .ok()
            .filter(|&pid| pid > 0)
    }

    /// The `named` path if its host is this machine and the kernel knows, without asking a disk
    /// or a mount, that we can enter it. Otherwise the foreground job's directory, or the child's
    /// where the job's cannot be read.
    fn directory(&self, named: Option<(&str, &Path)>) -> Option<PathBuf> {
        let is_here = |host: &str| {
            matches!(host, "" | "localhost") || gethostname().is_ok_and(|name| name == host)
        };
        if let Some((host, path)) = named
            && is_here(host)
            && is_known_directory(path)
        {
            return Some(path.to_owned());
        }
        // The kernel's own answer needs no lookup. It marks a directory that has been removed.
        let is_removed = |path: &Path| {
            path.as_os_str().as_bytes().ends_with(b" (deleted)") && !is_known_directory(path)
        };
        let of =
            |pid: u32| fs::read_link(format!("/proc/{pid}/cwd")).ok().filter(|it| !is_removed(it));
        of(self.foreground()?).or_else(|| of(self.child))
    }

    fn job(&self) -> Option<String> {
        let leader = self.foreground().filter(|&leader| leader != self.child)?;
        // The first command of a pipeline may have ended already.
        let name =
            fs::read_to_string(format!("/proc/{leader}/comm")).unwrap_or_else(|_| "a job".into());
        Some(name.trim_end().to_owned())
    }

    fn work(&self) -> Vec<String> {
        let Some(foreground) = self.foreground() else { return Vec::new() };
        let Some(child) = Process::of(self.child) else { return vec!["a program".into()] };
        let Some(mut family) = child.clone().family() else {
            return vec![self.job().unwrap_or(child.name)];
        };
        family.retain(|process| process.session == child.session);
        // A process whose parent has ended still gets the hang-up if it is in front or stopped.
        let orphans: Vec<_> = Process::in_session(child.session)
            .filter(|it| it.group == foreground || it.is_stopped())
            .filter(|it| family.iter().all(|known| known.pid != it.pid))
            .collect();
        let shell_is_busy = |shell: &Process| {
            // A shell with a line editor leaves the lines to the kernel only while a command runs.
            let reads_for_command = shell.has_line_editor() && self.reads_whole_lines();
            let is_alone = family.iter().all(|it| it.pid == shell.pid || it.group != foreground);
            let is_in_front = shell.group == foreground;
            shell.is_stopped()
                || (is_in_front && is_alone && (!shell.is_asleep() || reads_for_command))
        };
        let work = family.iter().filter(|it| !it.is_interactive_shell() || shell_is_busy(it));
        let mut groups = Vec::new();
        let mut names = Vec::new();
        for process in work.cloned().chain(orphans) {
            if groups.contains(&process.group) {
                continue;
            }
            groups.push(process.group);
            names.push(if process.is_stopped() {
                format!("{} (stopped)", process.name)
            } else if process.group != foreground && process.pid != child.pid {
                format!("{} (in the background)", process.name)
            } else {
                process.name
            });
        }
        names
    }

    fn foreground_belongs_to(&self, user: u32) -> bool {
        // A process that ends while we look spoils that look.
        let readers = (0..3).find_map(|_| self.possible_readers());
        readers.is_some_and(|readers| readers.iter().all(|process| process.belongs_to(user)))
    }

    /// Whether vlock is the foreground job, or runs within it.
    fn runs_vlock(&self) -> bool {
        let is_vlock = |process: &Process| matches!(process.name.as_str(), "vlock" | "vlock-main");
        self.foreground().and_then(Process::of).is_some_and(|leader| is_vlock(&leader))
            || self.foreground_family().is_some_and(|members| members.iter().any(is_vlock))
    }

    fn reads_whole_lines(&self) -> bool {
        self.local_modes().is_some_and(|modes| modes.contains(LocalFlags::ICANON))
    }

    fn reads_secret(&self) -> bool {
        let modes = self.local_modes().map(|modes| modes & (LocalFlags::ICANON | LocalFlags::ECHO));
        modes == Some(LocalFlags::ICANON)
    }

    fn job_kind(&self, job: u32) -> JobKind {
        match Process::of(job) {
            Some(leader) if leader.is_interactive_shell() => JobKind::Shell,
            _ if killpg(Pid::from_raw(job as i32), None) == Err(Errno::ESRCH) => JobKind::Ended,
            _ => JobKind::Other,
        }
    }

    fn job_command(&self) -> Vec<OsString> {
        let leader = self.foreground().filter(|&leader| leader != self.child);
        let line = leader.and_then(|leader| fs::read(format!("/proc/{leader}/cmdline")).ok());
        let Some(line) = line.as_ref().and_then(|line| line.strip_suffix(&[0])) else {
            return Vec::new();
        };
        line.split(|&byte| byte == 0).map(|word| OsStr::from_bytes(word).to_owned()).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn jobs_that_come_and_go_stay_their_users() {
        use crate::pty::{Command, Pty};
        let words = ["bash", "-mc", "while :; do /bin/true; done"].map(OsString::from);
        let program = Command::new(&words, None, &Default::default(), None);
        let (pty, mut child) =
            Pty::spawn(&program, crate::term::Dimensions::of_grid(9, 9)).unwrap();
        let user = nix::unistd::geteuid().as_raw();
        let refusals = (0..2000).filter(|_| !pty.probe().foreground_belongs_to(user)).count();
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(refusals, 0);
    }

    #[test]
    fn a_named_directory_counts_only_if_we_can_enter_it() {
        // For this thread alone, and only if it is root's, whom no mode keeps out.
        nix::unistd::setfsuid(65_534.into());
        let folder = tempfile::tempdir().unwrap();
        let probe = ProcessProbe::new(Weak::new(), 0);
        let counts = [0o600, 0o700].map(|mode| {
            fs::set_permissions(&folder, PermissionsExt::from_mode(mode)).unwrap();
            probe.directory(Some(("", folder.path()))).is_some()
        });
        assert_eq!(counts, [false, true]);
    }
}
