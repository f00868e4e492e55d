//! The kitty graphics protocol: transmitting images, and the replies.
//!
//! The sender may be on another machine. So no reply, and no move of the cursor, depends on what
//! a file holds or whether it exists, but only on what the commands have said.

mod animation;
mod command;
mod delete;
mod put;

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use rushlight_base::{Encoding, Medium, Picture, Scale, Size, Source, Transfer};

use self::animation::Animation;
pub use self::animation::MAX_KITTY_FRAMES;
pub(crate) use self::command::Command;
use self::put::{put_image, put_placeholder};
use super::{Placer, Protocol};
use crate::checkpoint::{Restored, ensure, saved};
use crate::fields::split_at_first;
use crate::links::MAX_LINK_BYTES;
use crate::pictures::{Base64, Placements};
use crate::{Arrival, DecodedPicture, Event, Material, PictureId};

/// Images with an id. Past this the older half is forgotten.
pub const MAX_KITTY_IMAGES: usize = 16_384;

/// A code and a message, always one of our own.
type Refusal = (&'static str, &'static str);

const INVALID: &str = "EINVAL";
const NO_IMAGE: Refusal = ("ENOENT", "No such image");
/// Programs that ask whether files can be read then send the pixels instead.
const BAD_FILE: Refusal = ("EBADF", "Cannot tell whether the file can be read");

#[derive(Clone)]
struct Image {
    animation: Animation,
    /// For a file this is the size that the command stated, if any, and never its true size.
    size: Option<Size>,
    opaque: bool,
    number: u32,
    /// Greater is newer.
    serial: u64,
}

impl Image {
    fn frame_bytes(&self) -> usize {
        self.size.map_or(0, |size| size.area().saturating_mul(4))
    }

    fn bytes(&self) -> usize {
        self.frame_bytes().saturating_mul(self.animation.pictures().len())
    }
}

#[derive(Default)]
pub(crate) struct Images {
    /// An upper bound on what the images take, which is added up anew when it passes the limit.
    bytes: usize,
    by_id: BTreeMap<u32, Image>,
    received: u64,
    last_given_id: u32,
    upload: Option<(Command, Base64)>,
    /// The images whose animations may be running.
    running: BTreeSet<u32>,
}

impl Images {
    pub(super) fn pictures(&self) -> impl Iterator<Item = &PictureId> {
        self.by_id.values().flat_map(|image| image.animation.pictures())
    }

    pub(super) fn has_animations(&self) -> bool {
        !self.running.is_empty()
    }

    pub(super) fn animate(
        &mut self,
        in_view: &BTreeSet<u32>,
        passed: Duration,
        placements: &mut Placements,
    ) -> (bool, Option<Duration>) {
        let passed_ms = u32::try_from(passed.as_millis()).unwrap_or(u32::MAX);
        let (mut has_changed, mut waits) = (false, Vec::new());
        for id in in_view.intersection(&self.running) {
            let Some(Image { animation, .. }) = self.by_id.get_mut(id) else { continue };
            let before = animation.picture().clone();
            waits.extend(animation.advance(passed_ms));
            if *animation.picture() != before {
                has_changed = true;
                placements.show_frame(*id, animation.picture());
            }
        }
        self.running.retain(|id| self.by_id.get(id).is_some_and(|it| it.animation.is_running()));
        (has_changed, waits.into_iter().min().map(|wait| Duration::from_millis(wait.into())))
    }

