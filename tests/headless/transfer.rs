//! Files from Terminology's own `tysend`.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::run::Home;
use crate::support::require;

const UNASKED: &[&str] = &["--set", "security.confirm_files=false"];
/// Offers six bytes, and sends three of them.
const HALF: &str =
    r"stty raw -echo; printf '\e}fra\0\e}fs6\0'; read -N2; printf '\e}fd441 DHFIOO\0'; read -N2";

fn home() -> Home {
    require("/usr/bin/tysend", "terminology");
    Home::new()
}

fn downloads(home: &Home) -> Vec<String> {
    let entries = fs::read_dir(home.path().join("Downloads")).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn files_arrive_byte_for_byte_and_replace_nothing() {
    let home = home();
    let bytes: Vec<u8> =
        (0..200_000_u32).map(|n| (n.wrapping_mul(0x9e37_79b9) >> 24) as u8).collect();
    home.write("deep/data.tar.gz", &bytes);
    home.write("empty", "");
    home.write("Downloads/data.tar.gz", "mine");
    home.screen(UNASKED, "/usr/bin/tysend deep/../deep/data.tar.gz missing empty");
    assert_eq!(downloads(&home), ["data (2).tar.gz", "data.tar.gz", "empty"]);
    let read = |name| fs::read(home.path().join("Downloads").join(name)).unwrap();
    assert!(read("data (2).tar.gz") == bytes && read("empty").is_empty());
    assert_eq!(read("data.tar.gz"), b"mine");
}

#[test]
fn the_folder_is_the_desktops_unless_a_setting_names_one() {
    let home = home();
    home.write("a", "text");
    home.write(".config/user-dirs.dirs", "# note\nXDG_DOWNLOAD_DIR=\"$HOME/Téléchargements\"\n");
    home.screen(UNASKED, "/usr/bin/tysend a");
    home.screen(&[UNASKED, &["--set", "files.folder=~/in/box"]].concat(), "/usr/bin/tysend a");
    for path in ["Téléchargements/a", "in/box/a"] {
        assert_eq!(fs::read(home.path().join(path)).unwrap(), b"text");
    }
}

#[test]
fn without_a_yes_nothing_is_written_or_answered() {
    let home = Home::new();
    let script = r"stty raw -echo; printf '\e}fra\0\e}fs3\0\e[5n'; read -d n
        printf '\e}fd441 DHFIOO\0\e}fx\0\e[5n'; read -d n second; printf '%q' $REPLY$second";
    assert_eq!(
        home.screen(
            &["--set", "security.control_socket=false", "--set", "shell.terminfo=false"],
            script
        ),
        r"$'\E[0\E[0'"
    );
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 0);
}

#[test]
fn an_unfinished_file_has_no_name_and_leaves_nothing() {
    for ending in
        [r"printf '\e}fd1 DHFIOO\0'; read -N2", r"printf '\e}fx\0'", "exit", "kill $PPID; read"]
    {
        let home = Home::new();
        let script = format!("{HALF}; ls -A Downloads > during; {ending}");
        home.run(&[UNASKED, &["-e", "bash", "-c", &script]].concat());
        assert_eq!(downloads(&home), [""; 0], "{ending}");
        assert!(
            !fs::read_to_string(home.path().join("during")).unwrap().lines().any(|it| it == "a")
        );
    }
}

#[test]
fn a_folder_that_cannot_take_the_file_stops_the_sender() {
    let home = home();
    home.write("a", "text");
    let blocked = [UNASKED, &["--set", "files.folder=~/a/b"]].concat();
    assert!(home.screen(&blocked, "/usr/bin/tysend a; echo $?").contains("255"));
    let vast =
        r"stty raw -echo; printf '\e}fra\0\e}fs9000000000000000000\0'; read -N2; echo $REPLY";
    assert_eq!(home.screen(UNASKED, vast), "n");
}

#[test]
fn a_file_past_the_users_size_limit_costs_only_that_file() {
    require("prlimit", "util-linux");
    let home = home();
    home.write("large", vec![b'a'; 100_000]);
    let script = "prlimit --pid $PPID --fsize=50000; /usr/bin/tysend large; echo ended with $?";
    assert!(home.screen(UNASKED, script).contains("ended with 255"));
    assert_eq!(downloads(&home), [""; 0]);
}

#[test]
fn a_reply_is_the_letter_and_the_erase_key_whatever_the_modes() {
    for modes in ["raw -echo", "-icanon -echo"] {
        let script = format!(r"stty {modes}; printf '\e}}fra\0\e}}fs3\0'; head -c2 | od -An -tx1");
        assert_eq!(Home::new().screen(UNASKED, &script).trim(), "6b 7f");
    }
}

#[test]
fn a_received_file_is_private() {
    let home = home();
    home.write("key", "text");
    home.screen(UNASKED, "/usr/bin/tysend key");
    let mode = home.path().join("Downloads/key").metadata().unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o600);
}
