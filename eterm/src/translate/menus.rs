//! The contexts `menu`, `menuitem` and `button_bar`.

use super::{Context, Translator, needless, unknown};
use crate::notes::{Note, Outcome};
use crate::values::switch;
use crate::words::Line;
use rushlight_config::{Action, MenuEntry, Settings, names};
use rushlight_config::{Kind, MAX_MENU_ENTRIES};

const TOP_BAR: &str = "Top bar";
const BOTTOM_BAR: &str = "Bottom bar";
/// Escreen offers the menu of this name on a button of its own.
const SCREEN_MENU: &str = "Escreen";
const ONE_FONT: &str = "menus and buttons have the terminal's font";

/// The menu, item or button bar that is being read. It is added to the settings at its `end`.
#[derive(Default)]
pub(super) struct MenuBuilder {
    title: Option<String>,
    entries: Vec<MenuEntry>,
    item: MenuEntry,
    at_bottom: bool,
    visible: Option<bool>,
}

impl MenuBuilder {
    pub(super) fn begin(&mut self, context: Context) {
        match context {
            Context::Menu | Context::ButtonBar => *self = Self::default(),
            Context::MenuItem => self.item = MenuEntry::default(),
            _ => {}
        }
    }
}

/// Turns a menu's title into its key in `[menus]`. Quotes are dropped, because the reader of
/// settings would take them off.
pub(super) fn name_for(title: &str) -> String {
    names::tidy(&title.replace('"', " "))
}

fn label(text: &str) -> Outcome<String> {
    let value = text.into();
    Kind::Text
        .accept(&value)
        .map(|_| text.to_owned())
        .ok_or_else(|| Kind::Text.refuse(&value).into())
}

pub(super) fn finish(settings: &mut Settings, visible_bars: [Option<bool>; 2]) {
    if !settings.shell.screen.is_empty() && settings.menus.contains_key(SCREEN_MENU) {
        let action = Some(Action::OpenMenu(SCREEN_MENU.into()));
        let bar = settings.menus.entry(TOP_BAR.into()).or_default();
        bar.truncate(MAX_MENU_ENTRIES - 1);
        bar.push(MenuEntry { label: SCREEN_MENU.into(), action, ..MenuEntry::default() });
    }
    let bars = &mut settings.button_bar;
    let docks = [(&mut bars.top, TOP_BAR), (&mut bars.bottom, BOTTOM_BAR)];
    for ((dock, name), visible) in docks.into_iter().zip(visible_bars) {
        // One setting shows both bars, so a hidden one beside a visible one stays undocked.
        let stays_out = visible == Some(false) && visible_bars.contains(&Some(true));
        if settings.menus.contains_key(name) && !stays_out {
            *dock = name.into();
        }
    }
}

impl Translator {
    pub(super) fn end_menu(&mut self, context: Context) -> Outcome {
        if context == Context::ButtonBar {
            self.note_visibility()?;
        }
        let menu_builder = &mut self.menu_builder;
        let entries = match context {
            Context::MenuItem => {
                menu_builder.entries.push(std::mem::take(&mut menu_builder.item));
                return Ok(());
            }
            Context::Menu => {
                let title = menu_builder
                    .title
                    .take()
                    .ok_or_else(|| Note::fault("the menu has no title"))?;
                self.settings.menus.entry(title).insert_entry(Vec::new()).into_mut()
            }
            Context::ButtonBar if !menu_builder.entries.is_empty() => {
                let name = if menu_builder.at_bottom { BOTTOM_BAR } else { TOP_BAR };
                self.settings.menus.entry(name.into()).or_default()
            }
            _ => return Ok(()),
        };
        entries.append(&mut menu_builder.entries);
        if entries.len() > MAX_MENU_ENTRIES {
            entries.truncate(MAX_MENU_ENTRIES);
            return Err(Note::fault(format!("a menu holds at most {MAX_MENU_ENTRIES} entries")));
        }
        Ok(())
    }

    fn note_visibility(&mut self) -> Outcome {
        let MenuBuilder { visible, at_bottom, ref entries, .. } = self.menu_builder;
        if entries.is_empty() {
            // A block without buttons applies to every bar.
            self.visible_bars = self.visible_bars.map(|bar| bar.map(|old| visible.unwrap_or(old)));
        } else {
            self.visible_bars[usize::from(at_bottom)] = visible.or(Some(true));
        }
        let Some(visible) = visible else { return Ok(()) };
        self.put("button_bar.show", visible || self.visible_bars.contains(&Some(true)))
    }

    pub(super) fn menu(&mut self, line: &Line) -> Outcome {
        match line.keyword.as_str() {
            "title" => self.menu_builder.title = Some(name_for(&label(&line.rest)?)),
            "-" | "sep" | "separator" => self.menu_builder.entries.push(MenuEntry::default()),
            "font" => return needless(line, ONE_FONT),
            _ => return unknown(line, "title font separator"),
        }
        Ok(())
    }

    pub(super) fn menu_item(&mut self, line: &Line) -> Outcome {
        match line.keyword.as_str() {
            "text" => self.menu_builder.item.label = label(&line.rest)?,
            "rtext" => self.menu_builder.item.hint = label(&line.rest)?,
            "action" if line.rest.eq_ignore_ascii_case("separator") => {
                self.menu_builder.item = MenuEntry::default()
            }
            "action" => self.menu_builder.item.action = Some(self.entry_action(&line.words())?),
            "icon" => return needless(line, "Eterm does not draw it either"),
            _ => return unknown(line, "text rtext action"),
        }
        Ok(())
    }

    pub(super) fn button_bar(&mut self, line: &Line) -> Outcome {
        match (line.keyword.as_str(), line.rest.to_ascii_lowercase().as_str()) {
            ("button" | "rbutton", _) => return self.button(line),
            ("dock", "top" | "no") => self.menu_builder.at_bottom = false,
            ("dock", "bottom") => self.menu_builder.at_bottom = true,
            ("dock", other) => return Err(Note::expected("top, bottom or no", other)),
            ("visible", on) => self.menu_builder.visible = Some(switch(on)?),
            ("font", _) => return needless(line, ONE_FONT),
            _ => return unknown(line, "button rbutton dock visible font"),
        }
        Ok(())
    }

    fn button(&mut self, line: &Line) -> Outcome {
        let expected = || Note::expected("[TEXT] [icon FILE] action KIND VALUE", &line.rest);
        let words = line.words();
        let at = (1..words.len()).find(|&at| words[at].eq_ignore_ascii_case("action"));
        let (face, action) = words.split_at(at.ok_or_else(expected)?);
        let is_icon = |word: &str| word.eq_ignore_ascii_case("icon");
        let (text, icon) = match *face {
            [word, icon] if is_icon(word) => ("", Some(icon)),
            [text, word, icon] if is_icon(word) => (text, Some(icon)),
            [text] => (text, None),
            _ => return Err(expected()),
        };
        let entry = MenuEntry {
            label: label(text)?,
            icon: icon.map(|name| self.find_picture(name)).transpose()?.unwrap_or_default(),
            action: Some(self.entry_action(&action[1..])?),
            right: line.keyword == "rbutton",
            ..MenuEntry::default()
        };
        self.menu_builder.entries.push(entry);
        Ok(())
    }
}