    /// Changes the frames of the image that a command names.
    fn change_frames<T>(
        &mut self,
        placer: &mut Placer<'_>,
        command: &mut Command,
        change: impl FnOnce(&mut Image, &mut Placer<'_>) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        command.id = self.id_for(command).unwrap_or(0);
        let image = self.by_id.get_mut(&command.id).ok_or(NO_IMAGE)?;
        let before = image.bytes();
        let outcome = change(image, placer);
        self.bytes = self.bytes.saturating_add(image.bytes().saturating_sub(before));
        placer.laid.placements.show_frame(command.id, image.animation.picture());
        if image.animation.is_running() {
            self.running.insert(command.id);
        }
        outcome
    }

    /// `a=a` and `a=c`. kitty answers the first only when it fails.
    fn edit_animation(&mut self, placer: &mut Placer<'_>, keys: Command) {
        let mut command = keys;
        let outcome = self.change_frames(placer, &mut command, |image, placer| {
            if keys.action == b'c' {
                image.opaque = false;
                return image.animation.compose(placer, &keys, image.size);
            }
            image.animation.control(&keys);
            Ok(())
        });
        if keys.action == b'c' || outcome.is_err() {
            reply(placer, &command, outcome);
        }
    }

    /// `a=f`.
    fn add_frame(
        &mut self,
        placer: &mut Placer<'_>,
        keys: Command,
        picture: PictureId,
        size: Option<Size>,
    ) {
        let mut command = keys;
        let outcome = self.change_frames(placer, &mut command, |image, placer| {
            if size.zip(image.size).is_some_and(|(frame, whole)| {
                frame.width > whole.width || frame.height > whole.height
            }) {
                return Err((INVALID, "The frame is larger than the image"));
            }
            let is_full = image.animation.pictures().len() >= MAX_KITTY_FRAMES
                || image.bytes().saturating_add(image.frame_bytes()) > placer.options.image_bytes();
            if is_full && image.animation.would_grow(&keys) {
                return Err(("ENOSPC", "No room for another frame"));
            }
            image.opaque = false;
            image.animation.receive(placer, &keys, picture)
        });
        match outcome {
            Ok(frame) if command.wants_reply(true) => {
                placer.outbox.reply(format_args!("\x1b_G{},r={frame};OK\x1b\\", ids_of(&command)))
            }
            _ => reply(placer, &command, outcome.map(drop)),
        }
    }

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

    /// The oldest are forgotten past `byte_limit`. What the picture store has really dropped must
    /// not show in a reply, since that depends on the files that it has loaded.
    fn insert(&mut self, id: u32, image: Image, byte_limit: usize) {
        self.received += 1;
        if self.by_id.len() >= MAX_KITTY_IMAGES {
            let oldest = self.received - MAX_KITTY_IMAGES as u64 / 2;
            self.by_id.retain(|_, image| image.serial > oldest);
        }
        self.bytes += image.bytes();
        self.by_id.insert(id, Image { serial: self.received, ..image });
        if self.bytes <= byte_limit {
            return;
        }
        self.bytes = self.by_id.values().map(Image::bytes).sum();
        if self.bytes <= byte_limit {
            return;
        }
        let mut ids: Vec<_> = self.by_id.iter().map(|(&id, image)| (image.serial, id)).collect();
        ids.sort_unstable();
        ids.pop();
        // Going well below the limit spares a flood of images this work for each one.
        for (_, id) in ids {
            if self.bytes > byte_limit - byte_limit / 8 {
                self.bytes -= self.by_id.remove(&id).map_or(0, |image| image.bytes());
            }
        }
    }

    /// An APC.
    pub(crate) fn command(&mut self, placer: &mut Placer<'_>, payload: &[u8]) {
        let Some(payload) = payload.strip_prefix(b"G") else { return };
        let (keys, data) = split_at_first(payload, b';');
        let command = Command::parse(keys);
        placer.screen.offer_pause();
        let upload = self.upload.take();
        match command.action {
            _ if command.malformed => reply(placer, &command, Err((INVALID, "Malformed keys"))),
            _ if command.id != 0 && command.number != 0 => {
                reply(placer, &command, Err((INVALID, "Both an id and a number")));
            }
            0 | b't' | b'T' | b'q' | b'f' => self.receive_chunk(placer, command, upload, data),
            b'p' => self.put_stored_image(placer, command),
            b'a' | b'c' => self.edit_animation(placer, command),
            b'd' => self.delete_images(placer, &command),
            _ => {
                // Its later chunks must not be taken for an image.
                self.upload = (command.data.more != 0).then(|| (command, Base64::new(0)));
                if command.data.more == 0 {
                    reply(placer, &command, Err((INVALID, "Unsupported action")));
                }
            }
        }
    }

    fn receive_chunk(
        &mut self,
        placer: &mut Placer<'_>,
        chunk: Command,
        upload: Option<(Command, Base64)>,
        data: &[u8],
    ) {
        // A later chunk may repeat the action and id, or as ranger's do, all the keys. Any other
        // that tells a format starts afresh, as after a sender was interrupted.
        let carries_on = |(first, _): &(Command, _)| match (chunk.data.format, chunk.data.size) {
            (0, (0, 0)) => [0, first.id].contains(&chunk.id),
            told => {
                chunk.id != 0
                    && (chunk.id, told) == (first.id, (first.data.format, first.data.size))
            }
        };
        let limit = if chunk.is_direct() { placer.options.picture_bytes() } else { MAX_LINK_BYTES };
        let (mut command, mut bytes) =
            upload.filter(carries_on).unwrap_or_else(|| (chunk, Base64::new(limit)));
        command.quiet = command.quiet.max(chunk.quiet);
        bytes.push(data);
        if chunk.data.more != 0 && command.is_direct() {
            self.upload = Some((command, bytes));
        } else if let Err(refusal) = self.load_image(placer, command, bytes) {
            refuse_image(placer, &command, refusal, refusal.1);
        }
    }

    fn load_image(
        &mut self,
        placer: &mut Placer<'_>,
        command: Command,
        data: Base64,
    ) -> Result<(), Refusal> {
        if !matches!(command.action, 0 | b't' | b'T' | b'q' | b'f') {
            return Err((INVALID, "Unsupported action"));
        }
        let bytes = data.finish().map_err(|reason| (INVALID, reason))?;
        let size = Size::new(command.data.size.0, command.data.size.1);
        let pixels = (size.width as usize).saturating_mul(size.height as usize);
        let (encoding, channels) = match command.data.format {
            100 => (Encoding::File, None),
            0 | 24 | 32 if pixels == 0 => return Err((INVALID, "No width or height")),
            _ if pixels > placer.options.picture_bytes() / 4 => {
                return Err(("EFBIG", "Too large for the picture memory"));
            }
            24 => (Encoding::Rgb(size), Some(3)),
            0 | 32 => (Encoding::Rgba(size), Some(4)),
            _ => return Err((INVALID, "Unknown format")),
        };
        let compressed = match command.data.compression {
            0 => false,
            b'z' => true,
            _ => return Err((INVALID, "Unknown compression")),
        };
        if let Some(channels) = channels.filter(|_| command.is_direct() && !compressed) {
            let samples = bytes.get(..pixels * channels).ok_or(("ENODATA", "Too few pixels"))?;
            let picture = Picture::from_samples(size, channels, samples);
            let opaque = channels == 3 || picture.is_opaque();
            let id = placer.new_picture(Material::Pixels(Rc::new(picture)));
            self.add_image(placer, &command, id, Some(size), opaque);
            return Ok(());
        }
        let medium = match command.data.medium {
            0 | b'd' => Medium::Direct(Arc::new(bytes)),
            b'f' => Medium::File(OsString::from_vec(bytes).into()),
            b't' => Medium::TemporaryFile(OsString::from_vec(bytes).into()),
            b's' => Medium::SharedMemory(OsString::from_vec(bytes).into()),
            _ => return Err((INVALID, "Unknown medium")),
        };
        let (offset, length) = if command.is_direct() {
            (0, 0)
        } else {
            (command.data.file_offset.into(), command.data.file_length.into())
        };
        if !command.is_direct() && command.action == b'q' {
            return Err(BAD_FILE);
        }
        // Output waits for the decoder, so that a video's frames stay in order. It must not wait
        // for just any file, because the delay would tell the sender about that file.
        let may_wait = command.is_direct() || medium.is_marked();
        let source = Source::Transfer(Transfer { medium, encoding, compressed, offset, length });
        if may_wait {
            placer.decode(source, Scale::Original, Protocol::Kitty(command));
        } else {
            let id = PictureId::new();
            placer.outbox.request(Event::Load { source, id: id.clone() });
            self.add_image(placer, &command, id, command.stated_size(), false);
        }
        Ok(())
    }

    pub(super) fn show_decoded(
        &mut self,
        placer: &mut Placer<'_>,
        command: &Command,
        arrival: Arrival,
    ) {
        match arrival {
            Ok(DecodedPicture { id, size, opaque }) => {
                let size = if command.is_direct() { Some(size) } else { command.stated_size() };
                self.add_image(placer, command, id, size, opaque);
            }
            Err(failure) if command.is_direct() => {
                let refusal = match command.data.format {
                    100 => ("EBADPNG", "Cannot decode the picture"),
                    _ => (INVALID, "Cannot inflate the pixels"),
                };
                refuse_image(placer, command, refusal, &failure.reason);
            }
            Err(failure) => {
                let id = placer.new_picture(Material::Missing(failure.reason));
                self.add_image(placer, command, id, command.stated_size(), false);
            }
        }
    }

    fn add_image(
        &mut self,
        placer: &mut Placer<'_>,
        command: &Command,
        picture: PictureId,
        size: Option<Size>,
        opaque: bool,
    ) {
        let mut command = *command;
        if command.action == b'q' {
            return reply(placer, &command, Ok(()));
        }
        if command.action == b'f' {
            return self.add_frame(placer, command, picture, size);
        }
        if command.number != 0 {
            command.id = self.free_id();
        }
        let opaque = opaque || command.data.format == 24;
        let animation = Animation::still(picture);
        let image = Image { animation, size, opaque, number: command.number, serial: 0 };
        if command.id != 0 {
            placer.laid.placements.remove_image(command.id);
            self.insert(command.id, image.clone(), placer.options.image_bytes());
        }
        let outcome =
            if command.action == b'T' { put_image(placer, &command, &image) } else { Ok(()) };
        reply(placer, &command, outcome);
    }

    pub(super) fn save(&self) -> saved::KittyImages<'_> {
        let images = self.by_id.iter().map(|(&id, image)| {
            let Image { ref animation, size, opaque, number, serial } = *image;
            saved::KittyImage { id, animation: animation.save(), size, opaque, number, serial }
        });
        saved::KittyImages {
            images: images.collect(),
            bytes: self.bytes,
            received: self.received,
            last_given_id: self.last_given_id,
            upload: self.upload.as_ref().map(Cow::Borrowed),
        }
    }

