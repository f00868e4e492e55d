//! What passes between the terminal and a worker. Both are the same build, but a worker has handled
//! hostile data, so every length is checked.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::picture::PictureSize;
use crate::{
    Decoded, Encoding, Error, ErrorKind, Info, Kind, Medium, Picture, Scale, Size, Source,
    Transfer, limits,
};

const LONGEST_TEXT: usize = 1 << 16;

pub enum Request {
    /// Answered by a `Result<Decoded>`.
    Load(Source, Scale),
    /// One round from a position on, answered by `Result<Cue>`s up to an end or an error.
    Animate(Source, Scale, Duration),
    /// Plays samples, or with none plays out and closes. Answered by a `Result<Duration>`: how
    /// long it will be until the last of them is heard.
    Sound(Arc<Vec<u8>>),
}

/// Something that happens at a position in playing.
pub enum Cue {
    Frame(Duration, Decoded),
    End(Duration),
}

pub trait Wire: Sized {
    fn put(&self, out: &mut dyn Write) -> io::Result<()>;
    fn get(input: &mut dyn Read) -> io::Result<Self>;
}

pub fn invalid<T>() -> io::Result<T> {
    Err(io::ErrorKind::InvalidData.into())
}

fn put_bytes(bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
    (bytes.len() as u64).put(out)?;
    out.write_all(bytes)
}

pub fn get_bytes(input: &mut dyn Read, limit: usize) -> io::Result<Vec<u8>> {
    let length = u64::get(input)?;
    if length > limit as u64 {
        return invalid();
    }
    let mut bytes = vec![0; length as usize];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// A type by way of two expressions, which may use `?`.
macro_rules! wire {
    ($type:ty, |$value:ident, $out:ident| $put:expr, |$input:ident| $get:expr) => {
        impl Wire for $type {
            fn put(&self, $out: &mut dyn Write) -> io::Result<()> {
                let $value = self;
                $put
            }

            fn get($input: &mut dyn Read) -> io::Result<Self> {
                $get
            }
        }
    };
}

/// A struct as its fields in a row.
macro_rules! fields {
    ($type:ty { $($field:ident),+ }) => {
        wire!(
            $type,
            |value, out| { $(value.$field.put(out)?;)+ Ok(()) },
            |input| Ok(Self { $($field: Wire::get(input)?),+ })
        );
    };
}

/// An enum as a tag and the fields of that variant.
macro_rules! variants {
    ($type:ty { $($tag:literal $variant:ident $(($($field:ident),+))?),+ }) => {
        wire!(
            $type,
            |value, out| match value {
                $(Self::$variant $(($($field),+))? => {
                    u64::put(&$tag, out)?;
                    $($($field.put(out)?;)+)?
                    Ok(())
                })+
            },
            |input| match u64::get(input)? {
                $($tag => {
                    $($(let $field = Wire::get(input)?;)+)?
                    Ok(Self::$variant $(($($field),+))?)
                })+
                _ => invalid(),
            }
        );
    };
}

#[cfg(feature = "full")]
pub(crate) use {fields, variants, wire};

wire!(u64, |number, out| out.write_all(&number.to_ne_bytes()), |input| {
    let mut bytes = [0; 8];
    input.read_exact(&mut bytes).map(|()| u64::from_ne_bytes(bytes))
});
wire!(u32, |number, out| u64::from(*number).put(out), |input| {
    u64::get(input)?.try_into().or_else(|_| invalid())
});
wire!(bool, |flag, out| u64::from(*flag).put(out), |input| Ok(u64::get(input)? != 0));
wire!(Duration, |time, out| (time.as_nanos() as u64).put(out), |input| {
    u64::get(input).map(Duration::from_nanos)
});
wire!(Arc<Vec<u8>>, |bytes, out| put_bytes(bytes, out), |input| {
    get_bytes(input, limits::FILE_BYTES).map(Arc::new)
});
wire!(String, |text, out| put_bytes(text.as_bytes(), out), |input| {
    String::from_utf8(get_bytes(input, limits::FILE_BYTES)?).or_else(|_| invalid())
});
wire!(PathBuf, |path, out| put_bytes(path.as_os_str().as_bytes(), out), |input| {
    Ok(OsString::from_vec(get_bytes(input, limits::FILE_BYTES)?).into())
});
wire!(
    Vec<PathBuf>,
    |paths, out| {
        (paths.len() as u64).put(out)?;
        paths.iter().try_for_each(|path| path.put(out))
    },
    |input| (0..u64::get(input)?).map(|_| PathBuf::get(input)).collect()
);
wire!(
    Error,
    |error, out| error.kind().put(out).and_then(|()| error.to_string().put(out)),
    |input| {
        let kind = Wire::get(input)?;
        let text = get_bytes(input, LONGEST_TEXT)?;
        Ok(Error::new(kind, String::from_utf8_lossy(&text).replace(char::is_control, " ")))
    }
);
wire!(
    Picture,
    |picture, out| {
        picture.size.put(out)?;
        out.write_all(bytemuck::cast_slice(&picture.pixels))
    },
    |input| {
        let size = Size::get(input)?;
        limits::check_size(size, limits::RESULT_PIXELS).or_else(|_| invalid())?;
        let mut pixels = vec![0; size.pixel_count() as usize];
        input.read_exact(bytemuck::cast_slice_mut(&mut pixels))?;
        Ok(Picture { size, pixels })
    }
);

fields!(Size { width, height });
fields!(Info { kind, size, duration });
fields!(Decoded { picture, info });
fields!(Transfer { medium, encoding, compressed, offset, length });

variants!(Request { 0 Load(source, scale), 1 Animate(source, scale, start), 2 Sound(samples) });
variants!(Cue { 0 Frame(at, frame), 1 End(at) });
variants!(Source {
    0 Path(path), 1 Bytes(bytes), 2 Thumbnail(path), 3 Icon(name), 4 Transfer(how), 5 Chosen(path),
    6 FirstOf(paths)
});
variants!(Medium { 0 Direct(bytes), 1 File(path), 2 TemporaryFile(path), 3 SharedMemory(name) });
variants!(Encoding { 0 Rgb(size), 1 Rgba(size), 2 File });
variants!(Scale { 0 Original, 1 Stretch(size), 2 Fit(size), 3 Shrink(size), 4 Fill(size) });
variants!(Kind { 0 Still, 1 Animation, 2 Video, 3 Music });
variants!(ErrorKind {
    0 NotFound, 1 Refused, 2 UnknownFormat, 3 Damaged, 4 TooLarge, 5 MissingProgram, 6 Busy,
    7 Failed, 8 Edje
});
variants!(Option<Duration> { 0 None, 1 Some(time) });
variants!(Result<Decoded, Error> { 0 Ok(decoded), 1 Err(error) });
variants!(Result<Cue, Error> { 0 Ok(cue), 1 Err(error) });
variants!(Result<Duration, Error> { 0 Ok(delay), 1 Err(error) });
variants!(Result<Info, Error> { 0 Ok(info), 1 Err(error) });
variants!(Result<Arc<Vec<u8>>, Error> { 0 Ok(bytes), 1 Err(error) });
