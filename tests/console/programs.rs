//! Full-screen programs, judged by their effects and their pixels. Each leaves the alternate
//! screen at its end, and so brings the card back.

use crate::rig::{BLUE, GREEN, Guest, RED, Terminal};
use crate::support::require;

fn prepare(terminal: &mut Terminal, program: &str) {
    require(program, program);
    terminal.type_text("card\n");
    terminal.wait_for_card();
}

pub fn vim(terminal: &mut Terminal) {
    prepare(terminal, "vim");
    terminal.run("echo 'hi Normal ctermbg=21 ctermfg=231' >/tmp/.vimrc");
    terminal.type_text("vim v\n");
    terminal
        .wait_for_screen("vim", |image| (image.count(BLUE) > image.pixels.len() / 2).then_some(()));
    terminal.type_text("iac");
    terminal.press("left");
    terminal.type_text("b");
    // Not Ctrl+C: vim throws away the keys that it reads along with that.
    terminal.press("esc");
    terminal.save_screenshot("vim");
    terminal.type_text("ZZ");
    assert_eq!(terminal.wait_for_file("/tmp/v"), "abc\n");
    terminal.wait_for_card();
}

pub fn less(terminal: &mut Terminal) {
    prepare(terminal, "less");
    terminal.run(r"(printf '\033[48;5;21m top \033[m\n'; seq 300; printf '\033[48;5;46m end \033[m\n') >/tmp/l");
    terminal.type_text("less -R l\n");
    terminal.wait_for_screen("the top of the file", |image| {
        image.bounding_box(BLUE).filter(|_| image.count(RED) + image.count(GREEN) == 0)
    });
    terminal.type_text("G");
    terminal.wait_for_screen("the end of the file", |image| {
        image
            .bounding_box(GREEN)
            .filter(|end| end.y > image.height * 9 / 10 && image.count(BLUE) == 0)
    });
    terminal.save_screenshot("less");
    terminal.type_text("q");
    terminal.wait_for_card();
}

pub fn htop(terminal: &mut Terminal) {
    prepare(terminal, "htop");
    terminal.type_text("htop\n");
    terminal.wait_for_screen("htop's bar of function keys", |image| {
        let bar = Terminal::ink_below(image, image.height * 19 / 20)?;
        (bar.width > image.width / 2).then_some(())
    });
    terminal.save_screenshot("htop");
    terminal.press("f10");
    terminal.wait_for_card();
}

pub fn tmux(terminal: &mut Terminal) {
    prepare(terminal, "tmux");
    terminal.run("echo 'set -g status-style bg=colour46,fg=black' >/tmp/.tmux.conf");
    terminal.type_text("tmux\n");
    terminal.wait_for_screen("tmux's status line", |image| {
        image
            .bounding_box(GREEN)
            .filter(|bar| bar.y > image.height * 9 / 10 && image.count(RED) == 0)
    });
    terminal.press("ctrl+b");
    terminal.type_text("%card\n");
    terminal.wait_for_screen("the card in the right pane", |image| {
        image.bounding_box(RED).filter(|bar| bar.x > image.width * 45 / 100 && bar.y == 0)
    });
    terminal.save_screenshot("tmux");
    terminal.run("tmux kill-server");
    terminal.wait_for_card();
}

pub fn console_messages_and_the_pointers_colour(guest: &mut Guest) {
    let flags = "--set shell.console_messages=true --set colors.pointer=magenta";
    let mut terminal = Terminal::start(guest, "", flags);
    terminal.run(r"printf '\033[48;2;0;255;255m   \033[m' >/dev/console");
    terminal.wait_for_screen("the message", |image| image.bounding_box(0x00_ffff));
    terminal.point_at(0.8, 0.8);
    terminal.wait_for_screen("the pointer", |image| image.bounding_box(0xff_00ff));
    terminal.exit();
}
