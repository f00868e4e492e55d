//! Who has logged in, and becoming that user.

use std::ffi::{CString, OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::sys::resource::{Resource, setrlimit};
use nix::sys::stat::{Mode, umask};
use nix::unistd::{Gid, Uid, User, initgroups, setresgid, setresuid};

/// Listed in `/etc/shells`, but meant to keep their users from running what they like.
const RESTRICTED_SHELLS: [&str; 4] = ["rbash", "rksh", "rzsh", "git-shell"];
/// Nothing that makes a library load code, since we keep a right that the user may lack.
const ADOPTED_PREFIXES: [&str; 9] = [
    "PATH=",
    "LANG=",
    "LANGUAGE=",
    "LC_",
    "MAIL=",
    "TZ=",
    "XDG_",
    "DBUS_SESSION_BUS_ADDRESS=",
    "SSH_AUTH_SOCK=",
];
/// By their names in `/proc/PID/limits`.
const ADOPTED_LIMITS: [(&str, Resource); 7] = [
    ("Max cpu time", Resource::RLIMIT_CPU),
    ("Max file size", Resource::RLIMIT_FSIZE),
    ("Max core file size", Resource::RLIMIT_CORE),
    ("Max processes", Resource::RLIMIT_NPROC),
    ("Max open files", Resource::RLIMIT_NOFILE),
    ("Max locked memory", Resource::RLIMIT_MEMLOCK),
    ("Max address space", Resource::RLIMIT_AS),
];
const NO_LOGIN_UID: u32 = u32::MAX;

pub(super) struct Account {
    user: User,
    /// A process of the session that `login` has set up.
    shell: u32,
}

/// What the kernel says of a terminal's foreground process.
struct Evidence<'a> {
    terminal_owner: u32,
    status: &'a str,
    command_line: &'a [u8],
    login_uid: u32,
}

impl Evidence<'_> {
    /// `login` gives the terminal to the user after the password, and no user can give it to
    /// another. Root has it before as well, so there the sign is a login shell's leading dash.
    fn shows_a_login(&self) -> bool {
        let owner = self.terminal_owner;
        let ids = self.status.lines().find_map(|line| line.strip_prefix("Uid:"));
        // Until it has become the shell, its environment is not the session's.
        !self.status.starts_with("Name:\tlogin\n")
            && ids.is_some_and(|ids| ids.split_whitespace().all(|id| id.parse() == Ok(owner)))
            && (owner != 0
                || (self.command_line.starts_with(b"-")
                    && [0, NO_LOGIN_UID].contains(&self.login_uid)))
    }
}

impl Account {
    pub(super) fn logged_in(foreground: u32, terminal_owner: Uid) -> Option<Self> {
        let read = |name: &str| fs::read(format!("/proc/{foreground}/{name}")).unwrap_or_default();
        let text = |name: &str| String::from_utf8_lossy(&read(name)).into_owned();
        let evidence = Evidence {
            terminal_owner: terminal_owner.as_raw(),
            status: &text("status"),
            command_line: &read("cmdline"),
            login_uid: text("loginuid").trim().parse().unwrap_or(NO_LOGIN_UID),
        };
        let user = evidence.shows_a_login().then(|| User::from_uid(terminal_owner))?.ok()??;
        Some(Self { user, shell: foreground })
    }

    /// Tabs, helpers and settings would all lead past a shell that is there to restrict.
    pub(super) fn has_ordinary_shell(&self) -> bool {
        let [listed, accounts] =
            ["/etc/shells", "/etc/passwd"].map(|file| fs::read_to_string(file).unwrap_or_default());
        // Several accounts may share an id, and we cannot tell which of them has logged in.
        let mut shells = shells_of(self.user.uid, &accounts).chain([self.user.shell.as_path()]);
        shells.all(|shell| is_ordinary(shell, &listed))
    }

