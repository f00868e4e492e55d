//! Keyboards, pointers and the speaker.

use rushlight_backends::Rect;
use serde_json::json;

use crate::rig::{Guest, RED, Terminal};
use crate::support::wait_until;

pub fn french_dead_key(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "--set keyboard.layout=fr");
    // On AZERTY these keys are `tee f`, Enter, dead ^, `o`, `a`, AltGr for @, and Enter.
    terminal.type_text("tee f\n");
    // While the shell edits a line, Enter stays a CR for whoever reads it later.
    terminal.wait_for("[ -e /tmp/f ]");
    terminal.type_text("[oq");
    terminal.press("alt_r+0");
    terminal.press("ret");
    assert_eq!(terminal.wait_for_file("/tmp/f"), "ôa@\n");
    terminal.press("ctrl+d");
    terminal.run("kill $(cat /tmp/pid)");
    terminal.wait_for_end();
}

pub fn the_systems_layouts_are_switched(guest: &mut Guest) {
    let file = "/etc/default/keyboard";
    guest.run(&format!(
        "mkdir -p /etc/default; printf 'XKBLAYOUT=us,ru\\nXKBOPTIONS=grp:caps_toggle' >{file}"
    ));
    let mut terminal = Terminal::start(guest, "", "");
    terminal.run(&format!("rm {file}"));
    terminal.type_text("echo ");
    for text in ["lf", ">f\n"] {
        terminal.press("caps_lock");
        terminal.type_text(text);
    }
    assert_eq!(terminal.wait_for_file("/tmp/f"), "да\n");
    terminal.exit();
}

pub fn lock_lights(terminal: &mut Terminal) {
    terminal.press("caps_lock");
    terminal.wait_for("grep 1 /sys/class/leds/*capslock/brightness");
    terminal.type_text(">up\n");
    terminal.wait_for("[ -e /tmp/UP ]");
    terminal.press("caps_lock");
    terminal.wait_for("grep 0 /sys/class/leds/*capslock/brightness");
}

pub fn the_bell_sounds(terminal: &mut Terminal) {
    assert!(!terminal.has_sounded());
    // A busy host can miss so short a tone, so it rings until it is heard.
    wait_until("a sound", || {
        terminal.type_text("tput bel\n");
        terminal.has_sounded().then_some(())
    });
}

/// QEMU sends input to the newest device of its kind.
fn plug_in(terminal: &mut Terminal, driver: &str) {
    let devices = terminal.input_devices();
    terminal.qmp("device_add", json!({"driver": driver}));
    terminal.wait_for_input_devices(devices + 1);
}

pub fn a_keyboard_is_plugged_in(terminal: &mut Terminal) {
    plug_in(terminal, "virtio-keyboard-pci");
    terminal.run("echo -n serio0 >/sys/bus/serio/drivers/atkbd/unbind");
    terminal.check_typing();
}

pub fn history_scrolls(terminal: &mut Terminal) {
    let wait_for_card_in_view = |terminal: &mut Terminal, wanted: bool| {
        terminal
            .wait_for_screen("history", |image| ((image.count(RED) > 0) == wanted).then_some(()));
    };
    terminal.type_text("card;seq $LINES;echo end\n");
    terminal.wait_for_ctl("text", "\nend\nbash");
    wait_for_card_in_view(terminal, false);
    terminal.click("wheel-up");
    wait_for_card_in_view(terminal, true);
    terminal.click("wheel-down");
    wait_for_card_in_view(terminal, false);
    terminal.press("shift+pgup");
    wait_for_card_in_view(terminal, true);
}

/// Waits until all that is below the text is one pointer, in a place that `fits`.
fn wait_for_pointer(terminal: &mut Terminal, fits: impl Fn(Rect) -> bool) -> Rect {
    terminal.wait_for_screen("the pointer", |image| {
        let ink = Terminal::ink_below(image, 200);
        ink.filter(|&ink| ink.width < 40 && ink.height < 40 && fits(ink))
    })
}

pub fn pointers_follow_rotation(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "--rotate 90");
    let cell = terminal.wait_for_card();
    terminal.wait_for_screen("no pointer", |image| {
        Terminal::ink_below(image, 200).is_none().then_some(())
    });
    terminal.type_text("clicks\n");
    terminal.wait_for("[ -e /tmp/clicks ]");

    // The upright picture is 768x1024, with its top along the panel's right edge.
    let (column, row) = (20, 30);
    let (x, y) = (column * cell.width - cell.width / 2, row * cell.height - cell.height / 2);
    terminal.point_at(0.1, 0.9);
    wait_for_pointer(&mut terminal, |ink| ink.y > 850);
    terminal.point_at(1.0 - f64::from(y) / 1024.0, f64::from(x) / 768.0);
    let first = wait_for_pointer(&mut terminal, |ink| ink.contains(Rect::new(x, y, 1, 1)));
    terminal.save_screenshot("pointer");
    // libinput holds a quick release back, in case the switch has only bounced.
    for (button, code) in [("left", 0), ("right", 2)] {
        terminal.click(button);
        terminal.wait_for(&format!("grep '<{code};{column};{row}m' /tmp/clicks"));
    }
    terminal.click("wheel-down");
    let clicks = terminal.wait_for("grep '<65' /tmp/clicks");
    let expected =
        ["0;@M", "0;@m", "2;@M", "2;@m", "65;@M"].map(|report| format!("\x1b[<{report}"));
    let expected = expected.concat().replace('@', &format!("{column};{row}"));
    assert!(clicks.starts_with(&expected), "{clicks:?}");

    plug_in(&mut terminal, "virtio-mouse-pci");
    terminal.move_mouse(100, 0);
    wait_for_pointer(&mut terminal, |ink| ink.x > first.right() && ink.y == first.y);
    terminal.press("ctrl+c");
    terminal.wait_for("! pidof cat");
    terminal.exit();
}
