//! The contexts `color` and `attributes`.

use super::{Translator, ignored, needless, unknown};
use crate::fonts::Font;
use crate::notes::{Note, Outcome};
use crate::values::{color, scrollbar_width};
use crate::words::Line;
use rushlight_config::look::FontEffect;
use rushlight_config::{POINTS_PER_PIXEL, Rgb, Settings, expand_home};

const FONTS: [&str; 7] = ["5x7", "6x10", "fixed", "8x13", "9x15", "10x20", "12x24"];
const DEFAULT_FONT: usize = 2;

/// The choices of fonts and colours that depend on each other, and so become settings only at the
/// end.
pub(super) struct Text {
    /// The index of the font to start with. It is `None` while the user's own font is kept, which
    /// Eterm's default does not override.
    default_font: Option<usize>,
    fonts: [Font; FONTS.len()],
    pub(super) reversed: bool,
    has_title: bool,
}

impl Text {
    pub(super) fn over(base: &Settings) -> Self {
        let usual = Settings::default().font;
        let is_usual = (&base.font.family, base.font.size) == (&usual.family, usual.size);
        let default_font = is_usual.then_some(DEFAULT_FONT);
        Self { default_font, fonts: FONTS.map(Font::named), reversed: false, has_title: false }
    }

    pub(super) fn finish(&self, settings: &mut Settings) {
        let Settings { font, colors, .. } = settings;
        if let Some(index) = self.default_font {
            font.slots = self.fonts.iter().map(Font::slot).collect();
            font.family.clone_from(&self.fonts[index].family);
            font.size = self.fonts[index].pixels * POINTS_PER_PIXEL;
        }
        if self.reversed {
            std::mem::swap(&mut colors.foreground, &mut colors.background);
        }
        let dim = colors.palette.iter().take(8).position(|&it| Some(it) == colors.foreground);
        if colors.bold_is_bright
            && let Some(index) = dim
        {
            colors.bold = colors.bold.or(colors.palette.get(index + 8).copied());
        }
        colors.cursor = colors.cursor.or(colors.foreground);
        font.bold |= !font.bold_family.is_empty();
    }
}

impl Translator {
    pub(super) fn color(&mut self, line: &Line) -> Outcome {
        let mut put =
            |name: &str, text: &str| self.put(&format!("colors.{name}"), color(text)?.to_string());
        match (line.keyword.as_str(), &line.words()[..]) {
            (name @ ("foreground" | "background" | "cursor" | "cursor_text" | "pointer"), _) => {
                put(name, &line.rest)
            }
            ("color", [which, value @ ..]) => match which.to_ascii_lowercase().as_str() {
                "bd" => put("bold", &value.join(" ")),
                "ul" => put("underline", &value.join(" ")),
                _ => {
                    let slot = which
                        .parse()
                        .ok()
                        .and_then(|it: usize| self.settings.colors.palette.get_mut(it));
                    *slot.ok_or_else(|| Note::expected("0 to 15, bd or ul", which))? =
                        color(&value.join(" "))?;
                    self.mark_written(&["colors.palette"]);
                    Ok(())
                }
            },
            ("video", _) => {
                let found =
                    ["normal", "reverse"].iter().position(|it| it.eq_ignore_ascii_case(&line.rest));
                self.text.reversed =
                    found.ok_or_else(|| Note::expected("normal or reverse", &line.rest))? == 1;
                Ok(())
            }
            ("es_current" | "es_active", _) => {
                needless(line, "tabs have the colours of the scheme")
            }
            ("color", []) => Err(Note::expected("a number and a colour", "")),
            _ => unknown(line, "foreground background cursor cursor_text pointer video color"),
        }
    }

    pub(super) fn attribute(&mut self, line: &Line) -> Outcome {
        match line.keyword.as_str() {
            "geometry" => self.geometry(&line.rest),
            "title" => {
                self.text.has_title = true;
                self.put("window.title", &line.rest)
            }
            "name" => {
                if !self.text.has_title {
                    self.put("window.title", &line.rest)?;
                }
                if self.importing {
                    return ignored(line, "the application id is a flag here, --name");
                }
                self.start.app_id = Some(line.rest.clone());
                Ok(())
            }
            "iconname" => needless(line, "icon names exist only under X11"),
            "desktop" => ignored(line, "the compositor places windows"),
            "scrollbar_type" => self.put("scrollbar.style", &line.rest),
            "scrollbar_width" => {
                self.put("scrollbar.width", i64::from(scrollbar_width(&line.rest)?))
            }
            "font" => self.font(line),
            _ => unknown(
                line,
                "geometry title name iconname desktop scrollbar_type scrollbar_width font",
            ),
        }
    }

    /// Takes the size from an X geometry. The position is ignored, because no backend can use it.
    fn geometry(&mut self, text: &str) -> Outcome {
        let size = text.trim_start_matches('=').split(['+', '-']).next().unwrap_or_default();
        let (columns, rows) = size.split_once(['x', 'X']).unwrap_or((size, ""));
        for (key, cells) in [("window.columns", columns), ("window.rows", rows)] {
            if !cells.is_empty() {
                self.put(key, cells)?;
            }
        }
        Ok(())
    }

    fn font(&mut self, line: &Line) -> Outcome {
        let words = line.words();
        let [which, rest @ ..] = &words[..] else { return Err(Note::expected("a font", "")) };
        let name = rest.join(" ");
        let text = &mut self.text;
        let slot = |word: &str| {
            let index = word.parse().ok().filter(|&index| index < FONTS.len());
            index.ok_or_else(|| Note::expected("a font's number from 0 to 6", word))
        };
        match which.to_ascii_lowercase().as_str() {
            "fx" | "effects" => {
                let effect = FontEffect::from_words(rest, Rgb::parse_x11);
                let effect = effect.ok_or_else(|| Note::expected("a font effect", &name))?;
                return self.put("font.effect", effect.to_string());
            }
            _ if name.is_empty() => return Err(Note::expected("a value after", which)),
            "bold" => return self.put("font.bold_family", installed(Font::named(&name))?.family),
            "proportional" => return needless(line, "cells have one width"),
            "default" => text.default_font = Some(slot(&name)?),
            _ => {
                let index = if *which == "current" {
                    text.default_font.unwrap_or(DEFAULT_FONT)
                } else {
                    slot(which)?
                };
                let font = installed(Font::named(&name))?;
                // What the settings would refuse is refused here, where its line is known.
                Settings::default().put("font.family", font.slot())?;
                text.fonts[index] = font;
                if *text.default_font.get_or_insert(DEFAULT_FONT) != index {
                    return Ok(());
                }
            }
        }
        self.mark_written(&["font.family", "font.size"]);
        Ok(())
    }
}

/// Refuses a font whose file is missing, which would stop the terminal from starting. A missing
/// family only gets a substitute.
fn installed(font: Font) -> Outcome<Font> {
    if font.family.contains('/') && !expand_home(&font.family).is_file() {
        return Err(Note::expected("a font's name or file", &font.family));
    }
    Ok(font)
}
