//! The functions of EFL that we call, found at run time. The signatures are those of its headers.

use std::ffi::{CStr, CString, c_char, c_int, c_uint};

use crate::dynamic::{self, Missing, functions};
use crate::{Error, ErrorKind};

pub use crate::dynamic::Handle;
pub type Text = *const c_char;
pub type Flag = u8;

type Allocate = unsafe extern "C" fn(Handle, c_int) -> Handle;
type Free = unsafe extern "C" fn(Handle, Handle);
type OnIdle = unsafe extern "C" fn(Handle) -> Flag;
type OnReady = unsafe extern "C" fn(Handle, Handle) -> Flag;
pub type OnSignal = unsafe extern "C" fn(Handle, Handle, Text, Text);
pub type OnMessage = unsafe extern "C" fn(Handle, Handle, c_int, c_int, Handle);
type OnText = unsafe extern "C" fn(Handle, Text);

pub fn missing_efl(missing: Missing) -> Error {
    let message = match missing {
        Missing::Library(name) => format!("Needs EFL: {name} is not installed"),
        Missing::Symbol(name) => format!("Needs a newer EFL: it lacks {name}"),
    };
    Error::new(ErrorKind::MissingProgram, message)
}

/// Keeps EFL from starting its icon cache daemon, or looking for one.
pub fn disable_cache_daemon() {
    // SAFETY: Efreet.h declares this variable an `int`, and no other thread runs yet.
    unsafe {
        if let Ok(switch) = dynamic::find::<*mut c_int>("libefreet.so.1", "efreet_cache_update") {
            switch.write(0);
        }
    }
}

/// Converts text for C, cutting it at the first NUL as C would.
pub fn c_string(text: &str) -> CString {
    CString::new(text.split('\0').next().unwrap_or_default()).unwrap_or_default()
}

/// # Safety
/// `text` is null or a C string.
pub unsafe fn owned(text: Text) -> String {
    // SAFETY: the caller vouches for it.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) });
    text.unwrap_or_default().to_string_lossy().into_owned()
}

functions!(Efl {
    "libedje.so.1" {
        edje_init() -> c_int;
        edje_audio_channel_mute_set(c_int, Flag);
        edje_message_signal_process();
        edje_object_add(Handle) -> Handle;
        edje_object_file_set(Handle, Text, Text) -> Flag;
        edje_object_load_error_get(Handle) -> c_int;
        edje_object_part_text_set(Handle, Text, Text) -> Flag;
        edje_object_signal_emit(Handle, Text, Text);
        edje_object_signal_callback_add(Handle, Text, Text, OnSignal, Handle);
        edje_object_message_send(Handle, c_int, c_int, Handle);
        edje_object_message_handler_set(Handle, OnMessage, Handle);
        edje_object_part_drag_value_get(Handle, Text, *mut f64, *mut f64) -> Flag;
        edje_object_part_drag_value_set(Handle, Text, f64, f64) -> Flag;
        edje_object_part_drag_size_set(Handle, Text, f64, f64) -> Flag;
        edje_object_part_drag_step_set(Handle, Text, f64, f64) -> Flag;
        edje_object_part_drag_page_set(Handle, Text, f64, f64) -> Flag;
    }
    "libecore_evas.so.1" {
        ecore_evas_init() -> c_int;
        ecore_evas_buffer_allocfunc_new(c_int, c_int, Allocate, Free, Handle) -> Handle;
        ecore_evas_alpha_set(Handle, Flag);
        ecore_evas_manual_render_set(Handle, Flag);
        ecore_evas_get(Handle) -> Handle;
        ecore_evas_resize(Handle, c_int, c_int);
        ecore_evas_show(Handle);
    }
    "libecore.so.1" {
        ecore_app_no_system_modules();
        ecore_animator_frametime_set(f64);
        ecore_idle_enterer_add(OnIdle, Handle) -> Handle;
        ecore_main_fd_handler_add(c_int, c_int, OnReady, Handle, Option<OnReady>, Handle) -> Handle;
        ecore_main_loop_begin();
        ecore_main_loop_quit();
    }
    "libevas.so.1" {
        evas_object_resize(Handle, c_int, c_int);
        evas_object_show(Handle);
        evas_render_updates(Handle) -> Handle;
        evas_render_updates_free(Handle);
        evas_event_feed_mouse_in(Handle, c_uint, Handle);
        evas_event_feed_mouse_out(Handle, c_uint, Handle);
        evas_event_feed_mouse_move(Handle, c_int, c_int, c_uint, Handle);
        evas_event_feed_mouse_down(Handle, c_int, c_int, c_uint, Handle);
        evas_event_feed_mouse_up(Handle, c_int, c_int, c_uint, Handle);
        evas_event_feed_mouse_wheel(Handle, c_int, c_int, c_uint, Handle);
    }
});

functions!(Eet {
    "libeet.so.1" {
        eet_init() -> c_int;
        eet_open(Text, c_int) -> Handle;
        eet_list(Handle, Text, *mut c_int) -> *const Text;
        eet_data_dump(Handle, Text, OnText, Handle) -> c_int;
    }
});
