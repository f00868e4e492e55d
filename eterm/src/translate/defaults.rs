//! How Eterm looks and behaves before any theme.

use crate::VERSION;
use rushlight_config::{Action, EtermEscapes, Rgb, ScrollbarStyle, Settings};

const PALETTE: [u32; 16] = [
    0x000000, 0xcc0000, 0x00cc00, 0xcccc00, 0x0000cc, 0xcc00cc, 0x00cccc, 0xaaaaaa, //
    0x333333, 0xff0000, 0x00ff00, 0xffff00, 0x0000ff, 0xff00ff, 0x00ffff, 0xffffff,
];
const KEYS: [(&str, Action); 7] = [
    ("Ctrl+>", Action::FontBigger),
    ("Ctrl+<", Action::FontSmaller),
    ("Shift+Insert", Action::PastePrimary),
    ("Print", Action::PrintScreen),
    ("Ctrl+Print", Action::PrintHistory),
    ("Shift+Print", Action::PrintHistory),
    ("Ctrl+Shift+Print", Action::PrintHistory),
];

/// Applies Eterm's defaults on top of `base`. The user's own settings for history, the bell and the
/// margin are kept.
pub(super) fn over(base: &Settings) -> Settings {
    let mut settings = base.clone();
    let Settings { colors, font, background, scrollbar, mouse, shell, .. } = &mut settings;
    colors.palette = PALETTE.map(Rgb::from_hex).into();
    colors.foreground = Some(colors.palette[7]);
    colors.background = Some(colors.palette[0]);
    colors.bold_is_bright = true;
    colors.blink_is_bright = true;
    font.bold_on_colors = false;
    font.effect = "shadow black".parse().unwrap_or_default();
    background.shade = 0;
    scrollbar.style = ScrollbarStyle::Motif;
    scrollbar.left = true;
    mouse.word_separators = "\"&'()*,;<=>?@[\\]^`{|}".into();
    mouse.separator_joins_words = true;
    mouse.whole_line = false;
    mouse.trailing_spaces = true;
    shell.finished_title = " (finished)".into();
    shell.any_key_closes = true;
    settings.window.title = format!("Eterm-{VERSION}");
    settings.terminal.eterm_escapes = EtermEscapes::All;
    for (chord, action) in KEYS {
        if let Ok(chord) = chord.parse() {
            settings.keys.bind(chord, action);
        }
    }
    settings
}
