//! How many frames of a 720p30 clip with sound reach the compositor, when it plays inline.

use std::path::Path;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::rig::Process;
use crate::support::{require, wait_until};
use crate::table::{print_heading, print_row};
use crate::trace::Trace;

const FRAME_RATE: f64 = 30.0;
const WATCHED: Duration = Duration::from_secs(10);
/// H.264 at a usual streaming rate. The noise makes the encoder spend it.
const CLIP: &str = "-v error -f lavfi -i testsrc2=s=1280x720:r=30,noise=alls=12:allf=t \
    -f lavfi -i sine -t 13 -c:v libx264 -preset veryfast -b:v 4M -pix_fmt yuv420p -c:a aac";

/// What `tycat` sends for the file `$2`, at `$1` pixels across.
const SHOW: &str = r#"
    stty -echo; printf '\e}qs\0'; IFS=';' read -r _ _ across down
    columns=$((($1 + across - 1) / across)) rows=$((($1 * 9 / 16 + down - 1) / down))
    printf '\e}ic#%d;%d;%s\0' $columns $rows "$2"
    cells=$(printf %${columns}s | tr ' ' '#')
    for _ in $(seq $rows); do printf '\e}ib\0%s\e}ie\0\n' $cells; done
    sleep 60"#;

pub fn run() {
    require("ffmpeg", "ffmpeg");
    let folder = tempfile::tempdir().unwrap();
    let clip = folder.path().join("clip.mp4");
    let mut ffmpeg = std::process::Command::new("ffmpeg");
    assert!(
        ffmpeg.arg("-nostdin").args(CLIP.split_whitespace()).arg(&clip).status().unwrap().success()
    );

    print_heading(&["720p30 inline", "Frames a second", "Dropped, %"]);
    for (name, width) in [("At its own size", 1280), ("Scaled to 960x540", 960)] {
        let rate = frames_a_second(&clip, width);
        print_row(name, &[rate, (100.0 * (1.0 - rate / FRAME_RATE)).max(0.0)]);
    }
}

fn frames_a_second(clip: &Path, width: u32) -> f64 {
    let (desktop, mut trace) = Trace::desktop();
    desktop.write("alsa.conf", "pcm.default { type null }");
    let mut command = desktop.command(env!("CARGO_BIN_EXE_rushlight"));
    command.env("ALSA_CONFIG_PATH", desktop.path("alsa.conf"));
    command.env("PULSE_SERVER", format!("unix:{}", desktop.path("no-server").display()));
    // With a steady cursor, only the video makes frames.
    command.args(["--cursor-blink=false", "-e", "bash", "-c", SHOW, "show", &width.to_string()]);
    let _terminal = Process::spawn(command.arg(clip));
    let mut frames = 0;
    wait_until("the video to play", || {
        frames += trace.take_frames();
        (frames > 15).then_some(())
    });
    let started = Instant::now();
    sleep(WATCHED);
    let elapsed = started.elapsed();
    trace.take_frames() as f64 / elapsed.as_secs_f64()
}
