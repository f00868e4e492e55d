//! The console's lock, and vlock. PAM's part is tested in the guest.

use std::time::Duration;

use rushlight::ui::{Effect, UnlockEvent};
use rushlight_backends::{Button, Selection};

use crate::harness::{CONSOLE, DESKTOP, Window};

fn locked() -> Window {
    let mut window = Window::with(&[], CONSOLE);
    window.print(0, "\x1b]2;title\x07\x1b[48;2;255;0;0m private ");
    window.keys("Ctrl+Shift+T Ctrl+1");
    window.ui.lock("ada".into());
    window.effects.clear();
    window
}

fn asks_for_lock(window: &Window) -> bool {
    window.effects.contains(&Effect::Lock)
}

#[test]
fn a_locked_window_shows_nothing_of_its_panes() {
    let mut window = locked();
    assert!(window.shows("Locked by ada") && !window.shows("title"));
    assert_eq!(window.screenshot().count(0xff_0000), 0);
}

#[test]
fn no_key_or_click_gets_past_the_lock() {
    let mut window = locked();
    window.keys("Ctrl+Shift+T Ctrl+Shift+PageDown Ctrl+Shift+End Alt+Home Ctrl+C Ctrl+D Escape x");
    window.click(Button::Right, (50.0, 50.0));
    assert_eq!((window.programs.len(), window.input(0)), (2, String::new()));
    assert!(window.ui.is_locked() && !window.shows("New tab"));
}

#[test]
fn the_password_is_hidden_and_goes_only_to_the_check() {
    let mut window = locked();
    window.type_text("secret");
    assert!(window.shows("••••••") && !window.shows("secret"));
    window.keys("Enter");
    assert!(window.effects.contains(&Effect::Unlock("secret".into())));
    assert_eq!(window.input(0), "");
}

#[test]
fn only_the_right_password_unlocks() {
    let mut window = locked();
    window.ui.handle_unlock_event(UnlockEvent::Wrong);
    assert!(window.shows("That was not right"));
    window.ui.handle_unlock_event(UnlockEvent::Right);
    window.keys("x");
    assert_eq!(window.input(0), "x");
}

#[test]
fn input_puts_off_the_lock_and_output_does_not() {
    let mut window = Window::with(&["console.lock_after=60"], CONSOLE);
    window.wait(Duration::from_secs(59));
    window.keys("x");
    window.wait(Duration::from_secs(59));
    window.print(0, "output");
    assert!(!asks_for_lock(&window));
    window.wait(Duration::from_secs(1));
    assert!(asks_for_lock(&window));
}

#[test]
fn a_desktop_is_left_to_its_own_lock() {
    let mut window = Window::with(&["console.lock_after=60"], DESKTOP);
    window.keys("Ctrl+Shift+L");
    window.wait(Duration::from_secs(99));
    assert!(!asks_for_lock(&window));
}

#[test]
fn a_vlock_in_any_pane_gets_every_key() {
    let mut window = Window::with(&[], CONSOLE);
    window.keys("Ctrl+Shift+T");
    window.set_job(0, Some("vlock"));
    window.keys("Ctrl+Shift+PageDown Ctrl+2 x");
    window.click(Button::Right, (50.0, 50.0));
    assert!(window.input(0).ends_with('x') && !window.shows("New tab"));
    assert_eq!((window.programs.len(), window.input(1)), (2, String::new()));
}

#[test]
fn a_locked_windows_output_does_not_set_the_clipboard() {
    let mut window =
        Window::with(&[], rushlight_backends::Capabilities { clipboard: true, ..CONSOLE });
    window.ui.lock("ada".into());
    window.print(0, "\x1b]52;c;eA==\x07");
    assert_eq!(window.selection(Selection::Clipboard), "");
}
