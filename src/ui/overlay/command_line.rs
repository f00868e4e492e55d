//! Command mode: a line to type in, above what it may mean.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent};

use super::field::Field;
use super::item::Item;
use super::list::{List, Touch};
use super::sheet::{Plan, Sheet, is_enter};
use super::{Flow, Overlay};
use crate::render::Layer;
use crate::ui::Workspace;
use crate::ui::command::{Command, Suggestion, suggest};
use crate::ui::theme::Theme;

const PLAN: Plan = Plan { cells: 56, side_cells: 0, rows: 9, note_lines: 2, buttons: &[] };

pub(in crate::ui) struct CommandLine {
    field: Field,
    suggestions: Vec<Suggestion>,
    list: List,
}

impl CommandLine {
    pub(in crate::ui) fn new(workspace: &Workspace) -> Self {
        Self::with(Field::default(), workspace)
    }

    fn with(field: Field, workspace: &Workspace) -> Self {
        let suggestions = suggest(field.text(), &workspace.settings.keys);
        Self { field, suggestions, list: List::default() }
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

    fn complete(&mut self, workspace: &Workspace) {
        if let Some(chosen) = self.chosen() {
            *self = Self::with(Field::new(chosen.line.clone()), workspace);
        }
    }

    fn run(&mut self, workspace: &mut Workspace) -> Flow {
        match self.chosen().filter(|chosen| chosen.command != Command::Unfinished) {
            Some(chosen) => {
                workspace.run_command(chosen.clone());
                return Flow::Close;
            }
            None => self.complete(workspace),
        }
        Flow::Stay
    }
}

impl Overlay for CommandLine {
    fn key(&mut self, key: &KeyEvent, workspace: &mut Workspace) -> Flow {
        let before = self.field.text().to_owned();
        let items = self.items();
        match key.keysym {
            Keysym::Escape => return Flow::Close,
            Keysym::Tab => self.complete(workspace),
            _ if is_enter(key) => return self.run(workspace),
            _ if self.field.key(key) => {
                if self.field.text() != before {
                    *self = Self::with(self.field.clone(), workspace);
                }
            }
            _ if self.list.key(key, self.sheet(&workspace.theme).rows(&items)) => {}
            _ => return workspace.pass_if_paste(key),
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, workspace: &mut Workspace) -> Flow {
        let sheet = self.sheet(&workspace.theme);
        let items = self.items();
        match self.list.pointer(event, sheet.rows(&items)) {
            Some((index, touch)) => {
                self.list.choose(index, sheet.rows(&items));
                if touch == Touch::Press { self.run(workspace) } else { Flow::Stay }
            }
            None if sheet.is_pressed_outside(event) => Flow::Close,
            None => Flow::Stay,
        }
    }

    fn insert(&mut self, text: &str, workspace: &mut Workspace) {
        self.field.insert(text);
        *self = Self::with(self.field.clone(), workspace);
    }

    fn draw(&self, workspace: &Workspace, layers: &mut Vec<Layer>) {
        let sheet = self.sheet(&workspace.theme);
        let items = self.items();
        let mut layer =
            sheet.layer(self.chosen().map_or("No command matches", |it| &it.description));
        sheet.draw_field(workspace, &self.field, "Command, or /text to search", &mut layer);
        self.list.draw(sheet.rows(&items), &mut layer);
        layers.push(layer);
    }
}
