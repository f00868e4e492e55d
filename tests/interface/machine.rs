//! What only the console has: restarting the computer, its light, sleep, and calibration.

use std::time::Duration;

use rushlight::ui::Effect;
use rushlight_backends::{Event, LightRequest, Request};

use crate::harness::{CONSOLE, DESKTOP, Window};

#[test]
fn ctrl_alt_del_asks_before_it_restarts_the_computer() {
    let mut window = Window::with(&[], CONSOLE);
    window.keys("Ctrl+Alt+Delete Enter");
    assert!(!window.effects.contains(&Effect::Reboot));
    window.agree();
    assert!(window.effects.contains(&Effect::Reboot));
}

#[test]
fn ctrl_alt_del_goes_to_the_program_on_the_desktop() {
    let mut window = Window::with(&[], DESKTOP);
    window.keys("Ctrl+Alt+Delete");
    assert_eq!(window.input(0), "\x1b[3;7~");
}

#[test]
fn a_full_screen_program_does_not_take_the_brightness_keys() {
    let mut window = Window::with(&[], CONSOLE);
    window.print(0, "\x1b[?1049h");
    window.keys("XF86MonBrightnessUp");
    let brighter = Request::Light(LightRequest::Step { up: true });
    assert!(window.effects.contains(&Effect::Display(brighter)));
}

#[test]
fn time_asleep_counts_towards_the_lock() {
    let mut window = Window::with(&["console.lock_after=600"], CONSOLE);
    window.event(Event::Resumed(Duration::from_secs(599)));
    assert!(!window.effects.contains(&Effect::Lock));
    window.event(Event::Resumed(Duration::from_secs(1)));
    assert!(window.effects.contains(&Effect::Lock));
}

/// Touches the crosses of a touchscreen whose left and right have changed places.
fn calibrate(last: (f64, f64), folder: &tempfile::TempDir) -> Window {
    let mut window = Window::with(&["console.touch_matrix=1 0 0.2 0 1 0"], CONSOLE);
    let file = folder.path().join("config.toml");
    std::fs::write(&file, "").unwrap();
    window.source =
        Some(rushlight_config::Source { file: Some(file), overrides: Vec::new(), theme: None });
    window.resize(1000, 500, 1.0);
    window.act("calibrate-touch");
    for place in [(900.0, 50.0), (100.0, 50.0), (100.0, 450.0), last] {
        window.touch(place);
    }
    window
}

#[test]
fn calibration_saves_the_matrix() {
    let folder = tempfile::tempdir().unwrap();
    calibrate((900.0, 450.0), &folder);
    let saved = std::fs::read_to_string(folder.path().join("config.toml")).unwrap();
    assert!(saved.contains("touch_matrix = \"-1 0 1 0 1 0\""), "{saved}");
}

#[test]
fn a_calibration_whose_check_fails_can_be_left_without_a_change() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = calibrate((500.0, 250.0), &folder);
    assert!(window.shows("did not agree"));
    window.keys("Escape");
    assert_eq!(window.ui.settings().get("console.touch_matrix").unwrap(), "1 0 0.2 0 1 0");
}

#[test]
fn the_matrix_moves_touches() {
    let mut window = Window::with(&["console.touch_matrix=-1 0 1 0 1 0"], CONSOLE);
    window.print(0, "\x1b[?1000h\x1b[?1006h");
    let (x, y) = window.cell(2, 3);
    window.touch((f64::from(window.ui.geometry().surface.size.width) - x, y));
    assert_eq!(window.input(0), "\x1b[<0;3;4M\x1b[<0;3;4m");
}

#[test]
fn the_brightness_keys_work_at_the_lock() {
    let mut window = Window::with(&[], CONSOLE);
    window.ui.lock("ada".into());
    window.keys("XF86MonBrightnessUp");
    assert!(
        window.effects.contains(&Effect::Display(Request::Light(LightRequest::Step { up: true })))
    );
}
