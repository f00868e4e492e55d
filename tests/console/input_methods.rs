//! Real engines of fcitx5 and IBus, which Rushlight starts on a private bus.

use crate::rig::{Guest, Terminal};
use crate::support::{require, wait_until};

const FCITX_PROFILE: &str = "[Groups/0]\\nName=Default\\nDefault Layout=us\\nDefaultIM=ENGINE\\n\
    [Groups/0/Items/0]\\nName=keyboard-us\\n[Groups/0/Items/1]\\nName=ENGINE\\n[GroupOrder]\\n0=Default\\n";

/// Starts a terminal whose input goes to /tmp/f, and turns the input method on.
fn typing_with<'a>(guest: &'a mut Guest, flags: &str, prepare: &str) -> Terminal<'a> {
    require("fcitx5", "fcitx5");
    require("ibus-daemon", "ibus");
    guest.run("echo 0123456789abcdef0123456789abcdef >/etc/machine-id");
    let mut terminal = Terminal::start(guest, "", flags);
    terminal.run(prepare);
    terminal.wait_for_ctl("text", "bash");
    terminal.type_text("cat >f\n");
    terminal.wait_for("pidof cat");
    terminal.press("meta_l+spc");
    terminal.wait_for("grep -x engine /proc/$(cat /tmp/pid)/task/*/comm");
    terminal
}

fn with_fcitx<'a>(guest: &'a mut Guest, engine: &str) -> Terminal<'a> {
    let profile = FCITX_PROFILE.replace("ENGINE", engine);
    let prepare = format!("mkdir -p .config/fcitx5; printf '{profile}' >.config/fcitx5/profile");
    typing_with(guest, "", &prepare)
}

fn with_ibus<'a>(guest: &'a mut Guest, engine: &str) -> Terminal<'a> {
    let flags = format!("--set input_method.framework=ibus --set input_method.engine={engine}");
    typing_with(guest, &flags, "true")
}

/// An engine that loads its dictionaries under emulation is late for its first keys, and those then
/// go on as they were typed. So this types until the line comes out right.
#[track_caller]
fn check_line(terminal: &mut Terminal, keys: &str, expected: &str) {
    wait_until(expected, || {
        let before: u32 = terminal.run("wc -l </tmp/f").trim().parse().unwrap();
        terminal.type_text(keys);
        // An engine that has heard only some of the keys may keep the Enter.
        wait_until("the end of the line", || {
            terminal.type_text("\n");
            terminal.try_run(&format!("[ $(wc -l </tmp/f) -gt {before} ]")).ok()
        });
        terminal.run("cat /tmp/f").lines().any(|line| line == expected).then_some(())
    });
}

pub fn the_daemons_end_with_the_terminal(terminal: &mut Terminal) {
    terminal.run("kill $(cat /tmp/pid)");
    terminal.wait_for("! pidof fcitx5 ibus-daemon dbus-daemon");
    terminal.wait_for_end();
}

pub fn pinyin_through_fcitx(guest: &mut Guest) {
    let mut terminal = with_fcitx(guest, "pinyin");
    check_line(&mut terminal, "nihao \n", "你好");
}

pub fn candidates_are_drawn_below_the_cursor(terminal: &mut Terminal) {
    let ink = |image: &_| Terminal::ink_below(image, 0).map_or(0, |ink| ink.width);
    let before = terminal.wait_for_screen("no notice", |image| {
        Terminal::ink_below(image, 600).is_none().then(|| ink(image)).filter(|&it| it < 300)
    });
    terminal.type_text("zhongwen");
    terminal.wait_for_screen("candidates", |image| (ink(image) > before).then_some(()));
    terminal.save_screenshot("candidates");
    terminal.press("esc");
}

pub fn a_password_is_typed_past_the_engine(terminal: &mut Terminal) {
    terminal.run("stty -echo </dev/pts/0; : >/tmp/f");
    terminal.type_text("mima \n");
    terminal.wait_for("grep -a 'mima $' /tmp/f; s=$?; stty echo </dev/pts/0; exit $s");
}

pub fn a_stopped_engine_keeps_no_key_back(terminal: &mut Terminal) {
    terminal.run("pkill -STOP fcitx5");
    terminal.type_text("in good order\n");
    terminal.wait_for("grep -ax 'in good order' /tmp/f");
    terminal.run("pkill -CONT fcitx5");
}

pub fn the_engine_is_heard_again_when_it_has_caught_up(terminal: &mut Terminal) {
    check_line(terminal, "zhongwen \n", "中文");
}

pub fn a_dead_engine_keeps_no_key_back(terminal: &mut Terminal) {
    terminal.run("pkill -KILL fcitx5");
    terminal.type_text("plain again\n");
    terminal.wait_for("grep -ax 'plain again' /tmp/f");
}

pub fn japanese_through_fcitx(guest: &mut Guest) {
    let mut terminal = with_fcitx(guest, "anthy");
    check_line(&mut terminal, "nihongo \n\n", "日本語");
    the_daemons_end_with_the_terminal(&mut terminal);
}

pub fn korean_through_fcitx(guest: &mut Guest) {
    let mut terminal = with_fcitx(guest, "hangul");
    check_line(&mut terminal, "gksrmf\n", "한글");
    the_daemons_end_with_the_terminal(&mut terminal);
}

pub fn pinyin_through_ibus(guest: &mut Guest) {
    let mut terminal = with_ibus(guest, "libpinyin");
    check_line(&mut terminal, "nihao \n", "你好");
    the_daemons_end_with_the_terminal(&mut terminal);
}
