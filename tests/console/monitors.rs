//! A window for each of two monitors.

use crate::lifetime::AS_USER;
use crate::login::{UNIT, ask_shell, log_in};
use crate::outputs::plug;
use crate::rig::{BACKGROUND, Guest, RED, Terminal, VT};
use crate::support::{Image, wait_until};

const SHELLS: &str = "pgrep -c -u user -x bash";

fn wait_for_second(guest: &mut Guest, what: &str, check: impl Fn(&Image) -> bool) {
    wait_until(what, || check(&guest.screenshot_of(1)).then_some(()));
}

/// The monitor is mounted upside down, and the settings turn it once more.
fn wait_for_card_on_second(guest: &mut Guest) {
    wait_for_second(guest, "the card on the second monitor", |image| {
        image.pixel(0, 0) == RED && image.pixel(1023, 767) == BACKGROUND
    });
}

pub fn a_monitor_that_is_plugged_in_gets_a_shell(guest: &mut Guest) {
    let settings = r"console.mirror = false\nmonitors.Virtual-2 = { rotate = 180, scale = 2 }\n";
    log_in(guest, settings, 0);
    plug(guest, 2, "on");
    guest.wait_for(&format!("[ $({SHELLS}) = 2 ]"));
    wait_for_card_on_second(guest);
}

pub fn it_has_its_own_scale(terminal: &mut Terminal) {
    let usual = terminal.wait_for_card().height;
    let own = terminal.screenshot_of(1).bounding_box(RED).unwrap().height;
    assert!(own.abs_diff(2 * usual) <= 2, "{own} beside {usual}");
}

pub fn who_lists_the_panes_of_both(terminal: &mut Terminal) {
    terminal.wait_for("[ $(/usr/bin/who | grep -c '^user *pts') = 2 ]");
}

pub fn a_key_moves_the_focus_there(terminal: &mut Terminal) {
    ask_shell(terminal, "place=first");
    terminal.press("ctrl+alt+shift+o");
    assert_eq!(ask_shell(terminal, "echo ${place:=second}"), "second\n");
}

pub fn a_click_moves_the_focus_back(terminal: &mut Terminal) {
    terminal.point_at(0.7, 0.7);
    terminal.click("left");
    assert_eq!(ask_shell(terminal, "echo $place"), "first\n");
    terminal.press("ctrl+alt+shift+o");
}

pub fn only_the_logins_first_pane_is_marked(terminal: &mut Terminal) {
    let question = "echo [$RUSHLIGHT_FIRST_PANE]";
    assert_eq!(ask_shell(terminal, question), "[]\n");
    terminal.press("ctrl+alt+shift+o");
    assert_eq!(ask_shell(terminal, question), "[1]\n");
}

