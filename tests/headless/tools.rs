//! Our own ty* programs in our own terminal.

use std::fs;
use std::path::Path;

use crate::run::Home;
use crate::samples::{find_quarters, quarters};
use crate::support::{Image, wait_until};

/// A shell line that runs one of them.
fn ours(line: &str) -> String {
    let folder = Path::new(env!("CARGO_BIN_EXE_rushlight")).with_file_name("");
    assert!(folder.join("tycat").is_file(), "this test needs `cargo build --workspace` first");
    format!("{}{line}", folder.display())
}

fn home() -> Home {
    let home = Home::new();
    quarters(120, 120).save(home.path().join("a.png"));
    home
}

#[test]
fn pictures_show_from_here_and_from_another_machine() {
    let remote = "unset TERM_PROGRAM TERMINOLOGY; export SSH_TTY=/dev/pts/0;";
    for place in ["", remote] {
        for line in ["tycat a.png", "tyls -m a.png"] {
            let shot = home().screenshot(&[], &format!("{place} {}", ours(line)));
            assert!(find_quarters(&shot).width > 16, "{place} {line}");
        }
    }
}

#[test]
fn a_popup_and_a_background_show() {
    for line in ["typop a.png", "tyq a.png", "tybg a.png"] {
        let home = home();
        let _window = home.start(&["-e", &format!("{}; echo done $?; cat", ours(line))]);
        home.wait_for_text("done 0");
        wait_until(line, || {
            let shot = Image::from_png(&home.run(&["ctl", "screenshot", "-"]).stdout);
            // A background is shaded.
            let is_reddish = |pixel: &&u32| *pixel >> 16 & 0xff > (*pixel >> 8 & 0xff) + 32;
            (shot.pixels.iter().filter(is_reddish).count() >= 60 * 60).then_some(())
        });
    }
}

#[test]
fn a_file_arrives_byte_for_byte() {
    let home = home();
    let bytes: Vec<u8> = (0..100_000_u32).map(|count| (count % 251) as u8).collect();
    home.write("data", &bytes);
    home.screen(&["--set", "security.confirm_files=false"], &ours("tysend --timeout 60 data"));
    assert!(fs::read(home.path().join("Downloads/data")).unwrap() == bytes);
}

#[test]
fn a_picture_after_text_comes_out_whole() {
    let size = |before: &str| {
        let found =
            find_quarters(&home().screenshot(&[], &format!("{before} {}", ours("tycat a.png"))));
        (found.width, found.height)
    };
    assert_eq!(size("printf 'label: ';"), size(""));
}