    /// The real and the saved group with which to open devices later; see `console.md`.
    pub(super) fn device_groups(&self) -> Result<[Gid; 2], String> {
        let group = |places: &[(&str, &str)]| {
            let nodes = places.iter().flat_map(|&(folder, prefix)| {
                let entries = fs::read_dir(folder).into_iter().flatten().flatten();
                entries.filter(move |entry| {
                    entry.file_name().as_bytes().starts_with(prefix.as_bytes())
                })
            });
            let mut nodes = nodes.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?)));
            match nodes.next().filter(|_| !self.user.uid.is_root()) {
                None => Ok(self.user.gid),
                Some((_, node)) if node.gid() != 0 && node.mode() & 0o060 == 0o060 => {
                    Ok(node.gid().into())
                }
                Some((path, _)) => Err(format!("only root may open {}", path.display())),
            }
        };
        Ok([group(&[("/dev/dri", "card"), ("/dev", "fb")])?, group(&[("/dev/input", "event")])?])
    }

    /// For good. After an error the process is in between, and must end.
    pub(super) fn assume(&self, [display, input]: [Gid; 2]) -> nix::Result<()> {
        let User { name, uid, gid, .. } = &self.user;
        let read =
            |name: &str| fs::read(format!("/proc/{}/{name}", self.shell)).unwrap_or_default();
        let variables = self.variables(&read("environ"));
        for (resource, soft, hard) in limits(&String::from_utf8_lossy(&read("limits"))) {
            setrlimit(resource, soft, hard)?;
        }
        creation_mask(&String::from_utf8_lossy(&read("status"))).map(umask);
        initgroups(&CString::new(name.as_str()).map_err(|_| nix::Error::EINVAL)?, *gid)?;
        setresgid(display, *gid, input)?;
        setresuid(*uid, *uid, *uid)?;
        for (name, value) in variables {
            // SAFETY: at a login prompt nothing is decoded or received. The only other thread of
            // ours copies `shell.show_pipe`, and never looks at the environment.
            unsafe { std::env::set_var(name, value) };
        }
        // Without a home, `login` starts in / too.
        _ = std::env::set_current_dir(&self.user.dir);
        Ok(())
    }

    fn variables(&self, environment: &[u8]) -> Vec<(OsString, OsString)> {
        let is_adopted =
            |entry: &&[u8]| ADOPTED_PREFIXES.iter().any(|it| entry.starts_with(it.as_bytes()));
        let adopted = environment.split(|&byte| byte == 0).filter(is_adopted).filter_map(|entry| {
            let (name, value) = entry.split_at(entry.iter().position(|&byte| byte == b'=')?);
            Some((OsStr::from_bytes(name), OsStr::from_bytes(&value[1..])))
        });
        let User { name, dir, shell, .. } = &self.user;
        let own = [
            ("USER", OsStr::new(name)),
            ("LOGNAME", name.as_ref()),
            ("HOME", dir.as_ref()),
            ("SHELL", shell.as_ref()),
        ];
        let own = own.map(|(name, value)| (OsStr::new(name), value));
        adopted.chain(own).map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
    }
}

fn shells_of(user: Uid, accounts: &str) -> impl Iterator<Item = &Path> {
    accounts.lines().filter_map(move |line| {
        let mut fields = line.split(':');
        (fields.nth(2)?.parse() == Ok(user.as_raw())).then(|| fields.nth(3).map(Path::new))?
    })
}

fn is_ordinary(shell: &Path, listed: &str) -> bool {
    listed.lines().any(|line| line.starts_with('/') && Path::new(line.trim()) == shell)
        && !RESTRICTED_SHELLS.iter().any(|name| shell.ends_with(name))
}

fn creation_mask(status: &str) -> Option<Mode> {
    let digits = status.lines().find_map(|line| line.strip_prefix("Umask:"))?;
    Mode::from_bits(u32::from_str_radix(digits.trim(), 8).ok()?)
}

fn limits(table: &str) -> impl Iterator<Item = (Resource, nix::libc::rlim_t, nix::libc::rlim_t)> {
    ADOPTED_LIMITS.into_iter().filter_map(|(name, resource)| {
        let mut values = table.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace();
        let mut next = || Some(values.next()?.parse().unwrap_or(nix::libc::RLIM_INFINITY));
        Some((resource, next()?, next()?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_shell_that_login_started_counts() {
        for (terminal_owner, ids, command, login_uid, counts) in [
            (1000, "1000 1000 1000 1000", "-bash", 1000, true),
            (1000, "1000 1000 1000 1000", "tmux", NO_LOGIN_UID, true),
            (0, "0 0 0 0", "-bash", 0, true),
            (0, "0 0 0 0", "/bin/login\0-p\0--\0-bash", 0, false),
            (0, "1000 1000 1000 1000", "-bash", 1000, false),
            (1000, "0 0 0 0", "/bin/login", 1000, false),
            (1000, "1000 0 0 0", "sudo", 1000, false),
            // A user's set-uid program, under a name of the user's choosing.
            (1000, "0 0 0 0", "-passwd", 1000, false),
            (0, "0 0 0 0", "-passwd", 1000, false),
        ] {
            let status = &format!("Name:\tUid: 0\nUid:\t{ids}\n");
            let evidence =
                Evidence { terminal_owner, status, command_line: command.as_bytes(), login_uid };
            assert_eq!(evidence.shows_a_login(), counts, "{terminal_owner} {ids} {command}");
            let status = &format!("Name:\tlogin\nUid:\t{ids}\n");
            assert!(!Evidence { status, ..evidence }.shows_a_login());
        }
    }

    #[test]
    fn the_umask_is_the_shells() {
        assert_eq!(creation_mask("Name:\tUmask:0\nUmask:\t0077\n"), Mode::from_bits(0o77));
    }

    #[test]
    fn every_account_of_an_id_has_its_shell_judged() {
        let accounts = "root:x:0:0::/:/bin/bash\nme:x:10:0::/:/bin/sh\n\nop:x:0:7::/:/bin/rbash\n";
        assert!(shells_of(0.into(), accounts).eq(["/bin/bash", "/bin/rbash"].map(Path::new)));
    }

    #[test]
    fn a_shell_that_restricts_is_not_ordinary() {
        let listed = "# /bin/menu\n\n/bin/bash\n/bin/rbash\n";
        let shells = ["/bin/bash", "/bin/rbash", "/bin/menu", "/usr/sbin/nologin", ""];
        assert_eq!(
            shells.map(|it| is_ordinary(Path::new(it), listed)),
            [true, false, false, false, false]
        );
    }
}
