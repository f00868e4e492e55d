//! Running a theme's commands, for a user who has allowed that.

use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use super::notes::{Note, Outcome};
use rushlight_config::excerpt;
use rushlight_config::text_file::{MAX_FILE_BYTES, decode_legacy};

const TIME_LIMIT: Duration = Duration::from_secs(5);
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// What `command` prints when it is given `input`.
pub(super) fn output_of(command: &str, input: &str, folder: &Path) -> Outcome<String> {
    run(command, input, folder, TIME_LIMIT)
        .map_err(|cause| Note::fault(format!("`{}` failed: {cause}", excerpt(command))))
}

/// Runs a shell command and returns its output. Temporary files are used in place of pipes, so that
/// neither side can block the other.
fn run(command: &str, input: &str, folder: &Path, timeout: Duration) -> io::Result<String> {
    let mut source = tempfile::tempfile()?;
    let mut sink = tempfile::tempfile()?;
    source.write_all(input.as_bytes())?;
    source.rewind()?;
    // The limit is in blocks of 512 bytes. It also stops anything that the command leaves running
    // from filling the disk.
    let limited = format!("ulimit -f {}; {command}", 64 * MAX_FILE_BYTES / 512);
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", &limited]).current_dir(folder).stdin(source).stdout(sink.try_clone()?);
    let mut child = shell.spawn()?;
    let deadline = Instant::now() + timeout;
    let status = loop {
        let ended = child.try_wait()?;
        let excess = match ended {
            _ if sink.metadata()?.len() > MAX_FILE_BYTES as u64 => {
                format!("it printed more than {} KiB", MAX_FILE_BYTES / 1024)
            }
            Some(status) => break status,
            None if Instant::now() > deadline => format!("it ran for over {timeout:?}"),
            None => {
                std::thread::sleep(POLL_INTERVAL);
                continue;
            }
        };
        child.kill()?;
        child.wait()?;
        return Err(io::Error::other(excess));
    };
    let mut output = Vec::new();
    sink.rewind()?;
    sink.take(MAX_FILE_BYTES as u64).read_to_end(&mut output)?;
    if output.is_empty() && !status.success() {
        return Err(io::Error::other(status.to_string()));
    }
    Ok(decode_legacy(&output))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length_of(command: &str, timeout: Duration) -> Result<usize, String> {
        run(command, "", "/".as_ref(), timeout).map(|text| text.len()).map_err(|it| it.to_string())
    }

    #[test]
    fn a_command_may_print_256_kib() {
        let print = |bytes| length_of(&format!("yes | head -c {bytes}"), 12 * TIME_LIMIT);
        assert_eq!(print(256 << 10), Ok(256 << 10));
        assert_eq!(print((256 << 10) + 1), Err("it printed more than 256 KiB".into()));
    }

    #[test]
    fn a_command_is_killed_when_its_time_is_up() {
        let outcome = length_of("exec sleep 1000", Duration::from_millis(10));
        assert_eq!(outcome, Err("it ran for over 10ms".into()));
    }
}
