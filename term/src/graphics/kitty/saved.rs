//! The images and the unfinished upload in a checkpoint.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Animation, Image, Images, MAX_KITTY_IMAGES};
use crate::PictureId;
use crate::checkpoint::{Restored, ensure, saved};

impl Images {
    pub(crate) fn save(&self) -> saved::KittyImages<'_> {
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

    pub(crate) fn restore(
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
