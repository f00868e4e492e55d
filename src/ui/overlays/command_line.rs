//! Command mode and the command palette: a line to type in, above what it may mean.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent};
use rushlight_base::tr;

use super::suggestions::{Meaning, Suggestion, suggest, suggest_actions};
use crate::ui::dialogs::field::{Field, pass_if_paste};
use crate::ui::dialogs::item::Item;
use crate::ui::dialogs::list::{List, Touch};
use crate::ui::dialogs::sheet::{Plan, Sheet};
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::paint::theme::Theme;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

const PLAN: Plan = Plan { cells: 56, side_cells: 0, rows: 9, note_lines: 2, buttons: &[] };

pub struct CommandLine {
    is_palette: bool,
    field: Field,
    suggestions: Vec<Suggestion>,
    list: List,
}

impl CommandLine {
    pub fn new(view: &View) -> Self {
        Self::with(false, Field::default(), view)
    }

    pub fn palette(view: &View) -> Self {
        Self::with(true, Field::default(), view)
    }

    fn with(is_palette: bool, field: Field, view: &View) -> Self {
        let line = field.text();
        let suggestions = if is_palette {
            suggest_actions(line, view)
        } else {
            suggest(line, &view.settings().keys)
        };
        Self { is_palette, field, suggestions, list: List::default() }
    }

    fn sheet<'a>(&self, theme: &'a Theme) -> Sheet<'a> {
        Sheet::new(theme, PLAN).shortened_to(self.suggestions.len())
    }

    fn items(&self) -> Vec<Item> {
        self.suggestions.iter().map(|suggestion| suggestion.item.clone()).collect()
    }

    fn chosen(&self) -> Option<&Suggestion> {
        self.suggestions.get(self.list.chosen(self.suggestions.len()))
    }

    fn complete(&mut self, view: &View) {
        if let Some(chosen) = self.chosen() {
            *self = Self::with(self.is_palette, Field::new(chosen.line.clone()), view);
        }
    }

    fn run(&mut self, view: &View, out: &mut Commands) -> Flow {
        match self.chosen().filter(|chosen| chosen.meaning != Meaning::Unfinished) {
            Some(chosen) => {
                chosen.clone().run(view, out);
                return Flow::Close;
            }
            None => self.complete(view),
        }
        Flow::Stay
    }
}

impl Widget for CommandLine {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let before = self.field.text().to_owned();
        let items = self.items();
        match key.keysym {
            Keysym::Escape => return Flow::Close,
            Keysym::Tab => self.complete(view),
            _ if is_enter(key) => return self.run(view, out),
            _ if self.field.key(key) => {
                if self.field.text() != before {
                    *self = Self::with(self.is_palette, self.field.clone(), view);
                }
            }
            _ if self.list.key(key, self.sheet(view.theme()).rows(&items)) => {}
            _ => return pass_if_paste(view, key),
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let sheet = self.sheet(view.theme());
        let items = self.items();
        match self.list.pointer(event, sheet.rows(&items)) {
            Some((index, touch)) => {
                self.list.choose(index, sheet.rows(&items));
                if touch == Touch::Press { self.run(view, out) } else { Flow::Stay }
            }
            None if sheet.is_pressed_outside(event) => Flow::Close,
            None => Flow::Stay,
        }
    }

    fn insert(&mut self, text: &str, view: &View, _: &mut Commands) {
        self.field.insert(text);
        *self = Self::with(self.is_palette, self.field.clone(), view);
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let sheet = self.sheet(view.theme());
        let items = self.items();
        let mut layer =
            sheet.layer(self.chosen().map_or(tr!("No command matches"), |it| &it.description));
        let purpose = if self.is_palette {
            tr!("What do you want to do?")
        } else {
            tr!("Command, or /text to search")
        };
        sheet.draw_field(view, &self.field, purpose, &mut layer);
        self.list.draw(sheet.rows(&items), &mut layer);
        frame.add(layer);
    }
}
