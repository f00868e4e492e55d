//! What a stranger cannot do at a login prompt or a kiosk.

use std::time::Duration;

use rushlight::session::Confinement;
use rushlight::ui::Effect;
use rushlight_backends::{Button, Dropped, Event, Request, TouchKind};
use rushlight_config::Action;

use crate::harness::{DESKTOP, Window};
use crate::samples::{RED, base64, block, quarters};

const CONFINED: [Confinement; 2] =
    [Confinement::Login, Confinement::Kiosk { read_only: false, has_menu: false }];
/// As open as settings can make it.
const LAX: [&str; 3] =
    ["security.trust_output=true", "security.confirm_files=false", "bell.command=[\"sh\"]"];

fn confined(confinement: Confinement) -> Window {
    let mut window = Window::confined(&LAX, DESKTOP, confinement);
    window.selections = ["secret".into(), "secret".into()];
    window.run_effects();
    window
}

#[track_caller]
fn assert_nothing_opened(window: &mut Window, attempt: &str) {
    window.wait(Duration::from_secs(1));
    assert!(window.effects.iter().all(|it| matches!(it, Effect::Display(_))), "{attempt}");
    assert!(window.programs.len() == 1 && !window.program(0).hung_up, "{attempt}");
    assert_eq!(window.labels(), [], "{attempt}");
    assert_eq!(window.selections, ["secret", "secret"], "{attempt}");
    let input = window.input(0);
    assert!(!input.contains("secret") && !input.contains(&base64("secret")), "{attempt}");
}

#[test]
fn no_action_click_or_touch_opens_anything() {
    for confinement in CONFINED {
        let mut window = confined(confinement);
        window.print(
            0,
            "https://example.org /etc/passwd \x1b]8;;file:///etc\x1b\\link\x1b]8;;\x1b\\",
        );
        for action in Action::all().into_iter().filter(|it| *it != Action::ScreenKeyboard) {
            window.ui.perform(&action);
            assert_nothing_opened(&mut window, action.name());
        }
        for at in [3, 24, 33, 60].map(|column| window.cell(column, 0)) {
            for button in [Button::Left, Button::Middle, Button::Right] {
                window.click(button, at);
                assert_nothing_opened(&mut window, "a click");
            }
            window.finger(TouchKind::Down, 0, at);
            window.wait(Duration::from_secs(1));
            window.finger(TouchKind::Up, 0, at);
            window.drag(window.cell(0, 0), at);
            assert_nothing_opened(&mut window, "a long press or a drag");
        }
        let what = Dropped::Files(vec!["secret".into()]);
        window.event(Event::Dropped { what, at: (9.0, 9.0), is_from_here: false });
        window.event(Event::CloseRequested);
        assert_nothing_opened(&mut window, "the compositor");
    }
}

#[test]
fn no_output_opens_a_file_or_a_helper() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.png");
    quarters(40, 40).save(file.clone());
    let path = file.to_str().unwrap();
    for confinement in CONFINED {
        for output in [
            block("is", 8, 4, path),
            format!("\x1b}}pn{path}\0\x1b}}bp{path}\0\x1b}}ap50\0\x1b}}pnhttp://localhost/\0"),
            format!("\x1b_Ga=T,f=100,t=f;{}\x1b\\", base64(path)),
            "\x1b}frname\0\x1b}fs0\0\x1b}fx\0".into(),
            "\x07\x1b]52;c;?\x07\x1b]52;c;eA==\x07".into(),
        ] {
            let mut window = confined(confinement);
            window.print(0, &output);
            assert_nothing_opened(&mut window, &output);
            assert_eq!(window.screenshot_with_pictures().count(RED), 0, "{output:?}");
        }
    }
}

#[test]
fn a_reload_does_not_lift_it() {
    let settings = Window::with(&LAX, DESKTOP).ui.settings().clone();
    let mut window = confined(Confinement::Login);
    window.ui.configure(settings, window.ui.session().scheme().clone());
    let security = &window.ui.settings().security;
    assert!(!security.control_socket && !security.trust_output);
}

#[test]
fn only_a_kiosk_keeps_its_vt_in_front() {
    for (confinement, allowed) in CONFINED.into_iter().zip([true, false]) {
        assert!(
            confined(confinement)
                .effects
                .contains(&Effect::Display(Request::AllowSwitching(allowed)))
        );
    }
}
