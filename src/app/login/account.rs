//! What the system says about an account.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use nix::unistd::User;

use crate::pty::GENERAL_SHELLS;

const USUAL_PATH: &str = "/usr/local/bin:/usr/bin:/bin";
const USUAL_ROOT_PATH: &str = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

pub(super) fn shell_of(user: &User) -> &Path {
    if user.shell.as_os_str().is_empty() { Path::new("/bin/sh") } else { &user.shell }
}

/// Tabs, helpers and settings would all lead past a shell that is there to restrict.
pub(super) fn has_ordinary_shell(user: &User) -> bool {
    is_ordinary(shell_of(user), &fs::read_to_string("/etc/shells").unwrap_or_default())
}

fn is_ordinary(shell: &Path, listed: &str) -> bool {
    listed.lines().any(|line| line.starts_with('/') && Path::new(line.trim()) == shell)
        && GENERAL_SHELLS.iter().any(|name| shell.ends_with(name))
}

/// The variables of ours that a user must not get, which is all but those about the machine. The
/// unit or the shell that has started us may have given us root's secrets.
pub(super) fn private_variables() -> impl Iterator<Item = OsString> {
    const SHARED: [&str; 10] = [
        "LANG",
        "LC_",
        "TZ",
        "XKB_",
        "RUSHLIGHT_BACKEND",
        "RUSHLIGHT_LOG",
        "ELM_DISPLAY",
        "EVAS_FB_DEV",
        "FRAMEBUFFER",
        "LIBSEAT_",
    ];
    let names = std::env::vars_os().map(|(name, _)| name);
    names.filter(|name| !SHARED.iter().any(|it| name.as_bytes().starts_with(it.as_bytes())))
}

/// Those that `login` sets before it asks PAM for more.
pub(super) fn variables_of(user: &User) -> Vec<(OsString, OsString)> {
    let definitions = fs::read_to_string("/etc/login.defs").unwrap_or_default();
    let variables = [
        ("USER", user.name.clone().into()),
        ("LOGNAME", user.name.clone().into()),
        ("HOME", user.dir.clone().into()),
        ("SHELL", shell_of(user).into()),
        ("PATH", search_path(&definitions, user.uid.is_root()).into()),
    ];
    variables.map(|(name, value)| (name.into(), value)).into()
}

fn search_path(definitions: &str, is_root: bool) -> &str {
    let (key, usual) =
        if is_root { ("ENV_SUPATH", USUAL_ROOT_PATH) } else { ("ENV_PATH", USUAL_PATH) };
    let value = definitions.lines().rev().find_map(|line| {
        let (name, value) = line.trim().split_once(char::is_whitespace)?;
        (name == key).then_some(value.trim())
    });
    value.map_or(usual, |value| value.strip_prefix("PATH=").unwrap_or(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_that_restricts_is_not_ordinary() {
        let listed = "# /bin/menu\n\n/bin/bash\n/bin/rbash\n/usr/sbin/nologin\n";
        let shells = ["/bin/bash", "/bin/rbash", "/bin/menu", "/usr/sbin/nologin", ""];
        assert_eq!(
            shells.map(|it| is_ordinary(Path::new(it), listed)),
            [true, false, false, false, false]
        );
    }

    #[test]
    fn the_search_path_is_that_of_login() {
        let definitions = "# ENV_PATH /old\r\nENV_PATH\tPATH=/a:/b\r\n\n";
        assert_eq!(
            [false, true].map(|root| search_path(definitions, root)),
            ["/a:/b", USUAL_ROOT_PATH]
        );
    }
}
