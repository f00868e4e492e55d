//! Sends files with Terminology's own `tysend`, and prints the time and the terminal's peak memory.
//!
//! The peer is a bare pty that answers each block and throws it away, which no receiver can beat.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const TYSEND: &str = "/usr/bin/tysend";
const MEGABYTES: [usize; 3] = [1, 10, 100];
/// How far the peak may rise from the smallest file to the largest.
const SLACK_KIB: u64 = 1024;

fn noise(bytes: usize) -> Vec<u8> {
    let word = |n: u64| (n.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ n.rotate_left(23)).to_le_bytes();
    (0..).flat_map(word).take(bytes).collect()
}

/// Returns the terminal's peak memory in KiB.
fn send_to_rushlight(folder: &Path) -> u64 {
    let script = format!("{TYSEND} sent && awk '/VmHWM/ {{ print $2 }}' /proc/$PPID/status > peak");
    let status = Command::new(env!("CARGO_BIN_EXE_rushlight"))
        .args(["--backend=headless", "--set=security.confirm_files=false", "--set=files.folder=in"])
        .args(["-e", "sh", "-c", &script])
        .env("XDG_CONFIG_HOME", folder)
        .current_dir(folder)
        .status();
    assert!(status.unwrap().success(), "the transfer failed");
    fs::read_to_string(folder.join("peak")).unwrap().trim().parse().unwrap()
}

fn send_to_bare_pty(folder: &Path) {
    let pty = nix::pty::openpty(None, None).unwrap();
    let mut sender = Command::new(TYSEND)
        .arg(folder.join("sent"))
        .stdin(pty.slave.try_clone().unwrap())
        .stdout(pty.slave)
        .spawn()
        .unwrap();
    let (mut master, mut buffer, mut commands) = (File::from(pty.master), [0; 16 << 10], 0);
    while let Ok(count @ 1..) = master.read(&mut buffer) {
        for _ in buffer[..count].iter().filter(|&&byte| byte == 0) {
            commands += 1;
            // The name gets no reply of its own, and after the end the sender may be gone.
            if commands > 1 {
                _ = master.write_all(b"k\n");
            }
        }
    }
    assert!(sender.wait().unwrap().success());
}

fn main() {
    assert!(Path::new(TYSEND).exists(), "this benchmark needs the package terminology");
    println!("| File | Time | Bare pty | Ratio | Peak memory |\n|---|---|---|---|---|");
    let peaks = MEGABYTES.map(|megabytes| {
        let (folder, bytes) = (tempfile::tempdir().unwrap(), noise(megabytes * 1_000_000));
        fs::write(folder.path().join("sent"), &bytes).unwrap();
        let start = Instant::now();
        send_to_bare_pty(folder.path());
        let bare = start.elapsed().as_secs_f64();
        let peak = send_to_rushlight(folder.path());
        let ours = start.elapsed().as_secs_f64() - bare;
        assert!(fs::read(folder.path().join("in/sent")).unwrap() == bytes, "the file differs");
        println!(
            "| {megabytes} MB | {ours:.2} s | {bare:.2} s | {:.2} | {peak} KiB |",
            ours / bare
        );
        peak
    });
    assert!(peaks[2] <= peaks[0] + SLACK_KIB, "memory grows with the file");
}
