//! Scrolling over a picture, with effects on the text.

use std::fs;

use crate::player::Player;
use crate::support::Image;
use crate::table::{median, print_heading, print_row};
use crate::trace::Trace;
use crate::workloads::ALL;

const ROUNDS: usize = 3;
const WORKLOAD_BYTES: usize = 60_000_000;

pub fn run() {
    print_heading(&["Scrolling over a picture at 1920x1080", "Frames a second", "cpu ms/MB"]);
    for effect in ["none", "shadow black", "outline black"] {
        let (desktop, mut trace) = Trace::desktop();
        let pixels = (0..1920 * 1080_u32).map(|at| at.wrapping_mul(0x9e37_79b9) >> 8).collect();
        Image { width: 1920, height: 1080, pixels }.save(desktop.path("picture.png"));
        fs::write(desktop.path("log.txt"), ALL[0].generate(WORKLOAD_BYTES)).unwrap();
        let mut command = desktop.command(env!("CARGO_BIN_EXE_rushlight"));
        command.arg("--background").arg(desktop.path("picture.png"));
        command.args([
            "--font",
            "DejaVu Sans Mono/16",
            "--set",
            &format!("font.effect={effect}"),
            "-e",
        ]);
        let player = Player::of(&desktop, command);
        desktop.wait_for_screen("the picture", |it| it.pixel(900, 500) != it.pixel(901, 500));
        let (rates, costs) = (0..ROUNDS)
            .map(|_| {
                let before = (trace.take(), player.cpu_milliseconds()).1;
                let seconds = player.show(&desktop.path("log.txt"));
                let cost = (player.cpu_milliseconds() - before) * 1e6 / WORKLOAD_BYTES as f64;
                (trace.take_frames() as f64 / seconds, cost)
            })
            .unzip();
        print_row(&format!("`font.effect = \"{effect}\"`"), &[median(rates), median(costs)]);
    }
}
