//! Throughput, processor time, frames, latency and memory, beside other terminals and a bare pty.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::player::{Contender, Player, type_slowly};
use crate::rig::{Desktop, Process};
use crate::table::{geometric_mean, least, mean, median, most, print_heading, print_row};
use crate::trace::{Message, Trace, key_latencies};
use crate::workloads::ALL;

const ROUNDS: usize = 5;
/// In each round. One start is so short that the machine's noise would decide it.
const STARTS: usize = 5;
const WORKLOAD_BYTES: usize = 20_000_000;
const OURS_AND_FOOT: [Contender; 2] = [Contender::Rushlight, Contender::Foot];

struct Flood {
    speed: f64,
    cpu: f64,
    cpu_with_kernel: f64,
    frame_rate: f64,
}

#[derive(Clone)]
struct BareRead {
    speed: f64,
    cpu_with_kernel: f64,
}

struct Round {
    floods: Vec<Flood>,
    start: f64,
    key: f64,
    memory_at_rest: f64,
    memory_in_flood: f64,
    memory_after: f64,
}

/// Beside foot alone, which takes a third of the time.
pub fn beside_foot() {
    on_workloads(&OURS_AND_FOOT, Trace::FULL_HD);
}

pub fn beside_all() {
    use Contender::*;
    on_workloads(&[Rushlight, Foot, Alacritty, Kitty, Terminology], Trace::FULL_HD);
}

pub fn in_a_large_window() {
    on_workloads(&OURS_AND_FOOT, "3840x2160");
}

/// With the files of a folder in place of the workloads.
pub fn on_other_files() {
    let folder = std::env::var_os("RACE_FOLDER").expect("RACE_FOLDER to name a folder of files");
    let entries = fs::read_dir(fs::canonicalize(folder).unwrap()).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    run(&OURS_AND_FOOT, Trace::FULL_HD, &files);
}

/// Only the start, many times over, with the two taking turns on one desktop.
pub fn starts() {
    let (desktop, mut trace) = Trace::desktop_of(Trace::FULL_HD);
    let mut turn = || OURS_AND_FOOT.map(|it| timed_start(&desktop, &mut trace, it).1);
    // The first start in a new home fills the font cache.
    turn();
    let turns: Vec<_> = (0..2 * ROUNDS * STARTS).map(|_| turn()).collect();
    let each = |pick: fn(Vec<f64>) -> f64| {
        [0, 1].map(|index| pick(turns.iter().map(|turn| turn[index]).collect()))
    };
    print_heading(
        &[&["Start to first frame, ms"], &OURS_AND_FOOT.map(Contender::name)[..]].concat(),
    );
    print_row("Quickest", &each(least));
    print_row("Median", &each(median));
}

fn on_workloads(contenders: &[Contender], size: &str) {
    let folder = tempfile::tempdir().unwrap();
    let files = ALL.map(|workload| {
        let file = folder.path().join(workload.name);
        fs::write(&file, workload.generate(WORKLOAD_BYTES)).unwrap();
        file
    });
    run(contenders, size, &files);
}

fn run(contenders: &[Contender], size: &str, files: &[PathBuf]) {
    // The contenders take turns, so that a change in the machine's load meets them all.
    let mut results: Vec<Vec<Round>> = contenders.iter().map(|_| Vec::new()).collect();
    let mut bare = vec![Vec::new(); files.len()];
    for _ in 0..ROUNDS {
        for (rounds, &contender) in results.iter_mut().zip(contenders) {
            rounds.push(race(contender, size, files));
        }
        bare.iter_mut().zip(files).for_each(|(reads, file)| reads.push(read_bare_pty(file)));
    }
    let each = |pick: fn(Vec<f64>) -> f64, figure: &dyn Fn(&Round) -> f64| -> Vec<f64> {
        results.iter().map(|rounds| pick(rounds.iter().map(figure).collect())).collect()
    };
    let heading = |first: &str, last: &[&str]| {
        let names: Vec<_> = contenders.iter().map(|contender| contender.name()).collect();
        print_heading(&[&[first], &names[..], last].concat());
    };
    let table = |row: &dyn Fn(usize) -> Vec<f64>| {
        let rows: Vec<_> = (0..files.len()).map(row).collect();
        for (file, row) in files.iter().zip(&rows) {
            print_row(&file.file_name().unwrap().to_string_lossy(), row);
        }
        let overall = |column| {
            geometric_mean(&rows.iter().map(|row: &Vec<f64>| row[column]).collect::<Vec<_>>())
        };
        print_row("Geometric mean", &(0..rows[0].len()).map(overall).collect::<Vec<_>>());
        println!();
    };

    heading("cpu ms/MB", &[]);
    // The kernel samples it, a few times for a quick flood, so the least would flatter the quickest.
    table(&|index| each(mean, &|round| round.floods[index].cpu));
    heading("With the kernel's time", &["pty"]);
    table(&|index| {
        let least = median(bare[index].iter().map(|read| read.cpu_with_kernel).collect());
        [each(median, &|round| round.floods[index].cpu_with_kernel), vec![least]].concat()
    });
    heading("MB/s", &["pty"]);
    table(&|index| {
        let limit = most(bare[index].iter().map(|read| read.speed).collect());
        [each(most, &|round| round.floods[index].speed), vec![limit]].concat()
    });
    heading("Frames a second", &[]);
    table(&|index| each(median, &|round| round.floods[index].frame_rate));
    heading("Figure", &[]);
    print_row("Start to first frame, ms", &each(least, &|round| round.start));
    print_row("Key to frame, µs", &each(least, &|round| round.key * 1000.0));
    print_row("Memory at rest, MiB", &each(median, &|round| round.memory_at_rest));
    print_row("Memory as the last flood ends, MiB", &each(median, &|round| round.memory_in_flood));
    print_row("Memory two seconds later, MiB", &each(median, &|round| round.memory_after));
}

