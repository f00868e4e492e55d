//! Devices lent by logind or seatd. libseat is loaded when first wanted, and need not be installed.

use std::cell::Cell;
use std::env;
use std::ffi::{CString, c_int, c_void};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, FromRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::rc::Rc;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::unistd::{AccessFlags, access, geteuid};

use super::tty::poll_until;
use super::vt::{Signals, VT_PATIENCE};
use crate::lazy::libseat as api;

type Handle = *mut c_void;

#[repr(C)]
struct Listener {
    enable: extern "C" fn(Handle, &SeatEvents),
    disable: extern "C" fn(Handle, &SeatEvents),
}

#[derive(Default)]
struct SeatEvents {
    enabled: Cell<bool>,
    signals: Cell<Signals>,
}

static LISTENER: Listener = Listener { enable, disable };

pub(super) struct Libseat {
    handle: Handle,
    /// libseat holds its address.
    events: Rc<SeatEvents>,
}

/// Gives its device back when dropped.
pub(crate) struct Lease {
    seat: Rc<Libseat>,
    id: c_int,
    /// logind's devices are known by this descriptor.
    fd: OwnedFd,
}

impl Libseat {
    /// Root needs no help, and libseat's last resort is to start a server of its own.
    pub(super) fn may_help() -> bool {
        let socket = env::var_os("SEATD_SOCK").unwrap_or_else(|| "/run/seatd.sock".into());
        let is_there = access(Path::new(&socket), AccessFlags::W_OK).is_ok()
            || env::var_os("XDG_SEAT").is_some_and(|seat| seat == "seat0");
        env::var_os("LIBSEAT_BACKEND").is_some() || (is_there && !geteuid().is_root())
    }

    /// Takes the session that is in front.
    pub(super) fn connect() -> Option<Rc<Self>> {
        api::load().ok()?;
        let events = Rc::<SeatEvents>::default();
        // SAFETY: the listener is static, and `events` is kept until the seat has been closed.
        let handle = unsafe {
            api::libseat_open_seat((&raw const LISTENER).cast(), Rc::as_ptr(&events).cast())
        };
        let seat = (!handle.is_null()).then(|| Self { handle, events })?;
        // SAFETY: the handle is open.
        (unsafe { api::libseat_get_fd(handle) } >= 0).then_some(())?;
        poll_until(VT_PATIENCE, || seat.take_signals().is_none() || seat.is_enabled());
        seat.is_enabled().then(|| Rc::new(seat))
    }

    pub(super) fn is_enabled(&self) -> bool {
        self.events.enabled.get()
    }

    /// `None` once the server has gone.
    pub(super) fn take_signals(&self) -> Option<Signals> {
        // libseat takes the end of its socket for silence.
        let hung_up = poll(&mut [PollFd::new(self.as_fd(), PollFlags::empty())], PollTimeout::ZERO);
        // SAFETY: the handle is open, here and in the methods below.
        let status = unsafe { api::libseat_dispatch(self.handle, 0) };
        (status >= 0 && hung_up != Ok(1)).then(|| self.events.signals.take())
    }

    pub(super) fn allow_switch(&self) {
        // SAFETY: as above.
        unsafe { api::libseat_disable_seat(self.handle) };
    }

    pub(super) fn switch_to(&self, number: u16) {
        // SAFETY: as above.
        unsafe { api::libseat_switch_session(self.handle, number.into()) };
    }

    pub(super) fn open(self: &Rc<Self>, path: &Path) -> io::Result<(File, Lease)> {
        let path = CString::new(path.as_os_str().as_bytes())?;
        let mut fd = -1;
        // SAFETY: as above, and both pointers outlive the call.
        let id = Errno::result(unsafe {
            api::libseat_open_device(self.handle, path.as_ptr(), &mut fd)
        })?;
        // SAFETY: on success the descriptor is open, and ours to close.
        let lease = Lease { seat: Rc::clone(self), id, fd: unsafe { OwnedFd::from_raw_fd(fd) } };
        Ok((lease.fd.try_clone()?.into(), lease))
    }
}

impl AsFd for Libseat {
    fn as_fd(&self) -> BorrowedFd<'_> {
        // SAFETY: `connect` saw that the seat has a socket, which lasts as long as it does.
        unsafe { BorrowedFd::borrow_raw(api::libseat_get_fd(self.handle)) }
    }
}

impl Drop for Libseat {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and no lease is left to use it.
        unsafe { api::libseat_close_seat(self.handle) };
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        // SAFETY: the lease keeps the seat open.
        unsafe { api::libseat_close_device(self.seat.handle, self.id) };
    }
}

extern "C" fn enable(_: Handle, events: &SeatEvents) {
    events.enabled.set(true);
    events.signals.set(Signals { any: true, ..events.signals.get() });
}

extern "C" fn disable(_: Handle, events: &SeatEvents) {
    events.enabled.set(false);
    events.signals.set(Signals { any: true, release: true });
}
