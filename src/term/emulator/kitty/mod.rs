//! The kitty graphics protocol: transmitting images, and the replies.

mod command;
mod delete;
mod put;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::rc::Rc;
use std::sync::Arc;

use rushlight_media::{Encoding, Medium, Picture, Scale, Size, Source, Transfer};

pub(super) use self::command::Command;
use super::Emulator;
use super::place::Awaited;
use crate::term::fields::split_at_first;
use crate::term::links::MAX_LINK_BYTES;
use crate::term::pictures::Base64;
use crate::term::{Arrival, Material, Original};

/// Images with an id. Past this the older half is forgotten.
pub const MAX_KITTY_IMAGES: usize = 16_384;

/// A code and a message, always one of our own.
type Refusal = (&'static str, &'static str);

const INVALID: &str = "EINVAL";
/// The one answer about any file that gave no picture, whether or not it exists.
const BAD_FILE: Refusal = ("EBADF", "Cannot read a picture from the file");

#[derive(Clone)]
struct Image {
    original: Rc<Original>,
    size: Size,
    opaque: bool,
    number: u32,
    /// Greater is newer.
    serial: u64,
}

#[derive(Default)]
pub(super) struct Images {
    by_id: BTreeMap<u32, Image>,
    received: u64,
    last_given_id: u32,
    upload: Option<(Command, Base64)>,
}

impl Images {
    /// The id that a command names, or that of the newest image with its number.
    fn id_for(&self, command: &Command) -> Option<u32> {
        if command.number == 0 {
            return Some(command.id).filter(|&id| id != 0);
        }
        let numbered = self.by_id.iter().filter(|(_, image)| image.number == command.number);
        numbered.max_by_key(|(_, image)| image.serial).map(|(&id, _)| id)
    }

    fn free_id(&mut self) -> u32 {
        loop {
            self.last_given_id = self.last_given_id % u32::MAX + 1;
            if !self.by_id.contains_key(&self.last_given_id) {
                return self.last_given_id;
            }
        }
    }

    fn insert(&mut self, id: u32, image: Image) {
        self.received += 1;
        if self.by_id.len() >= MAX_KITTY_IMAGES {
            let oldest = self.received - MAX_KITTY_IMAGES as u64 / 2;
            self.by_id.retain(|_, image| image.serial > oldest);
        }
        self.by_id.insert(id, Image { serial: self.received, ..image });
    }
}

impl Emulator {
    /// An APC.
    pub(in crate::term) fn application_command(&mut self, payload: &[u8]) {
        let Some(payload) = payload.strip_prefix(b"G") else { return };
        let (keys, data) = split_at_first(payload, b';');
        let command = Command::parse(keys);
        self.offer_pause();
        let upload = self.kitty.upload.take();
        match command.action {
            _ if command.malformed => self.kitty_reply(&command, Err((INVALID, "Malformed keys"))),
            _ if command.id != 0 && command.number != 0 => {
                self.kitty_reply(&command, Err((INVALID, "Both an id and a number")));
            }
            0 | b't' | b'T' | b'q' => self.receive_chunk(command, upload, data),
            b'p' => self.put_stored_image(command),
            b'd' => self.delete_images(&command),
            _ => {
                // The later chunks of a frame must not be taken for an image.
                self.kitty.upload = (command.more != 0).then(|| (command, Base64::new(0)));
                if command.more == 0 {
                    self.kitty_reply(&command, Err((INVALID, "Unsupported action")));
                }
            }
        }
    }

    fn receive_chunk(&mut self, chunk: Command, upload: Option<(Command, Base64)>, data: &[u8]) {
        // A later chunk may repeat the action and id, or as ranger's do, all the keys. Any other
        // that tells a format starts afresh, as after a sender was interrupted.
        let carries_on = |(first, _): &(Command, _)| match (chunk.format, chunk.size) {
            (0, (0, 0)) => [0, first.id].contains(&chunk.id),
            told => chunk.id != 0 && (chunk.id, told) == (first.id, (first.format, first.size)),
        };
        let limit = if chunk.is_direct() { self.options.picture_bytes } else { MAX_LINK_BYTES };
        let (mut command, mut bytes) =
            upload.filter(carries_on).unwrap_or_else(|| (chunk, Base64::new(limit)));
        command.quiet = command.quiet.max(chunk.quiet);
        bytes.push(data);
        if chunk.more != 0 && command.is_direct() {
            self.kitty.upload = Some((command, bytes));
        } else if let Err(refusal) = self.load_image(command, bytes) {
            self.refuse_image(&command, refusal, refusal.1);
        }
    }

