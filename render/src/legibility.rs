//! Giving text a least contrast with its background.

use rushlight_base::Rgb;
use rushlight_term::{Attributes, Color, Palette, Style};

use super::TextOptions;
use super::look::Look;
use super::pixels::{OPAQUE, opaque};

/// Working out a contrast is slow, and a screen has few pairs of colours.
const REMEMBERED: usize = 64;
/// Without hue, only brightness tells text from its background.
const CONTRAST_IN_GREY: f32 = 4.5;

pub(super) struct Legibility {
    options: TextOptions,
    /// Text, background and contrast, with the colour that they gave.
    known: [((u32, u32, f32), u32); REMEMBERED],
}

impl Legibility {
    pub(super) fn new(mut options: TextOptions, palette: &Palette) -> Self {
        if !palette.is_the_users() {
            options.scheme_contrast = 0.0;
        }
        if options.grey_bits > 0 {
            options.minimum_contrast = options.minimum_contrast.max(CONTRAST_IN_GREY);
        }
        Self { options, known: [((0, 0, 0.0), 0); REMEMBERED] }
    }

    #[inline]
    pub(super) fn text_color(&mut self, look: Look, style: Style) -> u32 {
        let Look { foreground, background, .. } = look;
        let mut contrast = self.options.minimum_contrast;
        if self.options.scheme_contrast > contrast && has_scheme_colors(style) {
            contrast = self.options.scheme_contrast;
        }
        // Text in the colour of its background is meant to be hidden.
        if contrast <= 1.0 || foreground == background | OPAQUE {
            return foreground;
        }
        if self.options.grey_bits == 1 {
            return if Rgb::from_hex(background).brightness() < 128 { u32::MAX } else { OPAQUE };
        }
        let key = (foreground, background, contrast);
        let hash = (foreground ^ background.rotate_left(13)).wrapping_mul(0x9e37_79b9);
        let known = &mut self.known[(hash >> 24) as usize % REMEMBERED];
        if known.0 != key {
            let color = Rgb::from_hex(foreground).legible_on(Rgb::from_hex(background), contrast);
            *known = (key, opaque(color));
        }
        known.1
    }
}

/// Whether the program has left the choice of the actual colours to the scheme.
#[inline]
fn has_scheme_colors(style: Style) -> bool {
    let is_named = |color| matches!(color, Color::Default | Color::Ansi(_) | Color::Indexed(..16));
    is_named(style.foreground()) && is_named(style.background()) && !style.has(Attributes::DIM)
}
