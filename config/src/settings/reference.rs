//! The settings and actions as the manual, the man page and the default file present them.

use super::document::FORMAT_VERSION;
use crate::{Action, Bindings, Chord, Settings};

const PREAMBLE: &str = "\
# Rushlight's settings, each with its default. To change one, remove the # before it.
# The file is ~/.config/rushlight/config.toml, and `rushlight config --check` checks it.
";

const ABOUT_KEYS: &str = "\
# A chord and an action, or \"none\" to give the chord to the program. An action's argument follows
# a colon, as in F5 = \"send:make\\r\".
";

/// A table of the file that holds more than plain settings.
pub struct TableInfo {
    pub name: &'static str,
    pub description: &'static str,
    /// One line of TOML.
    pub example: &'static str,
}

impl TableInfo {
    pub const ALL: [Self; 3] = [
        Self {
            name: "monitors",
            description: "The rotation, scale and kiosk program of each monitor; see console.md in the manual",
            example: "HDMI-A-1 = { rotate = 90, scale = 1.5 }",
        },
        Self {
            name: "menus",
            description: "Menus for `open-menu` and the button bars; see menus.md in the manual",
            example: r#"Tools = [{ label = "Build", hint = "F5", action = "send:make\r" }]"#,
        },
        Self {
            name: "skin",
            description: "Looks for the scrollbar, menus and buttons; see looks.md in the manual",
            example: r##"trough = { color = "#222", bevel = 1, sunken = true }"##,
        },
    ];
}

/// One row of the table of keys.
pub struct ActionInfo {
    /// The action's name, and the label of its argument, as in `tab:NUMBER`.
    pub usage: String,
    pub description: &'static str,
    /// The action's default bindings.
    pub bindings: Vec<(Chord, Action)>,
}

impl ActionInfo {
    pub fn all() -> Vec<Self> {
        let defaults = Bindings::default();
        let describe = |action: Action| {
            let label = action.argument_label().map(|label| format!(":{}", label.to_uppercase()));
            let bindings = defaults.iter().filter(|(_, bound)| bound.name() == action.name());
            Self {
                usage: format!("{}{}", action.name(), label.unwrap_or_default()),
                description: action.description(),
                bindings: bindings.map(|(chord, bound)| (*chord, bound.clone())).collect(),
            }
        };
        Action::all().into_iter().map(describe).collect()
    }
}

/// A file with every setting and key, described. They are comments, so that a copy of the file
/// does not hold its user to today's defaults.
pub fn default_file() -> String {
    let mut file = format!("{PREAMBLE}\nversion = {FORMAT_VERSION}\n");
    for (section, settings) in Settings::sections() {
        file += &format!("\n[{section}]\n");
        for info in settings {
            file += &format!("\n# {}\n", info.description);
            file.extend(info.allowed().map(|allowed| format!("# Takes {allowed}\n")));
            file += &format!("#{} = {}\n", info.name(), info.default_value());
        }
    }
    for TableInfo { name, description, example } in TableInfo::ALL {
        file += &format!("\n[{name}]\n\n# {description}\n# For example: {example}\n");
    }
    file += &format!("\n[keys]\n\n{ABOUT_KEYS}");
    for ActionInfo { usage, description, bindings } in ActionInfo::all() {
        file += &format!("\n# {usage}: {description}\n");
        for (chord, action) in bindings {
            file += &format!("#\"{chord}\" = {}\n", action.to_toml());
        }
    }
    file
}
