//! Whether memory, open files and threads stay flat through half an hour of everything.

use std::fs;
use std::time::{Duration, Instant};

use crate::pictures::make_photo;
use crate::player::resident_mebibytes;
use crate::rig::{Desktop, Process};
use crate::support::{require, wait_until};
use crate::table::{median, most, print_heading, print_row};
use crate::workloads::ALL;

const PERIODS: u32 = 6;
const PERIOD: Duration = Duration::from_secs(5 * 60);
/// From the second period to the last. In the first, history and the caches fill.
const SLACK_MEBIBYTES: f64 = 2.0;
const PROGRAM: &str = env!("CARGO_BIN_EXE_rushlight");
const SIZES: [&str; 4] = ["1920x1080", "800x600", "1366x768", "1024x1280"];

/// `$1` numbers the round, so that its titles, links and clusters are new.
const ROUND: &str = r#"
printf '\e]2;round %s\a\e]8;;https://example.org/%s\e\\link\e]8;;\e\\\n' $1 $1
printf "\u$(printf %x $((0x4e00 + $1 % 20000)))\u0301\n"
cat workload-*
img2sixel photo.png; timg -pk photo.png; timg -pi photo.png; /usr/bin/tycat photo.png clip.gif 2>/dev/null
sleep 0.5; echo "end of $1""#;

fn ctl(desktop: &Desktop, arguments: &[&str]) -> String {
    let output = desktop.try_run(PROGRAM, &[&["ctl"], arguments].concat());
    String::from_utf8(output.expect("the terminal to answer")).unwrap()
}

fn type_until(desktop: &Desktop, line: &str, expected: &str) {
    ctl(desktop, &["send", "--enter", line]);
    wait_until(expected, || ctl(desktop, &["text"]).contains(expected).then_some(()));
}

/// The first pane lives through all of them.
fn round(desktop: &Desktop, number: usize) {
    let (script, end) = (format!("bash round {number}"), format!("end of {number}"));
    ctl(desktop, &["action", "split-right"]);
    type_until(desktop, "htop -d 1", "Tasks");
    ctl(desktop, &["action", "focus-left"]);
    type_until(desktop, &script, &end);
    desktop.sway(&format!("output * resolution {}", SIZES[number % SIZES.len()]));
    ctl(desktop, &["action", "new-tab"]);
    type_until(desktop, &script, &end);
    for action in ["close-pane", "focus-right", "close-pane"] {
        ctl(desktop, &["action", action]);
    }
}

pub fn run() {
    for (program, package) in [
        ("htop", "htop"),
        ("timg", "timg"),
        ("img2sixel", "libsixel-bin"),
        ("/usr/bin/tycat", "terminology"),
    ] {
        require(program, package);
    }
    let desktop = Desktop::new("");
    make_photo(&desktop, "photo.png", "480x320");
    let clip = ["-v", "error", "-f", "lavfi", "-i", "testsrc=s=160x120:d=1"];
    desktop
        .try_run("ffmpeg", &[&clip[..], &[desktop.path("clip.gif").to_str().unwrap()]].concat())
        .unwrap();
    desktop.write("round", ROUND);
    ALL.iter().for_each(|it| desktop.write(&format!("workload-{}", it.name), it.generate(500_000)));
    let terminal =
        Process::spawn(desktop.command(PROGRAM).args(["--set", "shell.confirm_close=false"]));
    desktop.wait_for_window("the terminal", |_| true);
    let count =
        |name| fs::read_dir(format!("/proc/{}/{name}", terminal.id())).unwrap().count() as f64;

    print_heading(&["Minutes", "Rounds", "Median MiB", "Most MiB", "Open files", "Threads"]);
    let (start, mut rounds) = (Instant::now(), 0..);
    let periods = (1..=PERIODS).map(|period| {
        let mut samples = Vec::new();
        while start.elapsed() < PERIOD * period {
            round(&desktop, rounds.next().unwrap());
            samples.push([resident_mebibytes(&terminal), count("fd"), count("task")]);
        }
        let column = |index: usize| samples.iter().map(|sample| sample[index]).collect();
        let figures = [median(column(0)), most(column(0)), median(column(1)), median(column(2))];
        let name = format!("To {}", (PERIOD * period).as_secs() / 60);
        print_row(&name, &[&[samples.len() as f64], &figures[..]].concat());
        figures
    });
    let periods: Vec<_> = periods.collect();
    let (early, last) = (periods[1], periods[periods.len() - 1]);
    assert!(last[0] <= early[0] + SLACK_MEBIBYTES, "memory grows");
    assert!(last[2] <= early[2] && last[3] <= early[3], "open files or threads pile up");
}
