//! What shows through the cells that have no background colour of their own.

use std::borrow::Cow;
use std::rc::Rc;

use rushlight_backends::{Rect, Size};
use rushlight_config::Rgb;
use rushlight_config::look::{FontEffect, Tone};
use rushlight_media::Picture;

use super::Sprite;
use super::painter::Painter;
use super::pixels::{self, OPAQUE};
use super::tone::ToneTable;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Backdrop {
    pub wallpaper: Option<Wallpaper>,
    /// How much of what lies behind the window shows, of 255.
    pub transparency: u8,
    /// Makes up the rest, in place of the pane's background colour.
    pub veil: Option<Rgb>,
    /// For the text that it shows through.
    pub text_effect: FontEffect,
}

#[derive(Clone, Debug)]
pub struct Wallpaper {
    pub picture: Rc<Picture>,
    /// To draw it at, which is not its own until a copy of that size has been made.
    pub size: Size,
    /// It holds the pane's area.
    pub frame: Rect,
    /// How much of the frame's spare room lies to the left of the picture and above it, in percent.
    pub alignment: [u8; 2],
    pub tone: Tone,
    pub tiled: bool,
    /// How much of the pane's background colour is laid over the picture, of 255.
    pub shade: u8,
}

impl PartialEq for Wallpaper {
    fn eq(&self, other: &Self) -> bool {
        let rest = |it: &Self| (it.size, it.frame, it.alignment, it.tone, it.tiled, it.shade);
        Rc::ptr_eq(&self.picture, &other.picture) && rest(self) == rest(other)
    }
}

impl Wallpaper {
    fn pixels(&self) -> Cow<'_, [u32]> {
        let crop = Rect::new(0, 0, self.picture.size.width, self.picture.size.height);
        let mut pixels = Cow::Borrowed(&self.picture.pixels[..]);
        if crop != self.size.bounds() {
            let (mut scaled, picture) = (Vec::new(), Rc::clone(&self.picture));
            let sprite = Sprite { picture, crop, target: self.size.bounds() };
            sprite.draw(&mut Painter::offscreen(&mut scaled, self.size));
            pixels = Cow::Owned(scaled);
        }
        if let Some(table) = ToneTable::of(self.tone) {
            pixels.to_mut().iter_mut().for_each(|pixel| *pixel = table.apply(*pixel));
        }
        pixels
    }
}

impl Backdrop {
    /// The look's background for a cell that has none. Without alpha it lets the backdrop
    /// through, and still tells glyphs what they are drawn on.
    pub(super) fn cell_background(&self, color: u32) -> u32 {
        if *self == Self::default() { color } else { color & !OPAQUE }
    }
}

/// A backdrop made ready to be copied, cell by cell.
#[derive(Default)]
pub(super) struct Ground {
    backdrop: Backdrop,
    area: Rect,
    /// Premultiplied, wherever there is no wallpaper.
    color: u32,
    /// All of `area` if there is a wallpaper.
    pixels: Vec<u32>,
}

impl Ground {
    /// Returns whether anything changed.
    pub(super) fn update(&mut self, backdrop: &Backdrop, area: Rect, background: u32) -> bool {
        let opacity = u32::from(u8::MAX - backdrop.transparency);
        let background = backdrop.veil.map_or(background, pixels::opaque);
        let color = pixels::mix(background, 0, opacity);
        if (&self.backdrop, self.area, self.color) == (backdrop, area, color) {
            return false;
        }
        (self.backdrop, self.area, self.color) = (backdrop.clone(), area, color);
        match &backdrop.wallpaper {
            Some(wallpaper) if !area.is_empty() => self.lay(wallpaper, opacity),
            _ => self.pixels = Vec::new(),
        }
        true
    }

    fn lay(&mut self, wallpaper: &Wallpaper, opacity: u32) {
        let (Wallpaper { size, frame, alignment, tiled, shade, .. }, picture) =
            (wallpaper, wallpaper.pixels());
        let (area, color) = (self.area, self.color);
        self.pixels.resize(area.width as usize * area.height as usize, 0);
        let strength = u32::from(u8::MAX - shade);
        // Where the area's first column or row lies in the picture.
        let offset = |at: u32, start: u32, room: u32, length: u32, share: u8| {
            let margin = (i64::from(room) - i64::from(length)) * i64::from(share) / 100;
            i64::from(at) - i64::from(start) - margin
        };
        let left = offset(area.x, frame.x, frame.width, size.width, alignment[0]);
        let top = offset(area.y, frame.y, frame.height, size.height, alignment[1]);
        let (width, height) = (i64::from(size.width), i64::from(size.height));
        let wrap = |at: i64, length: i64| if *tiled { at.rem_euclid(length.max(1)) } else { at };

        for (y, mut row) in (top..).zip(self.pixels.chunks_exact_mut(area.width as usize)) {
            let (mut x, y) = (left, wrap(y, height));
            while !row.is_empty() {
                x = wrap(x, width);
                let inside = (0..height).contains(&y) && (0..width).contains(&x);
                let length = match inside {
                    true => width - x,
                    false if x < 0 => -x,
                    false => row.len() as i64,
                };
                let length = row.len().min(length as usize);
                let run;
                (run, row) = row.split_at_mut(length);
                if inside {
                    let source = &picture[(y * width + x) as usize..];
                    pixels::shade(run, source, color, (strength, opacity));
                } else {
                    run.fill(color);
                }
                x += length as i64;
            }
        }
    }

    pub(super) fn text_effect(&self) -> FontEffect {
        self.backdrop.text_effect
    }

    /// The cells on each side that a glyph may reach into. An effect adds a pixel to its one cell.
    pub(super) fn overhang(&self) -> usize {
        1 + usize::from(self.text_effect().copies().next().is_some())
    }

    /// Whether it looks the same everywhere, so that a scroll may move pixels.
    pub(super) fn is_uniform(&self) -> bool {
        self.pixels.is_empty()
    }

    pub(super) fn paint(&self, painter: &mut Painter<'_>, rect: Rect) {
        if self.is_uniform() {
            painter.fill(rect, self.color);
        } else {
            painter.clipped(rect).copy(self.area, &self.pixels);
        }
    }
}
