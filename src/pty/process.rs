//! What is running on a pseudo-terminal right now.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::rc::Weak;

use nix::unistd::{gethostname, tcgetpgrp};

/// Answers nothing once the terminal is closed.
pub struct ProcessProbe {
    master: Weak<File>,
    child: u32,
}

impl ProcessProbe {
    pub(super) fn new(master: Weak<File>, child: u32) -> Self {
        Self { master, child }
    }

    /// The leader of the job that has the terminal.
    pub(crate) fn foreground(&self) -> Option<u32> {
        u32::try_from(tcgetpgrp(&*self.master.upgrade()?).ok()?.as_raw())
            .ok()
            .filter(|&pid| pid > 0)
    }

    /// The `named` path if it is a directory and its host is this machine. Otherwise the
    /// foreground job's directory, or the child's where the job's cannot be read.
    pub fn directory(&self, named: Option<(&str, &Path)>) -> Option<PathBuf> {
        let is_here = |host: &str| {
            matches!(host, "" | "localhost") || gethostname().is_ok_and(|name| name == host)
        };
        if let Some((_, path)) = named.filter(|&(host, path)| is_here(host) && path.is_dir()) {
            return Some(path.to_owned());
        }
        let of =
            |pid: u32| fs::read_link(format!("/proc/{pid}/cwd")).ok().filter(|path| path.is_dir());
        of(self.foreground()?).or_else(|| of(self.child))
    }

    /// The name of the foreground job, unless that is the child itself.
    pub fn job(&self) -> Option<String> {
        let leader = self.foreground().filter(|&leader| leader != self.child)?;
        // The first command of a pipeline may have ended already.
        let name =
            fs::read_to_string(format!("/proc/{leader}/comm")).unwrap_or_else(|_| "a job".into());
        Some(name.trim_end().to_owned())
    }

    /// The argument vector of that job; empty if there is none.
    pub fn job_command(&self) -> Vec<OsString> {
        let leader = self.foreground().filter(|&leader| leader != self.child);
        let line = leader.and_then(|leader| fs::read(format!("/proc/{leader}/cmdline")).ok());
        let Some(line) = line.as_ref().and_then(|line| line.strip_suffix(&[0])) else {
            return Vec::new();
        };
        line.split(|&byte| byte == 0).map(|word| OsStr::from_bytes(word).to_owned()).collect()
    }
}
