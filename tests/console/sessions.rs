//! Sessions that move between a compositor and the console, and outlive a login.

use crate::lifetime::AS_USER;
use crate::login::{answer_prompt, ask_shell, wait_for_window};
use crate::rig::{Guest, RED, Terminal, VT};
use crate::support::require;

const IN_SESSION: &str = "--session work";

fn as_user(command: &str) -> String {
    format!("XDG_RUNTIME_DIR=/run/user WLR_RENDERER=pixman {AS_USER} --clear-groups {command}")
}

#[track_caller]
fn wait_for_listing(guest: &mut Guest, text: &str) {
    guest.wait_for(&format!("{} | grep '{text}'", as_user("rushlight sessions")));
}

#[track_caller]
fn wait_for_text(guest: &mut Guest, text: &str) {
    guest.wait_for(&format!(
        "{} | grep '{text}'",
        as_user(&format!("rushlight ctl {IN_SESSION} text"))
    ));
}

fn start_sway(guest: &mut Guest, vt: u16, command: &str) {
    crate::seat::prepare_sway(guest, command);
    guest.start_on_vt(vt, &as_user("sway -c /tmp/s"));
    wait_for_listing(guest, "attached on wayland");
}

/// Adds a line in vim. A window may not have its keyboard at once, so this first waits for that.
fn add_line(guest: &mut Guest, line: &str) {
    crate::support::wait_until("keys to arrive", || {
        guest.press("esc");
        guest.type_text(&format!(":echo '{line}' . '?'\n"));
        guest
            .try_run(&format!(
                "{} | grep '{line}?'",
                as_user(&format!("rushlight ctl {IN_SESSION} text"))
            ))
            .ok()
    });
    guest.type_text(&format!("o{line}"));
    guest.press("esc");
}