fn race(contender: Contender, size: &str, files: &[PathBuf]) -> Round {
    let (desktop, mut trace) = Trace::desktop_of(size);
    // The first start in a new home fills the font cache.
    Process::spawn(contender.command(&desktop).arg("true")).wait_for_exit();

    let start =
        least((0..STARTS).map(|_| timed_start(&desktop, &mut trace, contender).1).collect());
    let (player, _) = timed_start(&desktop, &mut trace, contender);
    sleep(Duration::from_secs(1));
    let memory_at_rest = player.resident_mebibytes();

    let flood = |file: &PathBuf| {
        trace.take();
        let cpu_before = player.cpu_milliseconds();
        let busy_before = player.busy_milliseconds();
        let seconds = player.show(file);
        Flood {
            speed: megabytes(file) / seconds,
            cpu: (player.cpu_milliseconds() - cpu_before) / megabytes(file),
            cpu_with_kernel: (player.busy_milliseconds() - busy_before) / megabytes(file),
            frame_rate: trace.take_frames() as f64 / seconds,
        }
    };
    let floods = files.iter().map(flood).collect();
    let memory_in_flood = player.resident_mebibytes();
    sleep(Duration::from_secs(2));
    let memory_after = player.resident_mebibytes();

    player.echo();
    sleep(Duration::from_millis(500));
    trace.take();
    type_slowly(&desktop);
    let key = median(key_latencies(&trace.take(), |message| matches!(message, Message::Frame)));
    Round { floods, start, key, memory_at_rest, memory_in_flood, memory_after }
}

/// With the milliseconds until its first frame.
fn timed_start<'a>(
    desktop: &'a Desktop,
    trace: &mut Trace,
    contender: Contender,
) -> (Player<'a>, f64) {
    // For the window before it to be gone.
    sleep(Duration::from_millis(200));
    trace.take();
    let started = Instant::now();
    let player = Player::start(desktop, contender);
    while trace.take_frames() == 0 {
        assert!(started.elapsed() < Duration::from_secs(30), "no frame came");
        sleep(Duration::from_millis(1));
    }
    (player, started.elapsed().as_secs_f64() * 1000.0)
}

/// What the kernel allows: a reader that throws the bytes away.
fn read_bare_pty(file: &Path) -> BareRead {
    let busy_milliseconds = || {
        let figures = fs::read_to_string("/proc/thread-self/schedstat").unwrap();
        figures.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e6
    };
    let busy_before = busy_milliseconds();
    let pair = nix::pty::openpty(None, None).unwrap();
    let started = Instant::now();
    let mut writer = Command::new("cat").arg(file).stdout(pair.slave).spawn().unwrap();
    let (mut master, mut buffer) = (File::from(pair.master), [0; 1 << 16]);
    // The end of the output is an error, EIO.
    while matches!(master.read(&mut buffer), Ok(1..)) {}
    assert!(writer.wait().unwrap().success());
    BareRead {
        speed: megabytes(file) / started.elapsed().as_secs_f64(),
        cpu_with_kernel: (busy_milliseconds() - busy_before) / megabytes(file),
    }
}

fn megabytes(file: &Path) -> f64 {
    file.metadata().unwrap().len() as f64 / 1e6
}
