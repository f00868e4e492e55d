//! The rows of the settings panel, which follow from the tables of settings and actions.

use rushlight_base::language::translate;
use rushlight_base::tr;
use rushlight_config::{SettingInfo, Settings};

use super::keys::Binding;
use super::pages::{ADVANCED, KEYS, Page, applies};
use super::{keys, value};
use crate::ui::dialogs::{Control, Item};
use crate::ui::text::fuzzy::{Match, best_first, matches};
use crate::ui::view::View;
use crate::ui::widget::{Commands, SettingsCommand};

/// The display takes these once, when it is opened.
const READ_AT_START: [&str; 11] = [
    "accessibility.screen_reader",
    "accessibility.sticky_keys",
    "accessibility.slow_keys",
    "accessibility.pointer_size",
    "keyboard.",
    "console.",
    "drm.",
    "window.decorations",
    "shell.screen",
    "shell.show_pipe",
    "shell.console_messages",
];

pub enum Entry {
    Setting(&'static SettingInfo),
    Key(Binding),
    ResetKeys,
    Temporary,
}

/// What can be done to an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edit {
    Change,
    Step(i8),
    Add,
    Remove,
    Reset,
}

/// `bold_is_bright` as `Bold is bright`.
pub fn title(name: &str) -> String {
    translate(&english_title(name)).to_owned()
}

pub fn english_title(name: &str) -> String {
    let word = |(index, word): (usize, &str)| match word {
        "del" | "dpi" | "drm" | "term" | "url" | "x" | "y" => word.to_uppercase(),
        "urls" => "URLs".to_owned(),
        _ if index > 0 => word.to_owned(),
        _ => {
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
        }
    };
    name.split(['_', '.']).enumerate().map(word).collect::<Vec<_>>().join(" ")
}

impl Entry {
    fn keys(settings: &Settings) -> impl Iterator<Item = Self> {
        Binding::all(&settings.keys).into_iter().map(Self::Key).chain([Self::ResetKeys])
    }

    pub fn of_page(page: &Page, view: &View) -> Vec<Self> {
        let mut entries: Vec<_> = page.settings(view.capabilities()).map(Self::Setting).collect();
        match page.name {
            KEYS => entries.extend(Self::keys(view.settings())),
            ADVANCED => entries.push(Self::Temporary),
            _ => {}
        }
        entries
    }

    /// From all pages.
    pub fn matching(typed: &str, view: &View) -> Vec<Self> {
        let settings =
            Settings::describe().iter().filter(|info| applies(info.key, view.capabilities()));
        let all =
            settings.map(Self::Setting).chain(Self::keys(view.settings())).chain([Self::Temporary]);
        best_first(all.map(|entry| {
            let rank = matches(typed, &entry.label(true), &entry.description());
            // Among this many names, scattered letters are mostly chance.
            (rank.filter(|&rank| rank != Match::Scattered), entry)
        }))
    }

    fn label(&self, with_section: bool) -> String {
        match self {
            Self::Setting(info) => title(if with_section { info.key } else { info.name() }),
            Self::Key(binding) => binding.label(),
            Self::ResetKeys => tr!("Reset all keys").to_owned(),
            Self::Temporary => tr!("Temporary changes").to_owned(),
        }
    }

    pub fn item(&self, with_section: bool, view: &View) -> Item {
        let label = self.label(with_section);
        match self {
            Self::Setting(info) => value::item(info, label, view.settings()),
            Self::Key(binding) => binding.item(),
            Self::ResetKeys => Item { ruled: true, ..Item::new(label, "") },
            Self::Temporary => Item {
                control: Control::Switch(view.changes_are_temporary()),
                ..Item::new(label, "")
            },
        }
    }

    pub fn description(&self) -> String {
        match self {
            Self::Setting(info) => {
                let waits = READ_AT_START.iter().any(|start| info.key.starts_with(start))
                    && info.key != "keyboard.on_screen";
                translate(info.description).replace('`', "")
                    + if waits { tr!(" (from the next start)") } else { "" }
            }
            Self::Key(binding) => binding.description().into(),
            Self::ResetKeys => tr!("Give every action its default keys").into(),
            Self::Temporary => {
                tr!("Further changes last as long as this window, and are not saved").into()
            }
        }
    }

    pub fn edit(&self, edit: Edit, view: &View, out: &mut Commands) {
        match (self, edit) {
            (Self::Setting(info), Edit::Change) => value::edit(info, view, out),
            (Self::Setting(info), Edit::Step(direction)) => value::step(info, direction, view, out),
            (Self::Setting(info), Edit::Reset) => value::reset(info, view, out),
            (Self::Key(binding), Edit::Change | Edit::Add) => {
                binding.capture(edit == Edit::Change, out)
            }
            (Self::Key(binding), Edit::Remove) => binding.remove(view, out),
            (Self::Key(binding), Edit::Reset) => binding.reset(view, out),
            (Self::ResetKeys, Edit::Change | Edit::Reset) => keys::reset_all(view, out),
            (Self::Temporary, Edit::Change) => {
                out.settings(SettingsCommand::MakeTemporary(!view.changes_are_temporary()))
            }
            (Self::Temporary, Edit::Step(_) | Edit::Reset) => {
                out.settings(SettingsCommand::MakeTemporary(edit == Edit::Step(1)));
            }
            _ => {}
        }
    }
}
