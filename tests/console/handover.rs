//! Programs that want the display or the VT, typed after a login.

use crate::login::{KEEPER, ask_shell};
use crate::rig::{BLUE, RED, Terminal, VT};
use crate::seat::prepare_sway;
use crate::support::require;

/// Text mode, the kernel's keyboard, switching without asking, and echo: what a compositor that
/// has failed leaves behind.
fn spoil_vt(terminal: &mut Terminal) {
    let modes =
        "ioctl(STDIN, 0x4b3a, 0); ioctl(STDIN, 0x4b45, 3); ioctl(STDIN, 0x5602, $m = chr(0) x 8)";
    terminal.run(&format!("perl -e '{modes}' </dev/tty{VT}; stty sane </dev/tty{VT}"));
}

fn wait_for_repair(terminal: &mut Terminal) {
    terminal.wait_for(&format!("[ \"$(vt-state {VT})\" = 'graphics off process' ]"));
}

pub fn a_password_stays_off_a_spoilt_vt(terminal: &mut Terminal) {
    terminal.type_text("read -s p\n");
    terminal.wait_for(&format!(
        "stty -a </proc/$(pgrep -P {KEEPER} bash)/fd/0 | grep -e ' -echo ' | grep ' icanon'"
    ));
    spoil_vt(terminal);
    terminal.type_text("hunter2\n");
    assert_eq!(ask_shell(terminal, "echo $p"), "hunter2\n");
    wait_for_repair(terminal);
    terminal.run(&format!("! grep -a nter2 /dev/vcs{VT}"));
}

pub fn ctrl_c_on_a_spoilt_vt_ends_nothing(terminal: &mut Terminal) {
    spoil_vt(terminal);
    terminal.press("ctrl+c");
    wait_for_repair(terminal);
    terminal.wait_for_rest();
    assert_eq!(ask_shell(terminal, "echo $p"), "hunter2\n");
}

pub fn keys_for_another_vt_are_not_taken(terminal: &mut Terminal) {
    let devices = terminal.input_devices();
    spoil_vt(terminal);
    terminal.start_on_vt(3, "read -r line; echo \"$line\" >/tmp/other");
    terminal.wait_for_vt(3);
    terminal.type_text(">stolen\n");
    assert_eq!(terminal.wait_for_file("/tmp/other"), ">stolen\n");
    terminal.run(&format!("chvt {VT}"));
    terminal.wait_for_input_devices(devices);
    assert_eq!(ask_shell(terminal, "ls stolen 2>&- || echo none"), "none\n");
}

pub fn a_repaired_vt_can_be_left_and_found_again(terminal: &mut Terminal) {
    let devices = terminal.input_devices();
    spoil_vt(terminal);
    terminal.press("shift");
    wait_for_repair(terminal);
    terminal.press("ctrl+alt+f3");
    terminal.wait_for_vt(3);
    terminal.wait_for_text_console();
    terminal.run(&format!("chvt {VT}"));
    terminal.wait_for_input_devices(devices);
    assert_eq!(ask_shell(terminal, "echo back"), "back\n");
}

/// Types `command`, calls `use_it`, which must end it, and checks that the terminal is back.
fn lend(terminal: &mut Terminal, command: &str, use_it: impl FnOnce(&mut Terminal)) {
    let devices = terminal.input_devices();
    terminal.run(&format!(
        "rm -f /tmp/said /tmp/up; echo '{command} >/dev/tty 2>/tmp/log; echo $?' >/tmp/question"
    ));
    terminal.type_text("ask\n");
    use_it(terminal);
    assert_eq!(terminal.wait_for("cat /tmp/said"), "0\n");
    terminal.wait_for_input_devices(devices);
    terminal.wait_for_card();
    wait_for_repair(terminal);
    assert_eq!(ask_shell(terminal, "echo back"), "back\n");
}

fn wait_for_other_picture(terminal: &mut Terminal) {
    terminal.wait_for_file("/tmp/up");
    terminal.wait_for_screen("another picture", |image| (image.count(RED) == 0).then_some(()));
}

pub fn sway_runs(terminal: &mut Terminal) {
    prepare_sway(terminal, "echo >/tmp/up");
    lend(terminal, "WLR_RENDERER=pixman sway -c /tmp/s", |terminal| {
        wait_for_other_picture(terminal);
        terminal.press("f5");
    });
}

pub fn startx_runs(terminal: &mut Terminal) {
    require("startx", "xinit");
    require("Xorg", "xserver-xorg-core");
    terminal
        .run("mkfifo -m 666 /tmp/go; echo 'echo >/tmp/up; read x </tmp/go' >/home/user/.xinitrc");
    lend(terminal, "startx", |terminal| {
        wait_for_other_picture(terminal);
        // Only logind can have given it these.
        terminal.wait_for("ls -l /proc/$(pidof Xorg)/fd | grep /dev/input/event");
        terminal.run("echo >/tmp/go");
    });
}

pub fn mpv_runs(terminal: &mut Terminal) {
    require("mpv", "mpv");
    lend(terminal, "mpv --vo=drm --pause av://lavfi:color=blue", |terminal| {
        terminal.wait_for_screen("the clip", |image| {
            let middle = image.pixel(image.width / 2, image.height / 2);
            (middle & BLUE > 200 && middle & RED < 0x20_0000).then_some(())
        });
        terminal.press("q");
    });
}