    pub(super) fn restore(
        saved: saved::KittyImages<'_>,
        picture: &mut dyn FnMut(u64) -> PictureId,
    ) -> Restored<Self> {
        let saved::KittyImages { images, bytes, received, last_given_id, upload } = saved;
        ensure(images.len() <= MAX_KITTY_IMAGES && images.len() as u64 <= received)?;
        let mut by_id = BTreeMap::new();
        for saved::KittyImage { id, animation, size, opaque, number, serial } in images {
            let animation = Animation::restore(animation, picture)?;
            by_id.insert(id, Image { animation, size, opaque, number, serial });
        }
        let running =
            by_id.iter().filter(|(_, it)| it.animation.is_running()).map(|(&id, _)| id).collect();
        let upload = upload.map(Cow::into_owned);
        Ok(Self { bytes, by_id, received, last_given_id, upload, running })
    }
}

/// Where no program will hear of the failure, the user is shown it.
fn refuse_image(placer: &mut Placer<'_>, command: &Command, refusal: Refusal, reason: &str) {
    if command.action == b'T' && command.view.is_virtual == 0 && !command.wants_reply(false) {
        put_placeholder(placer, command, reason);
    }
    reply(placer, command, Err(refusal));
}

fn reply(placer: &mut Placer<'_>, command: &Command, outcome: Result<(), Refusal>) {
    if !command.wants_reply(outcome.is_ok()) {
        return;
    }
    let answer = match outcome {
        Ok(()) => "OK".into(),
        Err((code, message)) => format!("{code}:{message}"),
    };
    placer.outbox.reply(format_args!("\x1b_G{};{answer}\x1b\\", ids_of(command)));
}

fn ids_of(command: &Command) -> String {
    let ids = [('i', command.id), ('I', command.number), ('p', command.placement)];
    let given = ids.into_iter().filter(|&(_, id)| id != 0);
    given.map(|(key, id)| format!("{key}={id}")).collect::<Vec<_>>().join(",")
}
