//! What a keeper costs, beside the same build without one. `OTHER_RUSHLIGHT` may name a third
//! program, such as an earlier build.

use std::ffi::OsString;
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::player::{Player, type_slowly};
use crate::rig::{Desktop, Process};
use crate::table::{geometric_mean, least, median, print_heading, print_row};
use crate::trace::{Message, Trace, key_latencies};
use crate::workloads::ALL;

const EXECUTABLE: &str = env!("CARGO_BIN_EXE_rushlight");
const ROUNDS: usize = 9;
const STARTS: usize = 31;
const WORKLOAD_BYTES: usize = 20_000_000;
const SETTLING: Duration = Duration::from_millis(1500);

struct Entrant {
    name: &'static str,
    program: OsString,
    flags: &'static [&'static str],
}

impl Entrant {
    fn command(&self, desktop: &Desktop) -> Command {
        let mut command = desktop.command(self.program.to_str().unwrap());
        command.args(["--font", "DejaVu Sans Mono/16"]).args(self.flags).arg("-e");
        command
    }
}

pub fn run() {
    let ours = |name, flags| Entrant { name, program: EXECUTABLE.into(), flags };
    let mut entrants =
        vec![ours("With a keeper", &[]), ours("Without", &["--set=session.keep=false"])];
    entrants.extend(std::env::var_os("OTHER_RUSHLIGHT").map(|program| Entrant {
        name: "Other",
        program,
        flags: &[],
    }));
    print_heading(&Vec::from_iter(["Figure"].into_iter().chain(entrants.iter().map(|it| it.name))));
    starts(&entrants);
    work(&entrants);
    println!();
    attaches();
}

/// Has the entrants take turns, and boils each one's figures down to one.
fn in_turns(
    count: usize,
    rounds: usize,
    pick: fn(Vec<f64>) -> f64,
    mut measure: impl FnMut(usize) -> f64,
) -> Vec<f64> {
    let rounds: Vec<Vec<f64>> =
        (0..rounds).map(|_| (0..count).map(&mut measure).collect()).collect();
    (0..count).map(|index| pick(rounds.iter().map(|round| round[index]).collect())).collect()
}

/// Returns what was started, and the milliseconds until its first frame.
fn time_first_frame(trace: &mut Trace, command: &mut Command) -> (Process, f64) {
    trace.take();
    let started = Instant::now();
    let process = Process::spawn(command);
    while trace.take_frames() == 0 {
        assert!(started.elapsed() < Duration::from_secs(30), "no frame came");
        sleep(Duration::from_micros(250));
    }
    (process, started.elapsed().as_secs_f64() * 1000.0)
}

fn starts(entrants: &[Entrant]) {
    let (desktop, mut trace) = Trace::desktop_of(Trace::FULL_HD);
    let start = |index: usize| {
        sleep(Duration::from_millis(100));
        let (mut process, time) =
            time_first_frame(&mut trace, entrants[index].command(&desktop).arg("cat"));
        process.signal(nix::sys::signal::Signal::SIGTERM);
        process.wait_for_exit();
        time
    };
    print_row("Start to first frame, ms", &in_turns(entrants.len(), STARTS, median, start));
}

fn work(entrants: &[Entrant]) {
    let (desktops, mut traces): (Vec<_>, Vec<_>) =
        entrants.iter().map(|_| Trace::desktop_of(Trace::FULL_HD)).unzip();
    let start = |(entrant, desktop): (&Entrant, _)| Player::of(desktop, entrant.command(desktop));
    let players: Vec<Player<'_>> = entrants.iter().zip(&desktops).map(start).collect();
    let each = |figure: fn(&Player<'_>) -> f64| Vec::from_iter(players.iter().map(figure));
    sleep(SETTLING);
    print_row("Memory at rest, MiB", &each(|player| player.resident_mebibytes()));

    let file = desktops[0].path("workload");
    let mut rows = Vec::new();
    for workload in &ALL {
        std::fs::write(&file, workload.generate(WORKLOAD_BYTES)).unwrap();
        let flood = |index: usize| {
            let before = players[index].busy_milliseconds();
            players[index].show(&file);
            traces[index].take();
            (players[index].busy_milliseconds() - before) * 1e9 / WORKLOAD_BYTES as f64
        };
        let row = in_turns(players.len(), ROUNDS, median, flood);
        print_row(&format!("{}, µs of processor for each MB", workload.name), &row);
        rows.push(row);
    }
    let overall = |index: usize| geometric_mean(&Vec::from_iter(rows.iter().map(|row| row[index])));
    print_row("Their geometric mean", &Vec::from_iter((0..players.len()).map(overall)));
    sleep(SETTLING);
    print_row("Memory after the workloads, MiB", &each(|player| player.resident_mebibytes()));
    print_row("Of that the keeper's, KiB", &each(|player| player.keeper_kibibytes()));

    players.iter().for_each(Player::echo);
    let type_keys = |index: usize| {
        traces[index].take();
        type_slowly(&desktops[index]);
        1000.0
            * median(key_latencies(&traces[index].take(), |message| {
                matches!(message, Message::Frame)
            }))
    };
    print_row("Key to frame, µs", &in_turns(players.len(), 7, median, type_keys));
}

fn attaches() {
    let (desktop, mut trace) = Trace::desktop_of(Trace::FULL_HD);
    let mut command = desktop.command(EXECUTABLE);
    command.args(["--session", "long", "--save-lines", "100000", "-e"]);
    let player = Player::of(&desktop, command);
    desktop.write("log.txt", ALL[0].lines(100_000));
    player.show(&desktop.path("log.txt"));
    let mut windows = Vec::new();
    let attach = |_| {
        desktop.try_run(EXECUTABLE, &["ctl", "--session", "long", "action", "detach"]).unwrap();
        sleep(SETTLING);
        let (window, time) =
            time_first_frame(&mut trace, desktop.command(EXECUTABLE).arg("attach"));
        windows.push(window);
        time
    };
    let times = Vec::from_iter((0..ROUNDS).map(attach));
    print_heading(&["Attach with 100,000 lines", "Quickest", "Median"]);
    print_row("To the first frame, ms", &[least(times.clone()), median(times)]);
}
