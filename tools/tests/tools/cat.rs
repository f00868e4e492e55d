//! tycat.

use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;

use crate::pictures::{BLUE, Image, RED, folder_with_flag};
use crate::rig::{
    Folder, ITERM2, KITTY, LOCAL, PLAIN, RUSHLIGHT, SIXEL, SSH, TERMINOLOGY, installed,
};

#[test]
fn a_path_is_sent_only_to_a_terminal_that_can_open_it() {
    let folder = folder_with_flag();
    folder.write("odd\n.png", Image::flag(32, 32).to_png());
    for (line, by_path) in [
        (format!("{LOCAL} tycat flag.png"), true),
        (format!("{LOCAL} {SSH} tycat flag.png"), true),
        (format!("{SSH} tycat --protocol terminology flag.png"), true),
        (format!("{SSH} tycat flag.png"), false),
        ("tycat flag.png".into(), false),
        (format!("{LOCAL} tycat <flag.png"), false),
        (format!("{LOCAL} cat flag.png | tycat -"), false),
        (format!("{LOCAL} tycat odd*"), false),
        (format!("{LOCAL} tycat --protocol kitty flag.png"), false),
    ] {
        let outcome = folder.run(RUSHLIGHT, &line).exits(0);
        assert_eq!(outcome.commands().len(), usize::from(by_path), "{line}");
        let expected = Vec::from_iter((!by_path).then(|| Image::flag(32, 32)));
        assert_eq!(outcome.kitty_pictures(), expected, "{line}");
    }
}

#[test]
fn each_protocol_carries_the_pixels_unchanged() {
    let folder = folder_with_flag();
    let noise = Image::noise(96, 64);
    folder.write("noise.png", noise.to_png());
    let run = |terminal, line| folder.run(terminal, line).exits(0);
    assert!(Image::from_png(&run(ITERM2, "tycat noise.png").iterm2_files()[0]) == noise);
    assert!(run(KITTY, "tycat noise.png").kitty_pictures() == [noise]);
    assert_eq!(run(SIXEL, "tycat flag.png").sixel_pictures(), [Image::flag(32, 32)]);
}

#[test]
fn sixel_comes_close_to_a_picture_of_many_colours() {
    let folder = Folder::new();
    let ramp = Image::new(256, 128, |x, y| [x as u8, 2 * y as u8, 255 - x as u8, 255]);
    folder.write("ramp.png", ramp.to_png());
    let shown = folder.run(SIXEL, "tycat ramp.png").exits(0).sixel_pictures().remove(0);
    assert_eq!((shown.width, shown.height), (256, 128));
    let samples = shown.pixels.concat().into_iter().zip(ramp.pixels.concat());
    let error: u32 = samples.map(|(got, wanted)| u32::from(got.abs_diff(wanted))).sum();
    assert!(error < 6 * 3 * 256 * 128, "a mean error of {}", error / (3 * 256 * 128));
}

#[test]
fn sixel_stays_within_the_terminals_limits() {
    const SMALL: &[(&str, &str)] = &[
        ("\x1b[?1;1;0S", "\x1b[?1;0;16S"),
        ("\x1b[?2;1;0S", "\x1b[?2;0;100;100S"),
        ("\x1b[c", "\x1b[?63;4c"),
    ];
    let folder = Folder::new();
    folder.write("noise.png", Image::noise(192, 192).to_png());
    let mut shown = folder.run(SMALL, "tycat noise.png").exits(0).sixel_pictures().remove(0);
    shown.pixels.sort();
    shown.pixels.dedup();
    assert_eq!((shown.width, shown.height, shown.pixels.len()), (96, 96, 16));
}

#[test]
fn a_terminal_with_no_pictures_gets_half_blocks() {
    let folder = folder_with_flag();
    for terminal in [PLAIN, TERMINOLOGY] {
        let outcome = folder.run(terminal, &format!("{SSH} tycat -g 32x0 flag.png")).exits(0);
        assert_eq!(outcome.text(), "▀▀▀▀\n▀▀▀▀\n");
        assert_eq!(outcome.starting("\x1b[0;")[0], "\x1b[0;38;2;255;0;0;48;2;255;0;0m");
        assert_eq!(outcome.starting("\x1b_").is_empty(), terminal == TERMINOLOGY);
    }
}

#[test]
fn the_last_mode_given_centres_stretches_or_fills() {
    let folder = Folder::new();
    let striped = Image::new(32, 8, |x, _| if x < 4 { RED } else { BLUE });
    folder.write("wide.png", striped.to_png());
    for (flags, corner) in
        [("", [0; 4]), ("-s -f -c", [0; 4]), ("-f -s", RED), ("-c -s -s", RED), ("-s -f", BLUE)]
    {
        let line = format!("tycat {flags} wide.png");
        let shown = folder.run(KITTY, &line).exits(0).kitty_pictures().remove(0);
        assert_eq!((shown.width, shown.height, shown.pixel(0, 0)), (32, 16, corner), "{flags}");
    }
}

