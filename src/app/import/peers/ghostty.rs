//! Ghostty's settings.

use std::path::{Path, PathBuf};

use rushlight_config::foreign::Entry;
use rushlight_config::{Action, Scheme};

use super::Import;
use super::keys::send_action;

const PLAIN: [(&str, &str); 13] = [
    ("font-size", "font.size"),
    ("font-family-bold", "font.bold_family"),
    ("font-family-italic", "font.italic_family"),
    ("bold-is-bright", "colors.bold_is_bright"),
    ("minimum-contrast", "colors.minimum_contrast"),
    ("cursor-style-blink", "cursor.blink"),
    ("window-width", "window.columns"),
    ("window-height", "window.rows"),
    ("title", "window.title"),
    ("maximize", "window.maximized"),
    ("fullscreen", "window.fullscreen"),
    ("mouse-hide-while-typing", "mouse.hide_when_typing"),
    ("focus-follows-mouse", "mouse.focus_follows"),
];
const INSTALLED_THEMES: &str = "/usr/share/ghostty/themes";

pub(super) fn translate(entries: Vec<Entry>, file: &Path, import: &mut Import) {
    let mut families = Vec::new();
    for entry in &entries {
        let value = entry.value.as_str();
        match entry.key.as_str() {
            // An empty value stands for the default.
            "font-family" if value.is_empty() => families.clear(),
            _ if value.is_empty() => {}
            _ if import.take_plain(&PLAIN, entry) => {}
            "font-family" => families.push(value.to_owned()),
            "font-feature" => {
                let features = value.split(',').map(|it| it.trim().trim_start_matches('+').into());
                import.result.settings.font.features.extend(features);
            }
            "adjust-cell-width" => import.set_spacing("font.letter_spacing", entry, 1.0, 0.0),
            "adjust-cell-height" => import.set_spacing("font.line_spacing", entry, 1.0, 0.0),
            "adjust-font-baseline" => import.set_scaled("font.baseline", entry, 1.0),
            "window-padding-x" => import.padding[..2].copy_from_slice(&both_sides(value)),
            "window-padding-y" => import.padding[2..].copy_from_slice(&both_sides(value)),
            "window-decoration" => {
                import.result.set("window.decorations", !matches!(value, "false" | "none"))
            }
            "background-opacity" => import.set_scaled("background.opacity", entry, 100.0),
            "cursor-style" => import.set_cursor_shape(value),
            "command" => import.set_shell(entry),
            "theme" => value.split(',').for_each(|theme| take_theme(theme.trim(), file, import)),
            "keybind" => take_key(value, import),
            _ => import.take_color(entry),
        }
    }
    if let Some((first, others)) = families.split_first() {
        import.set_text("font.family", first);
        import.result.settings.font.fallback = others.to_vec();
    }
    // Ghostty joins ligatures unless their feature is off.
    if !import.is_theme(file) {
        let font = &mut import.result.settings.font;
        font.ligatures = !font.features.iter().any(|it| it == "-calt" || it == "calt=0");
    }
}

/// One number, or two with a comma.
fn both_sides(value: &str) -> [Option<u32>; 2] {
    let (first, second) = value.split_once(',').unwrap_or((value, value));
    [first, second].map(|side| side.trim().parse().ok())
}

/// A name or a path, perhaps after `light:` or `dark:`.
fn take_theme(theme: &str, file: &Path, import: &mut Import) {
    let (key, name) = match theme.strip_prefix("light:") {
        Some(name) => ("colors.light_scheme", name.trim()),
        None => ("colors.scheme", theme.trim_start_matches("dark:").trim()),
    };
    let in_folder = |folder: PathBuf| {
        let path = std::path::absolute(folder.join(name)).ok().filter(|path| path.is_file())?;
        path.into_os_string().into_string().ok()
    };
    let own = in_folder(file.with_file_name("themes"));
    let known = || Scheme::find(name).is_ok().then(|| name.to_owned());
    match own.or_else(known).or_else(|| in_folder(INSTALLED_THEMES.into())) {
        // Settings that name a scheme which does not load would stop every start.
        Some(scheme) => match Scheme::find(&scheme) {
            Ok(_) => import.set_text(key, &scheme),
            Err(cause) => import.result.leave_out(format_args!("the theme {name}"), cause),
        },
        None => import.result.leave_out(format_args!("the theme {name}"), "it is not installed"),
    }
}

fn take_key(binding: &str, import: &mut Import) {
    // The key itself may be an equals sign.
    let sign =
        binding.match_indices('=').map(|(at, _)| at).find(|&at| !binding[..at].ends_with('+'));
    let Some((trigger, action)) = sign.map(|at| (&binding[..at], &binding[at + 1..])) else {
        return import.skip_key(binding, "it names no action");
    };
    let chord = ["performable:", "all:", "unconsumed:"]
        .iter()
        .fold(trigger, |rest, it| rest.trim_start_matches(it));
    if chord.starts_with("global:") || (chord.contains('>') && !chord.ends_with("+>")) {
        return import.skip_key(trigger, "Rushlight has no sequences of keys, and no global ones");
    }
    match action.split_once(':') {
        Some(("text", text)) => import.bind(chord, Some(send_action(text))),
        Some(("csi", text)) => import.bind(chord, Some(Action::Send(format!("\x1b[{text}")))),
        Some(("esc", text)) => import.bind(chord, Some(Action::Send(format!("\x1b{text}")))),
        Some((name @ ("increase_font_size" | "decrease_font_size" | "copy_to_clipboard"), _)) => {
            import.bind_named(chord, name)
        }
        Some(("resize_split", how))
            if let Ok(action) =
                format!("resize-{}", how.split(',').next().unwrap_or(how)).parse() =>
        {
            import.bind(chord, Some(action))
        }
        _ => import.bind_named(chord, action),
    }
}
