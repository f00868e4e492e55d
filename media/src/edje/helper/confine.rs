//! What the helper gives up before it loads EFL.

use std::fs::File;
use std::time::Duration;

use nix::libc;

use crate::sandbox::{self, Calls, Readable, Sandbox};
use crate::{Result, child, files, limits, worker};

/// What EFL reads to find its own parts and the fonts.
const SHARED_DATA: [&str; 5] =
    ["/usr/share", "/usr/local/share", "/etc/fonts", "/var/cache/fontconfig", "/dev/urandom"];
/// The user's own folders of fonts. Each row is an environment variable, its default under the home
/// folder, and a folder within that.
const USERS_DATA: [[&str; 3]; 4] = [
    ["XDG_DATA_HOME", ".local/share", "fonts"],
    ["XDG_CONFIG_HOME", ".config", "fontconfig"],
    ["XDG_CACHE_HOME", ".cache", "fontconfig"],
    ["HOME", "", ".fonts"],
];

/// Enters the sandbox. Afterwards `input` and fonts are the only files of the user's that can be
/// read.
pub fn confine(input: &File) -> Result<()> {
    child::limit_memory(limits::OBJECT_MEMORY);
    worker::yield_to_terminal();
    let mut readable = Readable::libraries();
    readable.add_file(input);
    for path in SHARED_DATA {
        readable.add_tree(path);
    }
    for [variable, default, name] in USERS_DATA {
        if let Some(folder) = files::user_folder(variable, default) {
            readable.add_tree(folder.join(name));
        }
    }
    Sandbox::new(Calls::EventLoop, readable).enter().map_err(|_| sandbox::unavailable())
}

/// Restarts the watchdog: `SIGPROF` ends the process once it has computed for `time` since the last
/// call. Unlike a timer on the clock, this costs no wake-up at rest.
pub fn allow_processor_time(time: Duration) {
    let timeval = |time: Duration| libc::timeval {
        tv_sec: time.as_secs() as _,
        tv_usec: time.subsec_micros() as _,
    };
    let timer = libc::itimerval { it_interval: timeval(Duration::ZERO), it_value: timeval(time) };
    // SAFETY: the first pointer is to a live value, and the second may be null.
    unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
}
