//! tyls.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use unicode_width::UnicodeWidthStr;

use crate::pictures::{BLUE, RED, folder_with_flag};
use crate::rig::{Folder, KITTY, LOCAL, PLAIN, RUSHLIGHT, SIXEL, SSH, TERMINOLOGY};

fn mixed_folder() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("Docs")).unwrap();
    folder.write("Docs/inner.txt", "");
    folder.write(".hidden", "");
    folder.write("archive.zip", vec![0; 50_000]);
    folder.write("run", vec![0; 1536]);
    folder.write("漢字漢字.txt", "x");
    fs::set_permissions(folder.path("run"), fs::Permissions::from_mode(0o755)).unwrap();
    symlink("nowhere", folder.path("broken")).unwrap();
    nix::unistd::mkfifo(&folder.path("pipe.png"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    folder
}

#[test]
fn entries_run_down_aligned_columns() {
    assert_eq!(
        mixed_folder().run(TERMINOLOGY, "tyls").exits(0).text(),
        "##   49K archive.zip  ##       Docs/      ##  1.5K run*\n\
         ##       broken@      ##       pipe.png|  ##    1B 漢字漢字.txt\n"
    );
}

#[test]
fn taller_pictures_each_have_a_character_of_their_own() {
    let folder = mixed_folder();
    let medium = folder.run(TERMINOLOGY, "tyls -l -m run archive.zip").exits(0);
    assert_eq!(medium.text(), "!!!! run*   \"\"\"\" archive.zip\n!!!! 1.5K   \"\"\"\" 49K\n");
    assert!(medium.commands()[0].starts_with("it!4;2;/"));
    assert!(medium.commands()[1].starts_with("it\"4;2;/"));
    let large = folder.run(TERMINOLOGY, "tyls -l run").exits(0);
    assert_eq!(large.text(), "!!!!!!!!\n!!!!!!!! run*\n!!!!!!!! 1.5K\n!!!!!!!!\n");
}

#[test]
fn a_thousand_photos_are_listed_without_opening_one() {
    let folder = Folder::new();
    (0..1000).for_each(|number| folder.write(format!("{number}.jpg"), "photo"));
    let watcher = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC).unwrap();
    watcher.add_watch(&folder.path(""), AddWatchFlags::IN_OPEN).unwrap();
    let outcome = folder.run(RUSHLIGHT, &format!("{LOCAL} tyls")).exits(0);
    assert_eq!(outcome.commands().len(), 1000);
    let opened: Vec<_> = watcher.read_events().unwrap().into_iter().map(|it| it.name).collect();
    assert_eq!(opened, [None], "only the folder itself");
}

#[test]
fn hostile_names_never_reach_the_terminal_raw() {
    let folder = Folder::new();
    let names: [&[u8]; 4] =
        [b"a\x1b]2;x\x07.png", b"b\r\n.txt", b"c\xff\x9b", "d\u{9b}\u{202e}".as_bytes()];
    names.iter().for_each(|name| folder.write(OsStr::from_bytes(name), ""));
    let listing = [r"a\x1b]2;x\x07.png", r"b\r\n.txt", r"c\xff\x9b", r"d\u{9b}\u{202e}", ""];
    assert_eq!(folder.run(PLAIN, "tyls | cat").text(), listing.join("\n"));

    let outcome =
        listing.into_iter().fold(folder.run(TERMINOLOGY, "tyls"), |it, name| it.says(name));
    assert_eq!(outcome.commands()[0], "it#2;1;image-x-generic");
    let raw = |next: char| next.is_control() && !"\x1b\0".contains(next);
    assert!(outcome.commands().iter().all(|command| !command.contains(raw)));
    assert_eq!(outcome.starting("\x1b]"), [""; 0]);
}

#[test]
fn no_line_is_wider_than_the_terminal() {
    let folder = mixed_folder();
    folder.write(format!("start{}end.txt", "漢".repeat(70)), "");
    for flag in ["-s", "-m", "-l"] {
        let outcome = folder.run(TERMINOLOGY, &format!("tyls {flag}")).exits(0);
        let text = outcome.says("start漢").says("漢…漢").says("漢end.txt").text();
        assert!(text.lines().all(|line| line.width() <= 80), "{text}");
    }
}

#[test]
fn several_paths_get_headings_and_a_missing_one_is_told() {
    let outcome = mixed_folder().run(PLAIN, "tyls Docs missing run").exits(1);
    assert_eq!(
        outcome.text(),
        "tyls: missing: No such file or directory\n 1.5K run*\n\nDocs:\n   0B inner.txt\n"
    );
}

#[test]
fn thumbnails_and_icons_go_in_band_where_paths_would_not_work() {
    let folder = folder_with_flag();
    fs::create_dir(folder.path("sub")).unwrap();
    for terminal in [RUSHLIGHT, KITTY, SIXEL] {
        let outcome = folder.run(terminal, &format!("{SSH} tyls -m")).exits(0);
        assert_eq!(outcome.commands(), [""; 0]);
        assert!(outcome.text().starts_with("     flag.png       sub/\n"), "{}", outcome.text());
        assert!(outcome.tokens.concat().contains("\x1b8\x1b7\x1b[2A\x1b[16G"));
        let shown =
            if terminal == SIXEL { outcome.sixel_pictures() } else { outcome.kitty_pictures() };
        assert_eq!((shown.len(), shown[0].pixel(2, 16), shown[0].pixel(29, 16)), (2, RED, BLUE));
        assert_eq!(shown[1].pixel(16, 20)[3], 255, "the folder's icon is drawn");
    }
}
