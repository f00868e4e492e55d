//! Video and music, through the system's ffmpeg.

mod streams;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::process::{ChildStdout, Command};
use std::time::Duration;

use nix::fcntl::{FcntlArg, fcntl};

pub use self::streams::{Streams, Track};
use crate::child::{self, Process, Timeout};
use crate::sandbox::Program;
use crate::{Decoded, Error, ErrorKind, Kind, Picture, PictureSize, Result, Scale, Size, icons};

/// Sound is always stereo, in signed 16 bits, little-endian.
pub const SAMPLE_RATE: u32 = 48_000;
pub const SAMPLE_BYTES: usize = 4;

const MISSING: &str = "Install ffmpeg to play video and music";
/// The name by which ffmpeg opens its standard input. Unlike a pipe it can seek, and opening it
/// anew gives each child a position of its own.
const INPUT: &str = "file:/proc/self/fd/0";
const MAX_REPORT_BYTES: u64 = 1 << 20;

pub struct Clip {
    file: File,
    demuxer: &'static str,
    environment: Vec<(OsString, OsString)>,
}

impl Clip {
    pub fn new(file: File, demuxer: &'static str, environment: &[(OsString, OsString)]) -> Self {
        Self { file, demuxer, environment: environment.to_vec() }
    }

    /// Whether this is an MPEG program or transport stream.
    pub fn is_mpeg(&self) -> bool {
        self.demuxer.starts_with("mpeg")
    }

    /// Prepares ffmpeg or ffprobe. It runs in the sandbox, never learns the file's name, and may
    /// use only one demuxer.
    fn command(&self, program: &str) -> Result<Command> {
        let program = Program::find(program, &self.environment);
        let program = program.ok_or_else(|| Error::new(ErrorKind::MissingProgram, MISSING))?;
        let mut command = program.command(&self.file, &[], &self.environment)?;
        command.env_remove("FFREPORT");
        // Debian's ffmpeg can load OpenBLAS, whose buffer for each core would count as its memory.
        command.env("OPENBLAS_NUM_THREADS", "1");
        command.args(["-v", "quiet", "-protocol_whitelist", "file"]);
        command.args(["-format_whitelist", self.demuxer, "-f", self.demuxer]);
        Ok(command)
    }

    fn decoder(&self, stream: u32, start: Duration, repeat: bool) -> Result<Command> {
        let mut command = self.command("ffmpeg")?;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        command.args(["-nostdin", "-filter_threads", "1", "-threads", &cores.min(8).to_string()]);
        if repeat {
            command.args(["-stream_loop", "-1"]);
        }
        if !start.is_zero() {
            command.args(["-ss", &format!("{:.6}", start.as_secs_f64())]);
        }
        // With any offset, ffmpeg pads a video whose first frame comes late, even a lone one.
        command.args(["-itsoffset", "0.000001"]);
        command.args(["-i", INPUT, "-map", &format!("0:{stream}"), "-threads", "1"]);
        Ok(command)
    }

    pub fn probe(&self, timeout: Timeout<'_>) -> Result<Streams> {
        Streams::parse(&self.report(&["-show_entries", streams::ENTRIES], timeout)?)
    }

    /// How long after the start of the file the track's first sample is due. A stream's own
    /// `start_time` is wrong if that lies beyond the few seconds that a probe reads.
    pub fn lead(&self, track: Track, timeout: Timeout<'_>) -> Duration {
        if !track.has_video {
            return Duration::ZERO;
        }
        let index = track.index.to_string();
        let first_packet = ["-select_streams", &index, "-read_intervals", "%+#1"];
        let arguments = [&first_packet[..], &["-show_entries", streams::LEAD_ENTRIES]].concat();
        let report = self.report(&arguments, timeout).ok();
        report.and_then(|report| streams::lead(&report)).unwrap_or_default()
    }

    fn report(&self, arguments: &[&str], timeout: Timeout<'_>) -> Result<String> {
        let mut command = self.command("ffprobe")?;
        command.args(arguments).args(["-of", "flat", INPUT]);
        let report = Process::output(&mut command, MISSING, MAX_REPORT_BYTES, timeout)?;
        Ok(String::from_utf8_lossy(&report).into_owned())
    }

