//! Inline pictures as the window shows them, and the store behind them.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rushlight::render::Shape;
use rushlight::term::{PictureId, Row};
use rushlight_backends::{Rect, Size};
use rushlight_config::Action;
use rushlight_media::State;
use tempfile::TempDir;

use crate::harness::{DESKTOP, Window};
use crate::samples::*;

const BAR: &str = "\x1bP9q#1;2;100;0;0#1!200~\x1b\\";

/// Without a margin or a cursor, and with a folder that holds `a.png`, of 40 by 20 pixels.
fn setup(overrides: &[&str]) -> (Window, Size, TempDir, PathBuf) {
    let mut window = Window::with(&[&["window.margin=0"], overrides].concat(), DESKTOP);
    window.print(0, "\x1b[?25l");
    let (cell, folder) = (window.ui.geometry().cell, TempDir::new().unwrap());
    let path = folder.path().join("a.png");
    quarters(40, 20).save(&path);
    (window, cell, folder, path)
}

/// The words of the placeholders in the first pane.
fn placeholder_text(window: &mut Window) -> String {
    window.screenshot_with_pictures();
    let tiles = window.ui.scene().panes.remove(0).tiles.concat();
    let shapes =
        tiles.iter().filter(|tile| tile.offset.1 == 0).flat_map(|tile| &tile.drawing.shapes);
    let texts = shapes.filter_map(|shape| match shape {
        Shape::Text { text, .. } => Some(text.as_str()),
        _ => None,
    });
    texts.collect::<Vec<_>>().join(" ")
}

fn first_picture(window: &Window) -> PictureId {
    let terminal = window.terminal();
    let row = terminal.row(terminal.view().start, &mut Row::default()).clone();
    terminal.pictures_on(&row)[0].1.picture.clone()
}

fn kitty_file(keys: &str, path: &Path) -> String {
    format!("\x1b_Gi=1,{keys};{}\x1b\\", base64(path.to_str().unwrap()))
}

#[test]
fn text_over_a_picture_clears_just_its_cells() {
    let (mut window, cell, ..) = setup(&[]);
    window.print(0, &format!("{BAR}\x1b[HXX"));
    let (shot, rest) = (window.screenshot(), 200 - 2 * cell.width);
    assert_eq!(shot.bounding_box(RED), Some(Rect::new(2 * cell.width, 0, rest, 6)));
    assert_eq!(shot.count(RED), rest as usize * 6);
}

#[test]
fn blocks_are_stretched_centred_and_filled() {
    for command in ["is", "ic", "if", "it"] {
        let (mut window, cell, _folder, path) = setup(&[]);
        window.print(0, &block(command, 10, 6, &path));
        let whole = Rect::new(0, 0, 10 * cell.width, 6 * cell.height);
        let centred = Rect::new((whole.width - 40) / 2, (whole.height - 20) / 2, 40, 20);
        let expected = if matches!(command, "is" | "if") { whole } else { centred };
        assert_eq!(find_quarters(&window.screenshot_with_pictures()), expected, "{command}");
    }
}

#[test]
fn pictures_of_every_protocol_follow_the_font() {
    let (.., path) = &setup(&[]);
    let png = base64(std::fs::read(path).unwrap());
    for output in [
        block("ic", 6, 2, path),
        format!("\x1b_Ga=T,f=100;{png}\x1b\\"),
        format!("\x1b]1337;File=inline=1:{png}\x07"),
        "\x1bP9q#1;2;100;0;0!20~#2;2;0;100;0!20~-#1!20N#2!20N$#3;2;0;0;100!20o#4;2;100;100;0!20o-#3!20~#4!20~-#3!20B#4!20B\x1b\\".into(),
    ] {
        let (mut window, old, ..) = setup(&[]);
        window.print(0, &output);
        let shown = find_quarters(&window.screenshot_with_pictures());
        assert_eq!((shown.width, shown.height), (40, 20));
        for points in ["24", "7"] {
            let mut settings = window.ui.settings().clone();
            settings.set("font.size", points).unwrap();
            window.ui.configure(settings, window.ui.session().scheme().clone());
            window.run_effects();
            let (new, shown) = (window.ui.geometry().cell, find_quarters(&window.screenshot_with_pictures()));
            assert!(shown.width.abs_diff(40 * new.width / old.width) <= 2, "{shown:?} {output:?}");
            assert!(shown.height.abs_diff(20 * new.height / old.height) <= 2, "{shown:?} {output:?}");
        }
    }
}

