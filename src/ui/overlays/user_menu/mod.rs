//! A menu of `[menus]`, with the submenus that are open beside it.

mod draw;

use rushlight_backends::{KeyEvent, Keysym, PointerEvent, PointerKind, Rect, Size};
use rushlight_base::tr;
use rushlight_config::{Action, MenuEntry};

use crate::render::text_width;
use crate::ui::cycle;
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::paint::{Theme, inset};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

/// A menu may lead to itself.
const MAX_DEPTH: usize = 16;
/// For the mark of a submenu.
const ARROW_CELLS: usize = 3;

pub struct UserMenu {
    /// Never empty. The keys go to the last.
    levels: Vec<Level>,
    /// Where the pointer was at first. The release of the opening click there chooses nothing.
    opened_at: Option<(f64, f64)>,
}

struct Level {
    name: String,
    /// The panel lies below this, or beside it for a submenu.
    anchor: Rect,
    is_submenu: bool,
    chosen: Option<usize>,
    /// The first entry in view, in a menu taller than the window.
    first: usize,
}

struct Places<'a> {
    panel: Rect,
    title: Rect,
    rows: Vec<(usize, Rect)>,
    entries: &'a [MenuEntry],
}

fn submenu(entry: &MenuEntry) -> Option<&str> {
    if let Some(Action::OpenMenu(name)) = &entry.action { Some(name) } else { None }
}

fn height_of(entry: &MenuEntry, theme: &Theme) -> u32 {
    if *entry == MenuEntry::default() { theme.px(7) } else { theme.row_height() }
}

impl Level {
    fn new(name: &str, anchor: Rect, is_submenu: bool) -> Self {
        Self { name: name.into(), anchor, is_submenu, chosen: None, first: 0 }
    }

    fn places<'a>(&self, view: &'a View) -> Places<'a> {
        let theme = view.theme();
        let edge = view.theme().px(4);
        let entries = view.settings().menus.get(&self.name).map_or(&[][..], Vec::as_slice);
        let cells = |entry: &MenuEntry| {
            let hint = if entry.hint.is_empty() { 0 } else { text_width(&entry.hint) + 2 };
            text_width(&entry.label) + hint + submenu(entry).map_or(0, |_| ARROW_CELLS)
        };
        let cells = entries.iter().map(cells).fold(text_width(&self.name) + 4, usize::max);
        let heading = theme.row_height() + edge;
        let height = heading + entries.iter().map(|entry| height_of(entry, theme)).sum::<u32>();
        let size = Size::new(theme.width_of(cells + 2) + 2 * edge, height + 2 * edge);
        let anchor = match self.anchor {
            below if !self.is_submenu => below,
            row => {
                let fits = row.right() + size.width <= theme.window.width;
                let x = row.x.checked_sub(size.width).filter(|_| !fits).unwrap_or(row.right());
                let lowest = theme.window.height.saturating_sub(size.height);
                Rect::new(x, row.y.saturating_sub(heading + edge).min(lowest), 0, 0)
            }
        };
        let panel = theme.beside(anchor, size);
        let inside = inset(panel, edge, edge);
        let mut y = inside.y + heading;
        let row = |(index, entry)| {
            let row = Rect { y, height: height_of(entry, theme), ..inside };
            y = row.bottom();
            (y <= inside.bottom()).then_some((index, row))
        };
        let rows = entries.iter().enumerate().skip(self.first).map_while(row).collect();
        Places { panel, title: Rect { height: theme.row_height(), ..inside }, rows, entries }
    }

    /// To the next entry that way that `suits`, going round.
    fn seek(&mut self, forward: bool, suits: impl Fn(&MenuEntry) -> bool, view: &View) {
        let entries = self.places(view).entries;
        let count = entries.len();
        let from = self.chosen.unwrap_or(if forward { count.saturating_sub(1) } else { 0 });
        let mut order = cycle::round(from, count, forward);
        let Some(chosen) = order.find(|&it| entries[it].action.is_some() && suits(&entries[it]))
        else {
            return;
        };
        self.chosen = Some(chosen);
        self.first = self.first.min(chosen);
        while self.first < chosen
            && self.places(view).rows.last().is_none_or(|last| last.0 < chosen)
        {
            self.first += 1;
        }
    }

    fn chosen_submenu(&self, view: &View) -> Option<Self> {
        let Places { panel, rows, entries, .. } = self.places(view);
        let &(index, row) = rows.iter().find(|row| Some(row.0) == self.chosen)?;
        let name = submenu(&entries[index]).filter(|&it| view.settings().menus.contains_key(it))?;
        Some(Self::new(name, Rect { x: panel.x, width: panel.width, ..row }, true))
    }

    fn scroll(&mut self, down: bool, view: &View) {
        let Places { rows, entries, .. } = self.places(view);
        let has_more = rows.last().is_some_and(|last| last.0 + 1 < entries.len());
        self.first =
            if down { self.first + usize::from(has_more) } else { self.first.saturating_sub(1) };
    }
}

