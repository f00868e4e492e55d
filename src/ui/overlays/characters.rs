//! Typing a character by its code point, or picking an emoji or a symbol by its name.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent};
use rushlight_base::tr;

use crate::ui::dialogs::field::{Field, pass_if_paste};
use crate::ui::dialogs::item::Item;
use crate::ui::dialogs::list::{List, Touch};
use crate::ui::dialogs::sheet::{Plan, Sheet};
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::paint::theme::Theme;
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, Flow, Widget};

const PLAN: Plan = Plan { cells: 52, side_cells: 0, rows: 9, note_lines: 0, buttons: &[] };
const MAX_FOUND: usize = 200;
/// Emoji first, and then Latin and Greek letters, punctuation, arrows and other signs.
const NAMED: [(char, char); 7] = [
    ('\u{1f600}', '\u{1f64f}'),
    ('\u{1f300}', '\u{1f5ff}'),
    ('\u{1f650}', '\u{1faff}'),
    ('\u{2010}', '\u{2bff}'),
    ('\u{a1}', '\u{24f}'),
    ('\u{370}', '\u{3ff}'),
    ('\u{1f000}', '\u{1f2ff}'),
];

pub struct CharacterPicker {
    /// Each with its name in small letters. It is empty where a code point is asked for.
    named: Vec<(char, String)>,
    field: Field,
    found: Vec<char>,
    list: List,
}

#[cfg(feature = "character-names")]
fn name_of(character: char) -> Option<String> {
    Some(unicode_names2::name(character)?.to_string().to_lowercase())
}

#[cfg(not(feature = "character-names"))]
fn name_of(_: char) -> Option<String> {
    None
}

/// From hexadecimal digits, with or without `U+`.
fn code_point(text: &str) -> Option<char> {
    let digits = text.trim().to_lowercase();
    let code = u32::from_str_radix(digits.strip_prefix("u+").unwrap_or(&digits), 16).ok()?;
    char::from_u32(code).filter(|character| !character.is_control())
}

impl CharacterPicker {
    pub fn by_code() -> Self {
        Self {
            named: Vec::new(),
            field: Field::default(),
            found: Vec::new(),
            list: List::default(),
        }
    }

    pub fn by_name() -> Self {
        let all = NAMED.into_iter().flat_map(|(first, last)| first..=last);
        let named = all.filter_map(|character| Some((character, name_of(character)?))).collect();
        let mut picker = Self { named, ..Self::by_code() };
        picker.search();
        picker
    }

    /// Each typed word must begin a word of the name. Names with few other words come first, and
    /// among those whole words and short names.
    fn search(&mut self) {
        let typed = self.field.text().to_lowercase();
        let rank = |name: &str| {
            let has = |test: &dyn Fn(&str) -> bool| name.split([' ', '-']).any(test);
            let words = || typed.split_whitespace();
            if typed.is_empty() {
                return Some((0, 0, 0));
            }
            if !words().all(|word| has(&|it| it.starts_with(word))) {
                return None;
            }
            let is_typed = |it: &str| words().any(|word| it.starts_with(word));
            let others = name.split([' ', '-']).filter(|it| !is_typed(it)).count();
            let partial = words().filter(|&word| !has(&|it| it == word)).count();
            Some((others, partial, name.len()))
        };
        let mut ranked: Vec<_> =
            self.named.iter().filter_map(|(it, name)| Some((rank(name)?, *it))).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        self.found = ranked
            .into_iter()
            .map(|(_, it)| it)
            .take(MAX_FOUND)
            .chain(code_point(&typed))
            .collect();
        self.list = List::default();
    }

    fn items(&self) -> Vec<Item> {
        let item = |&character: &char| {
            let name = name_of(character).unwrap_or_default();
            Item::new(format!("{character} {name}"), format!("U+{:04X}", u32::from(character)))
        };
        self.found.iter().map(item).collect()
    }

    fn sheet<'a>(&self, theme: &'a Theme) -> Sheet<'a> {
        Sheet::new(theme, PLAN).shortened_to(self.found.len())
    }

    fn accept(&self, out: &mut Commands) -> Flow {
        let Some(character) = self.found.get(self.list.chosen(self.found.len())) else {
            return Flow::Stay;
        };
        out.push(Command::Commit(character.to_string()));
        Flow::Close
    }
}

impl Widget for CharacterPicker {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        match key.keysym {
            Keysym::Escape => return Flow::Close,
            Keysym::space if self.named.is_empty() => return self.accept(out),
            _ if is_enter(key) => return self.accept(out),
            _ if self.field.key(key) => self.search(),
            _ if self.list.key(key, self.sheet(view.theme()).rows(&self.items())) => {}
            _ => return pass_if_paste(view, key),
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let (sheet, items) = (self.sheet(view.theme()), self.items());
        match self.list.pointer(event, sheet.rows(&items)) {
            Some((index, touch)) => {
                self.list.choose(index, sheet.rows(&items));
                if touch == Touch::Press { self.accept(out) } else { Flow::Stay }
            }
            None if sheet.is_pressed_outside(event) => Flow::Close,
            None => Flow::Stay,
        }
    }

    fn insert(&mut self, text: &str, _: &View, _: &mut Commands) {
        self.field.insert(text);
        self.search();
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let sheet = self.sheet(view.theme());
        let mut layer = sheet.layer("");
        let purpose = if self.named.is_empty() {
            tr!("Code point, such as 20ac")
        } else {
            tr!("Name of an emoji or a symbol")
        };
        sheet.draw_field(view, &self.field, purpose, &mut layer);
        self.list.draw(sheet.rows(&self.items()), &mut layer);
        frame.add(layer);
    }
}
