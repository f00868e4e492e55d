//! Reading one of EFL's data files.

use std::io::{BufReader, ErrorKind, Read};
use std::path::Path;

use super::launch::{Helper, hung};
use super::protocol::{Report, Request};
use crate::child::Patience;
use crate::wire::Wire;
use crate::{Error, Options, limits};

/// The name of each structure in the file, and its text as `eet -d` prints it. This blocks.
pub fn dump(path: &Path, options: &Options) -> Result<Vec<(String, String)>, Error> {
    let mut helper = Helper::start(options)?;
    // If the helper has already gone, its reports say why.
    let _ = helper.send(&[Request::Dump(path.to_owned())]);
    let patience = Patience { time: options.decode_time, wanted: &|| true };
    read_entries(patience.watch(&mut helper.reports))
        .unwrap_or_else(|| Err(helper.cause_of_death()))
}

/// `None` if the reports break off.
fn read_entries(reports: impl Read) -> Option<Result<Vec<(String, String)>, Error>> {
    let mut reports = BufReader::new(reports).take(limits::DUMP_BYTES as u64);
    let mut entries = Vec::new();
    loop {
        match Report::get(&mut reports) {
            Ok(Report::Entry(name, text)) => entries.push((name, text)),
            Ok(Report::Settled) => return Some(Ok(entries)),
            Ok(Report::Failed(error)) => return Some(Err(error)),
            Err(cause) if cause.kind() == ErrorKind::TimedOut => return Some(Err(hung())),
            _ => {
                return (reports.limit() == 0)
                    .then(|| Err(limits::too_many_bytes(limits::DUMP_BYTES)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_file_may_come_to_16_mib_as_text() {
        let reports = |length| {
            let mut bytes = Vec::new();
            Report::Entry(String::new(), "a".repeat(length)).put(&mut bytes).unwrap();
            Report::Settled.put(&mut bytes).unwrap();
            bytes
        };
        let most = (16 << 20) - reports(0).len();
        let read =
            |length| read_entries(&reports(length)[..]).unwrap().map(|entries| entries.len());
        assert_eq!([read(most), read(most + 1)], [Ok(1), Err(limits::too_many_bytes(16 << 20))]);
    }

    #[test]
    fn a_helper_that_says_nothing_is_given_up_on() {
        let (mut silent, _writer) = std::io::pipe().unwrap();
        let patience = Patience { time: Duration::from_millis(1), wanted: &|| true };
        assert_eq!(read_entries(patience.watch(&mut silent)), Some(Err(hung())));
    }
}
