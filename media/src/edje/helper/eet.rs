//! The structures of a data file, as text.

use std::path::Path;

use super::library::{Eet, Handle, Text, c_string, missing_efl, owned};
use super::{Sockets, confine_to};
use crate::edje::protocol::Report;
use crate::{Error, Result};

const READ_ONLY: i32 = 0;

pub fn dump(sockets: &Sockets, path: &Path) -> Result<()> {
    let name = c_string(&confine_to(path)?);
    let eet = Eet::load().map_err(missing_efl)?;
    // SAFETY: the library is started first, and the name outlives the call.
    let file = unsafe {
        (eet.eet_init)();
        (eet.eet_open)(name.as_ptr(), READ_ONLY)
    };
    if file.is_null() {
        return Err(Error::damaged("EFL data file"));
    }
    let mut count = 0;
    // SAFETY: the file is open, and stays so.
    let names = unsafe { (eet.eet_list)(file, c"*".as_ptr(), &mut count) };
    for index in (0..usize::try_from(count).unwrap_or(0)).take_while(|_| !names.is_null()) {
        let mut text = String::new();
        // SAFETY: there are `count` names, and `append` gets the string that it expects.
        let (name, is_structure) = unsafe {
            let name = names.add(index).read();
            (owned(name), (eet.eet_data_dump)(file, name, append, (&raw mut text).cast()) != 0)
        };
        if is_structure {
            sockets.report(&Report::Entry(name, text))?;
        }
    }
    Ok(())
}

unsafe extern "C" fn append(text: Handle, piece: Text) {
    // SAFETY: `dump` passes its string, which nothing else uses meanwhile, and Eet a C string.
    unsafe { (*text.cast::<String>()).push_str(&owned(piece)) };
}
