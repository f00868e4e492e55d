//! tysend: files through the terminal's own connection, one acknowledged block at a time.

mod progress;

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{CommandFactory, Parser};
use nix::sys::statfs::{PROC_SUPER_MAGIC, SYSFS_MAGIC, fstatfs};

use self::progress::Progress;
use crate::error::{Error, Report, Result};
use crate::escape::{self, command};
use crate::query::connect;
use crate::text::sanitized;
use crate::tty::{Session, Tty, TtyOptions};

/// The bytes of a file in one block. Terminology's own tysend uses this size, so every receiver
/// takes it.
const BLOCK_BYTES: usize = 37_268;
const MAX_GENERATED_BYTES: u64 = 64 << 20;
const CONSENT_TIMEOUT: Duration = Duration::from_secs(600);
const BLOCK_TIMEOUT: Duration = Duration::from_secs(60);
const ABORT_TIMEOUT: Duration = Duration::from_secs(1);

/// Send files to the machine that the terminal runs on, through ssh or a serial line
#[derive(Parser)]
#[command(name = "tysend", version, arg_required_else_help = true)]
pub(crate) struct Options {
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
    /// The terminal asks before it saves each
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    tty: TtyOptions,
}

/// Runs `tysend` on the process's arguments.
pub fn tysend() -> ExitCode {
    let (options, _) = crate::parse::<Options>(Options::command());
    Report::run("tysend", |report| {
        let tty = connect(&options.tty)?;
        for path in &options.files {
            report.tolerate(send(&tty, path, options.quiet))?;
        }
        Ok(())
    })
}

fn send(tty: &Tty, path: &Path, quiet: bool) -> Result<()> {
    let file = escape::open_regular(path)?;
    let file = if is_generated(&file) { snapshot(file) } else { Ok(file) };
    let file = file.map_err(|error| Error::file(path, &error))?;
    let size = file.metadata().map_err(|error| Error::file(path, &error))?.len();
    let name = sanitized(path.file_name().unwrap_or_default());

    let mut session = tty.begin_query()?;
    let offer = [command(format_args!("fr{name}")), command(format_args!("fs{size}"))];
    session.send(offer.concat().as_bytes())?;
    match read_ack(&mut session, CONSENT_TIMEOUT, "accept the file") {
        Ok(true) => {}
        Ok(false) => return Err(Error::about(path, "the terminal declined it")),
        Err(error) => {
            // This withdraws the terminal's question. If it fails too, the first error is still the
            // one to report.
            let _ = session.send(command("fx").as_bytes());
            return Err(error);
        }
    }

    let progress = Progress::new(tty, name, size, quiet);
    let mut transfer = Transfer { session, progress, path, file };
    let result = transfer.send_blocks(size);
    let ended = transfer.session.send(transfer.progress.ending().as_bytes());
    result.and(ended)
}

/// Whether the file has to be copied to learn its size, which the terminal is told first. Files in
/// /proc and /sys state a size that says nothing of what they hold.
fn is_generated(file: &File) -> bool {
    file.metadata().is_ok_and(|it| it.len() == 0)
        || fstatfs(file)
            .is_ok_and(|it| [PROC_SUPER_MAGIC, SYSFS_MAGIC].contains(&it.filesystem_type()))
}

fn snapshot(file: impl Read) -> io::Result<File> {
    let mut copy = tempfile::tempfile()?;
    if io::copy(&mut file.take(MAX_GENERATED_BYTES + 1), &mut copy)? > MAX_GENERATED_BYTES {
        return Err(ErrorKind::FileTooLarge.into());
    }
    copy.rewind()?;
    Ok(copy)
}

struct Transfer<'a> {
    session: Session<'a>,
    progress: Progress<'a>,
    path: &'a Path,
    file: File,
}

impl Transfer<'_> {
    fn send_blocks(&mut self, size: u64) -> Result<()> {
        let mut buffer = vec![0; BLOCK_BYTES];
        let mut sent = 0;
        loop {
            if let Some(line) = self.progress.update(sent) {
                self.session.send(line.as_bytes())?;
            }
            if sent == size {
                return self.session.send(command("fx").as_bytes());
            }
            let block = &mut buffer[..(size - sent).min(BLOCK_BYTES as u64) as usize];
            match self.send_block(block) {
                Ok(true) => sent += block.len() as u64,
                Ok(false) => {
                    return Err(Error::about(self.path, "the terminal stopped the transfer"));
                }
                Err(error) => {
                    let _ = self.abort();
                    return Err(error);
                }
            }
        }
    }

    fn send_block(&mut self, block: &mut [u8]) -> Result<bool> {
        self.session.check_signals()?;
        self.file.read_exact(block).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => {
                Error::about(self.path, "it shrank while it was being sent")
            }
            _ => Error::file(self.path, &error),
        })?;
        self.session.send(&encode(block))?;
        read_ack(&mut self.session, BLOCK_TIMEOUT, "acknowledge a block")
    }

    /// Cancels the transfer by sending a wrong checksum, which has the file deleted. The protocol
    /// has no command for this, and `fx` would have Terminology keep half a file. The NUL ends a
    /// block that could not be written whole.
    fn abort(&mut self) -> Result<()> {
        self.session.send(format!("\0{}", command("fd0 @@")).as_bytes())?;
        // A late acknowledgement may come first.
        while read_ack(&mut self.session, ABORT_TIMEOUT, "drop the file")? {}
        Ok(())
    }
}

fn encode(block: &[u8]) -> Vec<u8> {
    let pairs: Vec<[u8; 2]> =
        block.iter().map(|byte| [byte >> 4 | b'@', byte & 15 | b'@']).collect();
    let data = pairs.as_flattened();
    let sum: u32 = data.iter().copied().map(u32::from).sum();
    [format!("\x1b}}fd{sum} ").as_bytes(), data, b"\0"].concat()
}

/// Waits for `k` or `n`, which Rushlight follows with DEL and Terminology with LF. Whatever else
/// arrives was typed.
fn read_ack(session: &mut Session<'_>, timeout: Duration, what: &'static str) -> Result<bool> {
    let deadline = session.deadline(timeout, what);
    let mut previous = 0;
    loop {
        match (previous, session.receive(deadline)?) {
            (b'k' | b'n', b'\n' | b'\x7f') => return Ok(previous == b'k'),
            (_, byte) => previous = byte,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_the_kernel_may_have_64_mib() {
        let copied = |bytes| snapshot(io::repeat(0).take(bytes))?.metadata().map(|it| it.len());
        assert_eq!(copied(64 << 20).unwrap(), 64 << 20);
        assert_eq!(copied((64 << 20) + 1).unwrap_err().kind(), ErrorKind::FileTooLarge);
    }
}
