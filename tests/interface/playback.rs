//! The controls of video and music.

use std::time::Duration;

use rushlight::render::Shape;
use rushlight::term::Row;
use rushlight_backends::{Button, PointerKind, Rect};
use rushlight_media::Playback;

use crate::harness::Window;
use crate::samples::block;
use crate::stage::{Stage, middle};

fn popup(name: &str) -> Stage {
    let mut stage = Stage::new(&[]);
    stage.record(name, 60.0);
    stage.send_file("pn", name);
    stage.wait_for_label("/1:00");
    stage
}

/// A video of a minute in the top-left corner, with the pointer on it.
fn inline() -> Stage {
    let mut stage = Stage::new(&[]);
    stage.record("clip.mkv", 60.0);
    let (output, point) = (block("is", 60, 8, stage.path("clip.mkv")), stage.cell(1, 1));
    stage.print(0, &output);
    stage.pointer(PointerKind::Moved, point);
    stage.wait_for_label("/1:00");
    stage
}

fn playback(stage: &Stage) -> Playback {
    let (terminal, mut scratch) = (stage.terminal(), Row::default());
    let pictures = terminal.pictures_on(terminal.row(terminal.view().start, &mut scratch));
    stage.ui.session().store().player(&pictures[0].1.picture).unwrap().playback()
}

/// The tracks of the seek bar and the volume, with the parts that are filled.
fn sliders(stage: &Stage) -> Vec<(Rect, Rect)> {
    let shapes = stage.ui.scene().layers.into_iter().flat_map(|layer| layer.shapes);
    let thin = shapes.filter_map(|shape| match shape {
        Shape::Fill { rect, .. } if rect.height == 4 => Some(rect),
        _ => None,
    });
    thin.collect::<Vec<_>>().chunks(2).map(|pair| (pair[0], pair[1])).collect()
}

fn along(track: Rect, share: f64) -> (f64, f64) {
    (f64::from(track.x) + share * f64::from(track.width), middle(track).1)
}

#[test]
fn plain_keys_and_the_pointer_work_a_popup() {
    let mut stage = popup("clip.mkv");
    stage.keys("Space");
    let seek = sliders(&stage)[0].0;
    stage.drag(along(seek, 0.1), along(seek, 0.508));
    stage.wait_for_label("0:30/");
    stage.keys("Right Right Left");
    stage.wait_for_label("0:35/");
    stage.keys("Down Down Down Down Down Down Up");
    let (volume, filled) = sliders(&stage)[1];
    assert_eq!(filled.width, volume.width / 2);
    stage.keys("Space");
    stage.serve_media_until("the clock to go on", |window| {
        (36..60).any(|second| window.shows(&format!("0:{second}/")))
    });
    assert_eq!(stage.input(0), "");
}

#[test]
fn the_queue_goes_on_at_the_end_and_keeps_the_volume() {
    let mut stage = popup("clip.mkv");
    stage.record("song.wav", 20.0);
    stage.send_file("pq", "song.wav");
    stage.keys("Ctrl+Shift+X");
    let seek = sliders(&stage)[0].0;
    stage.click(Button::Left, along(seek, 0.999));
    stage.wait_for_label("/0:20");
    assert_eq!(sliders(&stage)[1].1.width, 0);
    stage.keys("Right Right Right Right");
    stage.serve_media_until("the end", |window| window.labels().is_empty());
}

#[test]
fn music_plays_on_while_the_user_types() {
    let mut stage = popup("song.wav");
    stage.keys("a Space Escape Up");
    assert!(stage.input(0) == "a \x1b\x1b[A" && stage.shows("song.wav"));
    stage.keys("Ctrl+Shift+Backspace");
    assert_eq!(stage.labels(), []);
}

#[test]
fn the_cover_of_inline_music_keeps_its_shape() {
    let mut stage = Stage::new(&[]);
    stage.record("song.wav", 60.0);
    let output = block("is", 80, 3, stage.path("song.wav"));
    stage.print(0, &output);
    stage.serve_media_until("a square icon", |window| {
        let tiles = window.ui.scene().panes.remove(0).tiles.concat();
        tiles[0]
            .drawing
            .shapes
            .iter()
            .any(|shape| matches!(shape, Shape::Picture(it) if it.target.width == it.target.height))
    });
}

#[test]
fn a_queue_of_music_plays_to_its_end_behind_another_tab() {
    let mut stage = popup("song.wav");
    stage.record("short.wav", 0.1);
    stage.send_file("pq", "short.wav");
    let seek = sliders(&stage)[0].0;
    stage.click(Button::Left, along(seek, 0.999));
    stage.keys("Ctrl+Shift+T");
    let is_empty = |window: &mut Window| {
        !window.ui.watch_pictures() && window.ui.session().store().bytes() == 0
    };
    stage.serve_media_until("the end", is_empty);
    stage.keys("Ctrl+1");
    assert!(!stage.shows(".wav"));
}

#[test]
fn an_inline_video_starts_without_sound() {
    assert!(playback(&inline()).muted);
}

#[test]
fn chords_work_an_inline_video() {
    let mut stage = inline();
    stage.pointer(PointerKind::Left, (0.0, 0.0));
    assert_eq!(stage.labels(), []);
    stage.keys("Ctrl+Shift+9 Ctrl+Shift+9 Ctrl+Shift+9 Ctrl+Shift+0 Ctrl+Shift+X");
    assert!(stage.shows("/1:00"));
    stage.wait(Duration::from_secs(3));
    assert_eq!(stage.labels(), []);
    stage.keys("Ctrl+Shift+K");
    let Playback { paused, muted, volume, .. } = playback(&stage);
    assert_eq!((paused, muted, volume), (true, true, 0.8));
}

#[test]
fn the_pointer_works_an_inline_video() {
    let mut stage = inline();
    let point = stage.cell(1, 1);
    stage.click(Button::Left, point);
    assert!(playback(&stage).paused);
    let [(seek, _), (volume, _)] = sliders(&stage)[..] else { panic!("no sliders") };
    stage.click(Button::Left, along(seek, 0.258));
    stage.wait_for_label("0:15/");
    stage.drag(along(volume, 0.9), along(volume, 0.3));
    stage.click(Button::Left, (f64::from(seek.right() + volume.x) / 2.0, middle(seek).1));
    stage.pointer(PointerKind::Moved, along(volume, 0.6));
    let Playback { muted, volume, .. } = playback(&stage);
    assert_eq!((muted, volume, stage.terminal().selection()), (true, 0.3, None));
}
