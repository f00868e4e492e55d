//! The switches, actions and escapes that come from Eterm.

use std::time::Duration;

use rushlight::ui::Effect;
use rushlight_backends::{Button, Request, Selection};
use rushlight_config::Source;

use crate::harness::{DESKTOP, Window};
use crate::stage::Stage;

fn setting(window: &Window, key: &str) -> String {
    window.ui.settings().get(key).unwrap()
}

#[test]
fn switches_change_what_keys_send() {
    for (setting, keys, sent) in [
        ("terminal.meta8=true", "Alt+a Alt+Ctrl+a a", "á\u{81}a"),
        ("terminal.application_cursor=true", "Up", "\x1bOA"),
        ("terminal.application_keypad=true", "KP_Enter", "\x1bOM"),
        ("terminal.report_keysyms=true", "Ctrl+F1 a", "\x1b[k4;BE~a"),
        ("terminal.shift_keys=false", "Shift+PageUp", "\x1b[5;2~"),
        ("terminal.no_input=true", "a Enter F5", ""),
    ] {
        let mut window = Window::with(&[setting, "keys.F5=send:x"], DESKTOP);
        window.keys(keys);
        assert_eq!(window.input(0), sent, "{setting}");
    }
}

#[test]
fn switches_change_what_clicks_select() {
    for (setting, column, clicks, selected) in [
        ("mouse.separator_joins_words=false", 3, 2, " "),
        ("mouse.separator_joins_words=true", 3, 2, "one two"),
        ("mouse.word_separators=w", 5, 2, "w"),
        ("mouse.whole_line=true", 5, 3, "one two six"),
        ("mouse.whole_line=false", 5, 3, "two six"),
        ("mouse.trailing_spaces=true", 5, 3, "one two six  "),
    ] {
        let mut window = Window::with(&[setting], DESKTOP);
        window.print(0, "one two six  ");
        (0..clicks).for_each(|_| window.click(Button::Left, window.cell(column, 0)));
        assert_eq!(window.selection(Selection::Primary), selected, "{setting}");
    }
}

#[test]
fn a_paused_pane_has_its_title_and_text_and_closes_at_any_key() {
    let settings = [
        "shell.hold=true",
        "shell.finished_title=\" done\"",
        "shell.finished_text=Bye",
        "shell.any_key_closes=true",
    ];
    let mut window = Window::with(&settings, DESKTOP);
    window.ui.program_ended(window.id(0), 3);
    window.ui.drawn(false);
    window.keys("x");
    assert!(window.terminal().screen_text().starts_with("Bye\n"));
    assert!(window.effects.contains(&Effect::Display(Request::Title("Rushlight done".into()))));
    assert!(window.effects.contains(&Effect::Quit { code: 3 }));
}

#[test]
fn registers_scrolling_and_messages() {
    let mut window = Window::new();
    window.print(0, "kept");
    window.act("several:['select-all', 'copy-register:3', 'paste-register:2', 'paste-register:3']");
    assert_eq!(window.input(0), "kept");
    window.print(0, &"\r\n".repeat(199));
    window.act("several:['scroll:-0.5 buffers', 'scroll:1p', 'scroll:-2']");
    assert_eq!(window.terminal().screen_top() - window.terminal().view().start, 100 - 23 + 2);
    window.act("message:Read me");
    window.wait(Duration::from_secs(60));
    assert!(window.shows("Read me"));
    window.keys("x");
    assert_eq!((window.shows("Read me"), window.input(0).as_str()), (false, ""));
}

#[test]
fn an_offered_command_runs_only_after_enter() {
    let mut window = Window::new();
    let helpers = |window: &Window| {
        window.effects.iter().filter(|it| matches!(it, Effect::RunHelper(_))).count()
    };
    window.act("ask-run:top");
    assert!(window.shows("top"));
    window.keys("Escape");
    assert_eq!(helpers(&window), 0);
    window.act("ask-run:top");
    window.keys("Enter");
    assert_eq!(helpers(&window), 1);
}

#[test]
fn no_part_of_an_offered_command_or_file_name_can_hide() {
    let mut window = Window::new();
    for action in ["ask-run", "ask-write-history", "export-settings"] {
        window.act(&format!("{action}:hidden;{}harmless", " ".repeat(200)));
        assert!(window.shows("hidden; harmless"), "{action}");
        window.keys("Escape");
    }
    window.act(&format!("ask-run:{}hidden; {}", "true; ".repeat(300), "true; ".repeat(300)));
    window.keys("Enter");
    assert!(window.shows("too long to be read"));
    assert!(!window.effects.iter().any(|it| matches!(it, Effect::RunHelper(_))));
}

