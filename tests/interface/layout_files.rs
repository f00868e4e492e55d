//! Saving a window's layout, and starting from one.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use rushlight::session::Launch;
use rushlight_config::Action;
use rushlight_config::layout::Layout;

use crate::harness::Window;

#[test]
fn a_saved_layout_opens_as_the_same_window() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    window.keys("Ctrl+Shift+T Ctrl+Shift+PageDown Ctrl+Shift+PageDown Ctrl+Shift+PageUp Alt+Up");
    window.keys("Ctrl+Alt+T l o g Enter");
    let divider = f64::from(window.areas()[0].right());
    window.drag((divider, 100.0), (divider - 150.0, 100.0));
    let state = window.program(3).state.clone();
    state.borrow_mut().directory = Some(folder.path().into());
    state.borrow_mut().job = Some("make deploy".into());
    window.save_as(Action::SaveLayout, "work.toml");

    let file = folder.path().join("work.toml");
    let text = fs::read_to_string(&file).unwrap();
    assert!(text.contains("# command = [\"make\", \"deploy\"]"), "{text}");
    assert_eq!(text.matches("split = \"columns\"").count(), 1, "{text}");
    let mut copy = Window::new();
    copy.ui.change_session(|session| session.open_layout(&Layout::read(&file).unwrap()));
    copy.run_effects();
    assert_eq!(copy.areas(), window.areas());
    let (directory, title) = (Some(folder.path().into()), Some("log".into()));
    assert_eq!(
        copy.program(4).launch,
        Launch { command: Vec::new(), directory, title, input: None }
    );
    copy.type_text("x");
    assert_eq!(copy.input(4), "x");
}

fn start(folder: &Path, layout: &str, more: &[&str]) -> (Option<i32>, String, String) {
    fs::write(folder.join("work.toml"), format!("version = 1\n[[tab]]\n{layout}")).unwrap();
    let Output { status, stdout, stderr } = Command::new(env!("CARGO_BIN_EXE_rushlight"))
        .args(["--backend", "headless", "--dump-text", "-", "--layout", "work.toml"])
        .args(more)
        .envs([("HOME", folder), ("XDG_CONFIG_HOME", folder)])
        .current_dir(folder)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap().trim_end().to_owned();
    (status.code(), text(stdout), text(stderr))
}

#[test]
fn the_program_starts_each_pane_in_its_directory_or_says_why_not() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("src")).unwrap();
    let layout = "command = 'touch first'\ndirectory = 'gone'\n[[tab]]\nactive = true\n\
        pane = [{ command = 'true' }, { directory = '~/src', command = 'touch a; ls', focus = true }]";
    let (code, screen, errors) = start(folder.path(), layout, &[]);
    assert_eq!((code, screen.as_str()), (Some(0), "a"));
    assert!(errors.contains("Cannot start in \"gone\": No such file"), "{errors}");
    assert!(folder.path().join("first").exists());
}

#[test]
fn faults_and_conflicts_stop_the_start() {
    let folder = tempfile::tempdir().unwrap();
    for (more, message) in [
        (&[][..], "rushlight: work.toml:3: unknown key `titel`; did you mean `title`?"),
        (&["-S", "v"], "'--layout <FILE>' cannot be used with '--split"),
        (&["-e", "true"], "'--layout <FILE>' cannot be used with '--exec"),
    ] {
        let (code, _, errors) = start(folder.path(), "titel = 'a'", more);
        assert!(code == Some(2) && errors.contains(message), "{errors}");
    }
}
