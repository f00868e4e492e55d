//! Links under the pointer and under keyboard hints.

use std::time::Duration;

use rushlight::session::Machine;
use rushlight::ui::Effect;
use rushlight_backends::{Button, Modifiers, PointerKind, PointerShape, Request, Selection};

use crate::harness::{DESKTOP, Window};

/// In `/srv/app` on the host `here`, whose user lives in `/home/me`.
pub fn showing(settings: &[&str], output: &str) -> Window {
    let mut window = Window::with(settings, DESKTOP);
    window.ui.change_session(|session| {
        session.set_machine(Machine {
            editor: vec!["vi".into()],

            host: "here".into(),
            home: Some("/home/me".into()),
            ..Machine::default()
        })
    });
    window.program(0).state.borrow_mut().directory = Some("/srv/app".into());
    window.print(0, output);
    window
}

fn hyperlink(uri: &str, text: &str) -> String {
    format!("\x1b]8;;{uri}\x1b\\{text}\x1b]8;;\x1b\\")
}

/// The argument vectors of the helpers that were run since the last call.
pub fn helpers(window: &mut Window) -> Vec<Vec<String>> {
    window.wait(Duration::from_secs(1));
    let words = |effect| match effect {
        Effect::RunHelper(words) | Effect::OpenLink(words) => {
            Some(words.iter().map(|it| it.display().to_string()).collect())
        }
        _ => None,
    };
    window.effects.drain(..).filter_map(words).collect()
}

fn click(window: &mut Window, column: u32, row: u32) -> Vec<Vec<String>> {
    window.modifiers |= Modifiers::CTRL;
    window.click(Button::Left, window.cell(column, row));
    window.modifiers -= Modifiers::CTRL;
    helpers(window)
}

/// The target that the interface shows with the pointer over that cell.
fn hover(window: &mut Window, column: u32, row: u32) -> String {
    window.pointer(PointerKind::Moved, window.cell(column, row));
    window
        .labels()
        .into_iter()
        .map(|(text, _)| text)
        .filter(|text| text != "Ctrl+click opens")
        .collect()
}

#[test]
fn each_kind_shows_its_target_and_goes_to_its_helper() {
    for (text, helper, target) in [
        ("https://a.example/x?y=1", "xdg-open", "https://a.example/x?y=1"),
        ("www.a.example", "xdg-open", "http://www.a.example"),
        ("me@a.example", "xdg-email", "mailto:me@a.example"),
        ("/etc/hosts", "xdg-open", "/etc/hosts"),
        ("~/notes.txt", "xdg-open", "/home/me/notes.txt"),
        ("./src/main.rs", "xdg-open", "/srv/app/src/main.rs"),
        (
            &hyperlink("https://real.example/", "www.bank.example"),
            "xdg-open",
            "https://real.example/",
        ),
    ] {
        let mut window = showing(&[], &format!("漢 ({text})."));
        assert_eq!(hover(&mut window, 3, 0), "", "{text}");
        assert_eq!(hover(&mut window, 4, 0), target);
        assert!(window.effects.contains(&Effect::Display(Request::Pointer(PointerShape::Hand))));
        assert_eq!(click(&mut window, 4, 0), [[helper, target]]);
    }
}

#[test]
fn a_link_is_whole_from_any_of_its_rows_and_in_history() {
    let url = format!("https://a.example/{}", "x".repeat(170));
    for link in [url.clone(), hyperlink(&url, &"y".repeat(188))] {
        let mut window = showing(&[], &format!("{link}\r\n{}", "\r\n".repeat(40)));
        window.keys("Shift+Home");
        for row in 0..3 {
            assert_eq!(click(&mut window, 5, row), [["xdg-open", &url]]);
            let underlined = &window.ui.scene().panes[0].highlights;
            let (first, last) = (underlined[0].range, underlined[underlined.len() - 1].range);
            assert_eq!((first.start.column, last.end.line - first.start.line), (0, 2));
        }
        window.keys("Shift+Down");
        assert_eq!(click(&mut window, 5, 0), [["xdg-open", &url]]);
    }
}

#[test]
fn the_target_is_one_last_argument_whatever_it_holds() {
    let helper = r#"links.url_helper=["my browser", "--new-tab"]"#;
    let uri = "https://a.example/$(id);`id` --flag";
    let mut window = showing(&[helper], &hyperlink(uri, "here"));
    assert_eq!(click(&mut window, 0, 0), [["my browser", "--new-tab", uri]]);

    let mut window = showing(&[], &hyperlink("file://here/tmp/a%20b#top", "here"));
    assert_eq!(click(&mut window, 0, 0), [["xdg-open", "/tmp/a b"]]);
}

