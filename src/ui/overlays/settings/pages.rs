//! The pages of the settings panel, and which settings each has here.

use rushlight_backends::Capabilities;
use rushlight_base::tr_noop;
use rushlight_config::{SettingInfo, Settings};

pub struct Page {
    pub name: &'static str,
    /// Whole keys, or sections with their dot.
    keys: &'static [&'static str],
}

pub const KEYS: &str = tr_noop!("Keys");
pub const ADVANCED: &str = tr_noop!("Advanced");

const PAGES: [Page; 12] = [
    Page {
        name: tr_noop!("Common"),
        keys: &[
            "font.family",
            "font.size",
            "font.ligatures",
            "colors.scheme",
            "colors.light_scheme",
            "background.opacity",
            "cursor.shape",
            "cursor.blink",
            "window.margin",
            "history.lines",
            "bell.audible",
            "keyboard.layout",
        ],
    },
    Page { name: tr_noop!("Text"), keys: &["font.", "cursor."] },
    Page { name: tr_noop!("Colors"), keys: &["colors."] },
    Page { name: tr_noop!("Background"), keys: &["background."] },
    Page { name: tr_noop!("Window"), keys: &["window.", "look.", "scrollbar.", "button_bar."] },
    Page {
        name: tr_noop!("Shell"),
        keys: &["shell.", "session.", "history.", "notifications.", "bell."],
    },
    Page { name: tr_noop!("Mouse"), keys: &["mouse.", "links."] },
    Page { name: KEYS, keys: &[] },
    Page {
        name: tr_noop!("Access"),
        keys: &["accessibility.", "terminal.bidi", "cursor.thickness", "colors.minimum_contrast"],
    },
    Page { name: tr_noop!("Console"), keys: &["keyboard.", "input_method.", "console.", "drm."] },
    Page { name: tr_noop!("Security"), keys: &["security."] },
    Page {
        name: ADVANCED,
        keys: &["terminal.", "pictures.", "media.", "files.", "keyboard.on_screen"],
    },
];

const ONLY_ON_CONSOLE: [&str; 8] = [
    "input_method.",
    "accessibility.sticky_keys",
    "accessibility.slow_keys",
    "accessibility.pointer_size",
    "keyboard.",
    "console.",
    "drm.",
    "colors.pointer",
];
const ONLY_IN_WINDOWS: [&str; 10] = [
    "window.columns",
    "window.rows",
    "window.decorations",
    "window.fullscreen",
    "window.maximized",
    "background.opacity",
    "background.see_through",
    "bell.urgent",
    "colors.light_scheme",
    "security.control_window",
];

fn names(pattern: &str, key: &str) -> bool {
    if pattern.ends_with('.') { key.starts_with(pattern) } else { key == pattern }
}

/// A kiosk has no panel, so its settings apply to no window that shows one.
pub fn applies(key: &str, capabilities: Capabilities) -> bool {
    let is_among = |patterns: &[&str]| patterns.iter().any(|pattern| names(pattern, key));
    if key == "keyboard.on_screen" {
        return true;
    }
    let elsewhere: &[&str] =
        if capabilities.exclusive { &ONLY_IN_WINDOWS } else { &ONLY_ON_CONSOLE };
    !is_among(elsewhere) && !is_among(&["kiosk."])
}

pub fn pages(capabilities: Capabilities) -> Vec<&'static Page> {
    PAGES.iter().filter(|page| page.name != "Console" || capabilities.exclusive).collect()
}

impl Page {
    pub fn settings(
        &self,
        capabilities: Capabilities,
    ) -> impl Iterator<Item = &'static SettingInfo> {
        let named = |pattern: &'static &str| {
            Settings::describe().iter().filter(|info| names(pattern, info.key))
        };
        self.keys.iter().flat_map(named).filter(move |info| applies(info.key, capabilities))
    }

    /// Whether its rows need the names of their sections to be told apart.
    pub fn mixes_sections(&self) -> bool {
        self.keys.len() > 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_that_applies_is_on_a_page() {
        for exclusive in [false, true] {
            let capabilities = Capabilities { exclusive, ..Capabilities::default() };
            let shown: Vec<_> =
                pages(capabilities).iter().flat_map(|it| it.settings(capabilities)).collect();
            for info in Settings::describe().iter().filter(|it| applies(it.key, capabilities)) {
                assert!(shown.iter().any(|it| it.key == info.key), "{}", info.key);
            }
        }
    }
}
