//! The images and the unfinished upload in a checkpoint.

use super::{Command, Image, Images, MAX_KITTY_IMAGES};
use crate::PictureId;
use crate::checkpoint::{Restored, ensure, saved};
use crate::pictures::Base64;

impl Images {
    pub(crate) fn save(&self) -> saved::KittyImages<'_> {
        let images = self.by_id.iter().map(|(&id, image)| {
            let Image { ref picture, size, opaque, number, serial } = *image;
            saved::KittyImage { id, picture: picture.number(), size, opaque, number, serial }
        });
        saved::KittyImages {
            images: images.collect(),
            bytes: self.bytes,
            received: self.received,
            last_given_id: self.last_given_id,
            upload: self.upload.as_ref().map(|(command, data)| (command.save(), data.save())),
        }
    }

    pub(crate) fn restore(
        saved: saved::KittyImages<'_>,
        picture: &mut dyn FnMut(u64) -> PictureId,
    ) -> Restored<Self> {
        let saved::KittyImages { images, bytes, received, last_given_id, upload } = saved;
        ensure(images.len() <= MAX_KITTY_IMAGES && images.len() as u64 <= received)?;
        let by_id = images.into_iter().map(|image| {
            let saved::KittyImage { id, size, opaque, number, serial, .. } = image;
            (id, Image { picture: picture(image.picture), size, opaque, number, serial })
        });
        let upload =
            upload.map(|(command, data)| (Command::restore(command), Base64::restore(data)));
        Ok(Self { bytes, by_id: by_id.collect(), received, last_given_id, upload })
    }
}
