//! The functions of libseat.h that we use.

use std::ffi::{c_char, c_int, c_void};

forward! {
    "libseat.so.1";
    fn libseat_open_seat(listener: *const c_void, data: *const c_void) -> Pointer;
    fn libseat_close_seat(seat: Pointer) -> c_int;
    fn libseat_disable_seat(seat: Pointer) -> c_int;
    fn libseat_open_device(seat: Pointer, path: *const c_char, fd: *mut c_int) -> c_int;
    fn libseat_close_device(seat: Pointer, id: c_int) -> c_int;
    fn libseat_switch_session(seat: Pointer, session: c_int) -> c_int;
    fn libseat_get_fd(seat: Pointer) -> c_int;
    fn libseat_dispatch(seat: Pointer, timeout: c_int) -> c_int;
}
