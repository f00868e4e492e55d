//! Frames and keys as the compositor saw them, read from its log of protocol messages.

use std::fs::File;
use std::io::{BufRead, BufReader, Seek};

use crate::rig::Desktop;

pub enum Message {
    KeyDown,
    Configure,
    Frame,
    /// Its left edge, in pixels.
    Damage(u32),
}

pub struct Trace(BufReader<File>);

impl Trace {
    pub const FULL_HD: &str = "1920x1080";

    /// A desktop, and its trace.
    pub fn desktop() -> (Desktop, Self) {
        Self::desktop_of(Self::FULL_HD)
    }

    pub fn desktop_of(size: &str) -> (Desktop, Self) {
        let output = format!("output HEADLESS-1 resolution {size}");
        let desktop = Desktop::with_variables(&output, &[("WAYLAND_DEBUG", "server")]);
        let log = File::open(desktop.path("log")).unwrap();
        (desktop, Self(BufReader::new(log)))
    }

    /// What came since the last call, with times in milliseconds.
    pub fn take(&mut self) -> Vec<(f64, Message)> {
        let (mut messages, mut line) = (Vec::new(), Vec::new());
        while self.0.read_until(b'\n', &mut line).unwrap() > 0 {
            if !line.ends_with(b"\n") {
                self.0.seek(std::io::SeekFrom::Current(-(line.len() as i64))).unwrap();
                break;
            }
            messages.extend(parse(String::from_utf8_lossy(&line).trim_end()));
            line.clear();
        }
        messages
    }

    pub fn take_frames(&mut self) -> usize {
        self.take().iter().filter(|(_, message)| matches!(message, Message::Frame)).count()
    }
}

/// A line looks like `[ 123.456] wl_surface@3.attach(wl_buffer@9, 0, 0)`.
fn parse(line: &str) -> Option<(f64, Message)> {
    let (time, rest) = line.strip_prefix('[')?.split_once(']')?;
    let (call, arguments) = rest.split_once('(')?;
    let message = match call.rsplit_once('.')?.1 {
        "attach" if arguments.starts_with("wl_buffer") => Message::Frame,
        "damage_buffer" => Message::Damage(arguments.split(',').next()?.parse().ok()?),
        "key" if call.contains("-> wl_keyboard") && arguments.ends_with(", 1)") => Message::KeyDown,
        "configure" if call.contains("-> xdg_toplevel") => Message::Configure,
        _ => return None,
    };
    Some((time.trim().parse().ok()?, message))
}

/// For each key, the milliseconds until the first message that `answers` it.
pub fn key_latencies(messages: &[(f64, Message)], answers: impl Fn(&Message) -> bool) -> Vec<f64> {
    latencies(messages, |message| matches!(message, Message::KeyDown), answers)
}

pub fn latencies(
    messages: &[(f64, Message)],
    asks: impl Fn(&Message) -> bool,
    answers: impl Fn(&Message) -> bool,
) -> Vec<f64> {
    let mut pressed = None;
    let latencies = messages.iter().filter_map(|(time, message)| match message {
        message if asks(message) => {
            pressed.get_or_insert(*time);
            None
        }
        message if answers(message) => Some(time - pressed.take()?),
        _ => None,
    });
    latencies.collect()
}
