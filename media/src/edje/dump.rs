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
    let mut reports =
        BufReader::new(patience.watch(&mut helper.reports)).take(limits::DUMP_BYTES as u64);
    let mut entries = Vec::new();
    loop {
        match Report::get(&mut reports) {
            Ok(Report::Entry(name, text)) => entries.push((name, text)),
            Ok(Report::Settled) => return Ok(entries),
            Ok(Report::Failed(error)) => return Err(error),
            Err(cause) if cause.kind() == ErrorKind::TimedOut => return Err(hung()),
            Err(_) if reports.limit() == 0 => {
                return Err(limits::too_many_bytes(limits::DUMP_BYTES));
            }
            _ => return Err(helper.cause_of_death()),
        }
    }
}