#[test]
fn changes_for_the_window_outlast_a_reload_and_are_saved_only_when_asked() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("config.toml");
    std::fs::write(&file, "").unwrap();
    let mut window = Window::new();
    window.source = Some(Source { file: Some(file.clone()), ..Source::default() });
    window.act("interpret:\x1b]6;10;next;9\x07");
    window.act("set:colors.background=#123");
    rushlight::app::reload_settings(window.source.as_ref().unwrap(), &mut window.ui);
    assert_eq!(window.terminal().palette().background().to_hex(), 0x11_2233);
    assert_eq!(
        (setting(&window, "scrollbar.width").as_str(), file.metadata().unwrap().len()),
        ("13", 0)
    );
    window.act("save-settings");
    assert!(std::fs::read_to_string(&file).unwrap().contains("style = \"next\"\nwidth = 13"));
    window.act("toggle:font.size");
    assert!(window.shows("no setting that is on or off"));
}

#[test]
fn what_output_has_set_is_not_saved_with_the_users_changes() {
    let mut stage = Stage::new(&[]);
    stage.act("set:font.size=9");
    let picture = format!("\x1b]20;{}\x07", stage.path("a.png").display());
    stage.print(0, &picture);
    assert!(stage.has_picture());
    stage.act("save-settings");
    assert_eq!(stage.saved(), ["font.size=9"]);
}

#[test]
fn etbg_shows_a_picture_from_the_search_path() {
    let mut stage = Stage::new(&["terminal.eterm_escapes=all"]);
    stage.resize(400, 400, 1.0);
    let path = format!("set:background.path={}", stage.path("").display());
    stage.act(&path);
    stage.print(0, "\x1b]6;0;1\x07");
    assert_eq!(stage.ui.scene().panes[0].backdrop.transparency, 255);
    stage.print(0, "\x1b]6;0;0\x07\x1b]20;a.png@100x100+50+50:scale\x07");
    assert_eq!(stage.picture().width, 400);
    stage.print(0, "\x1b]20;;0x0\x07\x1b[9n");
    assert_eq!(
        (stage.picture().width, stage.terminal().title()),
        (40, "a.png, levels 100 100 100")
    );
    let fetch = format!("\x1b]20;{}\x07", stage.url());
    stage.print(0, &fetch);
    stage.serve_media_until("the refusal", |window| window.shows("No such file"));
    assert!(stage.has_picture());
    stage.print(0, "\x1b]20;;\x07");
    assert_eq!((stage.has_picture(), stage.input(0)), (false, String::new()));
}

#[test]
fn etsearch_marks_text_and_takes_no_keys() {
    let mut window = Window::new();
    window.print(0, &format!("a needle{}\x1b]6;72;needle\x07", "\r\n".repeat(99)));
    window.wait(Duration::ZERO);
    let marks = |window: &Window| window.ui.scene().panes[0].highlights.len();
    assert_eq!(
        (marks(&window), window.terminal().view().start, window.ui.deadline()),
        (1, 0, None)
    );
    window.keys("x");
    assert_eq!(window.input(0), "x");
    window.print(0, "needle\x1b]6;72;\x07");
    assert_eq!(marks(&window), 0);
}

#[test]
fn only_the_user_may_lock_the_keyboard_and_xterms_meanings_come_first() {
    let mut window = Window::new();
    window.print(0, "\x1b]6;27;1\x07\x1b]6;0;1\x07\x1b[?1010h\x1b[?5t\x1b[3");
    let keys = ["terminal.no_input", "background.see_through", "history.jump_on_output"];
    assert_eq!(keys.map(|key| setting(&window, key)), ["false"; 3]);
    assert!(window.terminal().modes().contains(rushlight::term::Modes::REVERSE_VIDEO));
    window.act("interpret:\x1b]6;27\x07\x1b]6;0;1\x07\x1b[?1010t");
    assert_eq!(keys.map(|key| setting(&window, key)), ["true"; 3]);
    window.print(0, "Cx");
    assert!(window.terminal().screen_text().starts_with("   x"), "the program's sequence is whole");

    let mut deaf = Window::with(&["terminal.eterm_escapes=off"], DESKTOP);
    deaf.print(0, "\x1b]6;14\x07");
    assert_eq!(setting(&deaf, "button_bar.show"), "true");
}

#[test]
fn nothing_is_typed_for_screen_until_it_has_answered() {
    let mut window = Window::new();
    window.print(0, "\x1b]2;screen 0: 0* forged  1 windows\x07");
    window.act("screen:kill");
    window.ui.change_session(|session| session.open_multiplexer(Default::default()));
    window.run_effects();
    window.print(1, "password: ");
    window.act("screen:kill");
    assert_eq!(window.input(0) + &window.input(1), "");
    window.print(1, "\x1b]2;screen 4: 0@ mail  4* work\x07");
    window.click(Button::Left, window.label("mail"));
    assert!(window.input(1).ends_with("~select 0\r"));
    window.click(Button::Middle, window.label("work"));
    window.agree();
    assert!(window.input(1).ends_with("~at 4# kill\r"));
    window.act("confirm-screen:kill");
    assert!(window.shows("End this window"));
    window.agree();
    assert!(window.input(1).ends_with("~kill\r"));
}

#[test]
fn a_session_that_fails_to_attach_stays_to_be_read() {
    let mut window = Window::new();
    window.ui.change_session(|session| session.open_multiplexer(Default::default()));
    window.run_effects();
    window.ui.program_ended(window.id(1), 255);
    assert!(window.shows("Ended with 255"));
}
