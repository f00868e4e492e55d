//! The font in use, while it is not the configured one.

use rushlight_config::{Antialias, POINTS_PER_PIXEL, Settings};
use rushlight_fonts::Antialias::{Auto, Fixed};
use rushlight_fonts::{FontOptions, PanelLayout, Subpixels};
use serde::{Deserialize, Serialize};

use crate::session::Session;

/// In points, as for the setting.
const SIZES: (f32, f32) = (2.0, 400.0);

/// In a kiosk or at a login prompt, in either direction.
const MAX_CONFINED_ZOOM: f32 = 2.0;

pub enum FontChange {
    Reset,
    /// In points.
    Size(f32),
    /// Goes through the slots if there are any, and otherwise by a point a step.
    Step(i64),
    Slot(usize),
    /// As `NAME/PIXELS`.
    Named(String),
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct FontChoice {
    family: Option<String>,
    points: Option<f32>,
}

/// The font for `settings` on a display of that scale.
pub fn font_options(settings: &Settings, points: f32, scale: f64) -> FontOptions {
    let font = &settings.font;
    let scale = scale * f64::from(settings.window.scale);
    let pixels = |length: i32| (f64::from(length) * scale).round() as i32;
    FontOptions {
        family: font.family.clone(),
        bold_family: font.bold_family.clone(),
        pixels: (f64::from(points) * scale / f64::from(POINTS_PER_PIXEL)) as f32,
        italic_family: font.italic_family.clone(),
        features: font.features.clone(),
        line_spacing: pixels(font.line_spacing),
        letter_spacing: pixels(font.letter_spacing),
        baseline: pixels(font.baseline),
        antialias: match font.antialias {
            Antialias::Auto | Antialias::Gray => Fixed(Subpixels::None),
            Antialias::Rgb => Fixed(Subpixels::Rgb),
            Antialias::Bgr => Fixed(Subpixels::Bgr),
            Antialias::Vrgb => Fixed(Subpixels::Vrgb),
            Antialias::Vbgr => Fixed(Subpixels::Vbgr),
        },
        hinting: font.hinting,
        fallback: font.fallback.clone(),
    }
}

/// Leaves it to fontconfig and the panel whether to use subpixels, unless the settings say.
pub fn fit_to_panel(options: &mut FontOptions, settings: &Settings, panel: PanelLayout) {
    // A pixel has only one alpha, so its stripes cannot let the desktop through by different amounts.
    let is_opaque = settings.background.opacity == 100 && !settings.background.see_through;
    if settings.font.antialias == Antialias::Auto
        && is_opaque
        && panel.subpixels != Some(Subpixels::None)
    {
        options.antialias = Auto(panel);
    }
}

/// `NAME/PIXELS` as a name and points. A name may be a path, so only a number after the last
/// slash is a size.
pub fn split_font(font: &str) -> (&str, Option<f32>) {
    let sized = font.rsplit_once('/').and_then(|(name, pixels)| {
        Some((name, Some(pixels.parse::<f32>().ok().filter(|it| !it.is_nan())? * POINTS_PER_PIXEL)))
    });
    sized.unwrap_or((font, None))
}

impl FontChoice {
    pub fn points(&self, settings: &Settings) -> f32 {
        self.points.unwrap_or(settings.font.size)
    }

    pub fn options(&self, settings: &Settings, scale: f64) -> FontOptions {
        let options = font_options(settings, self.points(settings), scale);
        FontOptions { family: self.family.clone().unwrap_or(options.family), ..options }
    }

    pub fn change(&mut self, change: FontChange, session: &Session) {
        let font = &session.settings().font;
        match change {
            FontChange::Reset => *self = Self::default(),
            FontChange::Size(mut points) => {
                // A stranger must not leave the screen unreadable for the next.
                if session.confinement().is_on() {
                    points =
                        points.clamp(font.size / MAX_CONFINED_ZOOM, font.size * MAX_CONFINED_ZOOM);
                }
                self.points = Some(points.clamp(SIZES.0, SIZES.1));
            }
            FontChange::Step(steps) => self.change(self.step(steps, session.settings()), session),
            FontChange::Slot(slot) => {
                if let Some(name) = font.slots.get(slot) {
                    self.change(FontChange::Named(name.clone()), session);
                }
            }
            FontChange::Named(name) => {
                let (family, points) = split_font(&name);
                self.family = Some(family.to_owned()).filter(|family| !family.is_empty());
                self.change(FontChange::Size(points.unwrap_or(font.size)), session);
            }
        }
    }

    fn step(&self, steps: i64, settings: &Settings) -> FontChange {
        let slots = &settings.font.slots;
        let size = self.points(settings);
        let family = self.family.as_ref().unwrap_or(&settings.font.family);
        let distance = |slot: &usize| {
            let (name, points) = split_font(&slots[*slot]);
            let difference = (points.unwrap_or(settings.font.size) - size).abs();
            ((difference * 100.0) as u32, name != family)
        };
        match (0..slots.len()).min_by_key(distance) {
            Some(nearest) => {
                FontChange::Slot((nearest as i64 + steps).clamp(0, slots.len() as i64 - 1) as usize)
            }
            None => FontChange::Size(size + steps as f32),
        }
    }
}
