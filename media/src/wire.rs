//! The messages between the terminal and a worker. Both are the same build, but a worker has
//! handled hostile data, so every length is checked before memory is allocated for it.
//!
//! Values are encoded by postcard. Pixels and the contents of files follow them as raw bytes,
//! because postcard would copy them through a buffer at each end.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{
    Decoded, Error, Info, Kind, Medium, Picture, PictureSize, Scale, Size, Source, Transfer, limits,
};

/// The largest value in an answer: an error with 64 KiB of text, its tags and its length.
const MAX_VALUE_BYTES: usize = (64 << 10) + 5;

#[derive(Clone, Serialize, Deserialize)]
pub enum Request {
    /// Decodes one picture. The answer is a `Result<Decoded>`.
    Load(Source, Scale),
    /// Decodes an animation from a position to its end. The answers are `Result<Cue>`s.
    Animate(Source, Scale, Duration),
    /// Plays samples, or with none drains and closes the device. The answer is a
    /// `Result<Duration>`, which says how long it will be until the last of them is heard.
    Sound(Vec<u8>),
}

/// A frame or the end of the frames, with the position at which it is due.
pub enum Cue {
    Frame(Duration, Decoded),
    End(Duration),
}

pub fn invalid<T>() -> io::Result<T> {
    Err(io::ErrorKind::InvalidData.into())
}

fn put_bytes(bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&bytes.len().to_ne_bytes())?;
    out.write_all(bytes)
}