#[test]
fn a_picture_stays_in_its_pane_and_scrolls_by_rows() {
    let (mut window, cell, ..) = setup(&[]);
    window.ui.perform(&Action::SplitRight);
    window.run_effects();
    window.print(0, "\x1b_Ga=T,f=24,s=1,v=1,c=200,r=3;/wAA\x1b\\");
    let width = window.program(0).size.columns as u32 * cell.width;
    window.print(0, "\x1b[2S");
    let shown = window.screenshot().bounding_box(RED).unwrap();
    assert!(
        window.areas()[0].contains(shown) && shown.width == width && shown.height == cell.height
    );
}

#[test]
fn depth_puts_a_picture_over_the_text_under_it_or_under_its_background() {
    for (z, text_shows, background_shows) in
        [(1, false, false), (-1, true, false), (-2_000_000_000, true, true)]
    {
        let (mut window, cell, ..) = setup(&[]);
        window.print(0, "\x1b[38;2;0;255;0m█\x1b[48;2;0;0;255m \x1b[m\r");
        window.print(0, &format!("\x1b_Ga=T,f=24,s=1,v=1,c=3,r=1,z={z};/wAA\x1b\\"));
        let shot = window.screenshot();
        let colours = [0, 1, 2].map(|column| shot.pixel(column * cell.width + 2, 5));
        let or_red = |shows, colour| if shows { colour } else { RED };
        assert_eq!(colours, [or_red(text_shows, GREEN), or_red(background_shows, BLUE), RED]);
    }
}

#[test]
fn a_part_of_a_picture_takes_no_colour_from_the_rest() {
    for cells in [1, 9] {
        let (mut window, cell, _folder, path) = setup(&[]);
        window.print(0, &kitty_file(&format!("a=T,t=f,f=100,x=20,y=10,c={cells},r=1"), &path));
        let area = (cells * cell.width * cell.height) as usize;
        assert_eq!(window.screenshot_with_pictures().count(YELLOW), area);
    }
}

#[test]
fn unicode_placeholders_show_their_cells_of_the_picture() {
    let (mut window, cell, ..) = setup(&[]);
    window.print(
        0,
        "\x1b_Ga=T,U=1,i=7,q=1,f=24,s=1,v=1,c=9;/wAA\x1b\\x\x1b[38;5;7m\u{10eeee}\u{30d}\u{10eeee}",
    );
    assert_eq!(
        window.screenshot().bounding_box(RED),
        Some(Rect::new(cell.width, 0, 2 * cell.width, cell.height))
    );
}