pub fn vim_and_a_build_start_under_sway(guest: &mut Guest) {
    require("/usr/sbin/seatd", "seatd");
    require("vim", "vim");
    guest.run("chmod 666 /dev/tty /dev/ptmx /dev/null; chmod 1777 /dev/shm; install -d -o user -m 700 /run/user");
    guest.run("seatd -u user >/dev/null 2>&1 &");
    guest.wait_for("[ -S /run/seatd.sock ]");
    guest.run(r#"echo 'n=0; until [ -e /tmp/stop ]; do echo $((n += 1)); sleep 0.2; done; echo built $n; cat' >/tmp/build"#);
    start_sway(
        guest,
        VT,
        &format!("rushlight {IN_SESSION} -S v -e \"vim -u NONE -n /tmp/notes\" \"sh /tmp/build\""),
    );

    guest.run(&format!(
        "{} || true",
        as_user(&format!("rushlight ctl {IN_SESSION} action focus-left"))
    ));
    add_line(guest, "first");
    guest.save_screenshot("session-under-sway");
}

pub fn they_outlive_sway_and_come_to_a_vt(guest: &mut Guest) {
    guest.run("pkill -KILL -x sway");
    wait_for_listing(guest, "detached by accident");
    guest.start_on_vt(3, &format!("{}; echo $? >/tmp/status", as_user("rushlight attach")));
    wait_for_listing(guest, "attached on tty3");
    add_line(guest, "second");
    guest.save_screenshot("session-on-a-vt");
}

pub fn they_go_back_to_a_new_sway(guest: &mut Guest) {
    start_sway(guest, 4, "rushlight attach work");
    assert_eq!(guest.wait_for_file("/tmp/status"), "0\n");
    add_line(guest, "third");
    guest.type_text(":w\n");
    assert_eq!(
        guest.wait_for("grep -q third /tmp/notes && cat /tmp/notes"),
        "\nfirst\nsecond\nthird\n"
    );
}

pub fn the_build_has_lost_no_line(guest: &mut Guest) {
    guest.run("touch /tmp/stop");
    guest.run(&as_user(&format!("rushlight ctl {IN_SESSION} action focus-right")));
    wait_for_text(guest, "built");
    guest.run(&as_user(&format!("rushlight ctl {IN_SESSION} action write-history:/tmp/built")));
    let history = guest.wait_for_file("/tmp/built");
    let (numbers, count) = history.trim_end().rsplit_once("\nbuilt ").unwrap();
    let expected: Vec<String> =
        (1..=count.parse::<u32>().unwrap()).map(|it| it.to_string()).collect();
    assert_eq!(Vec::from_iter(numbers.lines()), expected);
}

/// Root passes every file's mode, so only the keeper's own check can stop it.
pub fn another_user_gets_no_answer(guest: &mut Guest) {
    let ask = r#"perl -MSocket -e '$SIG{PIPE} = "IGNORE"; socket S, AF_UNIX, SOCK_STREAM, 0; connect S, pack_sockaddr_un "/run/user/rushlight/work.session" or die; syswrite S, pack "V4", 1; print 0 + sysread S, $_, 16'"#;
    assert_eq!(guest.run(&as_user(ask)), "16");
    assert_eq!(guest.run(ask), "0");
}

const AS_LOGGED_IN: &str = "XDG_RUNTIME_DIR=/run/user/1000 /usr/bin/setpriv --reuid 1000 --regid 1000 --clear-groups rushlight";

fn wait_for_login_listing(guest: &mut Guest, text: &str) -> String {
    let line = guest.wait_for(&format!("{AS_LOGGED_IN} sessions | grep '{text}'"));
    line.split('\t').next().unwrap().into()
}

pub fn a_logins_window_restarts(terminal: &mut Terminal) {
    let shell = ask_shell(terminal, "echo $$");
    let devices = terminal.input_devices();
    terminal.run(&format!("{AS_LOGGED_IN} ctl action restart"));
    terminal.wait_for("grep -a RUSHLIGHT_RESUME /proc/$(cat /tmp/pid)/environ");
    wait_for_login_listing(terminal, "attached on tty2");
    terminal.wait_for_input_devices(devices);
    terminal.wait_for_card();
    assert_eq!(ask_shell(terminal, "echo $$"), shell);
}

pub fn a_locked_login_stays_locked_after_a_crash(terminal: &mut Terminal) {
    assert_eq!(ask_shell(terminal, "mark=kept; echo $mark"), "kept\n");
    terminal.press("ctrl+shift+l");
    terminal.wait_for_screen("the lock", |image| (image.count(RED) == 0).then_some(()));
    terminal.run("kill -KILL $(cat /tmp/pid)");
    let name = wait_for_login_listing(terminal, "detached by accident");
    let message =
        terminal.try_run(&format!("{AS_LOGGED_IN} ctl --session {name} text")).unwrap_err();
    assert!(message.contains("locked"), "{message}");
}

pub fn the_next_login_attaches_it_from_a_pane(guest: &mut Guest) {
    let name = wait_for_login_listing(guest, "detached by accident");
    answer_prompt(guest, "user", "secret");
    wait_for_window(guest, "session");
    let mut terminal = Terminal::running_in(guest);
    terminal.wait_for_screen("the notice", |image| Terminal::ink_below(image, image.height / 2));
    terminal.wait_for_rest();
    guest.save_screenshot("session-notice");
    guest.type_text("rushlight attach; echo $? >/tmp/attached; card\n");
    wait_for_login_listing(guest, &format!("^{name}.attached on tty"));
    guest.wait_for("ls -l /proc/$(pgrep -nf 'rushlight attac[h]')/fd | grep /dev/input");
    let mut terminal = Terminal::running_in(guest);
    terminal.wait_for_screen("the lock", |image| {
        (image.count(RED) == 0 && image.count(0) < image.pixels.len()).then_some(())
    });
    terminal.wait_for("grep '^271 ' /proc/$(pgrep -nf 'rushlight attac[h]')/syscall");
    terminal.type_text("secret\n");
    terminal.wait_for_card();
    assert_eq!(ask_shell(&mut terminal, "echo $mark"), "kept\n");
    terminal.type_text("exit 5\n");
    assert_eq!(terminal.wait_for_file("/tmp/attached"), "5\n");
}

pub fn doctor_knows_that_sessions_outlive_the_logout(guest: &mut Guest) {
    guest.run(&format!("{AS_LOGGED_IN} doctor | grep 'sessions outlive a logout'"));
}

/// A desktop starts each program in a unit of the user's own systemd.
pub fn a_keeper_outlives_the_unit_that_started_it(guest: &mut Guest) {
    guest.run("printf '%s required pam_permit.so\\n' account session >/etc/pam.d/systemd-user");
    guest.run("cd /etc/systemd/system; rm user@.service; mkdir user@.service.d");
    guest.run("printf '[Service]\\nEnvironment=XDG_RUNTIME_DIR=/run/user/%%i\\n' >/etc/systemd/system/user@.service.d/a.conf");
    guest.run("systemctl daemon-reload; systemctl start user@1000");
    let as_user = AS_LOGGED_IN.trim_end_matches("rushlight");
    let unit = format!("{as_user} systemd-run --user --quiet");
    guest.run(&format!("{as_user} systemctl --user start dbus"));
    guest.run(&format!(
        "{unit} --unit app /usr/local/bin/rushlight --backend headless --session app -e sleep 997"
    ));
    wait_for_login_listing(guest, "^app.attached");
    guest.run("grep rushlight-session- /proc/$(pgrep -xf 'sleep 997')/cgroup");
    guest.run(&format!("{as_user} systemctl --user kill --signal KILL app"));
    wait_for_login_listing(guest, "^app.detached by accident.*sleep");
    let report = guest.try_run(&format!(
        "{unit} --wait -p StandardOutput=file:/tmp/report /usr/local/bin/rushlight doctor"
    ));
    assert!(guest.run("cat /tmp/report").contains("loginctl enable-linger"), "{report:?}");
}
