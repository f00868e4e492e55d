//! Odd panels and devices, and the habits of the kernel's console.

use crate::rig::{BACKGROUND, Guest, Terminal, VT};
use crate::support::wait_until;

pub fn another_pixel_format_shows_the_same_picture(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "--set drm.format=bgrx8888");
    terminal
        .run("mount -t debugfs none /sys/kernel/debug; grep BX24 /sys/kernel/debug/dri/1/state");
    terminal.check_typing();
    terminal.exit();
}

pub fn dark_text_stays_on_a_drm_panel_of_one_bit(guest: &mut Guest) {
    let command = Terminal::command("", "--set console.grey_bits=1 --set console.eink=true");
    guest.start_on_vt(VT, &command);
    guest.wait_for_ctl("text", "#");
    guest.run(r"printf '\033[H\033[2J\033[?25l\033[38;2;0;0;90mdark' >/dev/pts/0");
    wait_until("a white word on black", || {
        let screen = guest.screenshot();
        let word = screen.bounding_box(0xff_ffff).filter(|it| it.bottom() < 30)?;
        let is_two_tone = screen.count(0) + screen.count(0xff_ffff) == screen.pixels.len();
        (is_two_tone && word.width > word.height * 2).then_some(())
    });
    guest.run("kill $(cat /tmp/pid)");
    guest.wait_for("! pidof vt-guardian");
}

/// vfb is a framebuffer in memory, in which a set bit is black.
pub fn a_framebuffer_of_one_bit_is_drawn_on(guest: &mut Guest) {
    guest.load_module("vfb vfb_enable=1 mode_option=640x480-1");
    let node = guest.run("grep -l 'Virtual FB' /sys/class/graphics/*/name | cut -d/ -f5");
    let node = format!("/dev/{}", node.trim());
    guest.start_on_vt(VT, &Terminal::command("", &format!("--backend fbdev --device {node}")));
    guest.wait_for_ctl("text", "#");
    guest.run(r"printf '\033[H\033[2J\033[?25l\033[107m\033[K' >/dev/pts/0");
    let byte_at = |offset: u32| format!("$(od -An -tx1 -j{offset} -N1 {node})");
    guest.wait_for(&format!("[ {} = 00 ] && [ {} = ff ]", byte_at(2 * 80 + 40), byte_at(100 * 80)));
    guest.run("kill $(cat /tmp/pid)");
    guest.wait_for("! pidof vt-guardian");
}

pub fn the_framebuffer_is_turned_like_the_kernels_console(guest: &mut Guest) {
    let rotate = |to| format!("echo {to} >/sys/class/graphics/fbcon/rotate_all");
    guest.run(&format!("chvt {VT}; {}", rotate(1)));
    guest.start_on_vt(VT, &Terminal::command("", "--backend fbdev"));
    Terminal::attach(guest, 90).run("kill $(cat /tmp/pid)");
    guest.wait_for("! pidof vt-guardian");
    guest.run(&rotate(0));
}

pub fn typing_keeps_the_vt_from_looking_idle(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "");
    terminal.run(&format!("touch -d 2001-01-01 /dev/tty{VT}"));
    terminal.type_text("\n");
    terminal.wait_for(&format!("[ $(stat -c %X /dev/tty{VT}) -gt 1500000000 ]"));
}

fn leaves_by(terminal: &mut Terminal, chord: &str, vt: u16) {
    terminal.type_text("card\n");
    terminal.wait_for_card();
    let devices = terminal.input_devices();
    terminal.press(chord);
    terminal.wait_for_vt(vt);
    terminal.wait_for_input_devices(0);
    terminal.run(&format!("chvt {VT}"));
    terminal.wait_for_input_devices(devices);
}

pub fn alt_and_a_function_key_switch_vts(terminal: &mut Terminal) {
    leaves_by(terminal, "alt+f3", 3);
}

pub fn alt_and_an_arrow_switch_vts(terminal: &mut Terminal) {
    leaves_by(terminal, "alt+left", VT - 1);
}

pub fn a_full_screen_program_keeps_alt_and_a_function_key(terminal: &mut Terminal) {
    terminal.type_text("tput smcup; head -n1 >/tmp/keys; tput rmcup; card\n");
    terminal.wait_for("pidof head");
    terminal.wait_for_rest();
    terminal.press("alt+f5");
    terminal.type_text("\n");
    assert_eq!(terminal.wait_for_file("/tmp/keys"), "\x1b[15;3~\n");
    terminal.wait_for_card();
}

pub fn a_pen_clicks(terminal: &mut Terminal) {
    let cell = terminal.wait_for_card();
    let devices = terminal.input_devices();
    terminal.load_module("uinput");
    terminal.run("mkfifo /run/pen; pen >/dev/null & echo $! >/tmp/pen");
    terminal.wait_for_input_devices(devices + 2);
    terminal.type_text("clicks\n");
    terminal.wait_for("[ -e /tmp/clicks ] && pidof cat");
    terminal.run(&format!("echo tap {} {} >/run/pen", 20 * cell.width - 3, 30 * cell.height - 3));
    terminal.wait_for("grep '<0;20;30M.*<0;20;30m' /tmp/clicks");
}

pub fn the_lid_turns_the_screen_off_and_on(terminal: &mut Terminal) {
    terminal.run("echo lid 1 >/run/pen");
    terminal.wait_for_screen("darkness", |image| (image.count(BACKGROUND) == 0).then_some(()));
    terminal.run("echo lid 0 >/run/pen");
    terminal.wait_for_screen("light", |image| (image.count(BACKGROUND) > 0).then_some(()));
    terminal.run("kill $(cat /tmp/pen /tmp/pid)");
    terminal.wait_for("! pidof vt-guardian");
}

pub fn the_login_waits_for_a_late_driver(guest: &mut Guest) {
    guest.run("chvt 6; systemctl enable rushlight@tty6; systemctl --no-block start rushlight@tty6");
    guest.wait_for("pidof rushlight");
    guest.load_module("bochs");
    guest.wait_for("systemctl is-active rushlight@tty6");
}

pub fn loginds_reserved_vt_stays_ours(guest: &mut Guest) {
    guest.run("systemctl start autovt@tty6");
    guest.run("systemctl is-active rushlight@tty6 && ! systemctl is-active getty@tty6");
}

pub fn it_draws_through_drm(guest: &mut Guest) {
    Terminal::start(guest, "", "--backend drm").check_typing();
}

pub fn it_types_without_xkb_data(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "XKB_CONFIG_ROOT=/none", "");
    terminal.check_typing();
    terminal.exit();
}

pub fn the_boot_card_is_taken_when_its_driver_comes(guest: &mut Guest) {
    guest.start_on_vt(VT, &Terminal::command("", "--backend drm"));
    guest.wait_for_ctl("text", "#");
    guest.run("ls -l /proc/$(cat /tmp/pid)/fd | grep /dev/dri/card0");
    guest.load_module("bochs");
    Terminal::attach(guest, 0).check_typing();
}