pub fn the_clipboard_crosses_over(terminal: &mut Terminal) {
    // This puts `ask` on the clipboard.
    ask_shell(terminal, r#"printf "\e]52;c;YXNr\a" >/dev/tty"#);
    terminal.wait_for_rest();
    terminal.run("rm /tmp/said; echo 'echo $place' >/tmp/question");
    for chord in ["ctrl+alt+shift+o", "ctrl+shift+v", "ret"] {
        terminal.press(chord);
    }
    assert_eq!(terminal.wait_for("cat /tmp/said"), "second\n");
}

pub fn keys_that_have_waited_follow_the_focus(terminal: &mut Terminal) {
    terminal.run("rm /tmp/said; kill -STOP $(cat /tmp/pid)");
    terminal.press("ctrl+alt+shift+o");
    terminal.type_text("ask\n");
    terminal.run("kill -CONT $(cat /tmp/pid)");
    assert_eq!(terminal.wait_for("cat /tmp/said"), "first\n");
    terminal.press("ctrl+alt+shift+o");
}

pub fn one_lock_covers_both(terminal: &mut Terminal) {
    terminal.press("ctrl+shift+l");
    terminal.wait_for_screen("the lock", |image| (image.count(RED) == 0).then_some(()));
    wait_for_second(terminal, "the second lock", |image| image.count(RED) == 0);
}

pub fn one_password_opens_both(terminal: &mut Terminal) {
    terminal.type_text("secret\n");
    wait_for_card_on_second(terminal);
    terminal.wait_for_screen("the first card", |image| (image.count(RED) > 0).then_some(()));
}

pub fn a_click_does_not_get_round_a_vlock_there(terminal: &mut Terminal) {
    terminal.type_text("vlock\n");
    terminal.wait_for("pidof vlock-main");
    terminal.click("left");
    terminal.type_text(">stolen");
    terminal.wait_for_rest();
    terminal.run("pkill -KILL vlock-main");
    terminal.wait_for("! pidof vlock-main");
    terminal.run("for socket in /run/user/1000/rushlight/*.sock; do ! rushlight ctl --socket $socket text | grep '$ >stolen' || exit; done");
    terminal.press("ctrl+c");
}

pub fn unplugging_keeps_the_pane_and_its_keys(terminal: &mut Terminal) {
    plug(terminal, 2, "off");
    terminal.wait_for("[ $(ls /run/user/1000/rushlight/*.sock | wc -l) = 1 ]");
    terminal.run("rm -f /tmp/said; echo 'echo $place' >/tmp/question");
    terminal.type_text("ask\n");
    assert_eq!(terminal.wait_for("cat /tmp/said"), "second\n");
    assert_eq!(terminal.run(SHELLS), "2\n");
    terminal.run(&format!("systemctl stop {UNIT}"));
}

pub fn taking_a_vlock_away_locks_the_other_window(guest: &mut Guest) {
    // Otherwise each shell's profile would borrow the display, which moves the focus.
    guest.run("touch /home/user/early");
    plug(guest, 2, "on");
    log_in(guest, r"console.mirror = false\n", 0);
    guest.wait_for(&format!(
        "[ $(pgrep -c -u user -f rushlight-keepe[r]) = 2 ] && [ $({SHELLS}) = 2 ]"
    ));
    wait_for_second(guest, "the second shell", |image| image.count(RED) > 0);
    guest.press("ctrl+alt+shift+o");
    guest.type_text("vlock\n");
    guest.wait_for("pidof vlock-main");
    let first = "rushlight ctl --socket /run/user/1000/rushlight/$(cat /tmp/pid).sock";
    assert!(guest.try_run(&format!("{first} send x")).unwrap_err().contains("locked"));
    let as_user = format!("{AS_USER} --clear-groups env XDG_RUNTIME_DIR=/run/user/1000");
    let name = format!(
        "$({as_user} rushlight sessions --json | grep vlock | grep -o '\"name\":\"[^\"]*' | cut -c9-)"
    );
    guest.run(&format!("{as_user} rushlight sessions --kill {name}"));
    guest.wait_for("[ $(ls /run/user/1000/rushlight/*.sock | wc -l) = 1 ]");
    let refusal = guest.try_run(&format!("{first} text")).unwrap_err();
    assert!(refusal.contains("locked"), "{refusal}");
    guest.run(&format!("systemctl stop {UNIT}"));
}

pub fn a_kiosk_runs_a_program_on_each(guest: &mut Guest) {
    plug(guest, 2, "on");
    let monitor = r#"rotate = 180\ncommand = ["sh", "-c", "card; exec sleep 999"]\n"#;
    guest.run(&format!(r"printf '[monitors.virtual-2]\n{monitor}' >/run/kiosk.toml"));
    let command = Terminal::command("", "--kiosk --config /run/kiosk.toml");
    guest.start_on_vt(VT + 1, &command);
    wait_for_card_on_second(guest);
    guest.wait_for("pgrep -f 'slee[p] 999' >/run/program");
    Terminal::attach(guest, 0).type_text("clear\n");
    wait_until("a clear first monitor", || (guest.screenshot().count(RED) == 0).then_some(()));
    wait_for_card_on_second(guest);
}

pub fn a_kiosks_program_waits_for_its_monitor(guest: &mut Guest) {
    plug(guest, 2, "off");
    guest.wait_for("grep -x disabled /sys/class/drm/card0-Virtual-2/enabled");
    plug(guest, 2, "on");
    guest.wait_for("grep -x enabled /sys/class/drm/card0-Virtual-2/enabled");
    wait_for_card_on_second(guest);
    guest.run("pgrep -f 'slee[p] 999' | cmp /run/program");
}
