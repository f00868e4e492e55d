//! How far output, `ctl` and a slip of the hand can reach.

use rushlight::ui::Remote;
use rushlight_backends::{Event, Selection};

use crate::harness::{USER, Window};

const COPY: &str = "\x1b]52;c;eA==\x07";
/// Eterm's escapes for a wide scrollbar and for full transparency.
const RESTYLE: &str = "\x1b]6;10;motif;190\x07\x1b]6;51;0\x07";
const ROOT: u32 = 0;

#[test]
fn the_focused_pane_may_set_the_clipboard() {
    let mut window = Window::new();
    window.print(0, COPY);
    assert_eq!(window.selection(Selection::Clipboard), "x");
}

#[test]
fn a_pane_without_the_focus_may_not_set_the_clipboard() {
    for keys in ["Ctrl+Shift+T", "Ctrl+Shift+PageDown"] {
        let mut window = Window::new();
        window.keys(keys);
        window.print(0, COPY);
        assert_eq!(window.selection(Selection::Clipboard), "", "{keys}");
    }
}

#[test]
fn a_window_without_the_focus_may_not_set_the_clipboard() {
    let mut window = Window::new();
    window.event(Event::Focus(false));
    window.print(0, COPY);
    assert_eq!(window.selection(Selection::Clipboard), "");
}

fn transparencies(window: &Window) -> Vec<u8> {
    window.ui.scene().panes.iter().map(|pane| pane.backdrop.transparency).collect()
}

#[test]
fn eterms_escapes_change_only_their_pane() {
    let mut window = Window::new();
    window.keys("Ctrl+Shift+PageDown");
    let settings = window.ui.settings().clone();
    window.print(0, RESTYLE);
    assert_eq!(transparencies(&window), [255, 0]);
    // A new window gets what these hold.
    assert_eq!(window.ui.settings(), &settings);
}

#[test]
fn a_reset_undoes_eterms_escapes() {
    let mut window = Window::new();
    let before = window.screenshot();
    window.print(0, RESTYLE);
    window.print(0, "\x1bc");
    assert_eq!(transparencies(&window), [0]);
    assert!(window.screenshot() == before);
}

#[test]
fn an_escape_for_the_scrollbar_does_not_resize_the_terminal() {
    let mut window = Window::with(&["scrollbar.style=motif"], crate::harness::DESKTOP);
    let size = window.terminal().size();
    for escape in [RESTYLE, "\x1b[?30l", "\x1b[?30h", "\x1b]6;11;0\x07"] {
        window.print(0, escape);
        assert_eq!(window.terminal().size(), size, "{escape:?}");
    }
}

fn with_roots_shell() -> Window {
    let window = Window::new();
    window.programs[&window.id(0)].state.borrow_mut().other_user = Some(ROOT);
    window
}

#[test]
fn ctl_types_nothing_into_another_users_job() {
    let mut window = with_roots_shell();
    let pane = window.id(0);
    window.selections[Selection::Clipboard as usize] = "id".into();
    let mut outcomes = vec![Remote::new(&mut window.ui, USER).send(pane, "id\r".into(), false)];
    for action in ["send:id", "paste-clipboard", "interpret:\x1b[c"] {
        outcomes
            .push(Remote::new(&mut window.ui, USER).perform(Some(pane), &action.parse().unwrap()));
    }
    window.run_effects();
    assert!(
        outcomes.iter().all(|it| it.as_ref().is_err_and(|it| it.contains("another user's"))),
        "{outcomes:?}"
    );
    assert_eq!(window.input(0), "");
}

#[test]
fn ctl_cannot_reach_another_users_job_through_a_group() {
    let mut window = with_roots_shell();
    window.keys("Ctrl+Shift+PageDown Ctrl+Alt+Shift+G");
    let pane = window.id(1);
    let outcome =
        Remote::new(&mut window.ui, USER).perform(Some(pane), &"send:id".parse().unwrap());
    window.run_effects();
    assert_eq!((outcome.is_err(), window.input(0)), (true, String::new()));
}

#[test]
fn root_may_type_into_any_job() {
    let mut window = Window::new();
    let pane = window.id(0);
    Remote::new(&mut window.ui, ROOT).send(pane, "id".into(), false).unwrap();
    window.run_effects();
    assert_eq!(window.input(0), "id");
}

#[test]
fn alt_g_goes_to_the_program() {
    let mut window = Window::new();
    window.keys("Ctrl+Shift+PageDown Alt+G g Alt+Shift+G g");
    assert_eq!([window.input(0), window.input(1)], ["", "\x1bgg\x1bGg"]);
}

#[test]
fn a_group_says_that_it_has_begun() {
    let mut window = Window::new();
    window.keys("Ctrl+Shift+PageDown Ctrl+Alt+Shift+G");
    assert!(window.shows("now goes to 2 panes"));
}

#[test]
fn a_bound_chord_with_nothing_to_act_on_is_swallowed() {
    let mut window = Window::new();
    window.keys("Ctrl+Shift+Z Ctrl+Shift+Up Ctrl+Shift+Enter Ctrl+Shift+Backspace");
    assert_eq!(window.input(0), "");
}
