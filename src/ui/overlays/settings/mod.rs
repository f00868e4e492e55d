//! The settings panel. Every change applies and is saved at once.

pub mod entry;
mod keys;
mod pages;
pub mod picker;
mod value;

use rushlight_backends::{KeyEvent, KeyState, Keysym, Modifiers, PointerEvent};
use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};

use self::entry::{Edit, Entry};
use self::pages::pages;
use crate::ui::clicks::is_left_press;
use crate::ui::dialogs::{
    Caption, Control, Field, Item, List, Plan, Rows, Sheet, Touch, pass_if_paste,
};
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

const CELLS: usize = 72;
const SIDE_CELLS: usize = 13;
/// In a narrower window the header stands in for the column of sections.
const LEAST_CELLS_WITH_SIDE: usize = 56;
const ROWS: u32 = 12;
const ADD: Caption = (tr_noop!("Add"), "Ins");
const REMOVE: Caption = (tr_noop!("Remove"), "Del");
const RESET: Caption = (tr_noop!("Reset"), "Ctrl+R");
const CLOSE: Caption = (tr_noop!("Close"), "Esc");

#[derive(Default)]
pub struct SettingsPanel {
    sections: List,
    list: List,
    search: Field,
}

/// The panel as it is now. It is made for each event, so that it never lags behind the file.
struct Page<'a> {
    sheet: Sheet<'a>,
    sections: Vec<Item>,
    entries: Vec<Entry>,
    items: Vec<Item>,
}

impl Page<'_> {
    fn rows(&self) -> Rows<'_> {
        self.sheet.rows(&self.items)
    }

    fn side(&self) -> Rows<'_> {
        self.sheet.side_rows(&self.sections)
    }
}

impl SettingsPanel {
    fn is_searching(&self) -> bool {
        !self.search.text().is_empty()
    }

    fn page<'a>(&self, view: &'a View) -> Page<'a> {
        let theme = view.theme();
        let sections = pages(view.capabilities());
        let section = sections[self.sections.chosen(sections.len())];
        let entries = match self.is_searching() {
            true => Entry::matching(self.search.text(), view),
            false => Entry::of_page(section, view),
        };
        let buttons: &[Caption] = match self.list.chosen_of(&entries) {
            Some(Entry::Key(_)) => &[ADD, REMOVE, RESET, CLOSE],
            _ => &[RESET, CLOSE],
        };
        let is_wide = theme.cells_in(theme.window.width) >= LEAST_CELLS_WITH_SIDE;
        let side_cells = if is_wide { SIDE_CELLS } else { 0 };
        let with_section = self.is_searching() || section.mixes_sections();
        let plan = Plan { cells: CELLS, side_cells, rows: ROWS, note_lines: 2, buttons };
        Page {
            sheet: Sheet::new(theme, plan),
            sections: sections.iter().map(|page| Item::new(translate(page.name), "")).collect(),
            items: entries.iter().map(|entry| entry.item(with_section, view)).collect(),
            entries,
        }
    }

    /// The header of a narrow panel, unless the search is using it.
    fn section_switch(&self, page: &Page<'_>) -> Option<Item> {
        let name = &page.sections[self.sections.chosen(page.sections.len())].label;
        (page.side().area.is_empty() && !self.is_searching())
            .then(|| Item { control: Control::Arrows, ..Item::new(name, "Tab") })
    }

    fn turn_page(&mut self, page: &Page<'_>, forward: bool) {
        self.sections.seek(page.side(), forward, |_| true);
        self.start_over();
    }

    fn start_over(&mut self) {
        self.list = List::default();
        self.search = Field::default();
    }

    fn edit(&self, edit: Edit, view: &View, out: &mut Commands) -> Flow {
        let entries = self.page(view).entries;
        if let Some(entry) = self.list.chosen_of(&entries) {
            entry.edit(edit, view, out);
        }
        Flow::Stay
    }
}

