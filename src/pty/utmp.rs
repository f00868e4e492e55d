//! Listing a terminal in `who`, through libutempter where that is installed.

use std::ffi::{c_char, c_int};
use std::fs::File;
use std::os::fd::AsRawFd;
use std::rc::Rc;

use libloading::Library;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

type Add = unsafe extern "C" fn(c_int, *const c_char) -> c_int;
type Remove = unsafe extern "C" fn(c_int) -> c_int;

/// Dropping it takes the terminal off the list.
pub(super) struct Record {
    library: Library,
    master: Rc<File>,
}

impl Record {
    pub(super) fn add(master: Rc<File>) -> Option<Self> {
        // SAFETY: loading this library runs no code of consequence, the function has the type that
        // utempter.h gives it, and its arguments are an open descriptor and a C string.
        let library = unsafe {
            let library = Library::new("libutempter.so.0").ok()?;
            library.get::<Add>(b"utempter_add_record\0").ok()?(
                master.as_raw_fd(),
                c"rushlight".as_ptr(),
            );
            library
        };
        restore_child_signal();
        Some(Self { library, master })
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        // SAFETY: as for adding; we hold the descriptor open.
        unsafe {
            if let Ok(remove) = self.library.get::<Remove>(b"utempter_remove_record\0") {
                remove(self.master.as_raw_fd());
            }
        }
        restore_child_signal();
    }
}

/// The library resets SIGCHLD around its helper, which discards one that is pending for ours.
fn restore_child_signal() {
    _ = kill(Pid::this(), Signal::SIGCHLD);
}
