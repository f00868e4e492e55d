//! Speakup and BRLTTY, which know only the kernel's console, and the aids for typing.

use crate::login::{UNIT, answer_prompt, wait_for_prompt, wait_for_window};
use crate::rig::{Guest, Terminal, VT};
use crate::support::require;

/// Has /run/speech collect what a synthesizer would say.
fn start_speakup(guest: &mut Guest) {
    guest.load_module("speakup_soft");
    guest.run("cat /dev/softsynthu >>/run/speech 2>&- &");
}

/// The synthesizer's own commands stand between the words.
#[track_caller]
fn wait_for_speech(guest: &mut Guest, words: &str) {
    let plain = r"perl -0777 -pe 's/\x01[-+]?\d*[a-zA-Z]|\x18//g; s/\s+/ /g' /run/speech";
    guest.wait_for(&format!("{plain} | grep -aF '{words}'"));
}

pub fn speakup_reads_the_login_prompt(guest: &mut Guest) {
    start_speakup(guest);
    guest.run(&format!("chvt {VT}; systemctl start {UNIT}"));
    wait_for_prompt(guest);
    wait_for_speech(guest, "login:");
}

pub fn the_password_is_neither_spoken_nor_left_on_the_vt(guest: &mut Guest) {
    answer_prompt(guest, "user", "secret");
    wait_for_window(guest, "session");
    Terminal::attach(guest, 0).wait_for_rest();
    wait_for_speech(guest, "Password:");
    guest.run(&format!("! cat /run/speech /dev/vcs{VT} | tr -cd a-z | grep secret"));
}

pub fn speakup_speaks_output(terminal: &mut Terminal) {
    terminal.type_text("echo $((6*7)) apples\n");
    wait_for_speech(terminal, "42 apples");
}

pub fn speakup_keeps_its_review_keys(terminal: &mut Terminal) {
    terminal.run(": >/run/speech");
    terminal.press("kp_7");
    wait_for_speech(terminal, "42 apples");
}

pub fn a_hidden_tab_leaves_the_vt(terminal: &mut Terminal) {
    terminal.run(&format!("grep -a apples /dev/vcs{VT}"));
    terminal.press("ctrl+shift+t");
    terminal.wait_for(&format!("! grep -a apples /dev/vcs{VT}"));
    terminal.press("ctrl+shift+tab");
    terminal.wait_for(&format!("grep -a apples /dev/vcs{VT}"));
}

pub fn the_lock_clears_the_vt(terminal: &mut Terminal) {
    terminal.press("ctrl+shift+l");
    wait_for_speech(terminal, "Locked by user");
    terminal.wait_for(&format!("! grep -a apples /dev/vcs{VT}"));
    terminal.type_text("secret\n");
    terminal.wait_for(&format!("grep -a apples /dev/vcs{VT}"));
}

pub fn a_failure_brings_getty_on_a_cleared_vt(terminal: &mut Terminal) {
    terminal.run(&format!("kill -KILL $(systemctl show --value -p MainPID {UNIT})"));
    terminal.wait_for(&format!("systemctl is-active getty@tty2 && ! grep -a apples /dev/vcs{VT}"));
}

pub fn without_drm_the_login_gives_way_to_getty(guest: &mut Guest) {
    start_speakup(guest);
    guest.run(&format!("chvt {VT}; ! systemctl start {UNIT}"));
    guest.wait_for("systemctl is-active getty@tty2");
    wait_for_speech(guest, "login:");
}

pub fn brltty_shows_the_cursors_line(guest: &mut Guest) {
    require("brltty", "brltty");
    guest.run("/busybox ip link set lo up; mkfifo /run/keys");
    let options = "-N -q -A auth=none -f /dev/null -s no -x lx -b vr -d server:127.0.0.1:7000 -U /run -W /run";
    guest.run(&format!("brltty -n -z {options} >/run/brltty.log 2>&1 &"));
    guest.wait_for("grep ':1B58 ' /proc/net/tcp");
    guest.run("/busybox nc 127.0.0.1 7000 <>/run/keys >/run/braille 2>&1 &");
    guest.run("echo cells 40 >/run/keys");
    let mut terminal = Terminal::start(guest, "", "");
    terminal.wait_for("grep '^Visual \"bash' /run/braille");
    terminal.type_text("echo ac >f");
    terminal.wait_for("grep '^Visual \"bash.* echo ac >f' /run/braille");
}

pub fn a_routing_key_moves_the_cursor(terminal: &mut Terminal) {
    let line = terminal.run("grep ^Visual /run/braille | tail -n 1");
    let column = line.find("c >f").unwrap() - "Visual \"".len();
    // BRLTTY gives up on a cursor that is slow under emulation, so the key is pressed until it is there.
    let is_there = format!("[ $(od -An -tu1 -j2 -N1 /dev/vcsa{VT}) = {column} ]");
    let is_routing = "[ $(pgrep -cx brltty) -gt 1 ]";
    terminal.wait_for(&format!(
        "! {is_routing} && {{ {is_there} || ! echo route {column} >/run/keys; }}"
    ));
    terminal.type_text("b\n");
    assert_eq!(terminal.wait_for_file("/tmp/f"), "abc\n");
    terminal.exit();
    terminal.run("pkill -KILL brltty");
}

pub fn a_tapped_modifier_sticks(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "--set accessibility.sticky_keys=true");
    terminal.type_text(">");
    terminal.press("shift");
    terminal.type_text("ab\n");
    terminal.wait_for("[ -e /tmp/Ab ]");
    terminal.exit();
}

pub fn no_setting_gives_a_kiosk_the_kernels_keys(guest: &mut Guest) {
    let mut terminal =
        Terminal::start(guest, "", "--kiosk --set accessibility.screen_reader=always");
    assert_eq!(terminal.run(&format!("vt-state {VT}")), "graphics off process");
    terminal.run("kill $(cat /tmp/pid)");
    terminal.wait_for("! pidof vt-guardian");
}
