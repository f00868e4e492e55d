//! Edje objects, run by the system's EFL.

mod running;
mod talking;

use std::fs;
use std::path::Path;

use nix::unistd::Pid;
use rushlight_backends::Rect;
use rushlight_media::{Media, Options};

use crate::stage::Stage;
use crate::support::{Image, wait_until};
use crate::widget::{ON, compile_widget, object};
use rushlight_pictures::Store;

const CYAN: u32 = 0x00_ffff;

fn stage(overrides: &[&str]) -> Stage {
    let stage = Stage::new(overrides);
    compile_widget(&stage.path(""));
    stage.programs.values().for_each(|it| it.state.borrow_mut().job = Some("widget".into()));
    stage
}

/// The widget is on the channel `w`, which the program has subscribed to.
fn widget() -> Stage {
    let mut stage = stage(&[ON]);
    stage.send("qj+w");
    stage.place("widget\nchid\nw");
    let replies = stage.replies();
    assert_has(&replies, "signal;w|load|");
    assert!(!replies.concat().contains("mouse"), "{replies:?}");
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
        let mut store = Store::new(Media::new(options), usize::MAX);
        store.allow_objects(true);
        self.ui.change_session(|session| *session.store_mut() = store);
    }

    /// A screenshot counts as looking at pictures, so one round goes to forgetting the last.
    fn settle(&mut self) -> Image {
        self.ui.watch_pictures();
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
        let tiles = self.ui.scene().panes.remove(0).tiles.into_iter().flatten();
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
        let mut settings = self.ui.settings().clone();
        settings.set(key, value).unwrap();
        let scheme = self.ui.session().scheme().clone();
        self.ui.configure(settings, scheme);
        self.run_effects();
    }
}

#[track_caller]
fn assert_has(replies: &[String], expected: &str) {
    assert!(replies.iter().any(|reply| reply == expected), "no {expected} among {replies:#?}");
}