#[test]
fn an_animation_goes_whole_where_the_terminal_takes_files() {
    let folder = Folder::new();
    let animation = Image::flag(32, 32).to_animation(3);
    folder.write("moving.png", &animation);
    let line = format!("{SSH} tycat moving.png");
    assert_eq!(folder.run(RUSHLIGHT, &line).exits(0).iterm2_files(), [animation]);
    assert_eq!(folder.run(KITTY, &line).exits(0).kitty_pictures(), [Image::flag(32, 32)]);
}

#[test]
fn video_and_sound_play_by_path_and_else_a_frame_is_shown() {
    let folder = Folder::new();
    let mut ffmpeg = folder.command(installed("ffmpeg", "ffmpeg"));
    let arguments = "-v error -f lavfi -i color=red:s=64x48:d=0.2 -f lavfi -i sine=d=0.2 \
                     -map 0 clip.avi -map 1 tone.wav";
    assert!(ffmpeg.args(arguments.split(' ')).status().unwrap().success());

    let block = |start, name| format!("{start}{}", folder.path(name).display());
    let outcome = folder.run(RUSHLIGHT, "tycat clip.avi tone.wav").exits(0);
    assert_eq!(outcome.commands(), [block("ic#8;3;", "clip.avi"), block("is#80;3;", "tone.wav")]);

    let outcome =
        folder.run(KITTY, "tycat clip.avi tone.wav").exits(1).says("tone.wav: sound plays");
    let [red, green, ..] = outcome.kitty_pictures()[0].pixel(32, 24);
    assert!(red > 240 && green < 16);
}

#[test]
fn a_url_is_left_to_the_terminal() {
    let line = "tycat https://example.org/a.png";
    let outcome = Folder::new().run(RUSHLIGHT, line).exits(0);
    assert_eq!(outcome.commands(), ["ic#80;23;https://example.org/a.png"]);
    Folder::new().run(KITTY, line).exits(1).says("fetches no URLs");
}

#[test]
fn a_picture_too_tall_for_a_block_is_made_to_fit() {
    let folder = Folder::new();
    folder.write("tall.png", Image::flag(16, 20_000).to_png());
    assert!(folder.run(TERMINOLOGY, "tycat tall.png").commands()[0].starts_with("ic#1;511;"));
}

#[test]
fn bad_files_are_named_and_the_rest_are_shown() {
    let folder = folder_with_flag();
    folder.write("cut.png", &Image::noise(64, 64).to_png()[..500]);
    folder.write("words.png", "no picture");
    nix::unistd::mkfifo(&folder.path("fifo"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    let outcome = folder
        .run(KITTY, "tycat missing fifo cut.png words.png - flag.png </dev/null")
        .exits(1)
        .says("tycat: missing: No such file")
        .says("tycat: fifo: Not a regular file")
        .says("tycat: cut.png: Truncated")
        .says("tycat: words.png: Not a known")
        .says("tycat: standard input: Empty");
    assert_eq!(outcome.kitty_pictures(), [Image::flag(32, 32)]);
}

#[test]
fn a_signal_cuts_a_picture_short_and_ends_its_sequence() {
    let folder = Folder::new();
    folder.write("noise.png", Image::noise(640, 640).to_png());
    let mut run = folder.start(KITTY, "tycat noise.png");
    run.wait_for("\x1b_Ga=T");
    run.signal(Signal::SIGINT);
    let outcome = run.finish();
    assert_eq!(outcome.status.signal(), Some(Signal::SIGINT as i32));
    let chunks = outcome.starting("\x1b_G");
    assert!(chunks.len() < 100, "{} chunks", chunks.len());
    assert_eq!(chunks.last(), Some(&"\x1b_Gq=2,m=0;\x1b\\"));
}

#[test]
fn an_edje_file_is_left_to_the_terminal() {
    let folder = Folder::new();
    folder.write("wall.edj", b"\x1e\xe7\x0f\x42 and so on");
    let outcome = folder.run(RUSHLIGHT, &format!("{LOCAL} tycat wall.edj")).exits(0);
    let commands = outcome.commands();
    assert!(commands[0].starts_with("ic#") && commands[0].ends_with("/wall.edj"), "{commands:?}");
    assert!(folder.run(KITTY, "tycat wall.edj").exits(1).kitty_pictures().is_empty());
}

#[test]
fn a_multiplexer_is_not_asked_about_kitty_graphics() {
    let folder = Folder::new();
    folder.write("a.png", Image::flag(4, 4).to_png());
    let questions = ["xterm", "tmux-256color", "screen"].map(|term| {
        folder.run(SIXEL, &format!("TERM={term} tycat a.png")).exits(0).starting("\x1b_G").len()
    });
    assert_eq!(questions, [1, 0, 0]);
}
