//! Serving one object from within EFL's main loop.

use std::cell::Cell;
use std::ffi::c_int;
use std::fs::File;
use std::io::{self, BufReader};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::time::Duration;

use super::canvas::Canvas;
use super::confine::allow_processor_time;
use super::library::{Efl, Flag, Handle, Text, missing_efl, owned};
use super::{Sockets, confine_to, message};
use crate::edje::protocol::{Report, Request};
use crate::edje::{Recipe, Reply, TERMINOLOGY_FOLDERS, command};
use crate::wire::{get_value, invalid};
use crate::{Error, ErrorKind, Result, Size, limits, lookup};

const PICTURE_GROUPS: [&str; 2] = ["terminology/background", "e/desktop/background"];
const DRAG_SIGNALS: [&str; 5] = ["drag", "drag,start", "drag,stop", "drag,step", "drag,set"];
/// The frame rate of a hidden object, whose animations only need to reach their ends.
const HIDDEN_FRAME_RATE: f64 = 2.0;
const READABLE: c_int = 1;
const CALL_AGAIN: Flag = 1;

struct Session {
    efl: Efl,
    canvas: Canvas,
    sockets: &'static Sockets,
    script_time: Duration,
    is_shown: Cell<bool>,
    needs_frame: Cell<bool>,
    needs_answer: Cell<bool>,
}

/// Serves one object until the terminal has gone.
pub fn run(
    sockets: &'static Sockets,
    pixels: &File,
    recipe: &Recipe,
    size: Size,
    script_time: Duration,
) -> Result<()> {
    let file = confine_to(&locate(&recipe.file)?)?;
    let efl = Efl::load().map_err(missing_efl)?;
    let session = Session {
        efl,
        canvas: Canvas::new(efl, pixels, size)?,
        sockets,
        script_time,
        is_shown: Cell::new(false),
        needs_frame: Cell::new(false),
        needs_answer: Cell::new(false),
    };
    let session = &*Box::leak(Box::new(session));
    let canvas = &session.canvas;
    let data = std::ptr::from_ref(session).cast_mut().cast();
    // SAFETY: each callback gets the session, which is never dropped.
    unsafe {
        if recipe.channel().is_some() {
            canvas.listen(on_signal, on_message, data);
        }
        let socket = sockets.requests.as_raw_fd();
        (efl.ecore_main_fd_handler_add)(socket, READABLE, on_requests, data, None, null_mut());
        (efl.ecore_idle_enterer_add)(on_idle, data);
    }
    allow_processor_time(script_time);
    let (groups, missing) = match &recipe.group {
        Some(group) => (&[group.as_str()][..], "The Edje file has no such group"),
        None => (&PICTURE_GROUPS[..], "The Edje file has no background group"),
    };
    if !canvas.load(&file, groups)? {
        return Err(Error::new(ErrorKind::NotFound, missing));
    }
    session.set_shown(false);
    session.perform(&recipe.setup);
    session.serve_batch()?;
    // SAFETY: Ecore has been started.
    unsafe { (efl.ecore_main_loop_begin)() };
    Err(Error::failed("The Edje helper was told to end"))
}

fn locate(file: &Path) -> Result<PathBuf> {
    if file.is_absolute() {
        return Ok(file.to_owned());
    }
    let (name, missing) = if file == "THEME" {
        ("themes/default.edj".into(), "Terminology's theme is not installed")
    } else {
        (Path::new("objlib").join(file), "No such file in Terminology's objlib")
    };
    let own = std::env::home_dir().map(|home| home.join(".terminology"));
    let folders = own.into_iter().chain(TERMINOLOGY_FOLDERS.map(PathBuf::from));
    let found = folders.map(|folder| folder.join(&name)).find(|path| lookup::find(path).is_ok());
    found.ok_or_else(|| Error::new(ErrorKind::NotFound, missing))
}

impl Session {
    /// # Safety
    /// `data` is what [`run`] gave to EFL.
    unsafe fn of(data: Handle) -> &'static Self {
        // SAFETY: the caller vouches for it.
        unsafe { &*data.cast() }
    }

    fn perform(&self, lines: &str) {
        for command in command::parse(lines) {
            self.canvas.perform(&command);
        }
    }

    fn set_shown(&self, shown: bool) {
        self.is_shown.set(shown);
        self.needs_frame.set(shown);
        let rate = if shown { limits::FRAME_RATE } else { HIDDEN_FRAME_RATE };
        // SAFETY: Ecore has been started.
        unsafe { (self.efl.ecore_animator_frametime_set)(rate.recip()) };
    }

    fn serve_batch(&self) -> io::Result<()> {
        // Nothing follows a batch until it is answered, so reading ahead loses nothing.
        let mut input = BufReader::new(&self.sockets.requests);
        loop {
            allow_processor_time(self.script_time);
            match get_value(&mut input, limits::FILE_BYTES)? {
                Request::Show(size) => {
                    self.canvas.resize(size);
                    self.set_shown(true);
                }
                Request::Hide => self.set_shown(false),
                Request::Commands(lines) => self.perform(&lines),
                Request::Point(pointer) => self.canvas.point(pointer),
                Request::Settle => {
                    self.needs_answer.set(true);
                    return Ok(());
                }
                Request::Open(..) | Request::Dump(_) => return invalid(),
            }
        }
    }

    fn before_idle(&self) -> io::Result<()> {
        allow_processor_time(self.script_time);
        self.canvas.process_signals();
        if self.is_shown.get() && (self.canvas.render() | self.needs_frame.take()) {
            self.sockets.report(&Report::Frame(self.canvas.size()))?;
            self.sockets.wait_until_frame_is_taken()?;
        }
        if self.needs_answer.take() { self.sockets.report(&Report::Settled) } else { Ok(()) }
    }

    fn send_reply(&self, reply: Reply) {
        if reply.byte_count() <= limits::OBJECT_REPLY_BYTES {
            self.quit_on_error(self.sockets.report(&Report::Reply(reply)));
        }
    }

    fn quit_on_error(&self, outcome: io::Result<()>) -> Flag {
        if outcome.is_err() {
            // SAFETY: Ecore has been started.
            unsafe { (self.efl.ecore_main_loop_quit)() };
        }
        CALL_AGAIN
    }
}

unsafe extern "C" fn on_requests(data: Handle, _handler: Handle) -> Flag {
    // SAFETY: EFL hands the data back.
    let session = unsafe { Session::of(data) };
    session.quit_on_error(session.serve_batch())
}

unsafe extern "C" fn on_idle(data: Handle) -> Flag {
    // SAFETY: EFL hands the data back.
    let session = unsafe { Session::of(data) };
    session.quit_on_error(session.before_idle())
}

unsafe extern "C" fn on_signal(data: Handle, _object: Handle, signal: Text, source: Text) {
    // SAFETY: EFL hands the data back, with two C strings.
    let (session, signal, source) = unsafe { (Session::of(data), owned(signal), owned(source)) };
    if DRAG_SIGNALS.contains(&signal.as_str()) {
        let place = session.canvas.drag_place(&source);
        session.send_reply(Reply::drag(signal, source, place));
    } else {
        session.send_reply(Reply::signal(signal, source));
    }
}

unsafe extern "C" fn on_message(data: Handle, _: Handle, code: c_int, id: c_int, body: Handle) {
    // SAFETY: EFL hands the data back, with a body of the type that it names.
    let (session, message) = unsafe { (Session::of(data), message::unpack(code, id, body)) };
    if let Some(message) = message {
        session.send_reply(Reply::message(message));
    }
}
