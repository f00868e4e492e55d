//! The other programs that the terminal runs.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use rushlight_backends::survey::Finding;
use rushlight_config::Settings;

use crate::pty::find_program;

/// ffmpeg loads many libraries, which takes a while on a small machine.
const PATIENCE: Duration = Duration::from_secs(10);
const MAX_BANNER_BYTES: u64 = 1024;

pub(super) fn examine(settings: &Settings) -> Vec<Finding> {
    let mut findings = Vec::new();
    if cfg!(feature = "media") {
        findings.extend(["ffmpeg", "ffprobe"].map(video_program));
        findings.push(helper("curl", "fetching pictures by URL", "Install the package curl"));
    }
    let fix = "Install it (xdg-open is in the package xdg-utils), or change links.url_helper";
    findings.extend(settings.links.url_helper.first().map(|it| helper(it, "opening links", fix)));
    findings
}

fn helper(program: &str, purpose: &str, fix: &str) -> Finding {
    match find_program(program) {
        Some(path) => Finding::good(format!("{}, for {purpose}", path.display())),
        None => Finding::lacking(format!("there is no {program}, for {purpose}"), fix),
    }
}

fn video_program(program: &str) -> Finding {
    let Some(path) = find_program(program) else {
        return helper(program, "video and sound", "Install the package ffmpeg");
    };
    match version(&path) {
        Some(version) => {
            Finding::good(format!("{} {version}, for video and sound", path.display()))
        }
        None => Finding::lacking(
            format!("{} does not run, so there is no video or sound", path.display()),
            format!("See what `{program} -version` says, or install the package ffmpeg again"),
        ),
    }
}

/// From a first line such as `ffmpeg version 5.1.6 Copyright`.
fn version(program: &Path) -> Option<String> {
    let mut command = Command::new(program);
    command.arg("-version").stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().ok()?;
    let output = BufReader::new(child.stdout.take()?.take(MAX_BANNER_BYTES));
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(output.lines().next()));
    let banner = receiver.recv_timeout(PATIENCE);
    _ = child.kill();
    _ = child.wait();
    Some(banner.ok()??.ok()?.split_once(" version ")?.1.split(' ').next()?.to_owned())
}
