//! The contexts `menu`, `menuitem` and `button_bar`.

use super::{Actions, Draft, needless, unknown};
use crate::notes::{Note, Outcome};
use crate::values::switch;
use crate::words::Line;
use rushlight_config::{Action, Kind, MAX_MENU_ENTRIES, MenuEntry, Settings, names};

const TOP_BAR: &str = "Top bar";
const BOTTOM_BAR: &str = "Bottom bar";
/// Escreen offers the menu of this name on a button of its own.
const SCREEN_MENU: &str = "Escreen";
const ONE_FONT: &str = "menus and buttons have the terminal's font";

#[derive(Default)]
pub(super) struct Menus {
    open: Block,
    /// Whether the top and the bottom button bar are visible. `None` means that there is no such
    /// bar.
    visible_bars: [Option<bool>; 2],
}

/// The menu or button bar that is being read. It is added to the settings at its `end`.
#[derive(Default)]
struct Block {
    title: Option<String>,
    entries: Vec<MenuEntry>,
    item: MenuEntry,
    at_bottom: bool,
    visible: Option<bool>,
}

/// Turns a menu's title into its key in `[menus]`. Quotes are dropped, because the reader of
/// settings would take them off.
pub(super) fn name_for(title: &str) -> String {
    names::tidy(&title.replace('"', " "))
}

fn label(text: &str) -> Outcome<String> {
    let value = text.into();
    Kind::Text.accept(&value).ok_or_else(|| Kind::Text.refuse(&value))?;
    Ok(text.to_owned())
}

impl Menus {
    pub(super) fn begin(&mut self) {
        self.open = Block::default();
    }

    pub(super) fn begin_item(&mut self) {
        self.open.item = MenuEntry::default();
    }

    pub(super) fn end_item(&mut self) {
        self.open.entries.push(std::mem::take(&mut self.open.item));
    }

    pub(super) fn end_menu(&mut self, draft: &mut Draft) -> Outcome {
        let title = self.open.title.take().ok_or_else(|| Note::fault("the menu has no title"))?;
        draft.settings_mut().menus.remove(&title);
        self.add_entries(title, draft)
    }

    pub(super) fn end_bar(&mut self, draft: &mut Draft) -> Outcome {
        self.note_visibility(draft)?;
        if self.open.entries.is_empty() {
            return Ok(());
        }
        self.add_entries(if self.open.at_bottom { BOTTOM_BAR } else { TOP_BAR }.into(), draft)
    }

    fn add_entries(&mut self, menu: String, draft: &mut Draft) -> Outcome {
        let entries = draft.settings_mut().menus.entry(menu).or_default();
        entries.append(&mut self.open.entries);
        if entries.len() > MAX_MENU_ENTRIES {
            entries.truncate(MAX_MENU_ENTRIES);
            return Err(Note::fault(format!("a menu holds at most {MAX_MENU_ENTRIES} entries")));
        }
        Ok(())
    }

    fn note_visibility(&mut self, draft: &mut Draft) -> Outcome {
        let Block { visible, at_bottom, ref entries, .. } = self.open;
        if entries.is_empty() {
            // A block without buttons applies to every bar.
            self.visible_bars = self.visible_bars.map(|bar| bar.map(|old| visible.unwrap_or(old)));
        } else {
            self.visible_bars[usize::from(at_bottom)] = visible.or(Some(true));
        }
        let Some(visible) = visible else { return Ok(()) };
        draft.put("button_bar.show", visible || self.visible_bars.contains(&Some(true)))
    }

    pub(super) fn menu(&mut self, line: &Line) -> Outcome {
        match line.keyword.as_str() {
            "title" => self.open.title = Some(name_for(&label(&line.rest)?)),
            "-" | "sep" | "separator" => self.open.entries.push(MenuEntry::default()),
            "font" => return needless(line, ONE_FONT),
            _ => return unknown(line, "title font separator"),
        }
        Ok(())
    }

    pub(super) fn item(&mut self, line: &Line, draft: &Draft, actions: &mut Actions) -> Outcome {
        match line.keyword.as_str() {
            "text" => self.open.item.label = label(&line.rest)?,
            "rtext" => self.open.item.hint = label(&line.rest)?,
            "action" if line.rest.eq_ignore_ascii_case("separator") => self.begin_item(),
            "action" => self.open.item.action = Some(actions.for_entry(&line.words(), draft)?),
            "icon" => return needless(line, "Eterm does not draw it either"),
            _ => return unknown(line, "text rtext action"),
        }
        Ok(())
    }

    pub(super) fn bar(&mut self, line: &Line, draft: &Draft, actions: &mut Actions) -> Outcome {
        match (line.keyword.as_str(), line.rest.to_ascii_lowercase().as_str()) {
            ("button" | "rbutton", _) => return self.button(line, draft, actions),
            ("dock", "top" | "no") => self.open.at_bottom = false,
            ("dock", "bottom") => self.open.at_bottom = true,
            ("dock", other) => return Err(Note::expected("top, bottom or no", other)),
            ("visible", on) => self.open.visible = Some(switch(on)?),
            ("font", _) => return needless(line, ONE_FONT),
            _ => return unknown(line, "button rbutton dock visible font"),
        }
        Ok(())
    }

    fn button(&mut self, line: &Line, draft: &Draft, actions: &mut Actions) -> Outcome {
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
            icon: icon.map(|name| draft.find_picture(name)).transpose()?.unwrap_or_default(),
            action: Some(actions.for_entry(&action[1..], draft)?),
            right: line.keyword == "rbutton",
            ..MenuEntry::default()
        };
        self.open.entries.push(entry);
        Ok(())
    }

    pub(super) fn finish(&self, settings: &mut Settings) {
        if !settings.shell.screen.is_empty() && settings.menus.contains_key(SCREEN_MENU) {
            let action = Some(Action::OpenMenu(SCREEN_MENU.into()));
            let bar = settings.menus.entry(TOP_BAR.into()).or_default();
            bar.truncate(MAX_MENU_ENTRIES - 1);
            bar.push(MenuEntry { label: SCREEN_MENU.into(), action, ..MenuEntry::default() });
        }
        let bars = &mut settings.button_bar;
        let docks = [(&mut bars.top, TOP_BAR), (&mut bars.bottom, BOTTOM_BAR)];
        for ((dock, name), visible) in docks.into_iter().zip(self.visible_bars) {
            // One setting shows both bars, so a hidden one beside a visible one stays undocked.
            let stays_out = visible == Some(false) && self.visible_bars.contains(&Some(true));
            if settings.menus.contains_key(name) && !stays_out {
                *dock = name.into();
            }
        }
    }
}
