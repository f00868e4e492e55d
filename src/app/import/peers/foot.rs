//! foot.ini.

use std::path::Path;

use rushlight_config::POINTS_PER_PIXEL;
use rushlight_config::foreign::Entry;

use super::keys::{action_named, send_action};
use super::{Import, pixels_in};

const PLAIN: [(&str, &str); 9] = [
    ("title", "window.title"),
    ("login-shell", "shell.login"),
    ("word-delimiters", "mouse.word_separators"),
    ("scrollback.lines", "history.lines"),
    ("cursor.blink", "cursor.blink"),
    ("mouse.hide-when-typing", "mouse.hide_when_typing"),
    ("mouse.alternate-scroll-mode", "terminal.alternate_scroll"),
    ("bell.urgent", "bell.urgent"),
    ("bell.visual", "bell.visual"),
];

pub(super) fn is_named(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().to_lowercase().starts_with("foot."))
}

pub(super) fn translate(entries: Vec<Entry>, import: &mut Import) {
    let has_dark = entries.iter().any(|entry| entry.key.starts_with("colors-dark."));
    for mut entry in entries {
        entry.key = entry.key.trim_start_matches("main.").to_owned();
        let value = entry.value.as_str();
        match entry.key.as_str() {
            _ if import.take_plain(&PLAIN, &entry) => {}
            "font" => take_fonts(value, import),
            "font-bold" => import.set_text("font.bold_family", first_family(value)),
            "font-italic" => import.set_text("font.italic_family", first_family(value)),
            "letter-spacing" => import.set_scaled("font.letter_spacing", &entry, pixels_in(value)),
            "vertical-letter-offset" => {
                import.set_scaled("font.baseline", &entry, -pixels_in(value))
            }
            "shell" => import.set_shell(&entry),
            "bold-text-in-bright" => {
                import.result.set("colors.bold_is_bright", value != "no" && value != "false")
            }
            "pad" if let Some(numbers) = numbers(value) => match numbers[..] {
                [x, y] => import.padding = [x, x, y, y].map(Some),
                [right, top, left, bottom] => import.padding = [left, right, top, bottom].map(Some),
                _ => import.skip(&entry, "it has neither two nor four numbers"),
            },
            "initial-window-size-chars"
                if let Some(&[columns, rows]) = numbers(value).as_deref() =>
            {
                import.result.set("window.columns", columns);
                import.result.set("window.rows", rows);
            }
            "term" => import.skip(&entry, "Rushlight needs its own value of TERM"),
            "line-height" => import.skip(&entry, "set `font.line_spacing` to the pixels to add"),
            "url.launch" => {
                import.skip(&entry, "put the program and its arguments in `links.url_helper`")
            }
            "key-bindings.pipe-command-output"
                if let Some(chords) = value.strip_prefix("[wl-copy]") =>
            {
                take_keys("copy_last_command_output", chords, import)
            }
            "cursor.style" => import.set_cursor_shape(value),
            "scrollback.multiplier" => import.set_scaled("history.wheel_lines", &entry, 1.0),
            "colors.alpha" | "colors-dark.alpha" => {
                import.set_scaled("background.opacity", &entry, 100.0)
            }
            key if key.starts_with("colors-light.") && has_dark => import
                .skip(&entry, "save these colours as a file, and name it in `colors.light_scheme`"),
            key if let Some(action) = key.strip_prefix("key-bindings.") => {
                take_keys(action, value, import)
            }
            key if let Some(text) = key.strip_prefix("text-bindings.") => value
                .split_whitespace()
                .for_each(|chord| import.bind(chord, Some(send_action(text)))),
            _ => import.take_color(&entry),
        }
    }
}

/// As in `8x4 center`.
fn numbers(value: &str) -> Option<Vec<u32>> {
    value.split_whitespace().next()?.split('x').map(|it| it.parse().ok()).collect()
}

fn first_family(fonts: &str) -> &str {
    fonts.split([',', ':']).next().unwrap_or_default().trim()
}

/// A list of fontconfig's names, of which the later ones are fallbacks.
fn take_fonts(fonts: &str, import: &mut Import) {
    let mut fonts = fonts.split(',');
    let first = fonts.next().unwrap_or_default();
    let mut name = first_family(first).to_owned();
    for property in first.split(':').skip(1) {
        match property.split_once('=') {
            Some(("size", points)) => import.set_text("font.size", points),
            Some(("pixelsize", pixels)) if let Ok(pixels) = pixels.trim().parse::<f32>() => {
                import.result.set("font.size", pixels * POINTS_PER_PIXEL)
            }
            Some(("fontfeatures", feature)) => {
                import.result.settings.font.features.push(feature.into())
            }
            _ => name = format!("{name}:{property}"),
        }
    }
    import.set_text("font.family", &name);
    import.result.settings.font.fallback =
        fonts.map(|font| first_family(font).to_owned()).collect();
}

/// Binds the chords to the action. `none` unbinds those that it has.
fn take_keys(action: &str, chords: &str, import: &mut Import) {
    if chords == "none" {
        let keys = &mut import.result.settings.keys;
        let bound: Vec<_> =
            action_named(action).iter().flat_map(|it| keys.chords_for(it)).copied().collect();
        return bound.iter().for_each(|chord| keys.unbind(chord));
    }
    // A command in brackets may come first.
    for chord in chords.rsplit(']').next().unwrap_or(chords).split_whitespace() {
        import.bind_named(chord, action);
    }
}
