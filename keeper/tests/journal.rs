//! What the next owner finds in a journal, wherever the last one stopped.

use std::io::Write;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::MetadataExt;

use rushlight_keeper::{Journal, Recovered};

fn copy(journal: &Journal) -> OwnedFd {
    journal.as_fd().try_clone_to_owned().unwrap()
}

fn recover(journal: &Journal) -> Recovered {
    Journal::recover(copy(journal)).unwrap()
}

fn read(journal: &mut Journal, output: &[u8]) {
    let mut buffer = [0; 4096];
    let count = journal.read(&mut buffer, |mut room| room.write(output)).unwrap();
    assert_eq!(&buffer[..count], output);
}

fn found(checkpoint: &str, parsed: &str, unparsed: &str) -> Recovered {
    Recovered {
        checkpoint: checkpoint.into(),
        parsed: parsed.into(),
        unparsed: unparsed.into(),
        attempts: 0,
    }
}

#[test]
fn parsed_output_is_told_from_the_rest() {
    let mut journal = Journal::new(b"state", b"", 0).unwrap();
    read(&mut journal, b"one two");
    journal.finish_parsing(3);
    assert_eq!(recover(&journal), found("state", "one ", "two"));
}

#[test]
fn output_whose_count_was_never_noted_is_found() {
    let mut journal = Journal::new(b"", b"", 0).unwrap();
    read(&mut journal, b"an earlier and longer piece");
    journal.finish_parsing(0);
    journal.checkpoint(b"state").unwrap();
    let fd = copy(&journal);
    let interrupted = |mut room: &mut [u8]| {
        room.write_all(b"last\0")?;
        assert_eq!(Journal::recover(fd)?, found("state", "", "last\0"));
        Ok(5)
    };
    journal.read(&mut [0; 64], interrupted).unwrap();
}

#[test]
fn a_checkpoint_keeps_the_output_that_waits() {
    let mut journal = Journal::new(b"old", b"", 0).unwrap();
    read(&mut journal, b"one two");
    journal.finish_parsing(3);
    journal.checkpoint(b"new").unwrap();
    journal.trim().unwrap();
    assert_eq!(recover(&journal), found("new", "", "two"));
}

#[test]
fn output_that_kills_two_successors_is_skipped() {
    let mut left = found("state", "", "poison");
    for expected in ["poison", ""] {
        let journal = Journal::new(&left.checkpoint, &left.unparsed, left.attempts).unwrap();
        journal.begin_parsing();
        left = recover(&journal);
        assert_eq!(left.unparsed, expected.as_bytes());
    }
}

#[test]
fn successors_that_die_before_parsing_cost_no_output() {
    let mut left = found("state", "", "waiting");
    for _ in 0..5 {
        left = recover(&Journal::new(&left.checkpoint, &left.unparsed, left.attempts).unwrap());
    }
    assert_eq!(left, found("state", "", "waiting"));
}

#[test]
fn checkpoints_that_grow_and_shrink_take_bounded_memory() {
    let mut journal = Journal::new(b"", b"", 0).unwrap();
    for step in 0..300 {
        let state = vec![step as u8; 100_000 + step * 7919 % 50_000];
        journal.checkpoint(&state).unwrap();
        assert_eq!(recover(&journal).checkpoint, state);
    }
    let file = std::fs::File::from(copy(&journal));
    let bytes = || file.metadata().unwrap().blocks() * 512;
    assert!(bytes() < 600_000, "{}", bytes());
    journal.trim().unwrap();
    assert!(bytes() < 170_000, "{}", bytes());
}
