//! JPEG XL. The crate's own adapter passes premultiplied alpha off as straight and refuses CMYK.

use std::error::Error;
use std::time::Duration;

use image::error::{DecodingError, ImageFormatHint};
use image::{ColorType, Delay, Frame, Frames, ImageDecoder, ImageError, ImageResult, RgbaImage};
use jxl_oxide::{EnumColourEncoding, JxlImage, PixelFormat, RenderingIntent};

/// Its pictures come out upright, so it reports no orientation and no Exif data.
pub struct JpegXlDecoder(JxlImage);

fn damaged(cause: Box<dyn Error + Send + Sync>) -> ImageError {
    ImageError::Decoding(DecodingError::new(ImageFormatHint::Unknown, cause))
}

impl JpegXlDecoder {
    pub fn open(bytes: &[u8]) -> ImageResult<Self> {
        let mut image = JxlImage::read_with_defaults(bytes).map_err(damaged)?;
        // The crate converts from the format's own colour spaces, but not from an ICC profile.
        let can_convert =
            image.image_header().metadata.xyb_encoded || image.original_icc().is_none();
        if can_convert && !image.pixel_format().has_black() {
            image.request_color_encoding(if image.pixel_format().is_grayscale() {
                EnumColourEncoding::gray_srgb(RenderingIntent::Relative)
            } else {
                EnumColourEncoding::srgb(RenderingIntent::Relative)
            });
        }
        Ok(Self(image))
    }

    /// `None` for a still picture.
    pub fn into_frames(self) -> Option<Frames<'static>> {
        let rate = self.0.image_header().metadata.animation.as_ref()?;
        let tick =
            Duration::from_secs(rate.tps_denominator.into()).checked_div(rate.tps_numerator)?;
        let frames = (0..self.0.num_loaded_keyframes()).map(move |index| {
            let mut buffer = RgbaImage::new(self.0.width(), self.0.height());
            let ticks = self.render(index, &mut buffer)?;
            let delay = Delay::from_saturating_duration(tick.saturating_mul(ticks));
            Ok(Frame::from_parts(buffer, 0, 0, delay))
        });
        Some(Frames::new(Box::new(frames)))
    }

    /// Returns for how many ticks the frame shows.
    fn render(&self, index: usize, samples: &mut [u8]) -> ImageResult<u32> {
        let (format, is_premultiplied) = (self.0.pixel_format(), self.is_premultiplied());
        let render = self.0.render_frame(index).map_err(damaged)?;
        let mut stream = render.stream();
        let (width, channels) = (stream.width() as usize, stream.channels() as usize);
        let mut source = vec![0.0_f32; width * channels];
        for row in samples.as_chunks_mut().0.chunks_mut(width) {
            stream.write_to_buffer(&mut source);
            for (pixel, samples) in row.iter_mut().zip(source.chunks(channels)) {
                let [red, green, blue, alpha] = to_rgba(format, samples);
                let weight = if is_premultiplied && alpha > 0.0 { alpha } else { 1.0 };
                let straight = [red / weight, green / weight, blue / weight, alpha];
                *pixel = straight.map(|level| (level * 255.0 + 0.5) as u8);
            }
        }
        Ok(render.duration())
    }

    fn is_premultiplied(&self) -> bool {
        let channels = &self.0.image_header().metadata.ec_info;
        channels.iter().find_map(|channel| channel.alpha_associated()) == Some(true)
    }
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

impl ImageDecoder for JpegXlDecoder {
    fn dimensions(&self) -> (u32, u32) {
        (self.0.width(), self.0.height())
    }

    fn color_type(&self) -> ColorType {
        ColorType::Rgba8
    }

    fn read_image(self, samples: &mut [u8]) -> ImageResult<()> {
        self.render(0, samples).map(drop)
    }

    fn read_image_boxed(self: Box<Self>, samples: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(samples)
    }
}
