//! Full-screen programs draw, take keys, and give the screen back.

use crate::rig::{BACKGROUND, Desktop, GREEN, RED, Session, block, rushlight};
use crate::support::{Image, require};

/// Runs `command` below a green cell, with the palette's red, green and cyan all set to `RED`.
fn start(program: &str, command: &str) -> Session {
    require(program, program);
    let desktop = Desktop::new("");
    let terminal = rushlight(&desktop);
    let colours = [1, 2, 6].map(|index| format!(r"\033]4;{index};#{RED:06x}\a")).concat();
    let script =
        format!("printf '{colours}{}\\n'; read; {command}; echo $? > status; read", block(GREEN));
    let session = Session::start(desktop, terminal, &script);
    session.find(GREEN);
    session.press(&["Return"]);
    session.wait_until_gone(GREEN);
    session
}

fn expect_clean_exit(session: &Session) {
    session.wait_for_file("status", "0\n");
    session.find(GREEN);
    session.wait_until_gone(RED);
}

/// Waits for a red bar on one of the last rows, at least half as wide as the screen.
fn wait_for_status_bar(session: &Session) -> Image {
    session.wait_for_screen("a status bar", |screen| {
        let mut rows = screen.pixels.chunks(screen.width as usize).rev().take(45);
        rows.any(|row| row.iter().filter(|&&pixel| pixel == RED).count() > row.len() / 2)
    })
}

#[test]
fn vim_edits_a_file() {
    let look = "-c 'set laststatus=2 noshowmode' -c 'hi StatusLine cterm=NONE ctermbg=1'";
    let session = start("vim", &format!("vim --clean -n {look} note"));
    wait_for_status_bar(&session);
    session.type_text("ione\ntwo");
    // Not Ctrl+C: vim throws away the keys that it reads along with that.
    session.press(&["Up", "End", "exclam", "Escape"]);
    session.type_text(":wq\n");
    expect_clean_exit(&session);
    assert_eq!(session.read("note"), "one!\ntwo\n");
}

#[test]
fn htop_draws_and_quits_on_a_function_key() {
    let session = start("htop", "htop");
    let screen = wait_for_status_bar(&session);
    assert!(screen.count(BACKGROUND) > screen.pixels.len() / 2);
    session.press(&["F10"]);
    expect_clean_exit(&session);
}

#[test]
fn less_pages_to_the_end_and_back() {
    let text = r"{ seq 500; printf '\033[41m end \033[m\n'; }";
    let session = start("less", &format!("{text} | less -R"));
    session.wait_until_gone(RED);
    session.press(&["End"]);
    assert!(session.find(RED).y > Desktop::SIZE.height * 9 / 10);
    session.press(&["Prior"]);
    session.wait_until_gone(RED);
    session.type_text("q");
    expect_clean_exit(&session);
}

#[test]
fn tmux_splits_its_window() {
    let session =
        start("tmux", r"tmux -S tmux.socket -f /dev/null new \; set destroy-unattached on");
    wait_for_status_bar(&session);
    session.press(&["ctrl+b", "percent"]);
    session.type_text("printf '\\033[42m right \\033[m'\n");
    session.wait_for_screen("text in the right pane", |screen| {
        let right_half = screen.width / 2 + 20..screen.width;
        (0..80).any(|y| right_half.clone().any(|x| screen.pixel(x, y) == RED))
    });
    session.type_text("tmux kill-session\n");
    expect_clean_exit(&session);
}
