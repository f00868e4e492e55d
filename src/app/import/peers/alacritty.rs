//! alacritty.toml.

use rushlight_config::Action;
use rushlight_config::foreign::Entry;
use rushlight_config::text_file::TextFile;

use super::Import;

const PLAIN: [(&str, &str); 16] = [
    ("font.normal.family", "font.family"),
    ("font.bold.family", "font.bold_family"),
    ("font.italic.family", "font.italic_family"),
    ("font.size", "font.size"),
    ("font.offset.x", "font.letter_spacing"),
    ("font.offset.y", "font.line_spacing"),
    ("font.glyph_offset.y", "font.baseline"),
    ("window.dimensions.columns", "window.columns"),
    ("window.dimensions.lines", "window.rows"),
    ("window.title", "window.title"),
    ("scrolling.multiplier", "history.wheel_lines"),
    ("colors.draw_bold_text_with_bright_colors", "colors.bold_is_bright"),
    ("mouse.hide_when_typing", "mouse.hide_when_typing"),
    ("selection.semantic_escape_chars", "mouse.word_separators"),
    ("shell", "shell.program"),
    ("shell.program", "shell.program"),
];
const BINDINGS: &str = "keyboard.bindings.";

/// Whether the file holds settings in the YAML that Alacritty used before its version 0.13.
pub(in crate::app::import) fn is_yaml(file: &TextFile) -> bool {
    const TABLES: [&str; 4] = ["font:", "window:", "scrolling:", "key_bindings:"];
    let name = file.path().file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    matches!(name.trim_start_matches('.'), "alacritty.yml" | "alacritty.yaml")
        || file.text().lines().any(|line| TABLES.contains(&line.trim_end()))
}

pub(super) fn translate(entries: Vec<Entry>, import: &mut Import) {
    let (bindings, others): (Vec<_>, Vec<_>) =
        entries.into_iter().partition(|it| it.key.starts_with(BINDINGS));
    for mut entry in others {
        if entry.key.starts_with("terminal.shell") {
            entry.key.drain(.."terminal.".len());
        }
        let value = entry.value.to_lowercase();
        match entry.key.as_str() {
            _ if import.take_plain(&PLAIN, &entry) => {}
            "font.normal.style"
            | "font.bold.style"
            | "font.italic.style"
            | "font.bold_italic.style"
                if ["regular", "bold", "italic", "bold italic"].contains(&value.as_str()) => {}
            "window.padding.x" => import.padding[..2].fill(value.parse().ok()),
            "window.padding.y" => import.padding[2..].fill(value.parse().ok()),
            "window.opacity" => import.set_scaled("background.opacity", &entry, 100.0),
            "window.decorations" => import.result.set("window.decorations", value != "none"),
            "window.startup_mode" => {
                import.result.set("window.maximized", value == "maximized");
                import.result.set("window.fullscreen", value.ends_with("fullscreen"));
            }
            "scrolling.history" => import.set_text("history.lines", &value.replace('_', "")),
            "cursor.style" | "cursor.style.shape" => import.set_cursor_shape(&value),
            "cursor.style.blinking" => {
                import.result.set("cursor.blink", value == "on" || value == "always")
            }
            key if key.starts_with("shell.args.") => {
                import.result.settings.shell.args.push(entry.value)
            }
            _ => import.take_color(&entry),
        }
    }
    let number = |entry: &Entry| entry.key[BINDINGS.len()..].split('.').next().map(String::from);
    for fields in bindings.chunk_by(|a, b| number(a) == number(b)) {
        take_key(fields, import);
    }
}

fn take_key(fields: &[Entry], import: &mut Import) {
    let field = |name: &str| {
        let found = fields.iter().find(|entry| entry.key.rsplit('.').next() == Some(name));
        found.map(|entry| entry.value.as_str())
    };
    let modifiers = field("mods").unwrap_or_default().split('|').map(str::trim);
    let words = modifiers.filter(|it| !it.is_empty() && *it != "None").chain(field("key"));
    let chord = words.collect::<Vec<_>>().join("+");
    // A mode that is ruled out, as in `~Vi`, is one that we mostly lack.
    if field("mode").is_some_and(|modes| modes.split('|').any(|it| !it.trim().starts_with('~'))) {
        return import.skip_key(&chord, "it holds only in a mode of Alacritty's");
    }
    match (field("chars"), field("action")) {
        (Some(text), _) => import.bind(&chord, Some(Action::Send(text.into()))),
        (None, Some(action)) => import.bind_named(&chord, action),
        (None, None) => import.skip_key(&chord, "commands are not imported; see the action `run`"),
    }
}
