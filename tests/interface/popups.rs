//! Popups, and the links and thumbnails that lead to them.

use std::time::Duration;

use rushlight::ui::Effect;
use rushlight_backends::{Button, Modifiers, PointerKind};

use crate::samples::block;
use crate::stage::{Stage, middle};

fn size_shown(stage: &mut Stage) -> (u32, u32) {
    let picture = stage.picture();
    (picture.width, picture.height)
}

/// Waits until it can be no double click.
fn click_cell(stage: &mut Stage, column: u32) {
    let point = stage.cell(column, 0);
    stage.click(Button::Left, point);
    stage.wait(Duration::from_secs(1));
}

fn helpers(stage: &Stage) -> Vec<String> {
    let words = stage.effects.iter().filter_map(|effect| match effect {
        Effect::OpenLink(words) => Some(words.join(" ".as_ref()).into_string().unwrap()),
        _ => None,
    });
    words.collect()
}

#[test]
fn escape_and_clicks_go_through_the_queue_and_a_new_popup_replaces_it() {
    let mut stage = Stage::new(&[]);
    for name in ["a.png", "b.png", "a.png", "b.png"] {
        stage.send_file("pq", name);
    }
    assert!(size_shown(&mut stage) == (40, 20) && stage.shows("a.png") && stage.shows("+3"));
    stage.keys("Escape");
    let picture = stage.picture();
    assert_eq!((picture.width, picture.height), (20, 60));
    stage.click(Button::Left, middle(picture));
    assert_eq!(size_shown(&mut stage), (40, 20));
    stage.send_file("pn", "b.png");
    assert_eq!(size_shown(&mut stage), (20, 60));
    stage.keys("Escape");
    assert!(!stage.has_picture() && stage.input(0).is_empty());
}

#[test]
fn typing_reaches_the_program_and_popups_in_a_row_take_no_key() {
    let mut stage = Stage::new(&[]);
    (0..3000).for_each(|_| stage.send_file("pq", "a.png"));
    assert!(stage.has_picture() && stage.shows("+1023"));
    stage.keys("Ctrl+C");
    assert!(!stage.has_picture());
    for key in ["Escape", "Space", "Escape"] {
        (0..2).for_each(|_| stage.send_file("pq", "a.png"));
        assert!(stage.has_picture());
        stage.keys(key);
    }
    assert_eq!(stage.input(0), "\x03\x1b \x1b");
}

#[test]
fn what_is_no_media_says_so_and_starts_nothing() {
    let mut stage = Stage::new(&[]);
    std::fs::write(stage.path("run.desktop"), "[Desktop Entry]\nExec=true").unwrap();
    for (name, reason) in
        [("run.desktop", "Not a known picture"), ("gone.png", "No such file"), ("", "regular file")]
    {
        stage.send_file("pn", name);
        stage.wait_for_label(reason);
    }
    assert_eq!(helpers(&stage), [""; 0]);
}

#[test]
fn a_url_is_fetched_only_after_a_yes() {
    let mut stage = Stage::new(&[]);
    let command = format!("pq{}", stage.url());
    (0..2).for_each(|_| stage.send(&command));
    stage.keys("y Enter Space");
    assert!(stage.shows(&stage.url()) && stage.input(0) == "y\r ");
    stage.assert_no_connection();
    stage.keys("Escape");
    assert_eq!(stage.labels(), []);
    stage.send(&command);
    stage.assert_no_connection();
    stage.agree();
    stage.serve();
    assert_eq!(size_shown(&mut stage), (40, 20));
}

#[test]
fn an_inline_url_shows_its_address_and_is_fetched_by_a_click_or_a_hint() {
    for by_key in [false, true] {
        let mut stage = Stage::new(&[]);
        let (output, point) = (block("ic", 8, 3, stage.url()), stage.cell(1, 0));
        stage.print(0, &output);
        stage.pointer(PointerKind::Moved, point);
        assert!(stage.shows("127.0.0.1"));
        stage.assert_no_connection();
        if by_key {
            stage.keys("Ctrl+Shift+O");
            let hint = stage.labels().remove(0).0;
            stage.type_text(&hint);
        } else {
            click_cell(&mut stage, 1);
        }
        stage.serve();
        stage.pointer(PointerKind::Left, point);
        assert_eq!((size_shown(&mut stage), helpers(&stage)), ((40, 20), vec![]));
    }
}

#[test]
fn a_media_link_pops_up_unless_ctrl_is_held() {
    let mut stage = Stage::new(&[]);
    let (path, point) = (stage.path("b.png").display().to_string(), stage.cell(2, 0));
    stage.print(0, &path);
    click_cell(&mut stage, 2);
    assert_eq!(size_shown(&mut stage), (20, 60));
    stage.keys("Escape");

    stage.click(Button::Right, point);
    let preview = stage.label("Preview");
    stage.click(Button::Left, preview);
    assert_eq!(size_shown(&mut stage), (20, 60));
    stage.keys("Escape");

    stage.modifiers = Modifiers::CTRL;
    click_cell(&mut stage, 2);
    assert!(!stage.has_picture() && helpers(&stage) == [format!("xdg-open {path}")]);
}

#[test]
fn a_thumbnail_shows_where_it_leads_and_goes_there() {
    let mut stage = Stage::new(&[]);
    let (link, point) = (stage.path("b.png").display().to_string(), stage.cell(0, 0));
    stage.print(0, &block("it", 2, 1, format!("{link}\r\nfolder")));
    stage.pointer(PointerKind::Moved, point);
    assert!(stage.shows(&link));
    click_cell(&mut stage, 0);
    assert_eq!(size_shown(&mut stage), (20, 60));

    let output = block("it", 2, 1, format!("/some/notes.txt\n{link}"));
    stage.keys("Escape");
    stage.print(0, &format!("\x1b[H{output}"));
    stage.modifiers = Modifiers::CTRL;
    click_cell(&mut stage, 0);
    assert_eq!(helpers(&stage), ["xdg-open /some/notes.txt"]);
}

#[test]
fn a_popup_is_drawn_in_a_window_of_any_size() {
    let mut stage = Stage::new(&[]);
    stage.record("clip.mkv", 20.0);
    stage.send_file("pn", "clip.mkv");
    stage.wait_for_label("/0:20");
    for (width, height) in [(1, 1), (30, 900), (900, 30), (90, 70), (300, 200)] {
        stage.resize(width, height, 1.0);
        assert_eq!(stage.screenshot_with_pictures().width, width);
    }
    assert!(stage.has_picture());
}
