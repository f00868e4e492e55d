//! Smooth scaling.

use fast_image_resize::images::{TypedImage, TypedImageRef};
use fast_image_resize::pixels::U8x4;
use fast_image_resize::{FilterType, ResizeAlg, ResizeOptions, Resizer};

use crate::{Picture, PictureSize, Scale};

pub(crate) fn filtered(picture: &Picture, scale: Scale) -> Picture {
    let size = scale.apply(picture.size);
    let mut pixels = vec![0; size.pixel_count() as usize];
    if picture.size.pixel_count() == 0 {
        return Picture { size, pixels };
    }
    let source = bytemuck::cast_slice(&picture.pixels);
    let source =
        TypedImageRef::<U8x4>::from_buffer(picture.size.width, picture.size.height, source);
    let target = bytemuck::cast_slice_mut(&mut pixels);
    let target = TypedImage::<U8x4>::from_buffer(size.width, size.height, target);
    let (Ok(source), Ok(mut target)) = (source, target) else { return Picture { size, pixels } };

    // When a picture shrinks a lot, the cheaper filter looks the same.
    let far = picture.size.pixel_count() > 16 * size.pixel_count();
    let filter = if far { FilterType::Hamming } else { FilterType::CatmullRom };
    let mut options =
        ResizeOptions::new().resize_alg(ResizeAlg::Convolution(filter)).use_alpha(false);
    if matches!(scale, Scale::Fill(_)) {
        options = options.fit_into_destination(None);
    }
    // Only a crop that rounds to outside the picture fails, which leaves it transparent.
    let _ = Resizer::new().resize_typed(&source, &mut target, &options);

    // The filter overshoots at edges, which can leave a colour above its alpha.
    let mut scaled = Picture { size, pixels };
    scaled.clamp_to_alpha();
    scaled
}
