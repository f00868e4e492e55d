//! What the helper gives up before it loads EFL.

use std::time::Duration;

use landlock::{ABI, Access, AccessFs, AccessNet, Ruleset, RulesetAttr, RulesetError, Scope};
use nix::libc;

use crate::{limits, worker};

pub fn confine() {
    let most = limits::OBJECT_MEMORY as _;
    let limit = libc::rlimit { rlim_cur: most, rlim_max: most };
    // SAFETY: the pointer is to a live value. Failure means that a lower limit is in force.
    unsafe { libc::setrlimit(libc::RLIMIT_DATA, &limit) };
    worker::yield_to_terminal();
    // An older kernel enforces what it can, which may be nothing.
    let _ = keep_only_reading();
}

/// A file can have EFL load modules and outside decoders, which must not get far.
fn keep_only_reading() -> Result<(), RulesetError> {
    let abi = ABI::V6;
    let ruleset = Ruleset::default()
        .handle_access(AccessFs::from_write(abi) | AccessFs::Execute)?
        .handle_access(AccessNet::from_all(abi))?
        .scope(Scope::from_all(abi))?;
    ruleset.create()?.restrict_self().map(drop)
}

/// `SIGPROF` ends the process once it has computed this long since the last call. Unlike a timer
/// on the clock, this costs no wake-up at rest.
pub fn allow_processor_time(time: Duration) {
    let timeval = |time: Duration| libc::timeval {
        tv_sec: time.as_secs() as _,
        tv_usec: time.subsec_micros() as _,
    };
    let timer = libc::itimerval { it_interval: timeval(Duration::ZERO), it_value: timeval(time) };
    // SAFETY: the first pointer is to a live value, and the second may be null.
    unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
}
