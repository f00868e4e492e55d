//! Reading one of EFL's data files.

use std::io::{BufReader, ErrorKind, Read};
use std::path::Path;

use super::launch::{Helper, hung};
use super::protocol::{Report, Request};
use crate::child::Timeout;
use crate::wire::get_value;
use crate::{Error, Options, limits};

/// Returns the name of each structure in the file, and its text as `eet -d` prints it. This blocks.
pub fn dump(path: &Path, options: &Options) -> Result<Vec<(String, String)>, Error> {
    let mut helper = Helper::start(options)?;
    // If the helper has already gone, its reports say why.
    let _ = helper.send(&[Request::Dump(path.to_owned())]);
    let timeout = Timeout { time: options.decode_time, wanted: &|| true };
    read_entries(timeout.watch(&mut helper.share()?.reports))
        .unwrap_or_else(|| Err(helper.exit_error()))
}

/// Collects the entries that the helper reports. Returns `None` if its reports end early.
fn read_entries(reports: impl Read) -> Option<Result<Vec<(String, String)>, Error>> {
    let mut reports = BufReader::new(reports).take(limits::DUMP_BYTES as u64);
    let mut entries = Vec::new();
    loop {
        match get_value(&mut reports, limits::FILE_BYTES) {
            Ok(Report::Entry(name, text)) => entries.push((name, text)),
            Ok(Report::Settled) => return Some(Ok(entries)),
            Ok(Report::Failed(error)) => return Some(Err(error)),
            Err(cause) if cause.kind() == ErrorKind::TimedOut => return Some(Err(hung())),
            _ if reports.limit() == 0 => {
                return Some(Err(limits::too_many_bytes(limits::DUMP_BYTES)));
            }
            _ => return None,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::wire::put_value;

    #[test]
    fn a_file_may_come_to_16_mib_as_text() {
        let reports = |length| {
            let mut bytes = Vec::new();
            put_value(&Report::Entry(String::new(), "a".repeat(length)), &mut bytes).unwrap();
            put_value(&Report::Settled, &mut bytes).unwrap();
            bytes
        };
        // The length of the text takes more bytes as it grows.
        let overhead = reports(8 << 20).len() - (8 << 20);
        let most = (16 << 20) - overhead;
        let read =
            |length| read_entries(&reports(length)[..]).unwrap().map(|entries| entries.len());
        assert_eq!([read(most), read(most + 1)], [Ok(1), Err(limits::too_many_bytes(16 << 20))]);
    }

    #[test]
    fn a_helper_that_says_nothing_is_given_up_on() {
        let (mut silent, _writer) = std::io::pipe().unwrap();
        let timeout = Timeout { time: Duration::from_millis(1), wanted: &|| true };
        assert_eq!(read_entries(timeout.watch(&mut silent)), Some(Err(hung())));
    }
}
