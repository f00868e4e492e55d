//! The interface, worked with the guest's keyboard and tablet.

use rushlight_backends::Rect;

use crate::rig::{RED, Terminal};

/// Selects a command in one pane, pastes it into another from both selections, and sees it run.
pub fn split_select_and_paste(terminal: &mut Terminal) {
    terminal.run(r"printf '\033[H\033[2J\033[48;5;196mtty >>ttys\033[m\n' >/tmp/c");
    let cell = terminal.wait_for_card();
    terminal.type_text("tty >>ttys;cat c\n");
    let text = Rect::new(0, 0, 10 * cell.width, cell.height);
    terminal
        .wait_for_screen("the command", |image| image.bounding_box(RED).filter(|&it| it == text));
    let point_at = |terminal: &mut Terminal, x: u32| {
        terminal.point_at(f64::from(x) / 1024.0, f64::from(cell.height / 2) / 768.0);
    };
    point_at(terminal, 500);
    point_at(terminal, 1);
    terminal.set_button("left", true);
    point_at(terminal, text.right() - 2);
    terminal.set_button("left", false);
    terminal.wait_for_screen("the selection", |image| (image.count(RED) == 0).then_some(()));
    terminal.press("ctrl+shift+c");

    terminal.press("ctrl+shift+pgdn");
    point_at(terminal, 800);
    terminal.click("middle");
    terminal.press("ret");
    terminal.wait_for("[ $(wc -l </tmp/ttys) = 2 ]");
    terminal.press("ctrl+shift+v");
    terminal.press("ret");
    terminal.wait_for("[ $(wc -l </tmp/ttys) = 3 ]");
    assert_eq!(terminal.run("cat /tmp/ttys"), "/dev/pts/0\n/dev/pts/1\n/dev/pts/1\n");
    terminal.save_screenshot("split");
    terminal.press("ctrl+d");
    terminal.wait_for("[ ! -e /dev/pts/1 ]");
}
