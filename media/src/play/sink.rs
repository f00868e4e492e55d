//! The sound device, in a worker. PulseAudio (which PipeWire also speaks) is tried before ALSA, and
//! their libraries are loaded only then. A worker exits soon after, which frees what they hold.

use std::ffi::{CStr, c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::ptr::{null, null_mut};
use std::time::Duration;

use libloading::Library;

use crate::Error;
use crate::error::Result;
use crate::ffmpeg::{SAMPLE_BYTES, SAMPLE_RATE};

/// How much the device holds. A change of volume takes this long to be heard.
const BUFFER_MICROSECONDS: u32 = 160_000;

/// Calls a function of a library by name, and leaves with `None` if there is no such function.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr => $type:ty),*) -> $result:ty) => {
        $library
            .get::<unsafe extern "C" fn($($type),*) -> $result>(stringify!($name).as_bytes())
            .ok()?($($argument),*)
    };
}

type Handle = *mut c_void;

trait Device {
    /// Blocks until all is queued, and gives the time until the last of it is heard.
    fn write(&mut self, samples: &[u8]) -> Option<Duration>;
    fn finish(self: Box<Self>) -> Option<()>;
}

#[derive(Default)]
pub struct Speaker(Option<Box<dyn Device>>);

impl Speaker {
    /// Queues samples, and returns the time until the last of them is heard. An empty slice drains
    /// and closes the device.
    pub fn play(&mut self, samples: &[u8]) -> Result<Duration> {
        if samples.is_empty() {
            if let Some(device) = self.0.take() {
                device.finish();
            }
            return Ok(Duration::ZERO);
        }
        if self.0.is_none() {
            self.0 = Pulse::open().or_else(Alsa::open);
        }
        let absent = || Error::failed("No sound device: neither PulseAudio nor ALSA answers");
        let device = self.0.as_mut().ok_or_else(absent)?;
        device.write(samples).ok_or_else(|| Error::failed("The sound device went away"))
    }
}

fn load(name: &str) -> Option<&'static Library> {
    // SAFETY: these are system libraries with harmless initializers, and they are never unloaded.
    Some(Box::leak(Box::new(unsafe { Library::new(name) }.ok()?)))
}

struct Pulse(&'static Library, Handle);

impl Pulse {
    fn open() -> Option<Box<dyn Device>> {
        #[repr(C)]
        struct SampleSpec(c_int, u32, u8);
        const PLAYBACK: c_int = 1;
        const S16LE: c_int = 3;
        const DEFAULT: u32 = u32::MAX;

        let library = load("libpulse-simple.so.0")?;
        let spec = SampleSpec(S16LE, SAMPLE_RATE, 2);
        let bytes = BUFFER_MICROSECONDS / 1000 * (SAMPLE_RATE / 1000) * SAMPLE_BYTES as u32;
        // The fields of `pa_buffer_attr` are maxlength, tlength, prebuf, minreq and fragsize.
        let buffer = [DEFAULT, bytes, DEFAULT, DEFAULT, DEFAULT];
        // SAFETY: the signature and layouts are those of pulse/simple.h, and every pointer is
        // either allowed to be null or outlives the call.
        let handle = unsafe {
            call!(library, pa_simple_new(
                null() => *const c_char,
                c"Rushlight".as_ptr() => *const c_char,
                PLAYBACK => c_int,
                null() => *const c_char,
                c"Media".as_ptr() => *const c_char,
                &spec => *const SampleSpec,
                null() => *const c_void,
                &buffer => *const [u32; 5],
                null_mut() => *mut c_int
            ) -> Handle)
        };
        if handle.is_null() { None } else { Some(Box::new(Self(library, handle))) }
    }
}

impl Device for Pulse {
    fn write(&mut self, samples: &[u8]) -> Option<Duration> {
        let Self(library, handle) = *self;
        // SAFETY: the signatures are those of pulse/simple.h, the stream is open, and the pointer
        // and length are those of one slice.
        let (status, delay) = unsafe {
            let status = call!(library, pa_simple_write(
                handle => Handle,
                samples.as_ptr() => *const u8,
                samples.len() => usize,
                null_mut() => *mut c_int
            ) -> c_int);
            let delay = call!(library, pa_simple_get_latency(handle => Handle, null_mut() => *mut c_int) -> u64);
            (status, delay)
        };
        (status >= 0 && delay != u64::MAX).then(|| Duration::from_micros(delay))
    }

    fn finish(self: Box<Self>) -> Option<()> {
        // SAFETY: the signature is that of pulse/simple.h, and the stream is open.
        unsafe {
            call!(self.0, pa_simple_drain(self.1 => Handle, null_mut() => *mut c_int) -> c_int)
        };
        Some(())
    }
}

struct Alsa(&'static Library, Handle);

impl Alsa {
    fn open() -> Option<Box<dyn Device>> {
        const DEVICE: &CStr = c"default";
        const PLAYBACK: c_int = 0;
        const S16_LE: c_int = 2;
        const RW_INTERLEAVED: c_int = 3;

        let library = load("libasound.so.2")?;
        let mut handle = null_mut();
        // SAFETY: the signatures are those of alsa/pcm.h, the pointers outlive the calls, and the
        // handle is used only once it is open.
        let usable = unsafe {
            call!(library, snd_pcm_open(
                &mut handle => *mut Handle,
                DEVICE.as_ptr() => *const c_char,
                PLAYBACK => c_int,
                0 => c_int
            ) -> c_int)
                >= 0
                && call!(library, snd_pcm_set_params(
                    handle => Handle,
                    S16_LE => c_int,
                    RW_INTERLEAVED => c_int,
                    2 => c_uint,
                    SAMPLE_RATE => c_uint,
                    1 => c_int,
                    BUFFER_MICROSECONDS => c_uint
                ) -> c_int)
                    >= 0
        };
        if usable { Some(Box::new(Self(library, handle))) } else { None }
    }
}

impl Device for Alsa {
    fn write(&mut self, mut samples: &[u8]) -> Option<Duration> {
        let Self(library, handle) = *self;
        let mut queued: c_long = 0;
        // SAFETY: the signatures are those of alsa/pcm.h, the device is open, and no more frames
        // are offered than the slice holds.
        unsafe {
            while samples.len() >= SAMPLE_BYTES {
                let written = call!(library, snd_pcm_writei(
                    handle => Handle,
                    samples.as_ptr() => *const u8,
                    (samples.len() / SAMPLE_BYTES) as c_ulong => c_ulong
                ) -> c_long);
                if let Ok(written) = usize::try_from(written) {
                    samples = samples.get(written * SAMPLE_BYTES..)?;
                } else if call!(library, snd_pcm_recover(
                    handle => Handle,
                    written as c_int => c_int,
                    1 => c_int
                ) -> c_int)
                    < 0
                {
                    return None;
                }
            }
            call!(library, snd_pcm_delay(handle => Handle, &mut queued => *mut c_long) -> c_int);
        }
        Some(Duration::from_secs(queued.try_into().unwrap_or(0)) / SAMPLE_RATE)
    }

    fn finish(self: Box<Self>) -> Option<()> {
        // SAFETY: the signatures are those of alsa/pcm.h, and the handle is not used again.
        unsafe {
            call!(self.0, snd_pcm_drain(self.1 => Handle) -> c_int);
            call!(self.0, snd_pcm_close(self.1 => Handle) -> c_int);
        }
        Some(())
    }
}
