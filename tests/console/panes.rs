//! The interface, worked with the guest's keyboard and tablet.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use rushlight_backends::Rect;

use crate::rig::{Guest, RED, Terminal, VT};
use crate::support::{require, wait_until};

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

/// With `UPDATE_DOCS`, its screenshot becomes the README's picture.
pub fn a_picture_shows_beside_other_panes(guest: &mut Guest) {
    let shared = Path::new(env!("CARGO_BIN_EXE_rushlight")).with_file_name("fractal.png");
    let source =
        "mandelbrot=size=470x440:start_scale=0.02:start_x=-0.745:start_y=-0.11:inner=black";
    require("ffmpeg", "ffmpeg");
    let mut ffmpeg = Command::new("ffmpeg");
    assert!(
        ffmpeg
            .args(["-v", "error", "-y", "-f", "lavfi", "-i", source, "-frames:v", "1"])
            .arg(shared)
            .status()
            .unwrap()
            .success()
    );
    guest.run("cp /share/fractal.png /tmp");
    guest.start_on_vt(VT, "echo $$ >/tmp/pid; PS1='$ ' exec rushlight --set font.size=11");
    guest.wait_for_ctl("text", "$");
    guest.run("rushlight ctl split htop && rushlight ctl split --down");
    guest.run("rushlight ctl send --enter 'cat /sys/class/tty/tty0/active; ls /dev/dri'");
    guest.run("rushlight ctl send --pane 1 --enter 'tycat fractal.png'");
    guest.wait_for_ctl("text --pane 2", "Load average");
    guest.wait_for_ctl("text --pane 3", "card");
    guest.wait_for("! pidof tycat");
    let screen = wait_until("the picture", || {
        let screen = guest.screenshot();
        let colours: BTreeSet<u32> = (50..400).map(|at| screen.pixel(at, at)).collect();
        (colours.len() > 50).then_some(screen)
    });
    if std::env::var_os("UPDATE_DOCS").is_some() {
        screen.save(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/images/console.png"));
    }
    guest.run("kill $(cat /tmp/pid)");
    guest.wait_for("! pidof vt-guardian");
}
