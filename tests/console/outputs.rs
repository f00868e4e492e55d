//! Monitors and cards that come and go, and what is shown on them.

use rushlight_backends::Rect;

use crate::rig::{BACKGROUND, Guest, RED, Terminal};
use crate::support::wait_until;

pub fn plug(guest: &mut Guest, output: u32, status: &str) {
    guest.run(&format!("echo {status} >/sys/class/drm/card0-Virtual-{output}/status"));
    guest.run("udevadm trigger -c change -s drm");
}

fn wait_for_output(guest: &mut Guest, output: u32, state: &str) {
    guest.wait_for(&format!("grep -x {state} /sys/class/drm/card0-Virtual-{output}/enabled"));
}

pub fn monitors_come_and_go(guest: &mut Guest) {
    plug(guest, 1, "off");
    guest.start_on_vt(crate::rig::VT, &Terminal::command("", "--backend drm"));
    guest.wait_for("pidof bash");
    plug(guest, 1, "detect");
    let mut terminal = Terminal::attach(guest, 0);
    let bar = terminal.screenshot().bounding_box(RED).unwrap();

    // 1280x800 shrinks to 1024x640 on the second, whose mounting puts the card at the bottom right.
    plug(&mut terminal, 2, "on");
    wait_until("the mirror", || {
        let found = terminal.screenshot_of(1).bounding_box(RED)?;
        let fits = found.width.abs_diff(bar.width * 4 / 5) <= 1;
        (fits && (found.right(), found.bottom()) == (1024, 704)).then_some(())
    });
    terminal.check_typing();
    assert_eq!(terminal.screenshot().bounding_box(RED), Some(bar));

    plug(&mut terminal, 1, "off");
    wait_until("the second alone, at full size", || {
        let whole = Rect::new(1024 - bar.width, 768 - bar.height, bar.width, bar.height);
        (terminal.screenshot_of(1).bounding_box(RED) == Some(whole)).then_some(())
    });
    plug(&mut terminal, 1, "detect");
    terminal.wait_for_card();
    terminal.type_text("exit\n");
    terminal.wait_for_text_mode(crate::rig::VT);
}

pub fn a_connector_and_mode_are_chosen(guest: &mut Guest) {
    let message = Terminal::refusal(guest, "", "--backend drm --set drm.connector=DP-9");
    assert!(message.contains("one of Virtual-1, Virtual-2"), "{message}");

    let settings =
        "drm.connector=Virtual-1 drm.mode=800x600 console.overscan_x=20 console.overscan_y=10";
    let flags: String = settings.split(' ').map(|setting| format!("--set {setting} ")).collect();
    guest.start_on_vt(crate::rig::VT, &Terminal::command("", &flags));
    wait_until("the mode, with its margins", || {
        let screen = guest.screenshot();
        let shown = screen.bounding_box(BACKGROUND) == Some(Rect::new(20, 10, 760, 580));
        (shown && (screen.width, screen.height) == (800, 600)).then_some(())
    });
    wait_for_output(guest, 2, "disabled");
    guest.run("kill $(cat /tmp/pid)");
    guest.wait_for("! pidof vt-guardian");
    plug(guest, 2, "off");
}

pub fn blanking_swallows_the_waking_key(guest: &mut Guest) {
    guest.start_on_vt(crate::rig::VT, &Terminal::command("", "--set console.blank_after=4"));
    guest.wait_for_ctl("text", "#");
    wait_for_output(guest, 1, "disabled");
    // Output does not wake it.
    guest.run("rushlight ctl send '['");
    guest.wait_for_ctl("text", "# [");
    wait_for_output(guest, 1, "disabled");
    guest.press("x");
    let mut terminal = Terminal::attach(guest, 0);
    terminal.run("rushlight ctl send ']'");
    terminal.wait_for_ctl("text", "# []");
    // Only the modifier does the waking, and it still counts.
    wait_for_output(&mut terminal, 1, "disabled");
    terminal.press("shift+y");
    terminal.wait_for_ctl("text", "# []Y");
}

pub fn the_driver_replaces_the_firmware(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "");
    terminal.load_module("bochs");
    terminal.wait_for("ls -l /proc/$(cat /tmp/pid)/fd | grep /dev/dri/card");
    terminal.wait_for_card();
    terminal.check_typing();
    terminal.exit();
}

pub fn only_pictures_are_dithered(terminal: &mut Terminal) {
    // A grey between two that 16 bits have: as a sixel of 60 by 12, and below it behind text.
    let output = r"\033[H\033[2J\033Pq#1;2;52;52;52#1!60~-!60~\033\\\n\n\033[48;2;133;133;133m        \033[m\n";
    terminal.run(&format!("printf '{output}' >/dev/pts/0"));
    wait_until("the two greys", || {
        let screen = terminal.screenshot();
        let shades = |top: u32| {
            let pixels = (0..32).map(|at| screen.pixel(at % 8, top + at / 8));
            let greys = pixels.filter(|pixel| (120..145).contains(&(pixel & 0xff)));
            greys.collect::<std::collections::BTreeSet<_>>().len()
        };
        (shades(0) > 1 && shades(44) == 1).then_some(())
    });
    terminal.type_text("card\n");
    terminal.wait_for_card();
}
