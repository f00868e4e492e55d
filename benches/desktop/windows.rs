//! What a second window of a process costs, beside a cold start.

use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::player::resident_mebibytes;
use crate::rig::{Desktop, Process};
use crate::support::{end_sessions, patience};
use crate::table::{least, median, print_heading, print_row};
use crate::trace::{Message, Trace};

const ROUNDS: usize = 15;
const SETTLING: Duration = Duration::from_millis(500);

const EXECUTABLE: &str = env!("CARGO_BIN_EXE_rushlight");
const TERMINAL: &[&str] =
    &["--single-instance", "--font", "DejaVu Sans Mono/16", "--cursor-blink=false"];
const NEW_WINDOW: &[&str] = &["ctl", "action", "new-window"];

#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    mebibytes: f64,
}

pub fn run() {
    let (desktop, mut trace) = Trace::desktop();
    // Tiling would shrink the first window, and its buffers with it.
    desktop.sway("for_window [app_id=\".*\"] floating enable");
    let mut round = || {
        let (cold, by_action) = open_two(&desktop, &mut trace, NEW_WINDOW);
        let (_, by_flag) = open_two(&desktop, &mut trace, TERMINAL);
        [cold, by_key(&desktop, &mut trace), by_action, by_flag]
    };
    // The first start in a new home fills the font cache.
    round();
    let rounds: Vec<_> = (0..ROUNDS).map(|_| round()).collect();
    let each = |pick: fn(Vec<f64>) -> f64, figure: fn(Cost) -> f64| {
        [0, 1, 2, 3].map(|index| pick(rounds.iter().map(|round| figure(round[index])).collect()))
    };
    print_heading(&["Figure", "Cold start", "Ctrl+Shift+N", "`ctl`", "`--single-instance`"]);
    print_row("To the first frame, quickest ms", &each(least, |cost| cost.milliseconds));
    print_row("To the first frame, median ms", &each(median, |cost| cost.milliseconds));
    print_row("Memory added, MiB", &each(median, |cost| cost.mebibytes));
}

/// Starts a process, and asks it for another window with these arguments.
fn open_two(desktop: &Desktop, trace: &mut Trace, arguments: &[&str]) -> (Cost, Cost) {
    desktop.wait_for_windows::<0>();
    let (terminal, milliseconds) = timed_window(trace, desktop.command(EXECUTABLE).args(TERMINAL));
    sleep(SETTLING);
    let first = Cost { milliseconds, mebibytes: resident_mebibytes(&terminal) };

    let (mut command, milliseconds) =
        timed_window(trace, desktop.command(EXECUTABLE).args(arguments));
    sleep(SETTLING);
    let mut second =
        Cost { milliseconds, mebibytes: resident_mebibytes(&terminal) - first.mebibytes };
    // A command that waits for its window is part of that window's cost.
    if command.exit_status().is_none() {
        second.mebibytes += resident_mebibytes(&command);
    }
    assert!(desktop.wait_for_windows::<2>().iter().all(|window| window["pid"] == terminal.id()));
    end_sessions(&desktop.path(""));
    (first, second)
}

/// Timed by the compositor, from the key to the frame after the new window's `configure`.
fn by_key(desktop: &Desktop, trace: &mut Trace) -> Cost {
    desktop.wait_for_windows::<0>();
    let (terminal, _) = timed_window(trace, desktop.command(EXECUTABLE).args(TERMINAL));
    sleep(SETTLING);
    let before = resident_mebibytes(&terminal);
    trace.take();
    // The pause lets the window take in the new keyboard's keymap first.
    desktop.try_run("wtype", &["-s", "200", "-M", "ctrl", "-M", "shift", "-k", "n"]).unwrap();
    sleep(SETTLING);
    let messages = trace.take();
    let mut messages = messages.iter().skip_while(|(_, it)| !matches!(it, Message::KeyDown));
    let (pressed, _) = messages.next().unwrap();
    messages.find(|(_, it)| matches!(it, Message::Configure)).unwrap();
    let (shown, _) = messages.find(|(_, it)| matches!(it, Message::Frame)).unwrap();
    let mebibytes = resident_mebibytes(&terminal) - before;
    end_sessions(&desktop.path(""));
    Cost { milliseconds: shown - pressed, mebibytes }
}

/// With the milliseconds until the new window's first frame. That is the first one after a
/// `configure`, since an older window gets none until the new one has taken the focus.
fn timed_window(trace: &mut Trace, command: &mut Command) -> (Process, f64) {
    trace.take();
    let started = Instant::now();
    let process = Process::spawn(command);
    let mut is_configured = false;
    loop {
        for (_, message) in trace.take() {
            match message {
                Message::Configure => is_configured = true,
                Message::Frame if is_configured => {
                    return (process, started.elapsed().as_secs_f64() * 1000.0);
                }
                _ => {}
            }
        }
        assert!(started.elapsed() < patience(), "no frame came");
        sleep(Duration::from_micros(250));
    }
}