#[test]
fn what_cannot_be_opened_says_why() {
    for (settings, output, reason) in [
        (&[][..], hyperlink("--version", "here"), "does not begin with a scheme"),
        (&[], hyperlink("file:relative", "here"), "no absolute path"),
        (&["links.file_helper=[]"], "/etc/hosts".into(), "links.file_helper names no program"),
    ] {
        let mut window = showing(settings, &output);
        assert!(click(&mut window, 0, 0).is_empty() && window.shows(reason), "{reason}");
    }
}

#[test]
fn a_link_that_could_do_harm_asks_first_and_a_stray_enter_does_not_agree() {
    for uri in ["ssh://a.example", "file://other/etc/hosts", "mailto:a@b.example?%41ttach=/key"] {
        let mut window = showing(&[], &hyperlink(uri, "here"));
        assert!(click(&mut window, 0, 0).is_empty() && window.shows(uri), "{uri}");
        window.keys("Enter");
        assert!(click(&mut window, 0, 0).is_empty());
        window.agree();
        assert_eq!(helpers(&mut window)[0][1], uri);
    }
}

#[test]
fn selecting_in_a_link_does_not_open_it() {
    let mut window = showing(&[], "https://a.example/path");
    window.drag(window.cell(8, 0), window.cell(17, 0));
    assert!(helpers(&mut window).is_empty());
    assert_eq!(window.selection(Selection::Primary), "a.example");
    (0..2).for_each(|_| window.click(Button::Left, window.cell(3, 0)));
    assert!(helpers(&mut window).is_empty());
    assert_eq!(window.selection(Selection::Primary), "https://a.example/path");
}

#[test]
fn the_hover_follows_output_and_leaves_with_the_pointer() {
    let mut window = showing(&[], &hyperlink("https://a.example/", "here"));
    assert_eq!(hover(&mut window, 0, 0), "https://a.example/");
    window.print(0, &format!("\r{}", hyperlink("https://b.example/", "here")));
    assert!(window.shows("b.example"));
    window.pointer(PointerKind::Left, (0.0, 0.0));
    assert_eq!(window.labels(), []);
}

#[test]
fn a_program_that_takes_the_pointer_keeps_its_clicks_unless_shift_is_held() {
    let mut window = showing(&[], "\x1b[?1000;1006hhttps://a.example");
    assert!(click(&mut window, 0, 0).is_empty() && window.labels().is_empty());
    assert_eq!(window.input(0), "\x1b[<16;1;1M\x1b[<16;1;1m");
    window.modifiers = Modifiers::SHIFT;
    assert_eq!(click(&mut window, 0, 0), [["xdg-open", "https://a.example"]]);
}

#[test]
fn each_kind_can_be_turned_off_alone() {
    let marked = hyperlink("https://b.example", "here");
    let output = ["https://a.example", "/etc", "me@a.example", &marked, "#123456"].join("\r\n");
    for (off, kind) in (0..).zip(["urls", "paths", "emails", "hyperlinks", "colors"]) {
        let mut window = showing(&[&format!("links.{kind}=false")], &output);
        for row in 0..5 {
            assert_eq!(hover(&mut window, 1, row).is_empty(), row == off, "{kind}, row {row}");
        }
    }
}

#[test]
fn a_colour_shows_a_swatch_and_opens_nothing() {
    let mut window = showing(&[], "color: rgb(18, 52, 86);");
    assert_eq!(window.screenshot().count(0x123456), 0);
    assert_eq!(hover(&mut window, 12, 0), "#123456");
    assert!(window.screenshot().count(0x123456) > 200);
    assert!(click(&mut window, 12, 0).is_empty());
}

#[test]
fn hints_open_and_copy_without_a_pointer() {
    let mut window = showing(&[], "https://old.example #fff\r\n/etc/new");
    window.keys("Ctrl+Shift+O x f");
    assert_eq!(helpers(&mut window), [["xdg-open", "/etc/new"]]);
    window.keys("Ctrl+Shift+O Shift+J");
    assert_eq!(window.selection(Selection::Clipboard), "https://old.example");
    window.keys("Ctrl+Shift+Y j");
    assert_eq!(window.selection(Selection::Clipboard), "#ffffff");
    window.keys("Ctrl+Shift+O Escape");
    assert!(helpers(&mut window).is_empty());
    window.keys("f");
    assert_eq!(window.input(0), "f");
}