fn get_bytes(input: &mut dyn Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut length = [0; size_of::<usize>()];
    input.read_exact(&mut length)?;
    let length = usize::from_ne_bytes(length);
    if length > limit {
        return invalid();
    }
    let mut bytes = vec![0; length];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

pub fn put_value(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    put_bytes(&postcard::to_stdvec(value).or_else(|_| invalid())?, out)
}

pub fn get_value<T: DeserializeOwned>(input: &mut dyn Read, limit: usize) -> io::Result<T> {
    postcard::from_bytes(&get_bytes(input, limit)?).or_else(|_| invalid())
}

/// A message, which is sent as a series of values and raw bytes.
pub trait Wire: Sized {
    fn put(&self, out: &mut dyn Write) -> io::Result<()>;
    fn get(input: &mut dyn Read) -> io::Result<Self>;
}

impl Request {
    /// The contents of the source, if it carries them itself.
    fn bytes_mut(&mut self) -> Option<&mut Arc<Vec<u8>>> {
        let (Self::Load(source, _) | Self::Animate(source, ..)) = self else { return None };
        match source {
            Source::Bytes(bytes) => Some(bytes),
            Source::Transfer(Transfer { medium: Medium::Direct(bytes), .. }) => Some(bytes),
            _ => None,
        }
    }
}

impl Wire for Request {
    fn put(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut request = self.clone();
        let bytes = request.bytes_mut().map(std::mem::take);
        put_value(&request, out)?;
        if let Some(bytes) = bytes { bytes.put(out) } else { Ok(()) }
    }

    fn get(input: &mut dyn Read) -> io::Result<Self> {
        let mut request: Self = get_value(input, limits::FILE_BYTES)?;
        if let Some(bytes) = request.bytes_mut() {
            *bytes = Wire::get(input)?;
        }
        Ok(request)
    }
}

impl Wire for Arc<Vec<u8>> {
    fn put(&self, out: &mut dyn Write) -> io::Result<()> {
        put_bytes(self, out)
    }

    fn get(input: &mut dyn Read) -> io::Result<Self> {
        get_bytes(input, limits::FILE_BYTES).map(Arc::new)
    }
}

/// A time in an answer is 64 bits of nanoseconds. In serde's own form a worker could send one so
/// large that adding to it would panic.
impl Wire for Duration {
    fn put(&self, out: &mut dyn Write) -> io::Result<()> {
        put_value(&(self.as_nanos() as u64), out)
    }

    fn get(input: &mut dyn Read) -> io::Result<Self> {
        get_value(input, MAX_VALUE_BYTES).map(Self::from_nanos)
    }
}

/// An [`Info`] with its duration in nanoseconds.
#[derive(Serialize, Deserialize)]
struct InfoValue(Kind, Size, Option<u64>);

impl Wire for Info {
    fn put(&self, out: &mut dyn Write) -> io::Result<()> {
        let nanos = self.duration.map(|time| time.as_nanos() as u64);
        put_value(&InfoValue(self.kind, self.size, nanos), out)
    }

    fn get(input: &mut dyn Read) -> io::Result<Self> {
        let InfoValue(kind, size, nanos) = get_value(input, MAX_VALUE_BYTES)?;
        Ok(Self { kind, size, duration: nanos.map(Duration::from_nanos) })
    }
}

impl Wire for Decoded {
    fn put(&self, out: &mut dyn Write) -> io::Result<()> {
        self.info.put(out)?;
        put_value(&(self.picture.size.width, self.picture.size.height), out)?;
        out.write_all(bytemuck::cast_slice(&self.picture.pixels))
    }

    fn get(input: &mut dyn Read) -> io::Result<Self> {
        let info = Info::get(input)?;
        let (width, height) = get_value(input, MAX_VALUE_BYTES)?;
        let size = Size::new(width, height);
        limits::check_size(size, limits::RESULT_PIXELS).or_else(|_| invalid())?;
        let mut pixels = vec![0; size.pixel_count() as usize];
        input.read_exact(bytemuck::cast_slice_mut(&mut pixels))?;
        Ok(Self { picture: Picture { size, pixels }, info })
    }
}

impl Wire for Cue {
    fn put(&self, out: &mut dyn Write) -> io::Result<()> {
        let (Self::Frame(at, _) | Self::End(at)) = self;
        at.put(out)?;
        put_value(&matches!(self, Self::Frame(..)), out)?;
        if let Self::Frame(_, frame) = self { frame.put(out) } else { Ok(()) }
    }

    fn get(input: &mut dyn Read) -> io::Result<Self> {
        let at = Duration::get(input)?;
        let is_frame = get_value(input, MAX_VALUE_BYTES)?;
        Ok(if is_frame { Self::Frame(at, Decoded::get(input)?) } else { Self::End(at) })
    }
}

impl<T: Wire> Wire for Result<T, Error> {
    fn put(&self, out: &mut dyn Write) -> io::Result<()> {
        put_value(&self.as_ref().err(), out)?;
        if let Ok(answer) = self { answer.put(out) } else { Ok(()) }
    }

    fn get(input: &mut dyn Read) -> io::Result<Self> {
        match get_value(input, MAX_VALUE_BYTES)? {
            Some(error) => Ok(Err(error)),
            None => T::get(input).map(Ok),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    use std::path::PathBuf;

    use super::*;

    fn round_trip<T: Wire>(message: &T) -> io::Result<T> {
        let mut bytes = Vec::new();
        message.put(&mut bytes)?;
        T::get(&mut &bytes[..])
    }

    #[test]
    fn a_path_need_not_be_utf8() {
        let path = PathBuf::from(OsStr::from_bytes(b"/caf\xe9.png"));
        for source in [Source::Path(path.clone()), Source::FirstOf(vec![path])] {
            let request = round_trip(&Request::Load(source.clone(), Scale::Original));
            assert!(matches!(request, Ok(Request::Load(read, _)) if read == source));
        }
    }

    #[test]
    fn an_error_is_one_line_of_at_most_64_kib() {
        let read = |text: &str| round_trip(&Err::<Info, _>(Error::failed(text)));
        assert_eq!(read("a\x1b\nb").unwrap(), Err(Error::failed("a  b")));
        let lengths = [64 << 10, (64 << 10) + 1];
        assert_eq!(lengths.map(|length| read(&"a".repeat(length)).is_ok()), [true, false]);
    }

    #[test]
    fn too_large_a_picture_is_refused_before_its_pixels_are_read() {
        let size = Size::new(limits::RESULT_PIXELS as u32 + 1, 1);
        let picture = Picture { size, pixels: Vec::new() };
        let outcome = round_trip(&Decoded { picture, info: Info::still(size) });
        assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::InvalidData);
    }
}
