//! What a long history costs, and whether anything stirs at rest.

use std::thread::sleep;
use std::time::Duration;

use crate::player::{Player, type_slowly};
use crate::rig::{Desktop, Process};
use crate::table::{median, print_heading, print_row};
use crate::trace::{Message, Trace, latencies};
use crate::workloads::ALL;

/// Longer than spare buffers are kept after a frame.
const SETTLING: Duration = Duration::from_millis(1500);
const BLINK_TIMEOUT: Duration = Duration::from_secs(10);
const WATCHED: Duration = Duration::from_secs(10);

fn start<'a>(desktop: &'a Desktop, flags: &[&str]) -> Player<'a> {
    let mut command = desktop.command(env!("CARGO_BIN_EXE_rushlight"));
    command.args(["--font", "DejaVu Sans Mono/16"]).args(flags).arg("-e");
    Player::of(desktop, command)
}

pub fn history() {
    print_heading(&["Lines of `log`", "MiB", "A resize to its frame, ms"]);
    for lines in [100_000, 1_000_000] {
        let (desktop, mut trace) = Trace::desktop();
        let player = start(&desktop, &["--save-lines", &lines.to_string()]);
        let memory_after = |lines| {
            desktop.write("log.txt", ALL[0].lines(lines));
            player.show(&desktop.path("log.txt"));
            sleep(SETTLING);
            player.resident_mebibytes()
        };
        let before = memory_after(100);
        let memory = memory_after(lines) - before;
        trace.take();
        for gap in [480, 0, 480, 0, 480, 0] {
            desktop.sway(&format!("gaps horizontal all set {gap}"));
            sleep(Duration::from_millis(500));
        }
        let is_resize = |message: &Message| matches!(message, Message::Configure);
        let waits =
            latencies(&trace.take(), is_resize, |message| matches!(message, Message::Frame));
        print_row(&lines.to_string(), &[memory, median(waits)]);
    }
}

pub fn wake_ups() {
    print_heading(&["With a blinking cursor", "Wake-ups in 10 s"]);
    let (desktop, _) = Trace::desktop();
    let player = start(&desktop, &["--cursor-blink=true"]);
    let count = |name| {
        let before = player.wake_ups();
        sleep(WATCHED);
        print_row(name, &[player.wake_ups() - before]);
    };
    player.echo();
    type_slowly(&desktop);
    sleep(BLINK_TIMEOUT + SETTLING);
    count("After typing, once the blinking has stopped");
    type_slowly(&desktop);
    let _other =
        Process::spawn(desktop.command(env!("CARGO_BIN_EXE_rushlight")).args(["-e", "cat"]));
    sleep(SETTLING);
    count("After typing, without the focus");
}
