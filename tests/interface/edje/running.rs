//! What runs, what does not, and what a failure costs.

use std::fs;
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{Signal, kill};
use rushlight_media::edje::Recipe;
use rushlight_media::{Media, Options, Size};
use rushlight_pictures::MAX_RUNNING_OBJECTS;

use super::{CYAN, stage, widget};
use crate::samples::{GREEN, RED, YELLOW, block};
use crate::support::patience;
use crate::widget::{ON, object};

#[test]
fn nothing_runs_unless_the_setting_is_on() {
    let mut stage = stage(&[]);
    stage.send("qj+w");
    stage.place("widget\nchid\nw");
    let picture = block("ic", 60, 2, stage.path("widget.edj"));
    stage.print(0, &picture);
    let off = "media.edje is off";
    assert_eq!(stage.placeholders(), format!("{off} {off}"));
    stage.send_file("bt", "widget.edj");
    stage.wait_for_label("media.edje");
    assert!(stage.command("emit|ping|x").is_empty() && stage.helpers().is_empty());

    stage.set("media.edje", "true");
    assert!(stage.colour(CYAN).is_some() && stage.colour(YELLOW).is_some());
    assert!(stage.command("emit|ping|x").is_empty());
    stage.set("media.edje", "false");
    assert_eq!(stage.placeholders(), format!("{off} {off}"));
    stage.wait_for_helpers(0);
}

#[test]
fn a_placeholder_names_what_is_wrong() {
    let mut stage = stage(&[ON]);
    let whole = fs::read(stage.path("widget.edj")).unwrap();
    fs::write(stage.path("cut.edj"), &whole[..whole.len() / 2]).unwrap();
    for (file, lines, reason) in [
        (stage.path("widget.edj"), "other", "The Edje file has no such group"),
        (stage.path("widget.edj"), "", "An Edje object needs a file and a group"),
        (stage.path("none.edj"), "widget", "No such file"),
        (stage.path(""), "widget", "Not a regular file"),
        (stage.path("a.png"), "widget", "Damaged, or not an Edje file"),
        (stage.path("cut.edj"), "widget", "Damaged, or not an Edje file"),
        ("none.edj".into(), "widget", "No such file in Terminology's objlib"),
    ] {
        stage.print(0, &format!("\x1b[H{}", object(file, lines)));
        assert_eq!(stage.placeholders(), reason);
    }
}

#[test]
fn without_efl_a_placeholder_says_so() {
    let mut stage = stage(&[ON]);
    // The loader finds this first, and gives up on it.
    fs::write(stage.path("libedje.so.1"), "").unwrap();
    let folder = stage.path("");
    stage.adjust_media(|it| it.environment.push(("LD_LIBRARY_PATH".into(), folder.into())));
    stage.place("widget");
    assert_eq!(stage.placeholders(), "Needs EFL: libedje.so.1 is not installed");
}

#[test]
fn a_file_is_found_in_the_users_objlib() {
    let mut stage = stage(&[ON]);
    let (home, library) = (stage.path(""), stage.path(".terminology/objlib"));
    fs::create_dir_all(&library).unwrap();
    fs::rename(stage.path("widget.edj"), library.join("mine.edj")).unwrap();
    stage.adjust_media(|it| it.environment.push(("HOME".into(), home.into())));
    stage.print(0, &object("mine.edj", "widget"));
    assert!(stage.colour(CYAN).is_some());
}

#[test]
fn a_crash_or_hang_costs_only_its_object() {
    for (signal, reason) in [
        (Some(Signal::SIGKILL), "The Edje helper crashed or ran out of memory"),
        (Some(Signal::SIGSTOP), "The Edje helper stopped answering"),
        (None, "The Edje helper stopped answering"),
    ] {
        let mut stage = stage(&[ON]);
        stage.adjust_media(|it| it.decode_time = Duration::from_secs(6));
        stage.place(if signal.is_some() { "widget\nchid\nv" } else { "endless" });
        if let Some(signal) = signal {
            stage.colour(RED).unwrap();
            kill(stage.helpers()[0], signal).unwrap();
            stage.send("iCv\nemit\nlight\nx");
        }
        stage.place("widget\nchid\nw");
        assert_eq!(stage.placeholders(), reason);
        stage.command("emit|light|x");
        assert!(stage.colour(GREEN).is_some());
        stage.wait_for_helpers(1);
    }
}