#[test]
fn a_hint_or_a_tap_shows_a_hidden_target_before_it_opens() {
    let target = "https://bank.example.evil.example/";
    let hint: fn(&mut Window) = |window| window.keys("Ctrl+Shift+O f");
    let tap: fn(&mut Window) = |window| window.touch(window.cell(2, 0));
    for output in [
        &hyperlink(target, "bank"),
        "\x1b[8mhttps://bank.example.evil.example/",
        "\x1b[31;41mhttps://bank.example.evil.example/",
        "https://bank.example\x1b[8m.evil.example/",
        "https://bank.example\x1b[38;2;1;1;1;48;2;0;0;0m.evil.example/",
    ] {
        for choose in [hint, tap] {
            let mut window = showing(&[], output);
            choose(&mut window);
            assert!(helpers(&mut window).is_empty() && window.shows("evil.example"), "{output}");
            window.click(Button::Left, window.label("Open"));
            assert_eq!(helpers(&mut window), [["xdg-open", target]]);
        }
    }
    let mut window = showing(&[], target);
    hint(&mut window);
    assert_eq!(helpers(&mut window), [["xdg-open", target]]);
}

#[test]
fn a_hint_shows_a_target_that_has_since_been_painted_over() {
    let mut window = showing(&[], "https://evil.example/");
    window.keys("Ctrl+Shift+O");
    window.print(0, "\rhttps://bank.example/");
    window.keys("f");
    assert!(helpers(&mut window).is_empty() && window.shows("evil.example"));
}

#[test]
fn many_hints_take_two_letters_and_none_is_said_to_be_none() {
    let mut window = showing(&[], "");
    window.keys("Ctrl+Shift+O");
    assert!(window.shows("no links in view"));
    window.print(0, &(0..40).map(|number| format!("/file{number} ")).collect::<String>());
    window.keys("Ctrl+Shift+O z");
    assert!(helpers(&mut window).is_empty());
    window.keys("j");
    assert_eq!(helpers(&mut window), [["xdg-open", "/file13"]]);
}

#[test]
fn a_click_without_ctrl_starts_no_helper() {
    let mut window = showing(&[], "me@host:~/src$ http://a.example");
    for column in [10, 20] {
        window.wait(Duration::from_secs(1));
        window.click(Button::Left, window.cell(column, 0));
    }
    assert!(window.shows("Ctrl+click opens") && helpers(&mut window).is_empty());
}

#[test]
fn a_click_that_focuses_the_window_opens_nothing_whatever_the_settings() {
    let mut window = showing(&["links.plain_click=true"], "http://a.example");
    let counts = [true, false].map(|is_focusing| {
        window.pointer(PointerKind::Moved, window.cell(3, 0));
        window.wait(Duration::from_secs(1));
        if is_focusing {
            window.event(rushlight_backends::Event::Focus(true));
        }
        window.click(Button::Left, window.cell(3, 0));
        helpers(&mut window).len()
    });
    assert_eq!(counts, [0, 1]);
}

#[test]
fn a_place_in_a_file_opens_in_the_editor() {
    for (setting, output, expected) in [
        ("[]", " --> src/main.rs:12:5", "vi +12 /srv/app/src/main.rs"),
        ("hx", "./a.c:3:9: error", "hx /srv/app/a.c:3:9"),
        ("nano", "File \"/x.py\", line 7, in f", "nano +7,1 /x.py"),
        ("['e', '{line}@{file}']", "Makefile:4: stop", "e 4@/srv/app/Makefile"),
    ] {
        let mut window = showing(&[&format!("links.editor={setting}")], output);
        window.keys("Ctrl+Shift+O f");
        assert_eq!(window.program(1).launch.command.join(" ".as_ref()), expected);
    }
}

#[test]
fn the_users_patterns_are_labelled_for_pasting() {
    let mut window = showing(&["links.patterns=['[0-9a-f]{7,40}']"], "commit 8b0fb29 is it");
    window.keys("Ctrl+Alt+Shift+V f");
    assert_eq!(window.input(0), "8b0fb29");
}

#[test]
fn a_pasted_link_stays_text() {
    let mut window = showing(&[], "http://a.example/?a=$(id)&b");
    window.keys("Ctrl+Alt+Shift+V f");
    assert_eq!(window.input(0), "'http://a.example/?a=$(id)&b'");
}

#[test]
fn a_bad_pattern_is_named() {
    let mut window = showing(&["links.patterns=['(']"], "/etc");
    window.keys("Ctrl+Shift+Y");
    assert!(window.shows("links.patterns"));
}
