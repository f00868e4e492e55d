//! One Edje object on a canvas whose pixels are the shared memory.
//!
//! EFL calls back into us from within these methods, so none takes `&mut self`. The handles are
//! never freed: they last as long as the process.

use std::cell::Cell;
use std::ffi::c_int;
use std::fs::File;
use std::ptr::null_mut;
use std::time::Instant;

use memmap2::MmapRaw;

use super::library::{Efl, Handle, OnMessage, OnSignal, c_string, disable_cache_daemon};
use super::message::Packed;
use crate::edje::Pointer;
use crate::edje::command::{Command, DragProperty};
use crate::{Error, ErrorKind, Result, Size};

const ALL_SOUND_CHANNELS: c_int = 7;
const NO_SUCH_GROUP: c_int = 8;

pub struct Canvas {
    efl: Efl,
    object: Handle,
    window: Handle,
    evas: Handle,
    size: Cell<Size>,
    has_pointer: Cell<bool>,
    started: Instant,
}

unsafe extern "C" fn lend_pixels(memory: Handle, bytes: c_int) -> Handle {
    // SAFETY: `Canvas::new` passes its mapping, which is never dropped.
    let memory = unsafe { &*memory.cast::<MmapRaw>() };
    let fits = usize::try_from(bytes).is_ok_and(|bytes| bytes <= memory.len());
    if fits { memory.as_mut_ptr().cast() } else { null_mut() }
}

unsafe extern "C" fn keep_pixels(_memory: Handle, _pixels: Handle) {}

impl Canvas {
    pub fn new(efl: Efl, pixels: &File, size: Size) -> Result<Self> {
        disable_cache_daemon();
        let memory = Box::into_raw(Box::new(MmapRaw::map_raw(pixels)?)).cast();
        let width = size.width as c_int;
        let height = size.height as c_int;
        let started = |ok: bool| if ok { Ok(()) } else { Err(Error::failed("EFL cannot start")) };
        // SAFETY: the libraries are started before use, and each handle is checked before use.
        let (window, evas, object) = unsafe {
            (efl.ecore_app_no_system_modules)();
            started((efl.ecore_evas_init)() > 0 && (efl.edje_init)() > 0)?;
            (efl.edje_audio_channel_mute_set)(ALL_SOUND_CHANNELS, 1);
            let new_window = efl.ecore_evas_buffer_allocfunc_new;
            let window = new_window(width, height, lend_pixels, keep_pixels, memory);
            started(!window.is_null())?;
            (efl.ecore_evas_alpha_set)(window, 1);
            (efl.ecore_evas_manual_render_set)(window, 1);
            (efl.ecore_evas_show)(window);
            let evas = (efl.ecore_evas_get)(window);
            // A new buffer has the pointer in its corner.
            (efl.evas_event_feed_mouse_out)(evas, 0, null_mut());
            let object = (efl.edje_object_add)(evas);
            started(!object.is_null())?;
            (efl.evas_object_resize)(object, width, height);
            (efl.evas_object_show)(object);
            (window, evas, object)
        };
        let size = size.into();
        let has_pointer = false.into();
        let started = Instant::now();
        Ok(Self { efl, object, window, evas, size, has_pointer, started })
    }

    /// Has the object report its signals and messages.
    ///
    /// # Safety
    /// `data` is what both callbacks expect, and lasts as long as the process.
    pub unsafe fn listen(&self, on_signal: OnSignal, on_message: OnMessage, data: Handle) {
        let any = c"*".as_ptr();
        // SAFETY: the object is live, and the caller vouches for the rest.
        unsafe {
            (self.efl.edje_object_signal_callback_add)(self.object, any, any, on_signal, data);
            (self.efl.edje_object_message_handler_set)(self.object, on_message, data);
        }
    }

    /// Loads the first of `groups` that the file has. Returns false if it has none of them.
    pub fn load(&self, file: &str, groups: &[&str]) -> Result<bool> {
        let file = c_string(file);
        for group in groups.iter().map(|group| c_string(group)) {
            // SAFETY: the object is live, and the strings outlive the call.
            let fault = unsafe {
                (self.efl.edje_object_file_set)(self.object, file.as_ptr(), group.as_ptr());
                (self.efl.edje_object_load_error_get)(self.object)
            };
            match fault {
                0 => return Ok(true),
                NO_SUCH_GROUP => {}
                _ => return Err(Error::new(ErrorKind::Damaged, "Damaged, or not an Edje file")),
            }
        }
        Ok(false)
    }

