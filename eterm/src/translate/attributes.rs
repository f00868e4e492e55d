//! The contexts `color` and `attributes`.

use super::{Draft, Purpose, Start, ignored, needless, unknown};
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
    reversed: bool,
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

    pub(super) fn color(&mut self, line: &Line, draft: &mut Draft) -> Outcome {
        let mut put =
            |name: &str, text: &str| draft.put(&format!("colors.{name}"), color(text)?.to_string());
        match (line.keyword.as_str(), &line.words()[..]) {
            (name @ ("foreground" | "background" | "cursor" | "cursor_text" | "pointer"), _) => {
                put(name, &line.rest)
            }
            ("color", [which, value @ ..]) => match which.to_ascii_lowercase().as_str() {
                "bd" => put("bold", &value.join(" ")),
                "ul" => put("underline", &value.join(" ")),
                _ => {
                    let palette = &mut draft.settings_mut().colors.palette;
                    let slot = which.parse().ok().and_then(|index: usize| palette.get_mut(index));
                    *slot.ok_or_else(|| Note::expected("0 to 15, bd or ul", which))? =
                        color(&value.join(" "))?;
                    draft.mark_written("colors.palette");
                    Ok(())
                }
            },
            ("video", _) => {
                self.reversed = match line.rest.to_ascii_lowercase().as_str() {
                    "normal" => false,
                    "reverse" => true,
                    _ => return Err(Note::expected("normal or reverse", &line.rest)),
                };
                Ok(())
            }
            ("es_current" | "es_active", _) => {
                needless(line, "tabs have the colours of the scheme")
            }
            ("color", []) => Err(Note::expected("a number and a colour", "")),
            _ => unknown(line, "foreground background cursor cursor_text pointer video color"),
        }
    }

    pub(super) fn attribute(
        &mut self,
        line: &Line,
        draft: &mut Draft,
        start: &mut Start,
    ) -> Outcome {
        match line.keyword.as_str() {
            "geometry" => geometry(&line.rest, draft),
            "title" => {
                self.has_title = true;
                draft.put("window.title", &line.rest)
            }
            "name" => {
                if !self.has_title {
                    draft.put("window.title", &line.rest)?;
                }
                if draft.is_for(Purpose::Import) {
                    return ignored(line, "the application id is a flag here, --name");
                }
                start.app_id = Some(line.rest.clone());
                Ok(())
            }
            "iconname" => needless(line, "icon names exist only under X11"),
            "desktop" => ignored(line, "the compositor places windows"),
            "scrollbar_type" => draft.put("scrollbar.style", &line.rest),
            "scrollbar_width" => {
                draft.put("scrollbar.width", i64::from(scrollbar_width(&line.rest)?))
            }
            "font" => self.font(line, draft),
            _ => unknown(
                line,
                "geometry title name iconname desktop scrollbar_type scrollbar_width font",
            ),
        }
    }

    fn font(&mut self, line: &Line, draft: &mut Draft) -> Outcome {
        let words = line.words();
        let [which, rest @ ..] = &words[..] else { return Err(Note::expected("a font", "")) };
        let name = rest.join(" ");
        let slot = |word: &str| {
            let index = word.parse().ok().filter(|&index| index < FONTS.len());
            index.ok_or_else(|| Note::expected("a font's number from 0 to 6", word))
        };
        match which.to_ascii_lowercase().as_str() {
            "fx" | "effects" => {
                let effect = FontEffect::from_words(rest, Rgb::parse_x11);
                let effect = effect.ok_or_else(|| Note::expected("a font effect", &name))?;
                return draft.put("font.effect", effect.to_string());
            }
            _ if name.is_empty() => return Err(Note::expected("a value after", which)),
            "bold" => return draft.put("font.bold_family", installed(Font::named(&name))?.family),
            "proportional" => return needless(line, "cells have one width"),
            "default" => self.default_font = Some(slot(&name)?),
            _ => {
                let index = if *which == "current" {
                    self.default_font.unwrap_or(DEFAULT_FONT)
                } else {
                    slot(which)?
                };
                let font = installed(Font::named(&name))?;
                // What the settings would refuse is refused here, where its line is known.
                Settings::default().put("font.family", font.slot())?;
                self.fonts[index] = font;
                if *self.default_font.get_or_insert(DEFAULT_FONT) != index {
                    return Ok(());
                }
            }
        }
        draft.mark_written("font.family");
        draft.mark_written("font.size");
        Ok(())
    }
}

/// Takes the size from an X geometry. The position is ignored, because no backend can use it.
fn geometry(text: &str, draft: &mut Draft) -> Outcome {
    let size = text.trim_start_matches('=').split(['+', '-']).next().unwrap_or_default();
    let (columns, rows) = size.split_once(['x', 'X']).unwrap_or((size, ""));
    for (key, cells) in [("window.columns", columns), ("window.rows", rows)] {
        if !cells.is_empty() {
            draft.put(key, cells)?;
        }
    }
    Ok(())
}

/// Refuses a font whose file is missing, which would stop the terminal from starting. A missing
/// family only gets a substitute.
fn installed(font: Font) -> Outcome<Font> {
    if font.family.contains('/') && !expand_home(&font.family).is_file() {
        return Err(Note::expected("a font's name or file", &font.family));
    }
    Ok(font)
}
