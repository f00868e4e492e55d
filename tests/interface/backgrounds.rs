//! Pictures and translucency behind the text, and who may make them last.

use std::time::Duration;

use rushlight_backends::Rect;

use crate::harness::{CONSOLE, Window};
use crate::samples::{BLUE, RED, find, flashing_clip, quarters};
use crate::stage::Stage;

fn transparencies(window: &Window) -> Vec<u8> {
    window.ui.scene().panes.iter().map(|pane| pane.backdrop.transparency).collect()
}

#[test]
fn each_fit_sizes_the_picture_its_own_way() {
    for (fit, expected) in [
        ("fill", Rect::new(0, 0, 400, 400)),
        ("stretch", Rect::new(0, 0, 400, 400)),
        ("fit", Rect::new(0, 100, 400, 200)),
        ("center", Rect::new(180, 190, 40, 20)),
    ] {
        let mut stage = Stage::new(&[&format!("background.fit={fit}")]);
        stage.send_file("bt", "a.png");
        stage.picture();
        stage.resize(400, 400, 1.0);
        assert_eq!(stage.picture(), expected, "{fit}");
    }
    let mut stage = Stage::new(&["background.fit=tile"]);
    stage.send_file("bt", "a.png");
    let shot = stage.screenshot_with_pictures();
    let tile = quarters(40, 20);
    let mut places = (0..shot.height).flat_map(|y| (0..shot.width).map(move |x| (x, y)));
    assert!(places.all(|(x, y)| shot.pixel(x, y) == tile.pixel(x % 40, y % 20)));
}

#[test]
fn shade_dims_the_picture_and_coloured_cells_cover_it() {
    let mut stage =
        Stage::new(&["background.shade=50", "colors.background=#000", "colors.foreground=#fff"]);
    stage.send_file("bt", "a.png");
    stage.print(0, "\x1b[48;2;0;0;0m \x1b[0;7m█\x1b[m█ ");
    let shot = stage.screenshot_with_pictures();
    let colours = [0, 1, 2, 3]
        .map(|column| stage.cell(column, 0))
        .map(|(x, y)| shot.pixel(x as u32, y as u32));
    assert_eq!(colours, [0, 0, 0xff_ffff, 0x7f_0000]);
}

#[test]
fn a_background_is_its_panes_until_the_user_agrees_to_keep_it() {
    let mut stage = Stage::new(&[]);
    stage.keys("Ctrl+Shift+PageDown");
    stage.send_file("bt", "a.png");
    assert!(stage.areas()[0].contains(stage.picture()) && stage.labels().is_empty());
    stage.send("bt");
    assert!(!stage.has_picture());
    stage.send_file("bp", "b.png");
    assert!(stage.areas()[0].contains(stage.picture()));
    stage.keys("Alt+Left");
    stage.agree();
    stage.saved();
    assert!(stage.picture().right() > stage.areas()[1].x + 100);
}

#[test]
fn a_lasting_change_is_saved_only_with_a_yes() {
    let mut stage = Stage::new(&[]);
    stage.send_file("bp", "a.png");
    stage.send("ap40");
    stage.wait(Duration::from_secs(1));
    stage.keys("y Enter Escape Ctrl+Shift+Backspace");
    assert_eq!((stage.saved(), stage.input(0), stage.labels()), (vec![], "y\r".into(), vec![]));
    assert_eq!((transparencies(&stage), stage.has_picture()), (vec![0], false));

    stage.send("ap100");
    stage.send_file("bp", "b.png");
    stage.agree();
    assert_eq!(stage.saved(), [format!("background.picture={}", stage.path("b.png").display())]);
    assert!(stage.has_picture());
    stage.send("bp");
    stage.agree();
    assert_eq!(stage.saved(), ["background.picture="]);
    assert!(!stage.has_picture());
}

#[test]
fn a_file_that_is_no_picture_leaves_the_old_one_and_says_why() {
    let mut stage = Stage::new(&[]);
    stage.send_file("bp", "a.png");
    let before = stage.picture();
    stage.send_file("bp", "missing.png");
    assert_eq!(stage.picture(), before);
    assert!(stage.shows("Cannot show missing.png as the background: No such file"));
    assert!(!stage.shows("Keep"));
}

#[test]
fn a_url_is_fetched_only_after_a_yes() {
    let mut stage = Stage::new(&[]);
    let command = format!("bt{}", stage.url());
    stage.send(&command);
    assert!(stage.shows(&stage.url()));
    stage.keys("y Enter Escape");
    stage.send(&command);
    stage.assert_no_connection();
    stage.agree();
    stage.serve();
    assert!(stage.has_picture());
}

#[test]
fn a_url_in_the_settings_is_not_fetched_before_a_login() {
    let mut host = Stage::new(&[]);
    let prompt = Window::at_login(&[&format!("background.picture={}", host.url())]);
    assert!(!prompt.ui.session().store().is_loading());
    host.assert_no_connection();
}

#[test]
fn command_mode_sets_and_clears_it() {
    let mut stage = Stage::new(&[]);
    let directory = stage.path("");
    stage.program(0).state.borrow_mut().directory = Some(directory);
    for (line, shows) in [("ba.png", true), ("b", false)] {
        stage.keys("Alt+Home");
        stage.type_text(line);
        stage.keys("Enter");
        assert_eq!(stage.has_picture(), shows);
    }
}

#[test]
fn a_video_plays_round_and_round() {
    let mut stage = Stage::new(&["window.columns=20", "window.rows=4"]);
    flashing_clip(&stage.path("clip.mkv"), 1);
    stage.send_file("bt", "clip.mkv");
    // More changes than the clip has.
    for colour in [RED, BLUE].repeat(6) {
        stage.serve_media_until("the next frame", |window| {
            find(&window.screenshot(), colour).is_some()
        });
    }
}

#[test]
fn translucency_remembers_its_last_opacity_and_needs_a_desktop() {
    let mut stage = Stage::new(&[]);
    stage.keys("Ctrl+Shift+PageDown");
    for (command, expected) in [
        ("aton", [128, 0]),
        ("at80", [51, 0]),
        ("atoff", [0, 0]),
        ("atTRUE", [51, 0]),
        ("ap0", [255, 0]),
    ] {
        stage.send(command);
        assert_eq!(transparencies(&stage), expected, "{command}");
    }
    let mut console = Window::with(&["background.opacity=10"], CONSOLE);
    console.print(0, "\x1b}aton\0");
    assert!(transparencies(&console) == [0] && console.shows("cannot be translucent"));
}
