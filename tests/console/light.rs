//! Brightness, blanking on request and by the clock, and sleep.

use crate::rig::{BACKGROUND, Guest, RED, Terminal};

const BACKLIGHT: &str = "/sys/class/backlight/panel";

fn wait_for_output(terminal: &mut Terminal, state: &str) {
    terminal.wait_for(&format!("grep -x {state} /sys/class/drm/card*-1/enabled"));
}

pub fn without_a_backlight_the_pixels_are_dimmed(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "");
    terminal.run("rushlight ctl dim 50");
    terminal
        .wait_for_screen("half the light", |image| (image.pixel(0, 0) == 0x7f_0000).then_some(()));
    terminal.run("rushlight ctl dim 100");
    terminal.wait_for_card();
}

pub fn ctl_blanks_and_wakes(terminal: &mut Terminal) {
    terminal.run("rushlight ctl blank");
    wait_for_output(terminal, "disabled");
    terminal.run("rushlight ctl wake");
    wait_for_output(terminal, "enabled");
    terminal.wait_for_card();
}

pub fn only_the_kernels_errors_are_shown(terminal: &mut Terminal) {
    let plain = terminal.screenshot().count(BACKGROUND);
    terminal.run("echo '<6>all is well' >/dev/kmsg");
    terminal.check_typing();
    terminal.run("echo '<2>the disk is on fire' >/dev/kmsg");
    terminal.wait_for_screen("a notice", |image| {
        (image.count(BACKGROUND) < plain - 5000).then_some(())
    });
    terminal.save_screenshot("kernel-message");
    terminal.exit();
}

/// No emulated card has a backlight, so files stand in for one. F12 stands in for the key.
pub fn the_brightness_key_sets_the_backlight(guest: &mut Guest) {
    guest.run(&format!("mount -t tmpfs none /sys/class/backlight && mkdir {BACKLIGHT}"));
    guest.run(&format!("echo 200 >{BACKLIGHT}/max_brightness; echo 100 >{BACKLIGHT}/brightness"));
    guest.run("/usr/bin/setkeycodes 58 224 </dev/tty1");
    let mut terminal = Terminal::start(guest, "", "");
    terminal.press("f12");
    terminal.wait_for(&format!("grep -x 80 {BACKLIGHT}/brightness"));
    terminal.exit();
}

pub fn the_schedule_dims_at_the_start(guest: &mut Guest) {
    guest.run(
        r#"date -s 12:00:00; echo 'console.schedule = ["8:00 30", "23:00 off"]' >/run/s.toml"#,
    );
    let mut terminal = Terminal::start(guest, "", "--config /run/s.toml");
    terminal.wait_for(&format!("grep -x 60 {BACKLIGHT}/brightness"));
}

pub fn the_schedule_turns_the_screen_off_at_its_time(terminal: &mut Terminal) {
    terminal.run("date -s 22:59:58");
    wait_for_output(terminal, "disabled");
}

pub fn a_key_lights_it_at_night(terminal: &mut Terminal) {
    terminal.press("x");
    terminal.wait_for_card();
    terminal.exit();
}

/// The host's folders do not outlast a suspend, so this is the guest's last check.
pub fn it_works_after_a_suspend(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "");
    terminal.check_typing();
    terminal.run("cat $(grep -o '/.*' /proc/$(cat /tmp/pid)/maps | grep -v -e ^/dev -e deleted | sort -u) >/dev/null");
    terminal.run("echo +3 >/sys/class/rtc/rtc0/wakealarm && echo mem >/sys/power/state");
    terminal.wait_for_card();
    terminal.wait_for_rest();
    terminal.type_text("printf '\\ec'\n");
    terminal.wait_for_screen("a clear screen", |image| (image.count(RED) == 0).then_some(()));
}
