//! A kiosk's restarts, and its menu.

use std::time::Duration;

use rushlight::session::Launch;
use rushlight::ui::KioskContent;
use rushlight_backends::{Button, PointerKind};
use rushlight_config::menu::{Entry, Menu, Target};

use crate::harness::Window;
use crate::samples::{find_quarters, quarters};

fn program(read_only: bool) -> Window {
    let launch = Launch { command: vec!["top".into()], ..Launch::default() };
    Window::kiosk(read_only, KioskContent::Program(launch))
}

fn end_program(window: &mut Window, code: u8) {
    window.ui.program_ended(window.id(window.programs.len() - 1), code);
    window.run_effects();
}

/// In milliseconds, to the next quarter of a second.
fn time_to_restart(window: &mut Window) -> u64 {
    let started = window.programs.len();
    end_program(window, 1);
    let restarted = |_: &u64| {
        window.wait(Duration::from_millis(250));
        window.programs.len() > started
    };
    250 * (1..1000).find(restarted).unwrap()
}

fn entry(label: &str, target: Target) -> Entry {
    Entry { label: label.into(), icon: None, target }
}

fn commands(title: &str, count: usize) -> Menu {
    let entries =
        (0..count).map(|it| entry(&format!("{title} {it}"), Target::Command(format!("run {it}"))));
    Menu { title: title.into(), entries: entries.collect() }
}

#[test]
fn restarts_slow_down_while_the_program_keeps_failing() {
    let mut window = program(false);
    let waits = [(); 9].map(|()| time_to_restart(&mut window));
    assert_eq!(waits, [250, 500, 1000, 2000, 4000, 8000, 16_000, 30_000, 30_000]);
    window.wait(Duration::from_secs(10));
    assert_eq!(time_to_restart(&mut window), 250);
    assert!(window.programs.values().all(|program| program.launch.command == ["top"]));
}

#[test]
fn the_last_screen_stays_until_the_restart_wipes_it() {
    let mut window = program(false);
    window.print(0, &"private\r\n".repeat(50));
    end_program(&mut window, 3);
    window.keys("Enter Escape");
    assert!(window.shows("exit code 3") && window.terminal().screen_text().contains("private"));
    window.wait(Duration::from_secs(1));
    assert_eq!(
        (window.terminal().lines().count(), window.terminal().screen_text().trim()),
        (24, "")
    );
    assert_eq!(window.labels(), []);
}

#[test]
fn read_only_takes_no_input() {
    for (read_only, reaches) in [(false, true), (true, false)] {
        let mut window = program(read_only);
        window.print(0, "\x1b[?1000h");
        let attempts: [fn(&mut Window); 3] =
            [|it| it.keys("q"), |it| it.click(Button::Left, (9.0, 9.0)), |it| it.touch((9.0, 9.0))];
        for attempt in attempts {
            attempt(&mut window);
            assert_eq!(!window.input(0).is_empty(), reaches);
        }
    }
}

#[test]
fn the_menu_runs_what_is_chosen_and_comes_back() {
    let mut menu = commands("Main", 2);
    menu.entries.push(entry("Games", Target::Menu(commands("Game", 2))));
    let mut window = Window::kiosk(false, KioskContent::Menu(menu));
    window.keys("Escape Ctrl+Shift+T Up Enter");
    assert!(window.shows("Game 1") && window.programs.is_empty());
    window.touch(window.label("Back"));
    window.keys("Enter Down Enter");
    assert_eq!(window.program(0).launch.command, ["/bin/sh", "-c", "run 1"]);
    assert!(!window.shows("Game 1"));
    window.keys("x");
    assert_eq!(window.input(0), "x");

    end_program(&mut window, 127);
    assert!(window.shows("exit code 127"));
    window.touch(window.label("Main 0"));
    assert_eq!(window.program(1).launch.command[2], "run 0");
}

#[test]
fn a_long_menu_scrolls_on_a_small_panel_and_shows_icons() {
    let folder = tempfile::tempdir().unwrap();
    let mut menu = commands("Main", 20);
    menu.entries[0].icon = Some(folder.path().join("a.png"));
    menu.entries[1].icon = Some(folder.path().join("missing.png"));
    quarters(64, 64).save(folder.path().join("a.png"));
    let mut window = Window::kiosk(false, KioskContent::Menu(menu));
    window.resize(320, 240, 1.0);
    let icon = find_quarters(&window.screenshot_with_pictures());
    assert!(f64::from(icon.right()) < window.label("Main 0").0);
    window.keys("End");
    assert!(window.shows("Main 19") && !window.shows("Main 0"));
    window.pointer(PointerKind::Scrolled { right: 0.0, down: -99.0 }, (0.0, 0.0));
    assert!(window.shows("Main 0"));
}

fn font_pixels(window: &Window) -> f32 {
    window.ui.font_options(1.0).pixels
}

#[test]
fn a_visitor_can_zoom_only_so_far() {
    let mut window = program(false);
    let usual = font_pixels(&window);
    window.keys(&"Ctrl+Alt+Equal ".repeat(99));
    assert_eq!(font_pixels(&window), usual * 2.0);
    window.keys(&"Ctrl+Alt+Minus ".repeat(99));
    assert_eq!(font_pixels(&window), usual / 2.0);
}

#[test]
fn the_next_visitor_finds_the_view_as_it_was() {
    let mut window = program(false);
    window.print(0, &"line\r\n".repeat(99));
    let usual = font_pixels(&window);
    window.keys("Ctrl+Alt+Equal Shift+PageUp");
    window.wait(Duration::from_secs(60));
    assert_eq!(font_pixels(&window), usual);
    let view = window.terminal().view();
    window.keys("Shift+End");
    assert_eq!(window.terminal().view(), view);
}

#[test]
fn the_program_can_start_anew_after_each_visitor() {
    let mut window = program(false);
    let mut settings = window.ui.settings().clone();
    settings.kiosk.restart_after = 90;
    window.ui.configure(settings, window.ui.session().scheme().clone());
    window.keys("x");
    window.wait(Duration::from_secs(90));
    window.wait(Duration::from_secs(999));
    assert!(window.programs.len() == 2 && window.program(0).hung_up);
}

fn running_from_menu() -> Window {
    let mut window = Window::kiosk(false, KioskContent::Menu(commands("Main", 2)));
    window.keys("Enter");
    window
}

#[test]
fn the_home_button_ends_the_program_and_shows_the_menu() {
    let mut window = running_from_menu();
    window.touch(window.label("Home"));
    assert!(window.program(0).hung_up && window.shows("Main 1"));
}

#[test]
fn the_home_key_works_in_a_full_screen_program() {
    let mut window = running_from_menu();
    window.print(0, "\x1b[?1049h");
    window.keys("Ctrl+Alt+Home");
    assert!(window.program(0).hung_up && window.shows("Main 1"));
}

#[test]
fn ctrl_alt_del_does_nothing_in_a_kiosk() {
    let mut window = program(false);
    window.keys("Ctrl+Alt+Delete");
    assert!(!window.effects.contains(&rushlight::ui::Effect::Reboot));
}

#[test]
fn output_feeds_the_watchdog() {
    let mut window = program(false);
    let mut settings = window.ui.settings().clone();
    settings.kiosk.watchdog = 10;
    window.ui.configure(settings, window.ui.session().scheme().clone());
    for _ in 0..3 {
        window.wait(Duration::from_secs(9));
        window.print(0, "\0");
    }
    assert!(!window.program(0).state.borrow().was_killed);
    window.wait(Duration::from_secs(10));
    assert!(window.program(0).state.borrow().was_killed);
}