    fn load_image(&mut self, command: Command, data: Base64) -> Result<(), Refusal> {
        if !matches!(command.action, 0 | b't' | b'T' | b'q') {
            return Err((INVALID, "Unsupported action"));
        }
        let bytes = data.finish().map_err(|reason| (INVALID, reason))?;
        let size = Size::new(command.size.0, command.size.1);
        let pixels = (size.width as usize).saturating_mul(size.height as usize);
        let (encoding, channels) = match command.format {
            100 => (Encoding::File, None),
            0 | 24 | 32 if pixels == 0 => return Err((INVALID, "No width or height")),
            _ if pixels > self.options.picture_bytes / 4 => {
                return Err(("EFBIG", "Too large for the picture memory"));
            }
            24 => (Encoding::Rgb(size), Some(3)),
            0 | 32 => (Encoding::Rgba(size), Some(4)),
            _ => return Err((INVALID, "Unknown format")),
        };
        let compressed = match command.compression {
            0 => false,
            b'z' => true,
            _ => return Err((INVALID, "Unknown compression")),
        };
        if let Some(channels) = channels.filter(|_| command.is_direct() && !compressed) {
            let samples = bytes.get(..pixels * channels).ok_or(("ENODATA", "Too few pixels"))?;
            let picture = Picture::from_samples(size, channels, samples);
            let original = self.keep(Material::Pixels(Rc::new(picture)));
            self.kitty_decoded(&command, Ok((original, size)));
            return Ok(());
        }
        let medium = match command.medium {
            0 | b'd' => Medium::Direct(Arc::new(bytes)),
            b'f' => Medium::File(OsString::from_vec(bytes).into()),
            b't' => Medium::TemporaryFile(OsString::from_vec(bytes).into()),
            b's' => Medium::SharedMemory(OsString::from_vec(bytes).into()),
            _ => return Err((INVALID, "Unknown medium")),
        };
        let (offset, length) = match command.is_direct() {
            true => (0, 0),
            false => (command.file_offset.into(), command.file_length.into()),
        };
        let transfer = Transfer { medium, encoding, compressed, offset, length };
        self.decode(Source::Transfer(transfer), Scale::Original, Awaited::Kitty(command));
        Ok(())
    }

    pub(super) fn kitty_decoded(&mut self, command: &Command, arrival: Arrival) {
        let (original, size) = match arrival {
            Ok(arrived) => arrived,
            Err(failure) => {
                let refusal = match (command.is_direct(), command.format) {
                    (false, _) => BAD_FILE,
                    (true, 100) => ("EBADPNG", "Cannot decode the picture"),
                    (true, _) => (INVALID, "Cannot inflate the pixels"),
                };
                return self.refuse_image(command, refusal, &failure.reason);
            }
        };
        let mut command = *command;
        if command.action == b'q' {
            return self.kitty_reply(&command, Ok(()));
        }
        if command.number != 0 {
            command.id = self.kitty.free_id();
        }
        let opaque = matches!(&*original.material(), Material::Pixels(all) if all.is_opaque());
        let image = Image { original, size, opaque, number: command.number, serial: 0 };
        if command.id != 0 {
            self.delete_placements_of(command.id);
            self.kitty.insert(command.id, image.clone());
        }
        let outcome = if command.action == b'T' { self.put_image(&command, image) } else { Ok(()) };
        self.kitty_reply(&command, outcome);
    }

    /// Where no program will hear of the failure, the user is shown it.
    fn refuse_image(&mut self, command: &Command, refusal: Refusal, reason: &str) {
        if command.action == b'T' && command.is_virtual == 0 && !command.wants_reply(false) {
            self.put_placeholder(command, reason);
        }
        self.kitty_reply(command, Err(refusal));
    }

    fn kitty_reply(&mut self, command: &Command, outcome: Result<(), Refusal>) {
        if !command.wants_reply(outcome.is_ok()) {
            return;
        }
        let ids = [('i', command.id), ('I', command.number), ('p', command.placement)];
        let given = ids.into_iter().filter(|&(_, id)| id != 0);
        let keys = given.map(|(key, id)| format!("{key}={id}")).collect::<Vec<_>>().join(",");
        match outcome {
            Ok(()) => self.reply(format_args!("\x1b_G{keys};OK\x1b\\")),
            Err((code, message)) => self.reply(format_args!("\x1b_G{keys};{code}:{message}\x1b\\")),
        }
    }
}