#[test]
fn a_helper_has_a_memory_limit_and_ends_with_its_object() {
    let mut stage = widget();
    let limits = fs::read_to_string(format!("/proc/{}/limits", stage.helpers()[0])).unwrap();
    let data = limits.lines().find(|line| line.starts_with("Max data size")).unwrap();
    assert_eq!(data.split_whitespace().nth(4), Some((512 << 20).to_string().as_str()));
    stage.print(0, "\x1b[H\x1b[J\x1b[3J");
    stage.wait(Duration::from_secs(2));
    stage.settle();
    stage.wait_for_helpers(0);
}

#[test]
fn those_out_of_sight_make_way_and_start_again_on_return() {
    let mut stage = stage(&[ON]);
    let source = |group| format!("{}\n{group}", stage.path("widget.edj").display());
    let [lit, plain] =
        ["widget\nemit\nlight\nx", "widget"].map(|it| block("ij", 40, 1, source(it)));
    stage.print(0, &(lit + &plain.repeat(MAX_RUNNING_OBJECTS)));
    assert_eq!(stage.placeholders(), "Too many Edje objects at once");
    stage.wait_for_helpers(MAX_RUNNING_OBJECTS);
    stage.print(0, &"\r\n".repeat(24 - MAX_RUNNING_OBJECTS - 1));
    assert_eq!((stage.placeholders(), stage.colour(GREEN)), (String::new(), None));
    stage.wait_for_helpers(MAX_RUNNING_OBJECTS);

    stage.resize(500, 100, 1.0);
    stage.keys("Shift+Home");
    assert!(stage.colour(GREEN).is_some());
}

#[test]
fn a_file_is_a_picture_in_a_block_a_popup_and_a_background() {
    let mut stage = stage(&[ON]);
    let (cell, window) = (stage.ui.geometry().cell, stage.areas()[0]);
    let picture = block("ic", 10, 4, stage.path("widget.edj"));
    stage.print(0, &picture);
    let inline = stage.picture();
    assert_eq!((inline.width, inline.height), (10 * cell.width, 4 * cell.height));
    stage.print(0, "\x1b[H\x1b[J");
    stage.send_file("pn", "widget.edj");
    assert!(stage.picture().width > window.width / 2);
    stage.keys("Escape");
    stage.send_file("bt", "widget.edj");
    assert_eq!(stage.picture(), window);
}

#[test]
fn a_file_may_have_512_mib() {
    let placeholders = [512 << 20, (512 << 20) + 1].map(|length| {
        let mut stage = stage(&[ON]);
        let file = fs::File::options().write(true).open(stage.path("widget.edj")).unwrap();
        file.set_len(length).unwrap();
        stage.place("widget");
        stage.placeholders()
    });
    assert_eq!(placeholders, ["", "Too large: over 512 MiB"]);
}

#[test]
fn an_animation_is_drawn_at_most_60_times_a_second() {
    let stage = stage(&[]);
    let worker = env!("CARGO_BIN_EXE_rushlight").into();
    let mut media = Media::new(Options { worker, ..Options::default() });
    let recipe = Recipe::parse(&format!("{}\nwidget\nchid\nw", stage.path("widget.edj").display()));
    let mut object = media.run_object(recipe.unwrap(), Size::new(40, 20));
    object.show(Some(Size::new(40, 20)));
    object.command("emit\nfade\ntest");
    let (mut frames, mut has_faded) = (0, false);
    while !has_faded {
        let news = PollFd::new(media.wake_fd().unwrap(), PollFlags::POLLIN);
        assert_eq!(poll(&mut [news], PollTimeout::try_from(patience()).unwrap()), Ok(1));
        media.events();
        let outcome = object.take();
        frames += usize::from(outcome.frame.is_some());
        has_faded = outcome.replies.iter().any(|reply| reply.escape("w").contains("faded"));
    }
    // It lasts 0.3 s, and there is a frame before it and one at each end.
    assert!((1..=18 + 3).contains(&frames), "{frames}");
}
