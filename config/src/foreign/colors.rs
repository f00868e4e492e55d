//! The colours among another terminal's settings, whatever it calls them.

use super::Entry;
use crate::{Error, HUES, Rgb, excerpt, names};

/// Which of base16's colours each of the terminal's 16 is.
const BASE16: [usize; 16] = [0, 8, 11, 10, 13, 14, 12, 5, 3, 8, 11, 10, 13, 14, 12, 7];
/// base24 adds bright forms of red, yellow, green, cyan, blue and magenta, from its colour 18 on.
const BASE24_BRIGHT: [usize; 6] = [9, 11, 10, 14, 12, 13];
/// Values that stand for a cell's own colours, or for none.
const NO_COLOR: [&str; 7] =
    ["", "none", "cellforeground", "cellbackground", "foreground", "background", "auto"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ThemeColors {
    pub foreground: Option<Rgb>,
    pub background: Option<Rgb>,
    pub cursor: Option<Rgb>,
    pub cursor_text: Option<Rgb>,
    pub selection: Option<Rgb>,
    pub selection_text: Option<Rgb>,
    pub ansi: [Option<Rgb>; 16],
}

impl ThemeColors {
    /// Returns whether the entry is one of these colours.
    pub fn take(&mut self, Entry { key, value, .. }: &Entry) -> Result<bool, Error> {
        let key = names::fold(key);
        let tables = ["colors.", "colorsdark.", "colorslight.", "palette."];
        let key = tables.iter().find_map(|table| key.strip_prefix(table)).unwrap_or(&key);

        // Ghostty has `palette = 4=#rrggbb`.
        if key == "palette"
            && let Some((index, value)) = value.split_once('=')
        {
            let slot = index.trim().parse().ok().and_then(|index: usize| self.ansi.get_mut(index));
            return assign(slot, value);
        }
        // foot gives the colour of the text and then that of the cursor.
        if matches!(key, "cursor" | "cursor.color")
            && let Some((text, cursor)) = value.split_once(char::is_whitespace)
            && color(text).is_ok()
        {
            assign(Some(&mut self.cursor_text), text)?;
            return assign(Some(&mut self.cursor), cursor);
        }
        if let Some(index) = key.strip_prefix("base").filter(|digits| digits.len() == 2)
            && let Ok(index) = usize::from_str_radix(index, 16)
        {
            self.take_base16(index, color(value)?);
            return Ok(true);
        }
        assign(self.slot(key), value)
    }

    fn take_base16(&mut self, index: usize, color: Option<Rgb>) {
        match index {
            0 => self.background = color,
            2 => self.selection = color,
            5 => self.foreground = color,
            18..24 => self.ansi[BASE24_BRIGHT[index - 18]] = color,
            _ => {}
        }
        for (slot, _) in self.ansi.iter_mut().zip(BASE16).filter(|&(_, source)| source == index) {
            *slot = color;
        }
    }

    fn slot(&mut self, key: &str) -> Option<&mut Option<Rgb>> {
        Some(match key {
            "foreground" | "foregroundcolor" | "primary.foreground" => &mut self.foreground,
            "background" | "backgroundcolor" | "primary.background" => &mut self.background,
            "cursor" | "cursorcolor" | "cursorbg" | "cursor.cursor" => &mut self.cursor,
            "cursortext" | "cursortextcolor" | "cursorfg" | "cursor.text" => &mut self.cursor_text,
            "selection"
            | "selectionbackground"
            | "selectionbg"
            | "selectioncolor"
            | "selection.background"
            | "highlightcolor" => &mut self.selection,
            "selectiontext"
            | "selectionforeground"
            | "selectionfg"
            | "selectedtextcolor"
            | "selection.text"
            | "selection.foreground"
            | "highlighttextcolor" => &mut self.selection_text,
            _ => self.ansi.get_mut(ansi_index(key)?)?,
        })
    }

    /// Numbers the colours from 0 where the file has them as `color_01` to `color_16`.
    pub(crate) fn renumber(entries: &mut [Entry]) {
        if !entries.iter().any(|entry| entry.key.eq_ignore_ascii_case("color_01")) {
            return;
        }
        for entry in entries {
            let number = names::fold(&entry.key).strip_prefix("color").map(str::parse::<usize>);
            if let Some(Ok(number @ 1..)) = number {
                entry.key = format!("color{}", number - 1);
            }
        }
    }
}

fn ansi_index(key: &str) -> Option<usize> {
    let index = |name: &str| {
        let name = if name == "purple" { "magenta" } else { name };
        HUES.iter().position(|&hue| hue == name).or_else(|| name.parse().ok())
    };
    let after = |starts: &[&str]| starts.iter().find_map(|start| index(key.strip_prefix(start)?));
    if let Some(bright) = after(&["brights.", "bright.", "bright"]) {
        return (bright < 8).then_some(8 + bright);
    }
    let iterm = || key.strip_prefix("ansi")?.strip_suffix("color")?.parse().ok();
    after(&["color", "regular", "normal.", "ansi.", ""]).or_else(iterm)
}

fn assign(slot: Option<&mut Option<Rgb>>, value: &str) -> Result<bool, Error> {
    let Some(slot) = slot else { return Ok(false) };
    *slot = color(value)?;
    Ok(true)
}

fn color(value: &str) -> Result<Option<Rgb>, Error> {
    // urxvt may put an opacity in front, as in `[90]#000000`.
    let text = value.rsplit(']').next().unwrap_or(value).trim();
    if NO_COLOR.contains(&names::fold(text).as_str()) {
        return Ok(None);
    }
    let digits = ["0x", "0X", "#"].iter().find_map(|it| text.strip_prefix(it)).unwrap_or(text);
    let parsed = match digits.len() {
        // Two more digits are an opacity.
        6 | 8 if digits.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            format!("#{}", &digits[..6]).parse()
        }
        _ => text.parse(),
    };
    parsed.map(Some).map_err(|cause| Error::new(format!("{cause}, found `{}`", excerpt(value))))
}
