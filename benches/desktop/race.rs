//! Throughput, processor time, frames, latency and memory, beside foot and a bare pty.

use std::array;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::player::{Contender, Player, type_slowly};
use crate::rig::Process;
use crate::table::{geometric_mean, least, median, most, print_heading, print_row};
use crate::trace::{Message, Trace, key_latencies};
use crate::workloads::ALL;

const ROUNDS: usize = 3;
const WORKLOAD_BYTES: usize = 20_000_000;

struct Flood {
    speed: f64,
    cpu: f64,
    frame_rate: f64,
}

struct Round {
    floods: Vec<Flood>,
    start: f64,
    key: f64,
    memory_at_rest: f64,
    memory_after: f64,
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let files = ALL.map(|workload| {
        let file = folder.path().join(workload.name);
        fs::write(&file, workload.generate(WORKLOAD_BYTES)).unwrap();
        file
    });
    // The contenders take turns, so that a change in the machine's load meets them all.
    let (mut ours, mut foots, mut bare) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        ours.push(race(Contender::Rushlight, &files));
        foots.push(race(Contender::Foot, &files));
        bare.push(files.each_ref().map(|file| bare_pty_speed(file)));
    }
    let both = |pick: fn(Vec<f64>) -> f64, figure: &dyn Fn(&Round) -> f64| {
        [&ours, &foots].map(|rounds| pick(rounds.iter().map(figure).collect()))
    };

    print_heading(&["Workload", "cpu ms/MB", "foot", "Frames/s", "foot", "MB/s", "foot", "pty"]);
    let rows: [Vec<f64>; ALL.len()] = array::from_fn(|index| {
        let mut row = Vec::from(both(least, &|round| round.floods[index].cpu));
        row.extend(both(median, &|round| round.floods[index].frame_rate));
        row.extend(both(most, &|round| round.floods[index].speed));
        row.push(most(bare.iter().map(|speeds| speeds[index]).collect()));
        print_row(ALL[index].name, &row);
        row
    });
    let mean = |column| geometric_mean(&rows.each_ref().map(|row| row[column]));
    print_row("Geometric mean", &(0..rows[0].len()).map(mean).collect::<Vec<_>>());

    println!();
    print_heading(&["Figure", "Rushlight", "foot"]);
    print_row("Start to first frame, ms", &both(least, &|round| round.start));
    print_row("Key to frame, ms", &both(least, &|round| round.key));
    print_row("Memory at rest, MiB", &both(median, &|round| round.memory_at_rest));
    print_row("Memory after the workloads, MiB", &both(median, &|round| round.memory_after));
}

fn race(contender: Contender, files: &[PathBuf]) -> Round {
    let (desktop, mut trace) = Trace::desktop();
    // The first start in a new home fills the font cache.
    Process::spawn(contender.command(&desktop).arg("true")).wait_for_exit();
    trace.take();

    let started = Instant::now();
    let player = Player::start(&desktop, contender);
    while trace.take_frames() == 0 {
        assert!(started.elapsed() < Duration::from_secs(30), "no frame came");
        sleep(Duration::from_millis(1));
    }
    let start = started.elapsed().as_secs_f64() * 1000.0;
    sleep(Duration::from_secs(1));
    let memory_at_rest = player.resident_mebibytes();

    let flood = |file: &PathBuf| {
        trace.take();
        let cpu_before = player.cpu_milliseconds();
        let seconds = player.show(file);
        Flood {
            speed: megabytes(file) / seconds,
            cpu: (player.cpu_milliseconds() - cpu_before) / megabytes(file),
            frame_rate: trace.take_frames() as f64 / seconds,
        }
    };
    let floods = files.iter().map(flood).collect();
    let memory_after = player.resident_mebibytes();

    player.echo();
    sleep(Duration::from_millis(500));
    trace.take();
    type_slowly(&desktop);
    let key = median(key_latencies(&trace.take(), |message| matches!(message, Message::Frame)));
    Round { floods, start, key, memory_at_rest, memory_after }
}

/// What the kernel allows: a reader that throws the bytes away.
fn bare_pty_speed(file: &Path) -> f64 {
    let pair = nix::pty::openpty(None, None).unwrap();
    let started = Instant::now();
    let mut writer = Command::new("cat").arg(file).stdout(pair.slave).spawn().unwrap();
    let (mut master, mut buffer) = (File::from(pair.master), [0; 1 << 16]);
    // The end of the output is an error, EIO.
    while matches!(master.read(&mut buffer), Ok(1..)) {}
    assert!(writer.wait().unwrap().success());
    megabytes(file) / started.elapsed().as_secs_f64()
}

fn megabytes(file: &Path) -> f64 {
    file.metadata().unwrap().len() as f64 / 1e6
}
