//! Logging in at `rushlight@tty2`, under a real systemd with logind and PAM.

use crate::rig::{Guest, Terminal, VT};
use crate::support::require;

pub const UNIT: &str = "rushlight@tty2";
/// Default keys that open something, and then one that clears the line.
const ESCAPES: [&str; 6] =
    ["ctrl+shift+t", "ctrl+shift+pgup", "ctrl+shift+n", "alt+home", "ctrl+shift+f", "ctrl+u"];
pub const SOCKET: &str = "--socket /run/user/1000/rushlight/*.sock";
/// For the guest's shell: the parent of the window's programs.
pub const KEEPER: &str = "$(pgrep -P $(cat /tmp/pid) -f rushlight-keepe[r])";
const SETTINGS: &str = "/home/user/.config/rushlight/config.toml";

/// Waits for the unit's window in this role, and notes its pid.
pub fn wait_for_window(guest: &mut Guest, role: &str) {
    let supervisor = format!("$(systemctl show --value -p MainPID {UNIT})");
    guest.wait_for(&format!("pgrep -P {supervisor} -f 'login-role {role}' >/tmp/pid"));
    guest.wait_for("[ -n \"$(ls -l /proc/$(cat /tmp/pid)/fd | grep /dev/input)\" ]");
}

/// The banner is the card.
pub fn wait_for_prompt(guest: &mut Guest) -> Terminal<'_> {
    wait_for_window(guest, "greeter");
    let mut terminal = Terminal::attach(guest, 0);
    terminal.wait_for("! pidof agetty");
    terminal.wait_for_rest();
    terminal
}

pub fn answer_prompt(guest: &mut Guest, name: &str, password: &str) {
    let mut terminal = wait_for_prompt(guest);
    terminal.type_text(&format!("{name}\n"));
    // What is typed before the question is thrown away.
    terminal.wait_for("stty -a </dev/pts/0 | grep -e ' -echo '");
    terminal.type_text(&format!("{password}\n"));
}

/// Logs `user` in, with these lines added to their settings. Their profile shows the card.
pub fn log_in<'a>(guest: &'a mut Guest, settings: &str, rotation: u32) -> Terminal<'a> {
    guest.run(&format!("{{ cat /etc/rushlight/*; printf '{settings}'; }} >{SETTINGS}"));
    guest.run(&format!("chvt {VT}; systemctl start {UNIT}"));
    answer_prompt(guest, "user", "secret");
    wait_for_window(guest, "session");
    let mut terminal = Terminal::attach(guest, rotation);
    terminal.wait_for_rest();
    terminal
}

/// Types a command in the focused pane, and returns what it prints.
pub fn ask_shell(terminal: &mut Terminal, command: &str) -> String {
    terminal.run(&format!("rm -f /tmp/said; echo '{command}' >/tmp/question"));
    terminal.type_text("ask\n");
    terminal.wait_for("cat /tmp/said")
}

pub fn open_tab(terminal: &mut Terminal) {
    let shells = &format!("pgrep -c -P {KEEPER} bash");
    let before: u32 = terminal.run(shells).trim().parse().unwrap();
    terminal.press("ctrl+shift+t");
    terminal.wait_for(&format!("[ $({shells}) -gt {before} ]"));
}

pub fn try_to_escape(terminal: &mut Terminal) {
    ESCAPES.iter().for_each(|chord| terminal.press(chord));
    terminal.click("right");
}

/// Those of the window, and of its keeper if it has one.
pub fn children(terminal: &mut Terminal) -> String {
    terminal.run(&format!(
        "/usr/bin/ps -o comm= --ppid \"$(echo $(cat /tmp/pid) {KEEPER})\" | sort | xargs"
    ))
}

pub fn the_unit_replaces_getty(guest: &mut Guest) {
    guest.run(&format!("systemctl start getty@tty2; chvt {VT}; systemctl start {UNIT}"));
    wait_for_prompt(guest).save_screenshot("login");
    guest.run("! systemctl is-active getty@tty2");
}

pub fn the_greeter_is_not_root(guest: &mut Guest) {
    let rights = wait_for_prompt(guest).inspect("grep -E '^(Uid|CapPrm)' $P/status | xargs");
    assert_eq!(rights, "Uid: 65534 65534 65534 65534 CapPrm: 0000000000000000\n");
}

pub fn the_greeter_is_confined(guest: &mut Guest) {
    let mut terminal = wait_for_prompt(guest);
    try_to_escape(&mut terminal);
    terminal.run("! rushlight ctl list");
    assert_eq!(children(&mut terminal), "vt-guardian\n");
}

pub fn a_wrong_password_is_refused_and_recorded(guest: &mut Guest) {
    answer_prompt(guest, "user", "guess");
    guest.wait_for("lastb | grep '^user  *tty2'");
    guest.run("! pgrep -u user");
    guest.wait_for("stty -a </dev/pts/0 | grep -e ' echo '");
}

pub fn the_user_logs_in(guest: &mut Guest) {
    log_in(guest, "", 0);
}

pub fn the_window_is_the_users(terminal: &mut Terminal) {
    let rights = terminal.inspect("grep -E '^([UG]id|CapPrm)' $P/status | xargs");
    assert_eq!(
        rights,
        "Uid: 1000 1000 1000 1000 Gid: 1000 1000 1000 1000 CapPrm: 0000000000000000\n"
    );
}