    pub fn resize(&self, size: Size) {
        let width = size.width as c_int;
        let height = size.height as c_int;
        if self.size.replace(size) != size {
            // SAFETY: the handles are live.
            unsafe {
                (self.efl.ecore_evas_resize)(self.window, width, height);
                (self.efl.evas_object_resize)(self.object, width, height);
            }
        }
    }

    pub fn size(&self) -> Size {
        self.size.get()
    }

    /// Returns whether any pixel was drawn.
    pub fn render(&self) -> bool {
        // SAFETY: the canvas is live, and the list, which may be null, is freed once.
        unsafe {
            let updates = (self.efl.evas_render_updates)(self.evas);
            (self.efl.evas_render_updates_free)(updates);
            !updates.is_null()
        }
    }

    /// Runs Edje's pending signals and messages, so that each request sees the effects of those
    /// before it.
    pub fn process_signals(&self) {
        // SAFETY: Edje has been started.
        unsafe { (self.efl.edje_message_signal_process)() };
    }

    pub fn perform(&self, command: &Command<'_>) {
        let Self { efl, object, .. } = self;
        // SAFETY: the object is live, and Edje copies each string and message during the call.
        unsafe {
            match *command {
                Command::Text { part, text } => {
                    let [part, text] = [part, text].map(c_string);
                    (efl.edje_object_part_text_set)(*object, part.as_ptr(), text.as_ptr());
                }
                Command::Emit { signal, source } => {
                    let [signal, source] = [signal, source].map(c_string);
                    (efl.edje_object_signal_emit)(*object, signal.as_ptr(), source.as_ptr());
                }
                Command::Drag { part, property, x, y } => {
                    let set = match property {
                        DragProperty::Value => efl.edje_object_part_drag_value_set,
                        DragProperty::Size => efl.edje_object_part_drag_size_set,
                        DragProperty::Step => efl.edje_object_part_drag_step_set,
                        DragProperty::Page => efl.edje_object_part_drag_page_set,
                    };
                    set(*object, c_string(part).as_ptr(), x, y);
                }
                Command::Message(ref message) => {
                    let mut body = Packed::new(message);
                    let code = message.shape.code;
                    (efl.edje_object_message_send)(*object, code, message.id, body.as_handle());
                }
                Command::Channel(_) => {}
            }
        }
        self.process_signals();
    }

    pub fn drag_place(&self, part: &str) -> [f64; 2] {
        let part = c_string(part);
        let mut x = 0.0;
        let mut y = 0.0;
        // SAFETY: the object is live, and the pointers outlive the call.
        unsafe {
            (self.efl.edje_object_part_drag_value_get)(self.object, part.as_ptr(), &mut x, &mut y)
        };
        [x, y]
    }

    pub fn point(&self, pointer: Pointer) {
        let efl = &self.efl;
        let evas = self.evas;
        let size = self.size();
        let time = self.started.elapsed().as_millis() as u32;
        let no_data = null_mut();
        // SAFETY: the canvas is live, and the data may be null.
        unsafe {
            match pointer {
                Pointer::Move(x, y) => {
                    let [x, y] = [(x, size.width), (y, size.height)]
                        .map(|(share, length)| (share * f64::from(length)).floor() as c_int);
                    if !self.has_pointer.replace(true) {
                        // The event for entering has no position, so the pointer is moved first.
                        // Otherwise it would hit whatever lies where the pointer last was.
                        (efl.evas_event_feed_mouse_move)(evas, x, y, time, no_data);
                        (efl.evas_event_feed_mouse_in)(evas, time, no_data);
                    }
                    (efl.evas_event_feed_mouse_move)(evas, x, y, time, no_data);
                }
                Pointer::Leave => {
                    self.has_pointer.set(false);
                    (efl.evas_event_feed_mouse_out)(evas, time, no_data);
                }
                Pointer::Press(button, click) => {
                    // The flags for a double and a triple click are 1 and 2.
                    let flags = click.clamp(1, 3) as c_int - 1;
                    (efl.evas_event_feed_mouse_down)(evas, button as c_int, flags, time, no_data);
                }
                Pointer::Release(button) => {
                    (efl.evas_event_feed_mouse_up)(evas, button as c_int, 0, time, no_data);
                }
                Pointer::Wheel(across, forward) => {
                    let step = if forward { 1 } else { -1 };
                    (efl.evas_event_feed_mouse_wheel)(evas, across.into(), step, time, no_data);
                }
            }
        }
        self.process_signals();
    }
}
