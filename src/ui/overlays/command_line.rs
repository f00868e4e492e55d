//! A line to type in, above what it may mean: command mode, the palette and the character picker.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent};
use rushlight_base::tr;

use super::characters::Characters;
use super::suggestions::{Suggestion, suggest, suggest_actions};
use crate::ui::dialogs::{Field, Item, List, Plan, Sheet, Touch, pass_if_paste};
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::paint::Theme;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

/// What is sought.
pub enum Topic {
    Commands,
    Actions,
    Characters(Characters),
}

pub struct CommandLine {
    topic: Topic,
    field: Field,
    suggestions: Vec<Suggestion>,
    list: List,
}

impl CommandLine {
    pub fn new(topic: Topic, view: &View) -> Self {
        let mut line =
            Self { topic, field: Field::default(), suggestions: Vec::new(), list: List::default() };
        line.search(view);
        line
    }

    fn search(&mut self, view: &View) {
        let typed = self.field.text();
        self.suggestions = match &self.topic {
            Topic::Commands => suggest(typed, &view.settings().keys),
            Topic::Actions => suggest_actions(typed, view),
            Topic::Characters(characters) => characters.suggest(typed),
        };
        self.list = List::default();
    }

    fn sheet<'a>(&self, theme: &'a Theme) -> Sheet<'a> {
        let plan = match self.topic {
            Topic::Characters(_) => Plan { cells: 52, rows: 9, ..Plan::default() },
            _ => Plan { cells: 56, rows: 9, note_lines: 2, ..Plan::default() },
        };
        Sheet::new(theme, plan).shortened_to(self.suggestions.len())
    }

    fn items(&self) -> Vec<Item> {
        self.suggestions.iter().map(|suggestion| suggestion.item().clone()).collect()
    }

    fn complete(&mut self, view: &View) {
        if let Some(chosen) = self.list.chosen_of(&self.suggestions) {
            self.field = Field::new(chosen.line().into());
            self.search(view);
        }
    }

    fn run(&mut self, view: &View, out: &mut Commands) -> Flow {
        if let Some(chosen) = self.list.chosen_of(&self.suggestions).filter(|it| it.is_finished()) {
            chosen.clone().run(view, out);
            return Flow::Close;
        }
        self.complete(view);
        Flow::Stay
    }
}

impl Widget for CommandLine {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let before = self.field.text().to_owned();
        match (key.keysym, &self.topic) {
            (Keysym::Escape, _) => return Flow::Close,
            (Keysym::Tab, Topic::Commands | Topic::Actions) => self.complete(view),
            (Keysym::space, Topic::Characters(it)) if !it.have_names() => {
                return self.run(view, out);
            }
            _ if is_enter(key) => return self.run(view, out),
            _ if self.field.key(key) => {
                if self.field.text() != before {
                    self.search(view);
                }
            }
            _ if self.list.key(key, self.sheet(view.theme()).rows(&self.items())) => {}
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
        self.search(view);
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let sheet = self.sheet(view.theme());
        let chosen = self.list.chosen_of(&self.suggestions);
        let mut layer =
            sheet.layer(chosen.map_or(tr!("No command matches"), Suggestion::description));
        let purpose = match &self.topic {
            Topic::Commands => tr!("Command, or /text to search"),
            Topic::Actions => tr!("What do you want to do?"),
            Topic::Characters(it) if it.have_names() => tr!("Name of an emoji or a symbol"),
            Topic::Characters(_) => tr!("Code point, such as 20ac"),
        };
        sheet.draw_field(view, &self.field, purpose, &mut layer);
        self.list.draw(sheet.rows(&self.items()), true, &mut layer);
        frame.add(layer);
    }
}