pub fn a_profile_may_hand_over_at_once(terminal: &mut Terminal) {
    assert_eq!(terminal.wait_for_file("/home/user/early"), "0\n");
}

pub fn a_new_pane_has_the_sessions_variables_and_ids(terminal: &mut Terminal) {
    open_tab(terminal);
    let said = ask_shell(terminal, "echo $FROM_PAM $XDG_VTNR $(cat /proc/self/loginuid) $(id -Gn)");
    assert_eq!(said, "yes 2 1000 user cdrom\n");
}

pub fn no_pane_has_roots_variables(terminal: &mut Terminal) {
    assert_eq!(ask_shell(terminal, "echo ${FROM_UNIT-none}"), "none\n");
}

pub fn a_new_pane_is_active_for_polkit(terminal: &mut Terminal) {
    require("pkcheck", "polkitd");
    // Its default is yes for an active session, and a password for any other.
    let check = "pkcheck --process $$ --action-id org.freedesktop.login1.reboot; echo $?";
    assert_eq!(ask_shell(terminal, check), "0\n");
}

pub fn who_lists_every_pane(terminal: &mut Terminal) {
    let lines = terminal
        .run("/usr/bin/who | awk '/^user/ { sub(/.[0-9]+$/, \"\", $2); print $2 }' | xargs");
    assert_eq!(lines, "tt pts pts\n");
}

pub fn the_login_outlasts_its_first_pane(terminal: &mut Terminal) {
    require("tmux", "tmux");
    let jobs = "tmux new -d sleep 998; nohup sleep 999 >/dev/null 2>&1 & echo started";
    assert_eq!(ask_shell(terminal, jobs), "started\n");
    terminal.press("ctrl+1");
    terminal.press("ctrl+d");
    terminal.wait_for(&format!("[ $(pgrep -c -P {KEEPER} bash) = 1 ]"));
    assert_eq!(ask_shell(terminal, "pgrep -cx sleep"), "2\n");
}

pub fn tmux_and_nohup_survive_the_logout(guest: &mut Guest) {
    let window = guest.run("cat /tmp/pid");
    guest.type_text("exit 3\n");
    guest.wait_for(&format!("[ ! -e /proc/{} ]", window.trim()));
    wait_for_prompt(guest);
    assert_eq!(guest.run("pgrep -u user -cx sleep; pkill -u user"), "2\n");
}

pub fn the_logout_is_recorded(guest: &mut Guest) {
    assert_eq!(guest.run("/usr/bin/who | grep -c ^user; last | grep -c '^user  *tty2'"), "0\n1\n");
}

pub fn the_users_console_settings_apply(guest: &mut Guest) {
    let mut terminal = log_in(guest, r#"console.rotate = 90\nkeyboard.layout = "de"\n"#, 90);
    // On this layout the keys for y and z have changed places.
    terminal.type_text("touch y\n");
    terminal.wait_for("[ -e /home/user/z ]");
    terminal.type_text("exit\n");
    guest.run(&format!("rm {SETTINGS}"));
}

pub fn the_user_sees_that_the_password_will_expire(guest: &mut Guest) {
    let today = "$(($(date +%s) / 86400))";
    guest.run(&format!("sed -i /^user/s/:20000::::/:{today}::3:7:/ /etc/shadow"));
    guest.run("mv /home/user/.profile /tmp");
    answer_prompt(guest, "user", "secret");
    guest.wait_for_ctl(&format!("{SOCKET} text"), "password will expire");
    guest.run(&format!("rushlight ctl {SOCKET} action quit:0"));
}

pub fn a_restricted_shell_stays_confined(guest: &mut Guest) {
    answer_prompt(guest, "visitor", "secret");
    guest.wait_for("pgrep -u visitor bash");
    let mut terminal = Terminal::attach(guest, 0);
    try_to_escape(&mut terminal);
    terminal.type_text("\nsleep 99\n");
    terminal.wait_for("pgrep -u visitor sleep");
    assert_eq!(children(&mut terminal), "vt-guardian\n");
}

pub fn a_failure_brings_getty(guest: &mut Guest) {
    guest.run(&format!("kill -KILL $(systemctl show --value -p MainPID {UNIT})"));
    let is_back =
        format!("systemctl is-active getty@tty2 && [ \"$(vt-state {VT})\" = 'text unicode auto' ]");
    guest.wait_for(&is_back);
}

pub fn ctrl_alt_del_at_the_prompt_reaches_init(guest: &mut Guest) {
    guest.run(r"printf '[Unit]\nAllowIsolate=yes\n' >/etc/systemd/system/ctrl-alt-del.target");
    guest.run("systemctl daemon-reload");
    wait_for_prompt(guest).press("ctrl+alt+delete");
    guest.wait_for("systemctl is-active ctrl-alt-del.target");
}

pub fn the_supervisor_passes_on_the_kernels_errors(terminal: &mut Terminal) {
    let shot = format!("rushlight ctl {SOCKET} screenshot - | wc -c");
    let plain = terminal.run(&shot);
    terminal.run("echo '<3>a sector of the disk cannot be read' >/dev/kmsg");
    terminal.wait_for(&format!("[ $({shot}) -gt $(({} + 1500)) ]", plain.trim()));
}
