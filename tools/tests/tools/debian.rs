//! Ours and Debian's, given the same arguments and the same answers.

use std::fs;

use crate::pictures::{Image, folder_with_flag};
use crate::rig::{Folder, Outcome, TERMINOLOGY, installed};
use crate::send::accept_all;

/// Debian's and then ours.
fn both(folder: &Folder, line: &str) -> [Outcome; 2] {
    installed(line.split(' ').next().unwrap(), "terminology");
    ["/usr/bin/", ""].map(|place| {
        let mut run = folder.start(TERMINOLOGY, &format!("{place}{line} 2>/dev/null"));
        accept_all(&mut run);
        run.finish().exits(0)
    })
}

#[track_caller]
fn assert_same_bytes(folder: &Folder, line: &str) {
    let [theirs, ours] = both(folder, line).map(|outcome| {
        // The questions differ, and Debian's tysend writes a stray NUL after each file.
        let is_question = |token: &String| token.starts_with("\x1b[") || token == "\x1b}qs\0";
        let tokens = outcome.tokens.into_iter().filter(|token| !is_question(token));
        tokens.filter(|token| token != "\0").collect::<String>()
    });
    assert!(theirs.starts_with("\x1b}"), "{line}: {theirs:?}");
    assert_eq!(ours, theirs, "{line}");
}

#[test]
fn requests_are_the_same_bytes() {
    let folder = folder_with_flag();
    folder.write("é and space.png", "");
    std::os::unix::fs::symlink("flag.png", folder.path("link")).unwrap();
    for line in [
        "tybg",
        "tybg flag.png -p ./link",
        "tyalpha on OFF -p 50",
        "typop flag.png é* https://example.org/a.png",
        "tyq flag.png link",
    ] {
        assert_same_bytes(&folder, line);
    }
}

#[test]
fn tycat_is_the_same_bytes() {
    let folder = Folder::new();
    for (width, height) in [(20, 20), (1, 1), (640, 33), (641, 99), (1000, 701), (90, 900)] {
        folder.write(format!("{width}.png"), Image::flag(width, height).to_png());
    }
    for line in ["tycat *.png", "tycat -s -g 30x7 *.png", "tycat -f -g 0x5 *.png"] {
        assert_same_bytes(&folder, line);
    }
}

#[test]
fn tysend_is_the_same_bytes() {
    let folder = Folder::new();
    folder.write("empty", "");
    folder.write("two-blocks", vec![0xa5; 2 * 37_268]);
    folder.write("noise", Image::noise(150, 150).pixels.as_flattened());
    assert_same_bytes(&folder, "tysend empty two-blocks noise");
}

/// The text beside the pictures is our own.
#[test]
fn tyls_announces_the_same_blocks() {
    let folder = folder_with_flag();
    fs::create_dir(folder.path("folder")).unwrap();
    for name in [".hidden", "a.c", "a.mp3", "a.txt", "a.tar.gz", "a.zip", "unknown"] {
        folder.write(name, "text");
    }
    let [theirs, ours] = both(&folder, "tyls -a").map(|outcome| {
        let mut blocks: Vec<_> = outcome.commands().into_iter().map(str::to_owned).collect();
        blocks.sort();
        blocks
    });
    assert_eq!(theirs.len(), 9);
    assert_eq!(ours, theirs);
}
