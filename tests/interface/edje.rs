//! Edje objects, run by the system's EFL.

use std::fs;
use std::path::Path;
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use rushlight::media::MAX_RUNNING_OBJECTS;
use rushlight_backends::{Button, Modifiers, PointerKind, Rect, Selection, TouchKind};
use rushlight_media::{Media, Options};

use crate::samples::{BLUE, GREEN, RED, YELLOW, block};
use crate::stage::{Stage, middle};
use crate::support::{Image, wait_until};
use crate::widget::{ON, compile_widget, object};

const CYAN: u32 = 0x00_ffff;

fn stage(overrides: &[&str]) -> Stage {
    let stage = Stage::new(overrides);
    compile_widget(&stage.path(""));
    stage
}

/// The widget is on the channel `w`, which the program has subscribed to.
fn widget() -> Stage {
    let mut stage = stage(&[ON]);
    stage.send("qj+w");
    stage.place("widget\nchid\nw");
    stage.replies();
    stage
}

impl Stage {
    fn place(&mut self, lines: &str) {
        let escapes = object(self.path("widget.edj"), lines);
        self.print(0, &escapes);
    }

    fn adjust_media(&mut self, adjust: impl FnOnce(&mut Options)) {
        let worker = env!("CARGO_BIN_EXE_rushlight").into();
        let mut options = Options { worker, ..Options::default() };
        adjust(&mut options);
        self.workspace.use_media(Media::new(options));
    }

    /// A screenshot counts as looking at pictures, so one round goes to forgetting the last.
    fn settle(&mut self) -> Image {
        self.workspace.watch_pictures();
        self.screenshot_with_pictures()
    }

    fn colour(&mut self, colour: u32) -> Option<Rect> {
        self.settle().bounding_box(colour)
    }

    /// Once the objects have done all that they were sent. Each has `|` for its line ends.
    fn replies(&mut self) -> Vec<String> {
        self.settle();
        let bare = |it: &str| it.strip_prefix("\x1b}").unwrap().replace('\n', "|");
        self.input(0).split_terminator('\0').map(bare).collect()
    }

    fn command(&mut self, words: &str) -> Vec<String> {
        self.send(&format!("iCw\n{}", words.replace('|', "\n")));
        self.replies()
    }

    /// The text of the placeholders in the pane, row after row.
    fn placeholders(&mut self) -> String {
        self.settle();
        let tiles = self.workspace.scene().panes.remove(0).tiles.into_iter().flatten();
        let first_rows = tiles.filter(|tile| tile.offset.1 == 0);
        let text = |shape| match shape {
            rushlight::render::Shape::Text { text, .. } => Some(text),
            _ => None,
        };
        let shapes = first_rows.flat_map(|tile| tile.drawing.shapes.clone());
        shapes.filter_map(text).collect::<Vec<_>>().join(" ")
    }

    /// The processes that have this stage's Edje file open, from the oldest.
    fn helpers(&self) -> Vec<Pid> {
        let file = self.path("widget.edj").canonicalize().unwrap();
        let has_file = |process: &Path| {
            let mut open = fs::read_dir(process.join("fd")).into_iter().flatten().flatten();
            open.any(|fd| fs::read_link(fd.path()).is_ok_and(|target| target == file))
        };
        let processes = fs::read_dir("/proc").unwrap().flatten().filter(|it| has_file(&it.path()));
        processes
            .filter_map(|it| it.file_name().to_str()?.parse().ok().map(Pid::from_raw))
            .collect()
    }

    fn wait_for_helpers(&self, count: usize) {
        wait_until(&format!("{count} helpers"), || (self.helpers().len() == count).then_some(()));
    }

    fn set(&mut self, key: &str, value: &str) {
        let mut settings = self.workspace.settings().clone();
        settings.set(key, value).unwrap();
        let scheme = self.workspace.scheme().clone();
        self.workspace.configure(settings, scheme);
        self.run_effects();
    }
}

#[track_caller]
fn assert_has(replies: &[String], expected: &str) {
    assert!(replies.iter().any(|reply| reply == expected), "no {expected} among {replies:#?}");
}

