//! A touchscreen, made with uinput.

use crate::rig::{BACKGROUND, GREEN, Guest, RED, Terminal};
use crate::seat::prepare_sway;

/// The terminal holds one descriptor for a device, or two if the seat's manager lent it.
fn plug_in_touchscreen(terminal: &mut Terminal, descriptors: usize) {
    let devices = terminal.input_devices();
    terminal.load_module("uinput");
    terminal.run(
        "rm -f /run/touch; mkfifo /run/touch; touchscreen >/dev/null & echo $! >/tmp/touchscreen",
    );
    terminal.wait_for_input_devices(devices + descriptors);
}

/// A line for `touchscreen.pl`.
fn touch(terminal: &mut Terminal, steps: &str) {
    terminal.run(&format!("echo '{steps}' >/run/touch"));
}

pub fn gestures_follow_rotation(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "--rotate 90");
    let cell = terminal.wait_for_card();
    plug_in_touchscreen(&mut terminal, 1);
    // The upright picture's top is along the panel's right edge.
    let at = |x: u32, y: u32| format!("{} {x}", 1023 - y);
    let in_cell =
        |column, row| at(column * cell.width - cell.width / 2, row * cell.height - cell.height / 2);

    terminal.type_text("clicks\n");
    terminal.wait_for("[ -e /tmp/clicks ]");
    terminal.wait_for("pidof cat");
    touch(&mut terminal, &format!("0 {},0", in_cell(20, 30)));
    terminal.wait_for("grep '<0;20;30M.*<0;20;30m' /tmp/clicks");
    terminal.press("ctrl+c");
    terminal.wait_for("! pidof cat");

    terminal.type_text("printf '\\ec';card;seq $LINES\n");
    terminal.wait_for_screen("the card to go", |image| (image.count(RED) == 0).then_some(()));
    terminal.wait_for_ctl("text", "\n50\n");
    touch(&mut terminal, &format!("0 {},0 {},0", at(300, 200), at(300, 600)));
    terminal.wait_for_screen("history", |image| (image.count(RED) > 0).then_some(()));

    // A long press selects the word, and its menu's first entry copies it.
    terminal.type_text("clear;printf '>pasted\\n\\e[48;5;46m \\e[m'\n");
    let text = terminal.wait_for_ctl("text", ">pasted\n bash");
    let prompt_end = (text.trim_end().lines().nth(1).unwrap().len() as u32) * cell.width;
    let plain = terminal.wait_for_screen("the word and the prompt", |image| {
        image.bounding_box(GREEN).filter(|it| it.y == cell.height)?;
        Terminal::ink_below(image, cell.height).filter(|it| it.right() > prompt_end)?;
        Some(image.count(BACKGROUND))
    });
    let wait_for_more_ink = |terminal: &mut Terminal, cells: u32| {
        let most = plain - (cells * cell.width * cell.height) as usize;
        terminal.wait_for_screen("ink", |image| (image.count(BACKGROUND) < most).then_some(()))
    };
    touch(&mut terminal, &format!("0 {}", in_cell(4, 1)));
    wait_for_more_ink(&mut terminal, 3);
    touch(&mut terminal, "0");
    wait_for_more_ink(&mut terminal, 40);
    terminal.press("ret");
    terminal.type_text("echo 1 >");
    terminal.press("ctrl+shift+v");
    terminal.press("ret");
    terminal.wait_for_file("/tmp/pasted");

    terminal.type_text("card\n");
    let fingers = [(0, 400), (1, 500), (1, 600)].map(|(slot, y)| format!("{slot} {}", at(300, y)));
    touch(&mut terminal, &format!("{},0,1", fingers.join(",")));
    terminal.wait_for_screen("text twice as large", |image| {
        image.bounding_box(RED).filter(|bar| bar.height.abs_diff(2 * cell.height) <= 2)
    });
    terminal.run("kill $(cat /tmp/touchscreen)");
    terminal.exit();
}

/// A headless sway has no touchscreen, so this starts one in the guest.
pub fn a_tap_reaches_a_wayland_window(terminal: &mut Terminal) {
    let window = format!("rushlight --set colors.background=#{GREEN:06x} -e clicks");
    terminal.run(&format!("echo '{window}' >/tmp/w"));
    prepare_sway(terminal, "sh w");
    let cell = terminal.wait_for_card();
    plug_in_touchscreen(terminal, 2);
    terminal.type_text("sway -c s 2>err;card\n");
    terminal.wait_for("pidof cat");
    let window = terminal.wait_for_screen("the window", |image| {
        image.bounding_box(GREEN).filter(|it| it.height > image.height * 9 / 10)
    });
    let (x, y) = (window.x + 20 * cell.width - 2, window.y + 30 * cell.height - 2);
    touch(terminal, &format!("0 {x} {y},0"));
    terminal.wait_for("grep '<0;20;30M.*<0;20;30m' /tmp/clicks");
    terminal.press("f5");
    terminal.wait_for_card();
    terminal.run("kill $(cat /tmp/touchscreen)");
}

/// It leaves the guest without a keyboard.
pub fn the_screen_keyboard_types(guest: &mut Guest) {
    let mut terminal = Terminal::start(guest, "", "");
    plug_in_touchscreen(&mut terminal, 1);
    let devices = terminal.input_devices();
    terminal.run("echo -n serio0 >/sys/bus/serio/drivers/atkbd/unbind");
    terminal.wait_for_input_devices(devices - 1);
    touch(&mut terminal, "0 500 300,0");
    terminal.wait_for_screen("the keyboard", |image| {
        (image.pixel(512, 740) != BACKGROUND).then_some(())
    });
    // q, w and space, in rows of 52 pixels.
    touch(&mut terminal, "0 80 586,0,0 176 586,0,0 512 740,0,0 80 586,0");
    terminal.wait_for_ctl("text", "# qw q");
    terminal.save_screenshot("keyboard");
}
