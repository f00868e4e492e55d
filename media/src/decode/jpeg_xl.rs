//! JPEG XL. The crate's own adapter passes premultiplied alpha off as straight and refuses CMYK.

use std::time::Duration;

use image::metadata::Orientation;
use image::{Delay, Frame, Frames, ImageResult, RgbaImage};
use jxl_oxide::{EnumColourEncoding, JxlImage, PixelFormat, RenderingIntent};

use super::codec::{Opened, damaged};
use crate::Size;

pub fn open(bytes: &[u8]) -> ImageResult<Opened<'static>> {
    let image = read(bytes)?;
    Ok(Opened {
        size: Size::new(image.width(), image.height()),
        // The crate has already turned the picture upright.
        orientation: Orientation::NoTransforms,
        decode: Box::new(move || Ok(render(&image, 0)?.0.into())),
    })
}

/// `None` for a still picture.
pub fn frames(bytes: &[u8]) -> ImageResult<Option<Frames<'static>>> {
    let image = read(bytes)?;
    let rate = image.image_header().metadata.animation.as_ref();
    let tick = rate.and_then(|it| {
        Duration::from_secs(it.tps_denominator.into()).checked_div(it.tps_numerator)
    });
    let Some(tick) = tick else { return Ok(None) };
    let frames = (0..image.num_loaded_keyframes()).map(move |index| {
        let (buffer, ticks) = render(&image, index)?;
        let delay = Delay::from_saturating_duration(tick.saturating_mul(ticks));
        Ok(Frame::from_parts(buffer, 0, 0, delay))
    });
    Ok(Some(Frames::new(Box::new(frames))))
}

fn read(bytes: &[u8]) -> ImageResult<JxlImage> {
    let mut image = JxlImage::read_with_defaults(bytes).map_err(|_| damaged())?;
    // The crate converts from the format's own colour spaces, but not from an ICC profile.
    let can_convert = image.image_header().metadata.xyb_encoded || image.original_icc().is_none();
    if can_convert && !image.pixel_format().has_black() {
        image.request_color_encoding(if image.pixel_format().is_grayscale() {
            EnumColourEncoding::gray_srgb(RenderingIntent::Relative)
        } else {
            EnumColourEncoding::srgb(RenderingIntent::Relative)
        });
    }
    Ok(image)
}

/// Returns a frame, and for how many ticks it shows.
fn render(image: &JxlImage, index: usize) -> ImageResult<(RgbaImage, u32)> {
    let format = image.pixel_format();
    let extra_channels = &image.image_header().metadata.ec_info;
    let is_premultiplied = extra_channels.iter().find_map(|it| it.alpha_associated()) == Some(true);
    let render = image.render_frame(index).map_err(|_| damaged())?;
    let mut stream = render.stream();
    let (width, channels) = (stream.width() as usize, stream.channels() as usize);
    let mut source = vec![0.0_f32; width * channels];
    let mut frame = RgbaImage::new(image.width(), image.height());
    for row in frame.as_chunks_mut().0.chunks_mut(width) {
        stream.write_to_buffer(&mut source);
        for (pixel, samples) in row.iter_mut().zip(source.chunks(channels)) {
            let [red, green, blue, alpha] = to_rgba(format, samples);
            let weight = if is_premultiplied && alpha > 0.0 { alpha } else { 1.0 };
            let straight = [red / weight, green / weight, blue / weight, alpha];
            *pixel = straight.map(|level| (level * 255.0 + 0.5) as u8);
        }
    }
    Ok((frame, render.duration()))
}

/// In CMYK a sample of 0 is full ink, so the colours are a plain product.
fn to_rgba(format: PixelFormat, samples: &[f32]) -> [f32; 4] {
    let alpha = if format.has_alpha() { samples[samples.len() - 1] } else { 1.0 };
    if format.is_grayscale() {
        return [samples[0], samples[0], samples[0], alpha];
    }
    let paper = if format.has_black() { samples[3] } else { 1.0 };
    [samples[0] * paper, samples[1] * paper, samples[2] * paper, alpha]
}