#[test]
fn what_cannot_be_shown_says_why() {
    let (.., folder, path) = &setup(&[]);
    let file = |name: &str, contents: &[u8]| {
        std::fs::write(folder.path().join(name), contents).unwrap();
        folder.path().join(name)
    };
    let png = std::fs::read(path).unwrap();
    nix::unistd::mkfifo(&folder.path().join("fifo"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    for (source, words) in [
        (folder.path().join("missing"), "No such file"),
        (folder.path().join("fifo"), "Not a regular file"),
        ("/dev/zero".into(), "Not a regular file"),
        (file("truncated", &png[..png.len() / 2]), "Truncated or damaged"),
        (file("bomb", b"GIF89a\xff\xff\xff\xff\0\0\0,\0\0\0\0\xff\xff\xff\xff\x80\0\0\0\0\0\0\x02\x02D\x01\0;"), "Too large"),
        (file("text", b"only words"), "Not a known"),
        ("http://127.0.0.1:9/a.png".into(), "Click to fetch http://127.0.0.1:9/a.png"),
    ] {
        let (mut window, ..) = setup(&[]);
        window.print(0, &block("ic", 50, 3, &source));
        let text = placeholder_text(&mut window);
        assert!(text.contains(words), "{source:?}: {text}");
    }
}

#[test]
fn an_svg_shows_no_file_that_it_names() {
    let (mut window, _, folder, path) = setup(&[]);
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><rect y="30" width="40" height="10" fill="cyan"/>
        <image href="{}" width="40" height="20"/><image href="a.png" width="40" height="20"/></svg>"#,
        path.display()
    );
    std::fs::write(folder.path().join("a.svg"), svg).unwrap();
    window.print(0, &block("ic", 10, 4, folder.path().join("a.svg")));
    let shot = window.screenshot_with_pictures();
    assert_eq!((shot.count(0x00_ffff), shot.count(RED)), (400, 0));
}

#[test]
fn kitty_replies_are_the_same_whatever_a_file_holds() {
    let (_, _, folder, picture) = setup(&[]);
    let marked = |name: &str| folder.path().join(format!("tty-graphics-protocol-{name}"));
    std::fs::write(folder.path().join("short"), [0; 2]).unwrap();
    let answers = |keys: &str, path: &Path| {
        std::fs::copy(&picture, marked("present")).unwrap();
        let mut window = Window::new();
        window.print(0, &kitty_file(keys, path));
        window.screenshot_with_pictures();
        window.print(0, "\x1b_Ga=p,i=1,x=30\x1b\\\x1b[6n");
        window.input(0)
    };
    for action in ["q", "t", "T"] {
        for data in
            ["t=f,f=100", "t=t,f=100", "t=f,f=100,c=4", "t=f,f=24,s=1,v=1", "t=t,f=24,s=9,v=9"]
        {
            let keys = format!("a={action},{data}");
            let missing = answers(&keys, &marked("missing"));
            for path in [&picture, &marked("present"), &folder.path().join("short"), folder.path()]
            {
                assert_eq!(answers(&keys, path), missing, "{keys} {path:?}");
            }
        }
    }
}

#[test]
fn output_does_not_wait_for_a_file_that_was_not_made_for_it() {
    let (mut window, _, _folder, path) = setup(&[]);
    _ = window.ui.feed(window.id(0), kitty_file("a=T,t=f,f=100", &path).as_bytes());
    assert!(!window.ui.session().pane(window.id(0)).unwrap().awaits_picture());
}

#[test]
fn a_kitty_file_shows_however_much_is_said_of_its_size() {
    for size in ["", ",c=8", ",c=8,r=4", ",s=40,v=40", ",w=300,h=300"] {
        let (mut window, _, _folder, path) = setup(&[]);
        window.print(0, &kitty_file(&format!("a=T,t=f,f=100{size}"), &path));
        assert!(find_quarters(&window.screenshot_with_pictures()).width >= 40, "{size}");
    }
}

#[test]
fn kitty_forgets_its_oldest_images_past_three_quarters_of_the_picture_memory() {
    let (mut window, _, _folder, path) = setup(&["pictures.memory=4"]);
    let replies = [2, 3, 4].map(|id| {
        let store =
            |id| kitty_file("t=f,f=32,s=512,v=512", &path).replace("i=1", &format!("i={id}"));
        window.print(0, &(if id == 2 { store(1) } else { String::new() } + &store(id)));
        window.print(0, "\x1b_Ga=p,i=1\x1b\\");
        window.input(0).contains("ENOENT")
    });
    assert_eq!(replies, [false, false, true]);
}

#[test]
fn only_what_was_made_for_the_transfer_is_deleted() {
    let (mut window, _, folder, _) = setup(&[]);
    let shared =
        |name: &str| PathBuf::from(format!("/dev/shm/rushlight-{}-{name}", std::process::id()));
    for (medium, path, deleted) in [
        ("t", folder.path().join("tty-graphics-protocol-1"), true),
        ("t", folder.path().join("notes"), false),
        ("f", folder.path().join("tty-graphics-protocol-2"), false),
        ("s", shared("tty-graphics-protocol"), true),
        ("s", shared("frame"), false),
    ] {
        std::fs::write(&path, [255; 3]).unwrap();
        let name = if medium == "s" { Path::new(path.file_name().unwrap()) } else { &path };
        window.print(0, &kitty_file(&format!("t={medium},f=24,s=1,v=1"), name));
        window.screenshot_with_pictures();
        let was_left = std::fs::remove_file(&path).is_ok();
        assert_eq!(
            (window.input(0).as_str(), was_left),
            ("\x1b_Gi=1;OK\x1b\\", !deleted),
            "{path:?}"
        );
    }
}

#[test]
fn output_waits_for_a_picture_only_so_long() {
    let (mut window, ..) = setup(&[]);
    let output = b"\x1b]1337;File=inline=1:YWJj\x07after";
    assert_eq!(window.ui.feed(window.id(0), output), output.len() - 5);
    assert!(window.ui.session().pane(window.id(0)).unwrap().awaits_picture());
    window.keys("x");
    assert_eq!(window.input(0), "x");
    window.wait(Duration::from_secs(5));
    assert!(!window.ui.session().pane(window.id(0)).unwrap().awaits_picture());
    assert_eq!(placeholder_text(&mut window), "Took too long to decode");
}

#[test]
fn past_the_budget_pixels_are_dropped_and_files_are_loaded_again() {
    let (mut window, _, _folder, path) = setup(&["pictures.memory=4"]);
    window.print(
        0,
        &format!(
            "{}\x1b_Gi=5,q=1,f=24,s=1,v=1;AAAA\x1b\\\x1bPq!600~\x1b\\\r\n",
            block("is", 9, 3, &path)
        ),
    );
    find_quarters(&window.screenshot_with_pictures());
    for _ in 0..20 {
        window.print(0, &format!("\x1bP9q#1;2;100;0;100{}\x1b\\\r\n", "!600~-".repeat(100)));
        assert!(window.screenshot_with_pictures().count(0xff_00ff) > 100_000);
        assert!(window.ui.session().store().bytes() <= 4 << 20);
    }
    window.ui.perform(&Action::ScrollToTop);
    assert!(placeholder_text(&mut window).starts_with("Dropped to stay within pictures.memory"));
    find_quarters(&window.screenshot());
}

#[test]
fn more_in_sight_than_the_budget_holds_comes_to_rest_within_it() {
    let (mut window, _, _folder, path) = setup(&["pictures.memory=4"]);
    // One cell each of blocks that are far larger than the screen.
    window
        .print(0, &format!("\x1b}}is#500;500;{}\0\x1b}}ib\0#\x1b}}ie\0", path.display()).repeat(8));
    assert!(window.screenshot_with_pictures().count(RED) > 0);
    // Pixels that came in band, after files that have taken all of it.
    window.print(0, &format!("\r\n\x1bP9q#1;2;100;0;100{}\x1b\\", "!200~-".repeat(20)));
    assert!(window.screenshot_with_pictures().count(0xff_00ff) > 20_000);
    assert!(window.ui.session().store().bytes() <= 4 << 20);
}

#[test]
fn animations_and_video_play_only_while_in_sight() {
    for name in ["a.gif", "a.mkv"] {
        let (mut window, _, folder, _) = setup(&[]);
        flashing_clip(&folder.path().join(name), 30);
        window.print(0, &block("is", 8, 4, folder.path().join(name)));
        let picture = first_picture(&window);
        let sees_it_play = |window: &mut Window| {
            for colour in [RED, BLUE, RED] {
                window
                    .serve_media_until(name, |window| find(&window.screenshot(), colour).is_some());
            }
        };
        let is_suspended = |window: &mut Window| {
            // The first round still counts what the last screenshot showed.
            (0..2).for_each(|_| _ = window.ui.watch_pictures());
            window.ui.session().store().player(&picture).unwrap().playback().suspended
        };
        sees_it_play(&mut window);
        window.print(0, &"\n".repeat(30));
        assert!(is_suspended(&mut window) && window.ui.deadline().is_none());
        window.ui.perform(&Action::ScrollToTop);
        sees_it_play(&mut window);
        window.keys("Ctrl+Shift+T");
        assert!(is_suspended(&mut window));
    }
}

#[test]
fn every_animation_goes_on_after_a_switch_between_full_tabs() {
    let (mut window, _, folder, _) = setup(&[]);
    flashing_clip(&folder.path().join("a.gif"), 1);
    let twelve = block("is", 2, 1, folder.path().join("a.gif")).repeat(12);
    let players = |window: &Window| -> Vec<State> {
        let terminal = window.terminal();
        let pictures = terminal.view().flat_map(|line| {
            let row = terminal.row(line, &mut Row::default()).clone();
            Vec::from_iter(terminal.pictures_on(&row).iter().map(|it| it.1.picture.clone()))
        });
        pictures
            .filter_map(|it| Some(window.ui.session().store().player(&it)?.status().state))
            .collect()
    };
    for (pane, next) in [(Some(0), "new-tab"), (Some(1), "tab:1"), (None, "tab:2")] {
        pane.inspect(|&pane| window.print(pane, &twelve));
        window.serve_media_until("twelve players", |window| players(window).len() == 12);
        window.ui.watch_pictures();
        assert!(!players(&window).iter().any(|state| matches!(state, State::Failed(_))));
        window.act(next);
    }
}

#[test]
fn a_window_that_is_not_drawn_stops_playing() {
    let (mut window, _, folder, _) = setup(&[]);
    flashing_clip(&folder.path().join("a.gif"), 1);
    window.print(0, &block("is", 8, 4, folder.path().join("a.gif")));
    let picture = first_picture(&window);
    window.serve_media_until("a player", |window| {
        window.ui.session().store().player(&picture).is_some()
    });
    crate::support::wait_until("the player to stop", || {
        window.wait(Duration::from_secs(1));
        window.ui.serve_media();
        window.ui.session().store().player(&picture)?.playback().suspended.then_some(())
    });
}