#[test]
fn text_and_signals_change_the_pixels() {
    let mut stage = widget();
    let cell = stage.workspace.geometry().cell;
    let button = stage.colour(RED).unwrap();
    assert_eq!((button.width, button.height), (5 * cell.width, 2 * cell.height));
    assert_eq!(stage.colour(YELLOW), None);

    stage.command("text|label|II");
    let short = stage.colour(YELLOW).unwrap();
    stage.command("text\r\n\rlabel|IIIIII|unknown|emit|light|test");
    assert!(stage.colour(YELLOW).unwrap().width > 2 * short.width);
    assert_eq!((stage.colour(RED), stage.colour(GREEN)), (None, Some(button)));
    stage.command("text|label");
    assert_eq!(stage.colour(YELLOW), None);
}

#[test]
fn the_setup_runs_first_and_the_object_follows_the_font() {
    let mut stage = stage(&[ON]);
    stage.place("widget\ntext\nlabel\nchid\nemit\nlight\ntest");
    assert!(stage.colour(GREEN).is_some() && stage.colour(YELLOW).is_some());
    stage.keys("Ctrl+Alt+9");
    let cell = stage.workspace.geometry().cell;
    let button = stage.colour(GREEN).unwrap();
    assert_eq!((button.width, button.height), (5 * cell.width, 2 * cell.height));
}

#[test]
fn a_transition_plays_to_its_end_also_out_of_sight() {
    for scroll in [0, 100] {
        let mut stage = widget();
        stage.print(0, &"\r\n".repeat(scroll));
        stage.send("iCw\nemit\nfade\ntest");
        stage.serve_media_until("the end of the transition", |window| {
            window.input(0).contains("\x1b}signal;w\nfaded\nbutton\0")
        });
        stage.keys("Shift+Home");
        assert!(stage.colour(GREEN).is_some());
    }
}

#[test]
fn messages_of_all_ten_types_go_in_and_come_out() {
    let mut stage = widget();
    for (sent, answer) in [
        ("string|héllo there", "string|héllo there"),
        ("int|-21", "int|-42"),
        ("float|0.1", "float|0.2"),
        ("string_set|a|b", "string_set|b|a"),
        ("int_set|2|5|7", "int_set|5|2|3"),
        ("float_set|1.5|-2", "float_set|-2|1.5"),
        ("string_int|a|4", "string_int|a|8"),
        ("string_float|a|1.25", "string_float|a|2.5"),
        ("string_int_set|a|1|2", "string_int_set|a|2|1"),
        ("string_float_set|a|0.5|0.25", "string_float_set|a|0.25|0.5"),
    ] {
        let replies = stage.command(&format!("message|7|{sent}"));
        assert_eq!(replies, [format!("message;w|8|{answer}")]);
    }
    let replies =
        stage.command("message|1|int|x|message|1|odd|message|1|int_set|1|2|message|3|int|1");
    assert_eq!(replies, ["message;w|2|int_set|2|1|2", "message;w|4|int|2"]);
}

#[test]
fn drag_commands_set_the_value_size_step_and_page() {
    let mut stage = widget();
    let track = stage.colour(BLUE).unwrap();
    assert_has(&stage.command("drag|knob|value|1|0"), ";w|drag,set|knob|1000|0");
    assert_eq!(stage.colour(CYAN).unwrap().right(), track.right());
    assert_has(&stage.command("drag|knob|value|250|0"), ";w|drag,set|knob|250|0");
    assert_has(&stage.command("drag|knob|step|0.125|0|emit|step|x"), ";w|drag,step|knob|375|0");
    stage.command("drag|knob|page|0.625|0|emit|page|x");
    assert_eq!(stage.colour(CYAN).unwrap().right(), track.right());
    stage.command("drag|knob|size|0.5|0.5");
    assert_eq!(stage.colour(CYAN).unwrap().width, track.width / 2);
}

