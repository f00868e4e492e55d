//! What the kernel says about one process.

use std::fs;
use std::path::{Path, PathBuf};

use nix::libc;

/// Shells that let their user run anything. One that is not named here counts as any other
/// program, which errs towards asking and confining.
pub(crate) const GENERAL_SHELLS: [&str; 18] = [
    "sh", "ash", "dash", "bash", "zsh", "fish", "ksh", "ksh93", "mksh", "oksh", "yash", "csh",
    "tcsh", "bsd-csh", "nu", "elvish", "xonsh", "pwsh",
];
const SHELL_OPTIONS_WITH_VALUES: [&[u8]; 6] =
    [b"--rcfile", b"--init-file", b"--init-command", b"-C", b"-o", b"-O"];
/// The walk through a family of processes gives up past this many.
const MAX_FAMILY: usize = 4096;

#[derive(Clone, Debug)]
pub struct Process {
    pub(super) pid: u32,
    pub(super) name: String,
    state: char,
    pub(super) group: u32,
    pub(super) session: u32,
    /// The job that has its terminal.
    foreground: Option<u32>,
}

impl Process {
    /// `None` if it has ended, or is hidden from us.
    pub fn of(pid: u32) -> Option<Self> {
        let stat = fs::read(format!("/proc/{pid}/stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        let (name, rest) = stat.split_once('(')?.1.rsplit_once(')')?;
        let mut fields = rest.split_whitespace();
        let state = fields.next()?.chars().next()?;
        let group = fields.nth(1)?.parse().ok()?;
        let session = fields.next()?.parse().ok()?;
        let foreground = fields.nth(1)?.parse().ok();
        Some(Self {
            pid,
            name: name.replace(char::is_control, " "),
            state,
            group,
            session,
            foreground,
        })
    }

    /// The name of the job that has this process's terminal, or else its own.
    pub fn name_in_front_of(pid: u32) -> Option<String> {
        let process = Self::of(pid)?;
        Some(process.foreground.and_then(Self::of).unwrap_or(process).name)
    }

    pub(super) fn in_session(session: u32) -> impl Iterator<Item = Self> {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        let all = entries.filter_map(|entry| Self::of(entry.file_name().to_str()?.parse().ok()?));
        all.filter(move |process| process.session == session && process.state != 'Z')
    }

    pub(super) fn has_line_editor(&self) -> bool {
        matches!(self.name.as_str(), "bash" | "zsh" | "fish")
    }

    pub(super) fn is_asleep(&self) -> bool {
        self.state == 'S'
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.state == 'T'
    }

    /// It and all that descend from it, parents first. `None` if some cannot be seen.
    pub(super) fn family(self) -> Option<Vec<Self>> {
        let mut family = vec![self];
        let mut next = 0;
        while let Some(parent) = family.get(next) {
            next += 1;
            for pid in parent.children()? {
                match Self::of(pid) {
                    Some(child) if child.state != 'Z' => family.push(child),
                    None if exists(pid) => return None,
                    _ => {}
                }
            }
            if family.len() > MAX_FAMILY {
                return None;
            }
        }
        Some(family)
    }

    pub(super) fn are_children_listed() -> bool {
        fs::exists("/proc/thread-self/children").unwrap_or(false)
    }

    fn children(&self) -> Option<Vec<u32>> {
        let mut children = Vec::new();
        for thread in self.entries("task") {
            match fs::read_to_string(thread.join("children")) {
                Ok(list) => children.extend(list.split_whitespace().flat_map(str::parse::<u32>)),
                // The kernel was built without these lists.
                Err(_) if thread.exists() => return None,
                Err(_) => {}
            }
        }
        Some(children)
    }

    fn entries(&self, folder: &str) -> impl Iterator<Item = PathBuf> {
        let entries = fs::read_dir(format!("/proc/{}/{folder}", self.pid));
        entries.into_iter().flatten().flatten().map(|entry| entry.path())
    }

    /// A shell that takes its commands from the terminal, and not from a script or `-c`.
    pub fn is_interactive_shell(&self) -> bool {
        (GENERAL_SHELLS.contains(&self.name.as_str()) || self.name == "rbash")
            && fs::read(format!("/proc/{}/cmdline", self.pid))
                .is_ok_and(|line| !line.is_empty() && has_only_options(&line))
            // During an `exec` the line is first empty, and then that of the next program.
            && Self::of(self.pid).is_some_and(|now| now.name == self.name)
    }

    /// Whether its real, effective and saved user are all this one.
    pub(super) fn belongs_to(&self, user: u32) -> bool {
        let Ok(status) = fs::read(format!("/proc/{}/status", self.pid)) else {
            return !exists(self.pid);
        };
        let status = String::from_utf8_lossy(&status);
        let users = status.lines().find_map(|line| line.strip_prefix("Uid:"));
        users.is_some_and(|users| users.split_whitespace().all(|it| it.parse() == Ok(user)))
    }

    /// Whether it has no socket and no other terminal, through which it could pass its input on.
    pub(super) fn keeps_input_to_itself(&self, terminal: &Path) -> bool {
        let mut descriptors = self.entries("fd").flat_map(fs::read_link).peekable();
        descriptors.peek().is_some()
            && descriptors.all(|path| {
                let is_file = path.is_absolute() && !path.starts_with("/dev");
                let text = path.to_string_lossy();
                is_file
                    || path == terminal
                    || ["/dev/tty", "/dev/null", "/dev/urandom"].contains(&&*text)
                    || text.starts_with("pipe:")
                    || text.starts_with("anon_inode:")
            })
    }

    /// Whether one of its threads sleeps until `terminal`, or one of several descriptors, has input.
    pub(super) fn awaits_input(&self, terminal: &Path) -> bool {
        const WAITS: &[libc::c_long] = &[
            libc::SYS_ppoll,
            libc::SYS_pselect6,
            libc::SYS_epoll_pwait,
            #[cfg(target_arch = "x86_64")]
            libc::SYS_poll,
            #[cfg(target_arch = "x86_64")]
            libc::SYS_select,
            #[cfg(target_arch = "x86_64")]
            libc::SYS_epoll_wait,
        ];
        self.entries("task").any(|thread| {
            let call = fs::read_to_string(thread.join("syscall")).unwrap_or_default();
            let mut words = call.split_whitespace();
            let Some(Ok(number)) = words.next().map(str::parse) else { return false };
            let argument = words.next().and_then(|word| word.strip_prefix("0x"));
            let argument = argument.and_then(|digits| u64::from_str_radix(digits, 16).ok());
            if number != libc::SYS_read {
                // With no descriptors to watch, such a call only sleeps.
                return WAITS.contains(&number) && argument != Some(0);
            }
            let read = argument.and_then(|fd| fs::read_link(thread.join(format!("fd/{fd}"))).ok());
            read.is_some_and(|path| path == terminal || path.as_os_str() == "/dev/tty")
        })
    }
}

/// The wait status of a process that has ended and is yet to be reaped.
pub(super) fn zombie_status(pid: u32) -> Option<i32> {
    let stat = fs::read(format!("/proc/{pid}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    let fields: Vec<&str> = stat.rsplit_once(')')?.1.split_whitespace().collect();
    // proc_pid_stat(5) counts from 1, and the name is its second field.
    let field = |number: usize| fields.get(number - 3).copied();
    let status = field(52)?.parse().ok()?;
    // A status that we may not see is given as 0, and so then is the wait channel.
    (field(3)? == "Z" && (status != 0 || field(35)? != "0")).then_some(status)
}

fn exists(pid: u32) -> bool {
    nix::sys::signal::kill(nix::unistd::Pid::from_raw(pid as i32), None) != Err(nix::Error::ESRCH)
}

/// `line` holds a shell's arguments, each ended by NUL.
fn has_only_options(line: &[u8]) -> bool {
    let mut words = line.split(|&byte| byte == 0).skip(1).filter(|word| !word.is_empty());
    while let Some(word) = words.next() {
        if SHELL_OPTIONS_WITH_VALUES.contains(&word) {
            words.next();
        } else if !word.starts_with(b"-") || word.starts_with(b"--command") {
            return false;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_with_a_script_or_a_command_is_not_interactive() {
        for (line, is_interactive) in [
            ("-bash", true),
            ("bash --norc -i", true),
            ("bash --rcfile my.rc -o vi", true),
            ("bash script.sh", false),
            ("bash -lc vim", false),
            ("fish --command=vim", false),
        ] {
            assert_eq!(
                has_only_options(line.replace(' ', "\0").as_bytes()),
                is_interactive,
                "{line}"
            );
        }
    }
}
