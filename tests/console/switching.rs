//! Leaving our VT and coming back.

use crate::rig::{Guest, Terminal, VT};
use crate::support::wait_until;

const OTHER_VT: u16 = 3;

pub fn away_and_back(terminal: &mut Terminal) {
    assert_eq!(terminal.run(&format!("vt-state {VT}")), "graphics off process");
    let devices = terminal.input_devices();
    terminal.start_on_vt(OTHER_VT, "read -r line; echo \"$line\" >/tmp/other");
    terminal.wait_for_vt(OTHER_VT);
    terminal.wait_for_text_console();
    terminal.wait_for_input_devices(0);
    terminal.type_text(">stolen\n");
    assert_eq!(terminal.wait_for_file("/tmp/other"), ">stolen\n");

    terminal.press(&format!("ctrl+alt+f{VT}"));
    let cell = terminal.wait_for_card();
    terminal.wait_for_input_devices(devices);
    // Half a command, drawn by damage alone, must be what a full repaint gives.
    terminal.type_text("echo x");
    let columns = "bash-5.2$ echo x".len() as u32;
    terminal.wait_for_screen("the cursor behind it", |image| {
        Terminal::ink_below(image, cell.height)
            .filter(|it| it.right() == (columns + 1) * cell.width)
    });
    let before = wait_until("the same picture twice", || {
        Some(terminal.screenshot()).filter(|first| *first == terminal.screenshot())
    });

    // The releases of Ctrl and Alt go to the other VT.
    terminal.press(&format!("ctrl+alt+f{OTHER_VT}"));
    terminal.wait_for_vt(OTHER_VT);
    terminal.wait_for_text_console();
    terminal.run(&format!("chvt {VT}"));
    wait_until("the same picture", || (terminal.screenshot() == before).then_some(()));
    terminal.wait_for_input_devices(devices);
    terminal.type_text(">back\n");
    assert_eq!(terminal.wait_for_file("/tmp/back"), "x\n");
    terminal.run("[ ! -e /tmp/stolen ]");
}

pub fn many_fast_switches(terminal: &mut Terminal) {
    let (devices, before) = (terminal.input_devices(), terminal.open_files().lines().count());
    let switch = |vt| format!("ioctl(STDIN, 0x5606, {vt}) && ioctl(STDIN, 0x5607, {vt}) or die;");
    let (away, back) = (switch(OTHER_VT), switch(VT));
    terminal.run(&format!("perl -e 'for (1..100) {{ {away} {back} }}' </dev/tty1"));
    terminal.wait_for_input_devices(devices);
    terminal.check_typing();
    wait_until("no more open files than before", || {
        (terminal.open_files().lines().count() <= before).then_some(())
    });
}

pub fn a_start_in_the_background_waits(guest: &mut Guest) {
    guest.run("rm -rf /tmp/*; chvt 1");
    let command = Terminal::command("", "");
    guest.run(&format!("/usr/bin/openvt -f -c {VT} -- sh -c '{command}'"));
    guest.wait_for("pidof bash");
    guest.wait_for_vt(1);
    guest.type_text(">stolen\n");
    guest.run(&format!("chvt {VT}"));
    let mut terminal = Terminal::attach(guest, 0);
    terminal.check_typing();
    terminal.run("[ ! -e /tmp/stolen ]");
    terminal.type_text("exit\n");
    terminal.wait_for_text_mode(VT);
}
