//! Picking a font or a colour scheme, each tried on the whole window as it is chosen.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent};
use rushlight_base::{tr, tr_noop};
use rushlight_config::{Scheme, Settings};

use super::value::{FONT_KEY, change_setting};
use crate::ui::dialogs::{Control, Field, Item, List, Plan, Sheet, Touch, pass_if_paste};
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::text::fuzzy::{Match, best_first, matches};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, SettingsCommand, Widget};

const KEEP: &str = tr_noop!("Keep");
const PLAN: Plan = Plan {
    cells: 40,
    side_cells: 0,
    rows: 9,
    note_lines: 0,
    buttons: &[(tr_noop!("Cancel"), "Esc"), (KEEP, "Enter")],
};

struct Picker {
    key: &'static str,
    purpose: &'static str,
    all: Vec<Item>,
    matching: Vec<Item>,
    field: Field,
    list: List,
}

pub fn font_picker(families: Vec<String>, settings: &Settings) -> impl Widget + use<> {
    let names = std::iter::once("monospace".to_owned()).chain(families);
    let items = names.map(|name| Item::new(name, "")).collect();
    Picker::new(FONT_KEY, tr!("Search fonts"), &settings.font.family, items)
}

pub fn scheme_picker(
    key: &'static str,
    schemes: Vec<Scheme>,
    settings: &Settings,
) -> impl Widget + use<> {
    let item = |scheme: Scheme| {
        let colors =
            [&[scheme.background; 2][..], &scheme.ansi[1..7], &[scheme.foreground]].concat();
        Item { control: Control::Swatches(colors), ..Item::new(scheme.name, "") }
    };
    let current = settings.get(key).unwrap_or_default();
    Picker::new(key, tr!("Search schemes"), &current, schemes.into_iter().map(item).collect())
}

impl Picker {
    fn new(key: &'static str, purpose: &'static str, current: &str, mut all: Vec<Item>) -> Self {
        let listed =
            all.iter().position(|item| matches(current, &item.label, "") == Some(Match::Whole));
        if listed.is_none() {
            all.insert(0, Item::new(current, ""));
        }
        let list = List::with_chosen(listed.unwrap_or(0));
        Self { key, purpose, matching: all.clone(), all, field: Field::default(), list }
    }

    fn chosen(&self) -> Option<&str> {
        self.list.chosen_of(&self.matching).map(|item| item.label.as_str())
    }

    fn filter(&mut self, out: &mut Commands) {
        let ranked =
            self.all.iter().map(|item| (matches(self.field.text(), &item.label, ""), item.clone()));
        self.matching = best_first(ranked);
        self.list = List::default();
        self.try_chosen(out);
    }

    fn try_chosen(&self, out: &mut Commands) {
        if let Some(name) = self.chosen() {
            out.settings(SettingsCommand::Try(self.key, name.into()));
        }
    }

    /// Where nothing matches, the typed text is the value: a path, or a font that is not listed.
    fn keep(&self, view: &View, out: &mut Commands) -> Flow {
        // Going back first leaves the old value in place if the new one cannot be loaded.
        if self.chosen().is_none() {
            out.settings(SettingsCommand::RevertTrial);
        }
        let value = self.chosen().unwrap_or(self.field.text());
        if change_setting(self.key, value, view, out) { Flow::Close } else { Flow::Stay }
    }
}

fn cancel(out: &mut Commands) -> Flow {
    out.settings(SettingsCommand::RevertTrial);
    Flow::Close
}

impl Widget for Picker {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let before = self.field.text().to_owned();
        match key.keysym {
            Keysym::Escape => return cancel(out),
            _ if is_enter(key) => return self.keep(view, out),
            _ if self.list.key(key, Sheet::new(view.theme(), PLAN).rows(&self.matching)) => {
                self.try_chosen(out);
            }
            _ if !self.field.key(key) => return pass_if_paste(view, key),
            _ if self.field.text() != before => self.filter(out),
            _ => {}
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let sheet = Sheet::new(view.theme(), PLAN);
        let rows = sheet.rows(&self.matching);
        match (sheet.pressed_button(event), self.list.pointer(event, rows)) {
            (Some(KEEP), _) => return self.keep(view, out),
            (button, _) if button.is_some() || sheet.is_pressed_outside(event) => {
                return cancel(out);
            }
            // Hovering tries nothing, since another font would move the rows under the pointer.
            (_, Some((index, Touch::Press))) => {
                self.list.choose(index, rows);
                self.try_chosen(out);
            }
            _ => {}
        }
        Flow::Stay
    }

    fn insert(&mut self, text: &str, _: &View, out: &mut Commands) {
        self.field.insert(text);
        self.filter(out);
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let sheet = Sheet::new(view.theme(), PLAN);
        let mut layer = sheet.layer("");
        sheet.draw_field(view, &self.field, self.purpose, &mut layer);
        let as_typed = [Item::new(self.field.text(), tr!("as typed"))];
        let items = if self.matching.is_empty() { &as_typed[..] } else { &self.matching };
        self.list.draw(sheet.rows(items), true, &mut layer);
        frame.add(layer);
    }

    fn hides_those_below(&self) -> bool {
        true
    }
}
