//! kitty.conf.

use std::path::Path;

use rushlight_config::POINTS_PER_PIXEL;
use rushlight_config::foreign::Entry;

use super::keys::send_action;
use super::{Import, pixels_in};

const PLAIN: [(&str, &str); 4] = [
    ("font_size", "font.size"),
    ("enable_audio_bell", "bell.audible"),
    ("window_alert_on_bell", "bell.urgent"),
    ("focus_follows_mouse", "mouse.focus_follows"),
];

pub(super) fn translate(entries: Vec<Entry>, file: &Path, import: &mut Import) {
    let modifier = entries.iter().rfind(|entry| entry.key == "kitty_mod");
    let modifier = modifier.map_or("ctrl+shift", |entry| &entry.value);
    for entry in &entries {
        let value = entry.value.as_str();
        let words: Vec<&str> = value.split_whitespace().collect();
        match entry.key.as_str() {
            _ if import.take_plain(&PLAIN, entry) => {}
            "kitty_mod" => {}
            "bold_font" | "italic_font" | "bold_italic_font" if value == "auto" => {}
            "font_family" => import.set_text("font.family", family(value)),
            "bold_font" => import.set_text("font.bold_family", family(value)),
            "italic_font" => import.set_text("font.italic_family", family(value)),
            "font_features" => {
                let features = words.iter().skip(1).filter(|&&it| it != "none");
                import.result.settings.font.features =
                    features.map(|it| it.trim_start_matches('+').into()).collect();
            }
            "disable_ligatures" => import.result.settings.font.ligatures = value != "always",
            "modify_font" if let [what, by] = words[..] => {
                let by = Entry { value: by.into(), ..entry.clone() };
                let unit = pixels_in(&by.value);
                match what {
                    "cell_width" => import.set_spacing("font.letter_spacing", &by, unit, 100.0),
                    "cell_height" => import.set_spacing("font.line_spacing", &by, unit, 100.0),
                    "baseline" => import.set_scaled("font.baseline", &by, unit),
                    _ => import.skip(entry, format_args!("Rushlight cannot change `{what}`")),
                }
            }
            "window_padding_width" => take_padding(entry, &words, import),
            "background_opacity" => import.set_scaled("background.opacity", entry, 100.0),
            "scrollback_lines" if value.starts_with('-') => {
                import.result.set("history.lines", 10_000_000)
            }
            "scrollback_lines" => import.set_text("history.lines", value),
            "confirm_os_window_close" => import.result.set("shell.confirm_close", value != "0"),
            "cursor_shape" => import.set_cursor_shape(value),
            "cursor_blink_interval" => import.result.set("cursor.blink", value.parse() != Ok(0.0)),
            "hide_window_decorations" => import.result.set("window.decorations", value == "no"),
            "initial_window_width" if let Some(cells) = value.strip_suffix('c') => {
                import.set_text("window.columns", cells)
            }
            "initial_window_height" if let Some(cells) = value.strip_suffix('c') => {
                import.set_text("window.rows", cells)
            }
            "shell" if value == "." => {}
            "shell" => import.set_shell(entry),
            "map" if let Some((chord, action)) = words.split_first() => {
                take_key(&chord.replace("kitty_mod", modifier), action, value, import)
            }
            _ => import.take_color(entry),
        }
    }
    // kitty joins ligatures unless it is told not to.
    if !entries.iter().any(|entry| entry.key == "disable_ligatures") {
        import.result.settings.font.ligatures = !import.is_theme(file);
    }
}

/// Either a name, or such as `family="Fira Code" style=Bold`.
fn family(value: &str) -> &str {
    match value.split_once("family=") {
        Some((_, rest)) if rest.starts_with(['"', '\'']) => rest.split(['"', '\'']).nth(1),
        Some((_, rest)) => rest.split_whitespace().next(),
        None => None,
    }
    .unwrap_or(value)
}

/// In points, and in the order of CSS.
fn take_padding(entry: &Entry, words: &[&str], import: &mut Import) {
    let pixels = |word: &&str| Some((word.parse::<f32>().ok()? / POINTS_PER_PIXEL).round() as u32);
    let sides = match words.iter().map(pixels).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[all]) => [all; 4],
        Some(&[down, across]) => [across, across, down, down],
        Some(&[top, across, bottom]) => [across, across, top, bottom],
        Some(&[top, right, bottom, left]) => [left, right, top, bottom],
        _ => return import.skip(entry, "it is not one to four numbers"),
    };
    import.padding = sides.map(Some);
}

/// `line` is all that follows `map`.
fn take_key(chord: &str, action: &[&str], line: &str, import: &mut Import) {
    if chord.starts_with("--") || (chord.contains('>') && !chord.ends_with("+>")) {
        return import.skip_key(line, "Rushlight has no sequences of keys, and no conditions");
    }
    let name = match *action {
        ["send_text", modes, ..] => {
            let text = line.split_once("send_text").and_then(|(_, rest)| rest.split_once(modes));
            return import.bind(chord, Some(send_action(text.map_or("", |(_, text)| text.trim()))));
        }
        ["change_font_size", _, by] if by.starts_with('+') => "change_font_size +".into(),
        ["change_font_size", _, by] if by.starts_with('-') => "change_font_size minus".into(),
        ["change_font_size", _, "0"] => "change_font_size 0".into(),
        // kitty's windows are our panes.
        ["new_window" | "new_window_with_cwd"] => "launch hsplit".into(),
        ["launch", ref options @ ..] if options.iter().all(|it| it.starts_with("--")) => {
            let has = |ending: &str| options.iter().any(|it| it.ends_with(ending));
            let name = match () {
                () if has("=os-window") => "new_os_window",
                () if has("=tab") => "launch tab",
                () if has("=vsplit") => "launch vsplit",
                () => "launch hsplit",
            };
            name.into()
        }
        ["resize_window", how, _] => format!("resize_window {how}"),
        _ => action.join(" "),
    };
    import.bind_named(chord, &name);
}