#[test]
fn the_pointer_clicks_drags_and_leaves() {
    let mut stage = widget();
    let [button, knob] = [RED, CYAN].map(|colour| middle(stage.colour(colour).unwrap()));
    stage.click(Button::Left, button);
    let replies = stage.replies();
    for signal in ["mouse,in|button", "mouse,down,1|button", "mouse,up,1|button", "pressed|me"] {
        assert_has(&replies, &format!("signal;w|{signal}"));
    }
    assert!(stage.colour(GREEN).is_some());
    stage.click(Button::Left, button);
    stage.click(Button::Right, button);
    stage.pointer(PointerKind::Scrolled { right: 0.0, down: 1.0 }, button);
    let outside = stage.cell(60, 10);
    stage.pointer(PointerKind::Moved, outside);
    let replies = stage.replies();
    for signal in ["mouse,down,1,double", "mouse,clicked,3", "mouse,wheel,0,1", "mouse,out"] {
        assert_has(&replies, &format!("signal;w|{signal}|button"));
    }

    stage.drag(knob, outside);
    let mut replies = stage.replies();
    replies.retain(|reply| reply.starts_with(';'));
    assert!(replies[0].starts_with(";w|drag,start|knob|"), "{replies:?}");
    assert_has(&replies, ";w|drag|knob|1000|500");
    assert_eq!(replies.last().unwrap(), ";w|drag,stop|knob|1000|500");
    assert_eq!(stage.selection(Selection::Primary), "");
}

#[test]
fn a_finger_drags_an_object_that_is_partly_scrolled_away() {
    let mut stage = widget();
    stage.print(0, &"\r\n".repeat(21));
    assert_eq!(stage.colour(RED), None);
    let (knob, end) = (middle(stage.colour(CYAN).unwrap()), stage.cell(30, 1));
    for (kind, at) in [(TouchKind::Down, knob), (TouchKind::Moved, end), (TouchKind::Up, end)] {
        stage.finger(kind, 0, at);
    }
    let replies = stage.replies();
    assert_eq!(replies[0], "signal;w|mouse,in|knob");
    assert_has(&replies, ";w|drag,stop|knob|1000|500");
}

#[test]
fn shift_takes_the_pointer_from_an_object() {
    let mut stage = widget();
    let button = middle(stage.colour(RED).unwrap());
    stage.modifiers = Modifiers::SHIFT;
    stage.click(Button::Right, button);
    assert!(stage.replies().is_empty() && stage.shows("Paste"));
}

#[test]
fn replies_come_only_while_subscribed_and_only_from_the_newest_of_a_name() {
    let mut stage = widget();
    for ending in ["\x1b}qj-w\0", "\x1b}qj\0", "\x1b}ixw\0"] {
        stage.send("qj+w");
        stage.send("qj-other");
        assert_eq!(stage.command("emit|ping|x"), ["signal;w|ping|x"]);
        stage.print(0, ending);
        assert!(stage.command("emit|ping|x").is_empty(), "{ending:?}");
    }
    stage.send("qj+w");
    let older = stage.colour(RED).unwrap();
    stage.place("widget\nchid\nw");
    stage.replies();
    stage.command("emit|light|x");
    assert_eq!(stage.colour(RED), Some(older));
    stage.click(Button::Left, middle(older));
    assert!(stage.replies().is_empty());

    stage.print(0, "\x1bc");
    stage.place("widget\nchid\nw");
    assert!(stage.command("emit|ping|x").is_empty());
}

#[test]
fn replies_hold_no_stray_control_and_spare_the_shell_after_a_job() {
    let mut stage = widget();
    assert_has(&stage.command("emit|misbehave|x"), "signal;w|a    b|me");
    assert!(stage.command(&format!("emit|{}|x", "a".repeat(70_000))).is_empty());
    stage.program(0).state.borrow_mut().job = Some("widget".into());
    stage.send("qj+w");
    assert_eq!(stage.command("emit|ping|x").len(), 1);
    stage.program(0).state.borrow_mut().job = None;
    assert!(stage.command("emit|ping|x").is_empty());
}

#[test]
fn nothing_runs_unless_the_setting_is_on() {
    let mut stage = stage(&[]);
    stage.send("qj+w");
    stage.place("widget\nchid\nw");
    let picture = block("ic", 60, 2, stage.path("widget.edj"));
    stage.print(0, &picture);
    let off = "Edje objects are off: turn on media.edje";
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
    let (cell, window) = (stage.workspace.geometry().cell, stage.areas()[0]);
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