impl Widget for SettingsPanel {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let page = self.page(view);
        let is_new = key.state == KeyState::Pressed;
        let searched = self.search.text().to_owned();
        match key.keysym {
            Keysym::Escape if self.is_searching() => self.start_over(),
            Keysym::Escape => return Flow::Close,
            Keysym::Tab | Keysym::ISO_Left_Tab => {
                self.turn_page(&page, !key.modifiers.contains(Modifiers::SHIFT));
            }
            Keysym::Left => return self.edit(Edit::Step(-1), view, out),
            Keysym::Right => return self.edit(Edit::Step(1), view, out),
            Keysym::Insert if key.modifiers.is_empty() => return self.edit(Edit::Add, view, out),
            Keysym::Delete if is_new => return self.edit(Edit::Remove, view, out),
            Keysym::r if key.modifiers.contains(Modifiers::CTRL) => {
                return self.edit(Edit::Reset, view, out);
            }
            Keysym::space if !self.is_searching() => {
                return if is_new { self.edit(Edit::Change, view, out) } else { Flow::Stay };
            }
            _ if is_enter(key) => return self.edit(Edit::Change, view, out),
            _ if self.list.key(key, page.rows()) => {}
            _ if !self.search.key(key) => return pass_if_paste(view, key),
            _ if self.search.text() != searched => self.list = List::default(),
            _ => {}
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let page = self.page(view);
        let button = page.sheet.pressed_button(event);
        if page.sheet.is_pressed_outside(event) || button == Some(CLOSE.0) {
            return Flow::Close;
        }
        let edits = [(ADD, Edit::Add), (REMOVE, Edit::Remove), (RESET, Edit::Reset)];
        if let Some((_, edit)) = edits.into_iter().find(|((label, _), _)| button == Some(label)) {
            return self.edit(edit, view, out);
        }
        if let Some((index, Touch::Press)) = self.sections.pointer(event, page.side()) {
            self.sections.choose(index, page.side());
            self.start_over();
        } else if let Some(switch) = self.section_switch(&page)
            && is_left_press(event)
            && page.sheet.header().has_point(event.x, event.y)
        {
            let arrow = switch.arrow_at(view.theme(), page.sheet.header(), event.x);
            self.turn_page(&page, arrow != Some(-1));
        } else if let Some((index, touch)) = self.list.pointer(event, page.rows()) {
            // The buttons act on the chosen row, so passing over others on the way must not
            // choose them. A click on a name chooses, and one on a value also edits.
            let on_value = event.x >= f64::from(page.rows().area.x + page.rows().area.width / 2);
            let edit = match touch {
                Touch::Hover => return Flow::Stay,
                Touch::Arrow(direction) => Some(Edit::Step(direction)),
                Touch::Press => (on_value || index == self.list.chosen(page.items.len()))
                    .then_some(Edit::Change),
            };
            self.list.choose(index, page.rows());
            return edit.map_or(Flow::Stay, |edit| self.edit(edit, view, out));
        }
        Flow::Stay
    }

    fn insert(&mut self, text: &str, _: &View, _: &mut Commands) {
        self.search.insert(text);
        self.list = List::default();
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let page @ Page { sheet, .. } = &self.page(view);
        let chosen = self.list.chosen_of(&page.entries);
        let mut layer = sheet
            .layer(&chosen.map_or_else(|| tr!("No setting matches").into(), Entry::description));
        match self.section_switch(page) {
            Some(switch) => {
                layer.fill(sheet.header(), theme.radius() / 2, theme.background);
                switch.draw(theme, sheet.header(), theme.background, &mut layer);
            }
            None => {
                let purpose = tr!("Search settings · Tab turns the page");
                sheet.draw_field(view, &self.search, purpose, &mut layer);
            }
        }
        if !page.side().area.is_empty() {
            self.sections.draw(page.side(), !self.is_searching(), &mut layer);
        }
        self.list.draw(page.rows(), true, &mut layer);
        frame.add(layer);
    }
}
