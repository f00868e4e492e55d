//! Getting the devices without root, udev or VTs, and handing them to another program.

use serde_json::json;

use crate::lifetime::AS_USER;
use crate::rig::{BLUE, Guest, RED, Terminal, VT};
use crate::support::require;

/// The user is in no group, so only the seat's manager can open the devices.
pub fn it_starts_through_seatd(guest: &mut Guest) {
    require("/usr/sbin/seatd", "seatd");
    guest.run("chmod 666 /dev/tty /dev/ptmx /dev/null; chmod 1777 /dev/shm; install -d -o user -m 700 /run/user");
    guest.run("seatd -u user >/dev/null 2>&1 &");
    guest.wait_for("[ -S /run/seatd.sock ]");
    let prefix = format!("XDG_RUNTIME_DIR=/run/user WLR_RENDERER=pixman {AS_USER} --clear-groups");
    let mut terminal = Terminal::start(guest, &prefix, "");
    terminal.inspect("ls -l $P/fd | grep /dev/dri/card");
    terminal.check_typing();
}

/// After this `sway -c s` runs `command`, and ends on F5.
pub fn prepare_sway(guest: &mut Guest, command: &str) {
    require("sway", "sway");
    let settings = r"xwayland disable\nswaybg_command -\nbindsym F5 exit\n";
    guest.run(&format!("printf '{settings}exec {command}\\n' >/tmp/s"));
}

pub fn a_compositor_takes_over_by_itself(terminal: &mut Terminal) {
    prepare_sway(terminal, "echo >/tmp/up");
    let devices = terminal.input_devices();
    terminal.type_text("sway -c s 2>err;echo $? >ended;card\n");
    terminal.wait_for_file("/tmp/up");
    terminal.wait_for_screen("sway", |image| (image.count(RED) == 0).then_some(()));
    assert_eq!(terminal.input_devices(), 0);
    terminal.type_text(">stolen\n");
    terminal.press("f5");
    assert_eq!(terminal.wait_for_file("/tmp/ended"), "0\n");
    terminal.wait_for_card();
    terminal.wait_for_input_devices(devices);
    terminal.check_typing();
    terminal.run("[ ! -e /tmp/stolen ]");
}

/// A manager gives the seat back only once our VT is in front, and does not say when that is.
pub fn a_loan_that_ends_behind_another_vt_leaves_no_echo(terminal: &mut Terminal) {
    let devices = terminal.input_devices();
    terminal.run("mkfifo -m 666 /tmp/go");
    terminal.type_text("rushlight launch cat go;echo >returned;card\n");
    terminal.wait_for_input_devices(0);
    terminal.run("chvt 1; echo >/tmp/go");
    terminal.wait_for_file("/tmp/returned");
    // The window answers only after it has seen the loan end.
    let ask = "rushlight ctl --socket /run/user/rushlight/*.sock list";
    terminal.run(&format!("{ask}; {ask}"));
    terminal.wait_for(&format!("stty -a </dev/tty{VT} | grep -e ' -echo '"));
    terminal.run(&format!("chvt {VT}"));
    terminal.wait_for_input_devices(devices);
    terminal.wait_for_card();
    terminal.check_typing();
}

/// mpv takes the card for itself, and reads its keys from its terminal.
pub fn a_player_is_launched(guest: &mut Guest) {
    require("mpv", "mpv");
    let mut terminal = Terminal::start(guest, "", "");
    let devices = terminal.input_devices();
    let player = "mpv --vo=drm --pause av://lavfi:color=blue";
    terminal.run(&format!("echo 'rushlight launch {player}; echo $? >ended; card' >/tmp/p"));
    for (ending, code) in [(None, "0\n"), (Some("pkill -KILL -f '^rushlight launch'"), "137\n")] {
        terminal.run("rm -f /tmp/ended");
        terminal.type_text(". ./p\n");
        terminal.wait_for_screen("the clip", |image| {
            let middle = image.pixel(image.width / 2, image.height / 2);
            (middle & BLUE > 200 && middle & RED < 0x20_0000).then_some(())
        });
        match ending {
            Some(job) => drop(terminal.run(job)),
            None => terminal.press("q"),
        }
        assert_eq!(terminal.wait_for_file("/tmp/ended"), code);
        terminal.wait_for("! pidof mpv");
        terminal.wait_for_input_devices(devices);
        terminal.type_text("stty sane;card\n");
        terminal.wait_for_card();
        assert_eq!(terminal.run(&format!("vt-state {VT}")), "graphics off process");
    }
    terminal.exit();
}

/// It leaves the guest without udev.
pub fn without_udev(guest: &mut Guest) {
    guest.run("udevadm control --exit; rm -rf /run/udev");
    let mut terminal = Terminal::start(guest, "", "");
    terminal.check_typing();
    let devices = terminal.input_devices();
    terminal.qmp("device_add", json!({"driver": "virtio-mouse-pci"}));
    terminal.wait_for_input_devices(devices + 1);
    terminal.move_mouse(50, 50);
    terminal.wait_for_screen("the pointer", |image| Terminal::ink_below(image, 200));
    terminal.exit();
}

/// The kernel has them, but every sign of them is hidden.
pub fn without_vts(guest: &mut Guest) {
    let tty = "perl -e 'ioctl(STDIN, 0x4b3a, 1); ioctl(STDIN, 0x4b45, 4)' </dev/tty1";
    guest.run(&format!(
        "rm -rf /tmp/*; chvt 1; {tty}; rm /dev/tty0; mount -t tmpfs none /sys/class/tty"
    ));
    guest.run(&format!("sh -c '{}' >/dev/null &", Terminal::command("", "--backend fbdev")));
    let mut terminal = Terminal::attach(guest, 0);
    terminal.check_typing();
    terminal.run("! pidof vt-guardian");
}
