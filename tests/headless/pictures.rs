//! Pictures from the programs that people use, judged by screenshots.

use rushlight_backends::Rect;

use crate::run::{ASK, Home};
use crate::samples::{RED, base64, find, find_quarters, flashing_clip, quarters};
use crate::support::{Image, require};

const FLAGS: [&str; 2] = ["--set", "window.margin=0"];

fn home() -> Home {
    let home = Home::new();
    quarters(120, 120).save(home.path().join("a.png"));
    home
}

/// With the size of a cell.
fn screenshot(home: &Home, script: &str) -> (Image, (u32, u32)) {
    // timg does not wait long for its answers, and a late one must not show.
    let shot = home.screenshot(&FLAGS, &format!("stty -echo; {script}"));
    let cell = (shot.width / 80, shot.height / 24);
    (shot, cell)
}

#[test]
fn a_picture_arrives_whole_and_the_next_text_spares_it() {
    for (package, command) in [
        ("libsixel-bin", "img2sixel a.png"),
        ("timg", "timg -pk a.png"),
        ("timg", "timg -pk --compress a.png"),
        ("timg", "timg -pi a.png"),
    ] {
        require(command.split(' ').next().unwrap(), package);
        let (shot, cell) =
            screenshot(&home(), &format!(r"echo; {command}; printf '\e[48;2;0;255;255m \e[m'"));
        assert_eq!(find_quarters(&shot), Rect::new(0, cell.1, 120, 120), "{command}");
        let below = (1 + 120_u32.div_ceil(cell.1)) * cell.1;
        assert_eq!(
            shot.bounding_box(0x00_ffff),
            Some(Rect::new(0, below, cell.0, cell.1)),
            "{command}"
        );
    }
}

#[test]
fn chafa_fills_the_cells_it_asks_for_in_each_protocol() {
    require("chafa", "chafa");
    for format in ["sixel", "kitty", "iterm"] {
        let (shot, cell) =
            screenshot(&home(), &format!("chafa -f {format} --stretch -s 20x6 a.png"));
        assert_eq!(find_quarters(&shot), Rect::new(0, 0, 20 * cell.0, 6 * cell.1), "{format}");
    }
}

#[test]
fn the_frames_of_an_animation_replace_each_other() {
    let home = home();
    flashing_clip(&home.path().join("a.gif"), 1);
    for command in [
        "timg -pk --frames=3 --loops=1",
        "timg -pi --frames=3 --loops=1",
        "img2sixel -g -l disable",
    ] {
        let (shot, _) = screenshot(&home, &format!("{command} a.gif"));
        let [red, blue] = [RED, 0xff].map(|colour| find(&shot, colour));
        // img2sixel leaves out the last column of a picture of one colour.
        assert!(
            red.xor(blue).is_some_and(|shown| matches!((shown.width, shown.height), (63 | 64, 64))),
            "{command}: {red:?} {blue:?}"
        );
    }
}

#[test]
fn terminologys_own_tycat_shows_a_picture_in_each_mode() {
    require("/usr/bin/tycat", "terminology");
    for flag in ["-c", "-s", "-f"] {
        let (shot, cell) = screenshot(&home(), &format!("/usr/bin/tycat {flag} a.png 2>/dev/null"));
        let block = (120_u32.next_multiple_of(cell.0), 120_u32.next_multiple_of(cell.1));
        let centred = Rect::new((block.0 - 120) / 2, (block.1 - 120) / 2, 120, 120);
        let expected = if flag == "-c" { centred } else { Rect::new(0, 0, block.0, block.1) };
        assert_eq!(find_quarters(&shot), expected, "{flag}");
    }
}

#[test]
fn terminologys_own_tyls_shows_thumbnails_and_icons() {
    require("/usr/bin/tyls", "terminology");
    let home = home();
    home.write("folders/inner/file", "");
    quarters(256, 256).save(home.path().join("photos/a.png"));
    for (flag, columns, rows) in [("-s", 2, 1), ("-m", 4, 2)] {
        let (shot, cell) = screenshot(&home, &format!("/usr/bin/tyls {flag} photos 2>/dev/null"));
        let (shown, side) = (find_quarters(&shot), (columns * cell.0).min(rows * cell.1));
        assert_eq!((shown.width, shown.height), (side, side), "{flag}");

        let (shot, _) = screenshot(&home, &format!("/usr/bin/tyls {flag} folders 2>/dev/null"));
        let (middle, background) =
            (shot.pixel(side / 2, side * 3 / 5), shot.pixel(0, shot.height - 1));
        assert!(
            find(&Image { width: 1, height: 1, pixels: vec![middle] }, background).is_none(),
            "{flag}"
        );
    }
    assert!(!home.path().join(".cache/thumbnails").exists());
}

#[test]
fn replies_keep_their_order_while_a_picture_is_decoded() {
    // Three bytes of red as one stored zlib block.
    let packed = base64(b"\x78\x01\x01\x03\x00\xfc\xff\xff\x00\x00\x03\x00\x01\x00");
    let script = format!(
        r#"{ASK} ask '\e_Ga=T,i=4,f=24,o=z,s=1,v=1,c=3,r=2;{packed}\e\\\e[6n' R; printf '\e[3H%q' "$REPLY""#
    );
    let home = home();
    assert_eq!(home.screen(&[], &script).trim(), r"$'\E_Gi=4;OK\E\\\E[2;4'");
    let (shot, cell) = screenshot(&home, &script);
    assert_eq!(shot.count(RED), (6 * cell.0 * cell.1) as usize);
}

#[test]
fn what_follows_a_picture_is_shown_although_the_program_has_ended() {
    let script = r"for n in 1 2 3; do printf '\e]1337;File=inline=1;height=1:%s\a%d\n' $(base64 -w0 a.png) $n; done";
    assert_eq!(home().screen(&[], script).split_whitespace().collect::<String>(), "123");
}

#[test]
fn a_clip_that_has_scrolled_away_causes_no_wake_ups() {
    let home = home();
    flashing_clip(&home.path().join("a.mkv"), 30);
    let script = r#"threads() { ls /proc/$PPID/task | wc -l; }
        switches() { grep ctxt /proc/$PPID/status; }
        printf '\e}is#1;1;%s\0\e}ib\0#\e}ie\0' "$PWD/a.mkv"
        until pgrep -P $PPID ffmpeg && sleep .3 && pgrep -P $PPID ffmpeg; do sleep .05; done >/dev/null
        seq 99; until (($(threads) == 1)); do sleep .05; done
        until before=$(switches); sleep 2; [[ $before == "$(switches)" ]]; do :; done
        printf '\ecat rest'"#;
    assert_eq!(home.screen(&[], script), "at rest");
}