impl UserMenu {
    /// Below `anchor`, or else at the pointer.
    pub fn open(name: &str, anchor: Option<Rect>, view: &View, out: &mut Commands) {
        if !view.settings().menus.contains_key(name) {
            return out.warn(tr!("There is no menu “{name}” in [menus]", name));
        }
        let opened_at = view.pointer().position;
        let content = view.layout().content_area();
        let (x, y) = opened_at.map_or((content.x, content.y), |(x, y)| (x as u32 + 1, y as u32));
        let levels = vec![Level::new(name, anchor.unwrap_or(Rect::new(x, y, 0, 0)), false)];
        out.open(Self { levels, opened_at });
    }

    /// Opens the submenu of the last level's chosen entry, if it has one.
    fn descend(&mut self, view: &View) -> bool {
        let last = self.levels.last().filter(|_| self.levels.len() < MAX_DEPTH);
        let Some(level) = last.and_then(|level| level.chosen_submenu(view)) else { return false };
        self.levels.push(level);
        true
    }

    fn activate(&self, view: &View, out: &mut Commands) -> Flow {
        let chosen =
            self.levels.last().and_then(|level| level.places(view).entries.get(level.chosen?));
        let Some(action) = chosen.and_then(|entry| entry.action.clone()) else { return Flow::Stay };
        out.perform(action);
        Flow::Close
    }

    fn pointer_outside(&mut self, event: &PointerEvent, view: &View) -> Flow {
        match (event.kind, view.layout().bar_button_at((event.x, event.y))) {
            (PointerKind::Pressed(_), _) => return Flow::Close,
            (PointerKind::Moved, Some((rect, Action::OpenMenu(name))))
                if self.levels[0].anchor != rect && !self.levels[0].anchor.is_empty() =>
            {
                self.levels = vec![Level::new(name, rect, false)];
            }
            _ => {}
        }
        Flow::Stay
    }
}

impl Widget for UserMenu {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let chooses = is_enter(key) || key.keysym == Keysym::space;
        let entered = (chooses || key.keysym == Keysym::Right) && self.descend(view);
        let depth = self.levels.len();
        let level = &mut self.levels[depth - 1];
        match key.keysym {
            _ if entered => level.seek(true, |_| true, view),
            _ if chooses => return self.activate(view, out),
            Keysym::Escape => return Flow::Close,
            Keysym::Left => self.levels.truncate((depth - 1).max(1)),
            Keysym::Up | Keysym::Down => level.seek(key.keysym == Keysym::Down, |_| true, view),
            _ if key.text.is_empty() => {}
            _ => {
                let initial = key.text.to_lowercase();
                level.seek(true, |entry| entry.label.to_lowercase().starts_with(&initial), view);
            }
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let holds = |level: &Level| level.places(view).panel.has_point(event.x, event.y);
        let Some(depth) = self.levels.iter().rposition(holds) else {
            return self.pointer_outside(event, view);
        };
        self.levels.truncate(depth + 1);
        let level = &mut self.levels[depth];
        if let PointerKind::Scrolled { down, .. } = event.kind {
            level.scroll(down > 0.0, view);
        }
        let Places { rows, entries, .. } = level.places(view);
        let under = rows.iter().find(|(index, row)| {
            row.has_point(event.x, event.y) && entries[*index].action.is_some()
        });
        level.chosen = under.map(|row| row.0);
        let is_opening_click = |(x, y): (f64, f64)| (event.x - x).hypot(event.y - y) < 3.0;
        self.opened_at
            .take_if(|at| !is_opening_click(*at) || matches!(event.kind, PointerKind::Pressed(_)));
        let chooses = matches!(event.kind, PointerKind::Released(_)) && self.opened_at.is_none();
        if !self.descend(view) && chooses { self.activate(view, out) } else { Flow::Stay }
    }

    fn anchor(&self) -> Option<Rect> {
        Some(self.levels[0].anchor).filter(|anchor| !anchor.is_empty())
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        for level in &self.levels {
            let layer = level.draw(view, frame);
            frame.add(layer);
        }
    }
}
