//! From a search's text to the frame with its first match, when that is in the oldest line.

use std::fmt::Write;
use std::time::Instant;

use criterion::{Criterion, criterion_group, criterion_main};
use rushlight::render::render_image;
use rushlight::term::Terminal;
use rushlight::ui::{Effect, Geometry, Launch, Tree, Workspace, font_options, window_size};
use rushlight_backends::{
    Capabilities, Event, KeyEvent, KeyState, Keysym, Modifiers, Size, Surface,
};
use rushlight_config::Settings;
use rushlight_fonts::Fonts;

const LINES: usize = 100_000;

/// Lines of about 100 characters, with `level` in each.
fn log(level: &str) -> String {
    let mut log = String::from("kernel panic at 0xdeadbeef\r\n");
    for line in 1..LINES {
        let (minute, second, id) = (line / 60 % 60, line % 60, line.wrapping_mul(2_654_435_761));
        _ = write!(log, "2024-05-17T09:{minute:02}:{second:02}Z {level} worker-{} ", line % 8);
        _ = write!(log, "GET /api/v2/packages/{id:x} status=200 took {} ms\r\n", line % 97);
    }
    log
}

fn workspace_with(output: &str) -> (Workspace, Fonts) {
    let mut settings = Settings::default();
    settings.history.lines = LINES;
    let fonts = Fonts::new(&font_options(&settings, settings.font.size, 1.0)).unwrap();
    let cell = Size::new(fonts.metrics().width, fonts.metrics().height);
    let surface =
        Surface { size: window_size((120, 40), cell, settings.window.margin), scale: 1.0 };
    let geometry = Geometry { surface, display: surface.size, cell };
    let capabilities = Capabilities { live: true, ..Capabilities::default() };
    let scheme = settings.scheme().unwrap();
    let mut workspace = Workspace::new(settings, scheme, geometry, capabilities, Instant::now());
    workspace.open_tab(&Tree::Leaf(Launch::default()));
    for effect in workspace.take_effects() {
        if let Effect::Spawn { pane, .. } = effect {
            assert_eq!(workspace.feed(pane, output.as_bytes()), output.len());
        }
    }
    (workspace, fonts)
}

fn press(workspace: &mut Workspace, keysym: Keysym, modifiers: Modifiers) {
    workspace.handle(Event::Key(KeyEvent {
        state: KeyState::Pressed,
        keysym,
        unshifted: keysym,
        base_layout: None,
        text: String::new(),
        modifiers,
        consumed: Modifiers::empty(),
    }));
}

fn search(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("search 100,000 lines");
    for (name, level, text, is_regex) in [
        ("plain", "INFO", "kernel panic", false),
        ("coloured, not ASCII", "\x1b[32m✔ INFO\x1b[m", "kernel panic", false),
        ("regex", "INFO", r"\b(panic|oops) at 0x[0-9a-f]+", true),
    ] {
        let (mut workspace, mut fonts) = workspace_with(&log(level));
        let mut find = || {
            workspace.search_for("");
            if is_regex {
                press(&mut workspace, Keysym::r, Modifiers::CTRL);
            }
            workspace.handle(Event::Commit(text.into()));
            while workspace.deadline().is_some() {
                workspace.advance(Instant::now());
            }
            let frame = render_image(workspace.scene(), &mut fonts);
            let found = workspace.focused_terminal().and_then(Terminal::selection);
            assert_eq!(found.map(|found| found.start.line), Some(0));
            press(&mut workspace, Keysym::Escape, Modifiers::empty());
            press(&mut workspace, Keysym::End, Modifiers::SHIFT);
            frame
        };
        group.sample_size(20).bench_function(name, |bencher| bencher.iter(&mut find));
    }
    group.finish();
}

criterion_group!(benches, search);
criterion_main!(benches);
