//! Picking a font or a colour scheme, each tried on the whole window as it is chosen.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent};
use rushlight_config::Scheme;

use super::value::{FONT_KEY, SCHEME_KEY};
use crate::render::Layer;
use crate::ui::Workspace;
use crate::ui::fuzzy::{Match, best_first, matches};
use crate::ui::overlay::field::Field;
use crate::ui::overlay::item::{Control, Item};
use crate::ui::overlay::list::{List, Touch};
use crate::ui::overlay::sheet::{Plan, Sheet, is_enter};
use crate::ui::overlay::{Flow, Overlay};

const KEEP: &str = "Keep";
const PLAN: Plan = Plan {
    cells: 40,
    side_cells: 0,
    rows: 9,
    note_lines: 0,
    buttons: &[("Cancel", "Esc"), (KEEP, "Enter")],
};

struct Picker {
    key: &'static str,
    purpose: &'static str,
    all: Vec<Item>,
    matching: Vec<Item>,
    field: Field,
    list: List,
}

impl Workspace {
    pub fn pick_font(&mut self, families: Vec<String>) {
        let names = std::iter::once("monospace".to_owned()).chain(families);
        let current = self.settings.font.family.clone();
        self.pick(
            FONT_KEY,
            "Search fonts",
            current,
            names.map(|name| Item::new(name, "")).collect(),
        );
    }

    pub fn pick_scheme(&mut self, schemes: Vec<Scheme>) {
        let item = |scheme: Scheme| {
            let colors =
                [&[scheme.background; 2][..], &scheme.ansi[1..7], &[scheme.foreground]].concat();
            Item { control: Control::Swatches(colors), ..Item::new(scheme.name, "") }
        };
        let current = self.settings.colors.scheme.clone();
        self.pick(SCHEME_KEY, "Search schemes", current, schemes.into_iter().map(item).collect());
    }

    fn pick(
        &mut self,
        key: &'static str,
        purpose: &'static str,
        current: String,
        mut all: Vec<Item>,
    ) {
        let listed =
            all.iter().position(|item| matches(&current, &item.label, "") == Some(Match::Whole));
        if listed.is_none() {
            all.insert(0, Item::new(current, ""));
        }
        let list = List::with_chosen(listed.unwrap_or(0));
        self.open(Picker {
            key,
            purpose,
            matching: all.clone(),
            all,
            field: Field::default(),
            list,
        });
    }
}

impl Picker {
    fn chosen(&self) -> Option<&str> {
        self.matching.get(self.list.chosen(self.matching.len())).map(|item| item.label.as_str())
    }

    fn filter(&mut self, workspace: &mut Workspace) {
        let ranked =
            self.all.iter().map(|item| (matches(self.field.text(), &item.label, ""), item.clone()));
        self.matching = best_first(ranked);
        self.list = List::default();
        self.try_chosen(workspace);
    }

    fn try_chosen(&self, workspace: &mut Workspace) {
        if let Some(Err(error)) = self.chosen().map(|name| workspace.try_setting(self.key, name)) {
            workspace.warn(error.to_string());
        }
    }

    /// Where nothing matches, the typed text is the value: a path, or a font that is not listed.
    fn keep(&self, workspace: &mut Workspace) -> Flow {
        // Going back first leaves the old value in place if the new one cannot be loaded.
        if self.chosen().is_none() {
            workspace.revert_trial();
        }
        match workspace.change_setting(self.key, self.chosen().unwrap_or(self.field.text())) {
            Ok(()) => return Flow::Close,
            Err(error) => workspace.warn(error.to_string()),
        }
        Flow::Stay
    }
}

fn cancel(workspace: &mut Workspace) -> Flow {
    workspace.revert_trial();
    Flow::Close
}

impl Overlay for Picker {
    fn key(&mut self, key: &KeyEvent, workspace: &mut Workspace) -> Flow {
        let before = self.field.text().to_owned();
        match key.keysym {
            Keysym::Escape => return cancel(workspace),
            _ if is_enter(key) => return self.keep(workspace),
            _ if self.list.key(key, Sheet::new(&workspace.theme, PLAN).rows(&self.matching)) => {
                self.try_chosen(workspace);
            }
            _ if !self.field.key(key) => return workspace.pass_if_paste(key),
            _ if self.field.text() != before => self.filter(workspace),
            _ => {}
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, workspace: &mut Workspace) -> Flow {
        let sheet = Sheet::new(&workspace.theme, PLAN);
        let rows = sheet.rows(&self.matching);
        match (sheet.pressed_button(event), self.list.pointer(event, rows)) {
            (Some(KEEP), _) => return self.keep(workspace),
            (button, _) if button.is_some() || sheet.is_pressed_outside(event) => {
                return cancel(workspace);
            }
            // Hovering tries nothing, since another font would move the rows under the pointer.
            (_, Some((index, Touch::Press))) => {
                self.list.choose(index, rows);
                self.try_chosen(workspace);
            }
            _ => {}
        }
        Flow::Stay
    }

    fn insert(&mut self, text: &str, workspace: &mut Workspace) {
        self.field.insert(text);
        self.filter(workspace);
    }

    fn draw(&self, workspace: &Workspace, layers: &mut Vec<Layer>) {
        let sheet = Sheet::new(&workspace.theme, PLAN);
        let mut layer = sheet.layer("");
        sheet.draw_field(workspace, &self.field, self.purpose, &mut layer);
        let as_typed = [Item::new(self.field.text(), "as typed")];
        self.list.draw(
            sheet.rows(if self.matching.is_empty() { &as_typed } else { &self.matching }),
            &mut layer,
        );
        layers.push(layer);
    }

    fn hides_those_below(&self) -> bool {
        true
    }
}
