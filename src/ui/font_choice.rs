//! The font in use, while it is not the configured one.

use rushlight_config::{POINTS_PER_PIXEL, Settings};
use rushlight_fonts::FontOptions;

use super::{Effect, Workspace};

/// In points, as for the setting.
const SIZES: (f32, f32) = (2.0, 400.0);
/// In a kiosk or at a login prompt, in either direction.
const MAX_CONFINED_ZOOM: f32 = 2.0;

#[derive(Default)]
pub(super) struct FontChoice {
    family: Option<String>,
    points: Option<f32>,
}

/// The font for `settings` on a display of that scale.
pub fn font_options(settings: &Settings, points: f32, scale: f64) -> FontOptions {
    let font = &settings.font;
    let scale = scale * f64::from(settings.window.scale);
    FontOptions {
        family: font.family.clone(),
        bold_family: font.bold_family.clone(),
        pixels: (f64::from(points) * scale / f64::from(POINTS_PER_PIXEL)) as f32,
        line_spacing: (f64::from(font.line_spacing) * scale).round() as u32,
        hinting: font.hinting,
        fallback: font.fallback.clone(),
    }
}

/// `NAME/PIXELS` as a name and points. A name may be a path, so only a number after the last
/// slash is a size.
pub(crate) fn split_font(font: &str) -> (&str, Option<f32>) {
    let sized = font.rsplit_once('/').and_then(|(name, pixels)| {
        Some((name, Some(pixels.parse::<f32>().ok().filter(|it| !it.is_nan())? * POINTS_PER_PIXEL)))
    });
    sized.unwrap_or((font, None))
}

impl Workspace {
    pub(super) fn font_size(&self) -> f32 {
        self.font_choice.points.unwrap_or(self.settings.font.size)
    }

    pub fn font_options(&self, scale: f64) -> FontOptions {
        let options = font_options(&self.settings, self.font_size(), scale);
        FontOptions { family: self.font_choice.family.clone().unwrap_or(options.family), ..options }
    }

    pub(super) fn set_font_size(&mut self, points: f32) {
        let usual = self.settings.font.size;
        // A stranger must not leave the screen unreadable for the next.
        let points = match self.confinement.is_on() {
            true => points.clamp(usual / MAX_CONFINED_ZOOM, usual * MAX_CONFINED_ZOOM),
            false => points,
        };
        self.font_choice.points = Some(points.clamp(SIZES.0, SIZES.1));
        self.effects.push(Effect::UpdateFonts);
    }

    pub(super) fn reset_font(&mut self) {
        self.font_choice = FontChoice::default();
        self.effects.push(Effect::UpdateFonts);
    }

    pub(super) fn use_font(&mut self, font: &str) {
        let (family, points) = split_font(font);
        self.font_choice.family = Some(family.to_owned()).filter(|family| !family.is_empty());
        self.set_font_size(points.unwrap_or(self.settings.font.size));
    }

    pub(super) fn use_font_slot(&mut self, slot: usize) -> bool {
        self.settings.font.slots.get(slot).cloned().map(|font| self.use_font(&font)).is_some()
    }

    /// Through the slots if there are any, and otherwise by a point a step.
    pub(super) fn step_font(&mut self, steps: i64) {
        let slots = &self.settings.font.slots;
        let size = self.font_size();
        let family = self.font_choice.family.as_ref().unwrap_or(&self.settings.font.family);
        let distance = |slot: &usize| {
            let (name, points) = split_font(&slots[*slot]);
            (
                ((points.unwrap_or(self.settings.font.size) - size).abs() * 100.0) as u32,
                name != family,
            )
        };
        match (0..slots.len()).min_by_key(distance) {
            Some(now) => {
                _ = self
                    .use_font_slot((now as i64 + steps).clamp(0, slots.len() as i64 - 1) as usize)
            }
            None => self.set_font_size(size + steps as f32),
        }
    }
}