    /// Decodes the picture that stands for the clip: its first frame, or for music the cover or an
    /// icon.
    pub fn poster(&self, streams: &Streams, scale: Scale, timeout: Timeout<'_>) -> Result<Decoded> {
        let first = match streams.picture {
            Some(_) => self.frames(streams, scale, Span::First)?.next(timeout),
            None => Ok(None),
        };
        let picture = match (first, streams.info.kind) {
            (Ok(Some(picture)), _) => picture,
            (_, Kind::Music) => icons::draw("audio", scale)?.picture,
            (first, _) => return Err(first.err().unwrap_or_else(undecodable)),
        };
        Ok(Decoded { picture, info: streams.info })
    }

    /// Starts decoding frames at the constant rate that `streams` gives.
    pub fn frames(&self, streams: &Streams, scale: Scale, span: Span) -> Result<Frames> {
        let stream = streams.picture.ok_or_else(undecodable)?;
        let natural = streams.info.size;
        let size = scale.for_frames(natural).apply(natural);
        let start = if let Span::From(start) = span { start } else { Duration::ZERO };
        let mut command = self.decoder(stream, start, span == Span::Endless)?;
        let mut filters = Vec::new();
        if span == Span::First {
            command.args(["-frames:v", "1"]);
        } else {
            // No filter is given a start time, because ffmpeg rebuilds the filters when the format
            // changes.
            filters.push(format!("fps={}", streams.frame_rate));
        }
        let (across, down) = scale.visible_share(natural);
        if across * down < 1.0 {
            filters.push(format!("crop='max(2,iw*{across:.6})':'max(2,ih*{down:.6})'"));
        }
        filters.push(format!("scale={}:{}:flags=bilinear", size.width, size.height));
        command.args(["-vf", &filters.join(","), "-pix_fmt", "rgb32", "-f", "rawvideo", "pipe:1"]);
        // In these formats time starts with the first stream in use, so the sound is mapped too, to
        // keep both on one timeline.
        let restarts_time = self.is_mpeg() && span != Span::First;
        if let Some(track) = streams.sound.filter(|track| restarts_time && track.is_described) {
            command.args(["-map", &format!("0:{}", track.index), "-c", "copy", "-f", "null", "-"]);
        }
        let (process, output) = Process::reading(&mut command, MISSING)?;
        // A frame then takes a few trips between the processes, rather than dozens.
        let _ = fcntl(&output, FcntlArg::F_SETPIPE_SZ(1 << 20));
        Ok(Frames { process, output, size })
    }

    /// Starts decoding sound from `start`, or from where the track begins if that is later.
    pub fn samples(&self, track: Track, start: Duration) -> Result<(Process, ChildStdout)> {
        let mut command = self.decoder(track.index, start, false)?;
        // Gaps are filled with silence, so that counting samples tells the time.
        command.args(["-af", &format!("aresample={SAMPLE_RATE}:async=1")]);
        Process::reading(command.args(["-ac", "2", "-f", "s16le", "pipe:1"]), MISSING)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Span {
    First,
    From(Duration),
    /// Plays from the beginning, and loops for ever.
    Endless,
}

pub struct Frames {
    process: Process,
    output: ChildStdout,
    size: Size,
}

impl Frames {
    pub fn next(&mut self, timeout: Timeout<'_>) -> Result<Option<Picture>> {
        let mut picture =
            Picture { size: self.size, pixels: vec![0; self.size.pixel_count() as usize] };
        let bytes = bytemuck::cast_slice_mut(&mut picture.pixels);
        match timeout.watch(&mut self.output).read_exact(bytes) {
            Ok(()) => {
                picture.premultiply();
                Ok(Some(picture))
            }
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                match self.process.exit_code() {
                    Some(0) => Ok(None),
                    Some(_) => Err(undecodable()),
                    None => Err(child::decoder_error(cause)),
                }
            }
            Err(cause) => Err(child::decoder_error(cause)),
        }
    }
}

pub fn undecodable() -> Error {
    Error::new(ErrorKind::Damaged, "Damaged, or in a codec that this ffmpeg lacks")
}
