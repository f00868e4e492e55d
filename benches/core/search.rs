//! From a search's text to the frame with its first match, when that is in the oldest line.

use std::fmt::Write;
use std::time::Instant;

use criterion::Criterion;
use rushlight::term::Terminal;
use rushlight::ui::Window as Ui;
use rushlight_backends::{Event, KeyEvent, KeyState, Keysym, Modifiers, Size};

use crate::window::{HISTORY_LINES, Window};

/// Lines of about 100 characters, with `level` in each.
fn log(level: &str) -> String {
    let mut log = String::from("kernel panic at 0xdeadbeef\r\n");
    for line in 1..HISTORY_LINES {
        let (minute, second, id) = (line / 60 % 60, line % 60, line.wrapping_mul(2_654_435_761));
        _ = write!(log, "2024-05-17T09:{minute:02}:{second:02}Z {level} worker-{} ", line % 8);
        _ = write!(log, "GET /api/v2/packages/{id:x} status=200 took {} ms\r\n", line % 97);
    }
    log
}

fn press(ui: &mut Ui, keysym: Keysym, modifiers: Modifiers) {
    ui.handle(Event::Key(KeyEvent {
        state: KeyState::Pressed,
        code: 0,
        keysym,
        unshifted: keysym,
        base_layout: None,
        text: String::new(),
        modifiers,
        consumed: Modifiers::empty(),
    }));
}

pub fn search(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("search 100,000 lines");
    for (name, level, text, is_regex) in [
        ("plain", "INFO", "kernel panic", false),
        ("coloured, not ASCII", "\x1b[32m✔ INFO\x1b[m", "kernel panic", false),
        ("regex", "INFO", r"\b(panic|oops) at 0x[0-9a-f]+", true),
    ] {
        let mut window = Window::showing(&log(level), Size::new(1208, 768));
        let mut find = || {
            let ui = &mut window.ui;
            ui.perform(&rushlight_config::Action::Find("".into()));
            if is_regex {
                press(ui, Keysym::r, Modifiers::CTRL);
            }
            ui.handle(Event::Commit(text.into()));
            while ui.deadline().is_some() {
                ui.advance(Instant::now());
            }
            window.draw();
            let ui = &mut window.ui;
            let found = ui.session().focused_terminal().and_then(Terminal::selection);
            assert_eq!(found.map(|found| found.start.line), Some(0));
            press(ui, Keysym::Escape, Modifiers::empty());
            press(ui, Keysym::End, Modifiers::SHIFT);
        };
        group.bench_function(name, |bencher| bencher.iter(&mut find));
    }
    group.finish();
}
