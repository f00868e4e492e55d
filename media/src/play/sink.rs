//! The sound device, in a worker. PulseAudio (which PipeWire also speaks) is tried before ALSA, and
//! their libraries are loaded only then. A worker exits soon after, which frees what they hold.

use std::ffi::{c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::ptr::{null, null_mut};
use std::time::Duration;

use crate::dynamic::{Handle, functions};
use crate::ffmpeg::{SAMPLE_BYTES, SAMPLE_RATE};
use crate::{Error, Result};

/// How much the device holds. A change of volume takes this long to be heard.
const BUFFER_MICROSECONDS: u32 = 160_000;

functions!(LibPulse {
    "libpulse-simple.so.0" {
        pa_simple_new(
            *const c_char, *const c_char, c_int, *const c_char, *const c_char,
            *const SampleSpec, *const c_void, *const [u32; 5], *mut c_int
        ) -> Handle;
        pa_simple_write(Handle, *const u8, usize, *mut c_int) -> c_int;
        pa_simple_get_latency(Handle, *mut c_int) -> u64;
        pa_simple_drain(Handle, *mut c_int) -> c_int;
    }
});

functions!(LibAlsa {
    "libasound.so.2" {
        snd_pcm_open(*mut Handle, *const c_char, c_int, c_int) -> c_int;
        snd_pcm_set_params(Handle, c_int, c_int, c_uint, c_uint, c_int, c_uint) -> c_int;
        snd_pcm_writei(Handle, *const u8, c_ulong) -> c_long;
        snd_pcm_recover(Handle, c_int, c_int) -> c_int;
        snd_pcm_delay(Handle, *mut c_long) -> c_int;
        snd_pcm_drain(Handle) -> c_int;
        snd_pcm_close(Handle) -> c_int;
    }
});

/// PulseAudio's sample format, rate and number of channels.
#[repr(C)]
pub struct SampleSpec(c_int, u32, u8);

trait Device {
    /// Blocks until all is queued, and gives the time until the last of it is heard.
    fn write(&mut self, samples: &[u8]) -> Option<Duration>;
    fn finish(self: Box<Self>);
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

struct Pulse(LibPulse, Handle);

impl Pulse {
    fn open() -> Option<Box<dyn Device>> {
        const PLAYBACK: c_int = 1;
        const S16LE: c_int = 3;
        const DEFAULT: u32 = u32::MAX;

        let pulse = LibPulse::load().ok()?;
        let spec = SampleSpec(S16LE, SAMPLE_RATE, 2);
        let bytes = BUFFER_MICROSECONDS / 1000 * (SAMPLE_RATE / 1000) * SAMPLE_BYTES as u32;
        // The fields of `pa_buffer_attr` are maxlength, tlength, prebuf, minreq and fragsize.
        let buffer = [DEFAULT, bytes, DEFAULT, DEFAULT, DEFAULT];
        let program = c"Rushlight".as_ptr();
        let stream = c"Media".as_ptr();
        let new = pulse.pa_simple_new;
        // SAFETY: every pointer is either allowed to be null or outlives the call.
        let handle = unsafe {
            new(null(), program, PLAYBACK, null(), stream, &spec, null(), &buffer, null_mut())
        };
        if handle.is_null() { None } else { Some(Box::new(Self(pulse, handle))) }
    }
}

impl Device for Pulse {
    fn write(&mut self, samples: &[u8]) -> Option<Duration> {
        let Self(pulse, handle) = *self;
        // SAFETY: the stream is open, and the pointer and length are those of one slice.
        unsafe {
            let status =
                (pulse.pa_simple_write)(handle, samples.as_ptr(), samples.len(), null_mut());
            let delay = (pulse.pa_simple_get_latency)(handle, null_mut());
            (status >= 0 && delay != u64::MAX).then(|| Duration::from_micros(delay))
        }
    }

    fn finish(self: Box<Self>) {
        let Self(pulse, handle) = *self;
        // SAFETY: the stream is open.
        unsafe { (pulse.pa_simple_drain)(handle, null_mut()) };
    }
}

struct Alsa(LibAlsa, Handle);

impl Alsa {
    fn open() -> Option<Box<dyn Device>> {
        const PLAYBACK: c_int = 0;
        const S16_LE: c_int = 2;
        const RW_INTERLEAVED: c_int = 3;

        let alsa = LibAlsa::load().ok()?;
        let set_up = alsa.snd_pcm_set_params;
        let mut handle = null_mut();
        // SAFETY: the pointers outlive the calls, and the handle is used only once it is open.
        let usable = unsafe {
            (alsa.snd_pcm_open)(&mut handle, c"default".as_ptr(), PLAYBACK, 0) >= 0
                && set_up(handle, S16_LE, RW_INTERLEAVED, 2, SAMPLE_RATE, 1, BUFFER_MICROSECONDS)
                    >= 0
        };
        if usable { Some(Box::new(Self(alsa, handle))) } else { None }
    }
}

impl Device for Alsa {
    fn write(&mut self, mut samples: &[u8]) -> Option<Duration> {
        let Self(alsa, handle) = *self;
        let mut queued: c_long = 0;
        // SAFETY: the device is open, and no more frames are offered than the slice holds.
        unsafe {
            while samples.len() >= SAMPLE_BYTES {
                let frames = (samples.len() / SAMPLE_BYTES) as c_ulong;
                let written = (alsa.snd_pcm_writei)(handle, samples.as_ptr(), frames);
                if let Ok(written) = usize::try_from(written) {
                    samples = samples.get(written * SAMPLE_BYTES..)?;
                } else if (alsa.snd_pcm_recover)(handle, written as c_int, 1) < 0 {
                    return None;
                }
            }
            (alsa.snd_pcm_delay)(handle, &mut queued);
        }
        Some(Duration::from_secs(queued.try_into().unwrap_or(0)) / SAMPLE_RATE)
    }

    fn finish(self: Box<Self>) {
        let Self(alsa, handle) = *self;
        // SAFETY: the handle is not used again.
        unsafe {
            (alsa.snd_pcm_drain)(handle);
            (alsa.snd_pcm_close)(handle);
        }
    }
}
