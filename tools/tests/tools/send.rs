//! tysend.

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;

use crate::pictures::Image;
use crate::rig::{Folder, Run, TERMINOLOGY};

const WRONG_CHECKSUM: &str = "fd0 @@";

/// Agrees to every file, and returns their bytes.
pub fn accept_all(run: &mut Run) -> Vec<u8> {
    let mut received = Vec::new();
    while let Some(command) = run.next_command() {
        if let Some((sum, data)) = command.strip_prefix("fd").and_then(|it| it.split_once(' ')) {
            assert_eq!(sum.parse(), Ok(data.bytes().map(u32::from).sum::<u32>()));
            received.extend(data.as_bytes().chunks(2).map(|two| two[0] << 4 | two[1] & 15));
        }
        if command.starts_with("fs") || command.starts_with("fd") {
            run.reply("k\n");
        }
    }
    received
}

/// Up to the first block of `big`, which is not acknowledged yet.
fn under_way(folder: &Folder, flags: &str) -> Run {
    folder.write("big", vec![1; 200_000]);
    let mut run = folder.start(TERMINOLOGY, &format!("tysend {flags} big"));
    run.wait_for("\x1b}fs");
    run.reply("k\n");
    run.wait_for("\x1b}fd");
    run
}

#[test]
fn a_file_arrives_whole_under_its_bare_name_with_a_progress_bar() {
    let folder = Folder::new();
    let contents = Image::noise(256, 256).pixels.concat();
    folder.write("a\x07b\n", &contents);
    let mut run = folder.start(TERMINOLOGY, "tysend ../work/a*");
    assert!(accept_all(&mut run) == contents);
    let outcome = run.finish().exits(0).says("a_b_ ────").says("━━━━ 100%  256K");
    assert_eq!(outcome.commands()[..2], ["fra_b_", "fs262144"]);
    assert_eq!(outcome.commands().last(), Some(&"fx"));
    assert!(outcome.text().split(['\r', '\n']).all(|line| line.chars().count() < 80));
}

#[test]
fn memory_does_not_grow_with_the_file() {
    let folder = Folder::new();
    File::create(folder.path("huge")).unwrap().set_len(1 << 40).unwrap();
    let mut run = folder.start(TERMINOLOGY, "tysend -q huge");
    run.wait_for("\x1b}fs1099511627776");
    let mut peak_after = |blocks| {
        for _ in 0..blocks {
            run.reply("k\n");
            run.wait_for("\x1b}fd");
        }
        let status = fs::read_to_string(format!("/proc/{}/status", run.pid())).unwrap();
        let line = status.lines().find(|line| line.starts_with("VmHWM")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u32>().unwrap()
    };
    let (early, late) = (peak_after(10), peak_after(150));
    assert!(late < early + 1024, "from {early} KiB to {late} KiB");
}

#[test]
fn a_file_of_the_kernel_is_sent_with_its_true_size() {
    let folder = Folder::new();
    let mut run = folder.start(TERMINOLOGY, "tysend -q /proc/self/comm");
    assert_eq!(accept_all(&mut run), b"tysend\n");
    let outcome = run.finish().exits(0);
    assert_eq!((outcome.commands()[1], outcome.text().as_str()), ("fs7", ""));
}

#[test]
fn typing_is_no_consent_and_a_refusal_costs_one_file() {
    let folder = Folder::new();
    folder.write("first", "1");
    folder.write("second", "2");
    let mut run = Run::new(&folder, TERMINOLOGY, "k\nk\n", "tysend missing first second");
    run.wait_for("\x1b}fs");
    run.reply("ok\rkk n\n");
    assert_eq!(accept_all(&mut run), b"2");
    run.finish().exits(1).says("missing: No such file").says("first: the terminal declined it");
}

#[test]
fn an_unanswered_offer_is_withdrawn() {
    let folder = Folder::new();
    folder.write("file", "1");
    let outcome = folder.run(TERMINOLOGY, "tysend --timeout 6 file");
    assert_eq!(outcome.exits(1).says("to accept the file").commands(), ["frfile", "fs1", "fx"]);
}

#[test]
fn the_receiver_can_cancel() {
    let folder = Folder::new();
    let mut run = under_way(&folder, "");
    run.reply("n\n");
    assert_eq!(run.next_command(), None);
    run.finish().exits(1).says("\ntysend: big: the terminal stopped the transfer");
}

#[test]
fn ctrl_c_has_the_half_file_deleted() {
    let folder = Folder::new();
    let mut run = under_way(&folder, "");
    run.reply("\x03k\n");
    assert_eq!(run.next_command().unwrap(), WRONG_CHECKSUM);
    run.reply("n\n");
    assert_eq!(run.next_command(), None);
    assert_eq!(run.finish().status.signal(), Some(Signal::SIGINT as i32));
}

#[test]
fn a_missing_acknowledgement_has_the_half_file_deleted() {
    let outcome = under_way(&Folder::new(), "--timeout 6").finish();
    let outcome = outcome.exits(1).says("to acknowledge a block");
    assert_eq!(outcome.commands().last(), Some(&WRONG_CHECKSUM));
}

#[test]
fn a_file_that_shrinks_is_not_passed_off_as_whole() {
    let folder = Folder::new();
    let mut run = under_way(&folder, "");
    folder.write("big", "");
    run.reply("k\n");
    assert_eq!(run.next_command().unwrap(), WRONG_CHECKSUM);
    run.reply("n\n");
    run.finish().exits(1).says("big: it shrank");
}
