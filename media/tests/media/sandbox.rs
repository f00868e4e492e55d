//! What ffmpeg could do if a file took it over. A stand-in tries each thing.

use std::time::Duration;

use rushlight_media::{ErrorKind, Scale};

use crate::rig::*;

fn rig() -> Rig {
    Rig::without_programs(Duration::from_secs(60))
}

#[test]
fn ffmpeg_reads_its_input() {
    assert_eq!(rig().ask_ffprobe(r#"open("/proc/self/fd/0", O_RDONLY) >= 0"#), 1);
}

#[test]
fn ffmpeg_reads_no_other_file() {
    let mut rig = rig();
    let secret = rig.write("secret", "");
    assert_eq!(rig.ask_ffprobe(&format!("open({secret:?}, O_RDONLY) >= 0")), 0);
}

#[test]
fn ffmpeg_cannot_change_its_input() {
    let attempt =
        r#"open("/proc/self/fd/0", O_WRONLY) >= 0 || truncate("/proc/self/fd/0", 0) == 0"#;
    assert_eq!(rig().ask_ffprobe(attempt), 0);
}

#[test]
fn ffmpeg_makes_and_deletes_no_file() {
    let mut rig = rig();
    let (new, old) = (rig.path("new"), rig.write("old", ""));
    let attempt = format!("open({new:?}, O_CREAT | O_WRONLY, 0600) >= 0 || unlink({old:?}) == 0");
    assert_eq!(rig.ask_ffprobe(&attempt), 0);
}

#[test]
fn ffmpeg_opens_no_socket() {
    let attempt = "socket(AF_INET, SOCK_DGRAM, 0) >= 0 || socket(AF_UNIX, SOCK_STREAM, 0) >= 0";
    assert_eq!(rig().ask_ffprobe(attempt), 0);
}

#[test]
fn ffmpeg_starts_no_process() {
    assert_eq!(rig().ask_ffprobe("fork() >= 0"), 0);
}

#[test]
fn ffmpeg_becomes_no_other_program() {
    assert_eq!(rig().ask_ffprobe(r#"execl("/bin/true", "true", NULL) == -1"#), 1);
}

#[test]
fn ffmpeg_signals_no_other_process() {
    assert_eq!(rig().ask_ffprobe("kill(getppid(), 0) == 0"), 0);
}

#[test]
fn a_script_in_place_of_ffmpeg_is_not_run() {
    let mut rig = rig();
    let script = rig.write("bin/ffprobe", "#!/bin/sh\n");
    std::fs::set_permissions(script, std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    let error = rig.load(bytes(*b"OggS"), Scale::Original).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MissingProgram);
}
