//! A menu that pops up at the pointer, or in the middle of the window.

use rushlight_backends::{
    Button, KeyEvent, KeyState, Keysym, PointerEvent, PointerKind, Rect, Size,
};
use rushlight_config::Action;

use super::item::Item;
use super::list::{List, Rows, Touch};
use crate::ui::clicks::is_press_outside;
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::links::Link;
use crate::ui::links::preview::Preview;
use crate::ui::paint::{Theme, inset};
use crate::ui::view::View;
use crate::ui::widget::{Callback, Commands, Flow, Widget};

pub struct Menu {
    at: Option<(f64, f64)>,
    /// It is underlined, and its target heads the menu.
    link: Option<Link>,
    items: Vec<Item>,
    callbacks: Vec<Callback>,
    list: List,
}

impl Menu {
    pub fn new(at: Option<(f64, f64)>, link: Option<Link>) -> Self {
        Self { at, link, items: Vec::new(), callbacks: Vec::new(), list: List::default() }
    }

    pub fn add(&mut self, item: Item, callback: impl FnOnce(&View, &mut Commands) + 'static) {
        self.items.push(item);
        self.callbacks.push(Box::new(callback));
    }

    fn preview(&self) -> Option<Preview> {
        self.link.as_ref().map(|link| Preview::of(&link.target))
    }

    /// The panel, and the area of the rows within it.
    fn places(&self, theme: &Theme) -> (Rect, Rect) {
        let items = &self.items;
        let edge = theme.padding() / 2;
        let row = theme.row_height();
        let heading = self.preview().map_or(Size::new(0, 0), |preview| preview.size(theme));
        let fitting = (theme.window.height.saturating_sub(heading.height + 2 * edge) / row).max(1);
        let scrolls = items.len() as u32 > fitting;
        let cells = items.iter().map(Item::cells).max().unwrap_or(0) + usize::from(scrolls);
        let height = fitting.min(items.len() as u32) * row;
        let size = Size::new(
            theme.width_of(cells).max(heading.width) + 2 * edge,
            heading.height + height + 2 * edge,
        );
        let corner = match self.at {
            Some((x, y)) => (x as u32 + theme.px(1), y as u32),
            None => (
                theme.window.width.saturating_sub(size.width) / 2,
                theme.window.height.saturating_sub(size.height) / 3,
            ),
        };
        let panel = theme.beside(Rect::new(corner.0, corner.1, 0, 0), size);
        let inside = inset(panel, edge, edge);
        (panel, Rect { y: inside.y + heading.height, height, ..inside })
    }

    fn activate(&mut self, view: &View, out: &mut Commands) -> Flow {
        let chosen = self.list.chosen(self.items.len());
        if self.items.get(chosen).is_none_or(|item| item.dimmed) {
            return Flow::Stay;
        }
        self.callbacks.swap_remove(chosen)(view, out);
        Flow::Close
    }
}

impl Widget for Menu {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        // The keys that the menu shows work while it is open.
        if let Some(action) = view.bound_action(key) {
            match action {
                _ if key.state == KeyState::Repeated => return Flow::Stay,
                Action::Menu => {}
                _ => out.perform(action),
            }
            return Flow::Close;
        }
        let theme = view.theme();
        let rows = Rows { theme, area: self.places(theme).1, items: &self.items };
        match key.keysym {
            Keysym::Escape => return Flow::Close,
            _ if is_enter(key) || key.keysym == Keysym::space => return self.activate(view, out),
            _ if self.list.key(key, rows) || key.text.is_empty() => {}
            _ => {
                let initial = key.text.to_lowercase();
                self.list.seek(rows, true, |item| item.label.to_lowercase().starts_with(&initial));
            }
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let theme = view.theme();
        let (panel, area) = self.places(theme);
        let rows = Rows { theme, area, items: &self.items };
        let Some((index, touch)) = self.list.pointer(event, rows) else {
            return if is_press_outside(event, panel) { Flow::Close } else { Flow::Stay };
        };
        self.list.choose(index, rows);
        // The button that opened the menu may be dragged to an entry and released there.
        let travelled =
            |(x, y): (f64, f64)| (event.x - x).hypot(event.y - y) > f64::from(theme.cell.height);
        let dropped =
            event.kind == PointerKind::Released(Button::Right) && self.at.is_none_or(travelled);
        if touch == Touch::Press || dropped { self.activate(view, out) } else { Flow::Stay }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let (panel, area) = self.places(theme);
        let mut layer = theme.panel(panel);
        if let Some(preview) = self.preview() {
            // In line with the labels, where the window leaves room for that.
            let indent =
                panel.width.saturating_sub(preview.size(theme).width).min(area.x - panel.x);
            preview.draw(theme, inset(panel, indent, theme.padding() / 4), &mut layer);
        }
        self.list.draw(Rows { theme, area, items: &self.items }, true, &mut layer);
        frame.add(layer);
        if let Some(link) = &self.link {
            frame.highlight(link.pane, link.underlines());
        }
    }
}
