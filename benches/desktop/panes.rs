//! What a flood in one pane costs the others.

use std::thread::sleep;
use std::time::Duration;

use crate::player::type_slowly;
use crate::rig::{Desktop, Process};
use crate::support::wait_until;
use crate::table::{median, most, print_heading, print_row};
use crate::trace::{Message, Trace, key_latencies};
use crate::workloads::ALL;

/// It notes each megabyte that has gone through.
const FLOOD: &str = "while cat workload; do printf . >> progress; done";
const WATCHED: Duration = Duration::from_secs(3);
/// Only typing changes pixels left of this, in the first of two panes.
const LEFT_PANE_PIXELS: u32 = 900;

pub fn run() {
    print_heading(&["Figure", "Value"]);
    typing_beside_a_flood();
    flood_in_a_hidden_tab();
}

fn start(arguments: &[&str]) -> (Desktop, Trace, Process) {
    let (desktop, trace) = Trace::desktop();
    desktop.write("workload", ALL[0].generate(1_000_000));
    let mut command = desktop.command(env!("CARGO_BIN_EXE_rushlight"));
    let terminal = Process::spawn(command.arg("--cursor-blink=false").args(arguments));
    desktop.wait_for_window("the terminal", |_| true);
    wait_until("the flood", || desktop.path("progress").exists().then_some(()));
    (desktop, trace, terminal)
}

fn typing_beside_a_flood() {
    let (desktop, mut trace, _terminal) = start(&["-S", "v", "-e", "cat", FLOOD]);
    desktop.press(&["alt+Left"]);
    sleep(Duration::from_millis(500));
    trace.take();
    sleep(WATCHED);
    let interval = WATCHED.as_secs_f64() * 1000.0 / trace.take_frames() as f64;
    // Enough keys for a 99th percentile, in lines that stay left of the other pane.
    for _ in 0..7 {
        type_slowly(&desktop);
        desktop.press(&["Return"]);
    }
    let is_echo = |message: &Message| matches!(message, Message::Damage(..LEFT_PANE_PIXELS));
    let mut latencies = key_latencies(&trace.take(), is_echo);
    latencies.sort_by(f64::total_cmp);
    print_row("Time between the frames of a flood, ms", &[interval]);
    print_row("Key to its echo in another pane, median ms", &[median(latencies.clone())]);
    print_row("The 99th percentile, ms", &[latencies[latencies.len() * 99 / 100]]);
    print_row(&format!("The slowest of {} keys, ms", latencies.len()), &[most(latencies)]);
}

fn flood_in_a_hidden_tab() {
    let (desktop, mut trace, _terminal) = start(&["-e", FLOOD]);
    desktop.press(&["ctrl+shift+t"]);
    sleep(Duration::from_secs(1));
    trace.take();
    let before = desktop.read("progress").len();
    sleep(WATCHED);
    let megabytes = desktop.read("progress").len() - before;
    let name = format!("Frames while a hidden tab takes {megabytes} MB");
    print_row(&name, &[trace.take_frames() as f64]);
}
