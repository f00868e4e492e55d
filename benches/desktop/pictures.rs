//! How soon a large sixel is on screen, beside foot, and a folder of photos, beside `ls`.

use std::fs;
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use nix::sys::stat::Mode;
use nix::unistd::mkfifo;

use crate::player::{Contender, Player};
use crate::rig::{Desktop, Process};
use crate::support::require;
use crate::table::{median, print_heading, print_row};
use crate::trace::Trace;

const ROUNDS: usize = 3;
const SHOWINGS: usize = 7;
const PHOTOS: usize = 1000;

/// Runs each line that it is sent, and says when the terminal has taken all of the output.
const LISTER: &str = r#"
while read -r line < next; do stty sane; $line 2> /dev/null; stty -icanon -echo; printf '\033[6n'; read -r -d R; echo > done; done"#;

/// Smooth colour with some grain, which packs about as a photograph does.
pub fn make_photo(desktop: &Desktop, name: &str, size: &str) {
    require("ffmpeg", "ffmpeg");
    let source = format!("mandelbrot=s={size}:inner=convergence,noise=alls=12");
    let arguments = [
        "-nostdin",
        "-loglevel",
        "error",
        "-f",
        "lavfi",
        "-i",
        &source,
        "-frames:v",
        "1",
        "-q:v",
        "4",
    ];
    assert!(
        Command::new("ffmpeg").args(arguments).arg(desktop.path(name)).status().unwrap().success()
    );
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

/// Watches until no frame has come for `quiet`. Returns their count, and the milliseconds from
/// `start` to the last, or to the call if that is later.
fn frames_until_rest(trace: &mut Trace, start: Instant, quiet: f64) -> (usize, f64) {
    let (mut count, mut last) = (0, milliseconds(start));
    while milliseconds(start) < last + quiet {
        if let new @ 1.. = trace.take_frames() {
            (count, last) = (count + new, milliseconds(start));
        }
        sleep(Duration::from_millis(1));
    }
    (count, last)
}

pub fn sixel() {
    require("img2sixel", "libsixel-bin");
    let studio = Desktop::new("");
    make_photo(&studio, "photo.png", "1920x1080");
    let sixel = Command::new("img2sixel").arg(studio.path("photo.png")).output().unwrap().stdout;
    drop(studio);

    let mut rounds = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        for (contender, times) in
            [Contender::Rushlight, Contender::Foot].into_iter().zip(&mut rounds)
        {
            times.extend(show_sixel(contender, &sixel));
        }
    }
    print_heading(&[
        &format!("A 1920x1080 sixel of {:.1} MB", sixel.len() as f64 / 1e6),
        "Rushlight",
        "foot",
    ]);
    for (index, name) in
        ["Until it is read, ms", "Until it is on screen, ms"].into_iter().enumerate()
    {
        print_row(
            name,
            &rounds.each_ref().map(|times| median(times.iter().map(|it| it[index]).collect())),
        );
    }
}

fn show_sixel(contender: Contender, sixel: &[u8]) -> Vec<[f64; 2]> {
    let (desktop, mut trace) = Trace::desktop();
    desktop.write("sixel", sixel);
    desktop.write("clear", "\x1b[H\x1b[2J\x1b[3J");
    let player = Player::start(&desktop, contender);
    let times = (0..SHOWINGS).map(|_| {
        player.show(&desktop.path("clear"));
        frames_until_rest(&mut trace, Instant::now(), 200.0);
        let start = Instant::now();
        let read = player.show(&desktop.path("sixel")) * 1000.0;
        [read, frames_until_rest(&mut trace, start, 200.0).1]
    });
    let times = times.collect();
    desktop.wait_for_screen("the picture", |screen| {
        screen.count(screen.pixel(screen.width / 2, screen.height / 2)) < screen.pixels.len() / 2
    });
    times
}

pub fn thumbnails() {
    require("/usr/bin/tyls", "terminology");
    let (desktop, mut trace) = Trace::desktop();
    make_photo(&desktop, "photo.jpg", "4000x3000");
    fs::create_dir(desktop.path("photos")).unwrap();
    for number in 0..PHOTOS {
        let name = desktop.path(&format!("photos/holiday-{number:04}.jpg"));
        fs::hard_link(desktop.path("photo.jpg"), name).unwrap();
    }
    for name in ["next", "done"] {
        mkfifo(&desktop.path(name), Mode::S_IRWXU).unwrap();
    }
    let _terminal =
        Process::spawn(Contender::Rushlight.command(&desktop).args(["bash", "-c", LISTER]));
    let run = |line: &str| {
        desktop.write("next", format!("{line}\n"));
        desktop.read("done");
    };

    let heading = format!("{PHOTOS} photos of 12 megapixels");
    print_heading(&[&heading, "Printed, ms", "Screen complete, ms", "Frames on the way"]);
    for (name, line) in [("ls", "ls -l photos"), ("tyls", "/usr/bin/tyls photos")] {
        run(r"printf \033c");
        frames_until_rest(&mut trace, Instant::now(), 500.0);
        let start = Instant::now();
        run(line);
        let printed = milliseconds(start);
        let (frames, complete) = frames_until_rest(&mut trace, start, 2000.0);
        print_row(name, &[printed, complete, frames as f64]);
    }
}
