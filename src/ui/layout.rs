//! Where the bars and panes of a window lie.

use rushlight_backends::{Extent, Rect, Size};
use rushlight_config::{Action, MenuEntry, Scheme, ScrollbarStyle, Settings};

use crate::render::text_width;
use crate::session::{Axis, Divider, Pane, PaneId, Place, Session, Tab};
use crate::term::{Dimensions, Position};
use crate::ui::paint::{Theme, inset, split_left, split_right};

/// For the width and the height of a window that we size ourselves.
pub const MAX_WINDOW_PIXELS: u32 = 16_384;

/// The width of the miniview in cells. It never takes more than a fifth of the pane.
const MINIVIEW_CELLS: usize = 9;

/// The bar of a pane with fewer cells across than this may reach over its neighbours.
const LEAST_CELLS: usize = 30;

/// What the interface knows of the display and the font.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometry {
    pub surface: Extent,
    pub display: Size,
    pub cell: Size,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dock {
    Top,
    Bottom,
}

pub const DOCKS: [Dock; 2] = [Dock::Top, Dock::Bottom];

impl Dock {
    pub fn menu(self, settings: &Settings) -> &str {
        if self == Self::Top { &settings.button_bar.top } else { &settings.button_bar.bottom }
    }

    fn entries(self, settings: &Settings) -> Option<&[MenuEntry]> {
        let entries = settings.menus.get(self.menu(settings));
        entries.filter(|_| settings.button_bar.show).map(Vec::as_slice)
    }

    pub fn height(self, settings: &Settings, theme: &Theme) -> u32 {
        self.entries(settings).map_or(0, |_| theme.row_height() + theme.px(3))
    }
}

/// The window that holds a grid of that many columns and rows.
pub fn window_size((columns, rows): (usize, usize), cell: Size, margins: Size) -> Size {
    let Dimensions { columns, rows, .. } = Dimensions::of_grid(columns, rows).clamped();
    let length = |cells: usize, cell: u32, margins: u32| {
        (cells as u32 * cell + margins).min(MAX_WINDOW_PIXELS)
    };
    Size::new(length(columns, cell.width, margins.width), length(rows, cell.height, margins.height))
}

/// The space at the left of a pane's text, at its right, above it and below it.
fn padding(settings: &Settings, theme: &Theme) -> [u32; 4] {
    let sides = match settings.window.padding[..] {
        [] => [settings.window.margin; 4],
        [all] => [all; 4],
        [across, down] => [across, across, down, down],
        [left, right, down] => [left, right, down, down],
        [left, right, top, bottom, ..] => [left, right, top, bottom],
    };
    sides.map(|side| theme.px(side))
}

/// The space that opposite sides take together.
fn margins(settings: &Settings, theme: &Theme) -> Size {
    let [left, right, top, bottom] = padding(settings, theme);
    Size::new(left + right, top + bottom)
}

/// The window that holds a tab's only pane with that grid, and the bars around it.
fn framed_size(
    grid: (usize, usize),
    settings: &Settings,
    theme: &Theme,
    has_tab_bar: bool,
) -> Size {
    let Size { width, height } = window_size(grid, theme.cell, margins(settings, theme));
    let bars: u32 = DOCKS.into_iter().map(|dock| dock.height(settings, theme)).sum();
    let tabs = if has_tab_bar { theme.tab_bar_height() } else { 0 };
    Size::new(width + column_width(settings, theme), height + bars + tabs)
}

/// The window that the settings ask for, on a display of scale 1.
pub fn starting_size(settings: &Settings, cell: Size) -> Size {
    let window = &settings.window;
    let theme = Theme::new(&Scheme::default(), cell, cell, window.scale.into());
    let has_tab_bar = window.tab_bar && !settings.shell.screen.is_empty();
    framed_size((window.columns.into(), window.rows.into()), settings, &theme, has_tab_bar)
}

/// What the scrollbar takes from a pane's width.
fn column_width(settings: &Settings, theme: &Theme) -> u32 {
    let has_column =
        settings.history.scrollbar && settings.scrollbar.style != ScrollbarStyle::Overlay;
    if has_column { theme.px(settings.scrollbar.width) } else { 0 }
}

#[derive(Clone, Copy)]
pub struct Layout<'a> {
    theme: &'a Theme,
    session: &'a Session,
}

impl<'a> Layout<'a> {
    pub fn new(theme: &'a Theme, session: &'a Session) -> Self {
        Self { theme, session }
    }

    fn margins(self) -> Size {
        margins(self.session.settings(), self.theme)
    }

    pub fn button_bar_area(self, dock: Dock) -> Rect {
        let window = self.theme.window;
        let height = dock.height(self.session.settings(), self.theme).min(window.height / 3);
        let y = if dock == Dock::Top { 0 } else { window.height - height };
        Rect::new(0, y, window.width, height)
    }

    pub fn between_button_bars(self) -> Rect {
        let [top, bottom] = DOCKS.map(|dock| self.button_bar_area(dock));
        Rect { y: top.bottom(), height: bottom.y - top.bottom(), ..top }
    }

    /// It is empty unless there is more than one tab, or a multiplexer.
    pub fn tab_bar_area(self) -> Rect {
        let has_tabs =
            self.session.tabs().all().len() > 1 || self.session.panes().any(Pane::has_multiplexer);
        let is_shown = has_tabs && self.session.settings().window.tab_bar;
        let window = self.theme.window;
        let top = self.button_bar_area(Dock::Top).height;
        let height = if is_shown { self.theme.tab_bar_height() } else { 0 };
        Rect::new(0, top, window.width, height.min(window.height - top))
    }

    /// The window between the bars.
    pub fn content_area(self) -> Rect {
        let window = self.theme.window.bounds();
        let top = self.tab_bar_area().bottom();
        Rect { y: top, height: self.button_bar_area(Dock::Bottom).y.saturating_sub(top), ..window }
    }

    pub fn dividers(self) -> Vec<Divider> {
        match self.session.tabs().active() {
            Some(tab) if !tab.is_zoomed() => {
                tab.tree().arrange(self.content_area(), self.theme.px(1)).dividers
            }
            _ => Vec::new(),
        }
    }

    /// The least that splitting or dragging leaves a pane.
    pub fn least_pane_length(self, axis: Axis) -> u32 {
        let cell = self.theme.cell;
        if axis == Axis::Horizontal {
            self.margins().width + 6 * cell.width
        } else {
            self.margins().height + 2 * cell.height
        }
    }

    /// What the miniview takes from the text of a pane that has `area`.
    pub fn miniview_width(self, pane: &Pane, area: Rect) -> u32 {
        if pane.has_miniview() {
            self.theme.width_of(MINIVIEW_CELLS).min(area.width / 5)
        } else {
            0
        }
    }

    /// Splits a pane's area into the scrollbar's column and the rest.
    pub fn split_off_scrollbar(self, pane: &Pane, area: Rect, settings: &Settings) -> (Rect, Rect) {
        let width = if pane.has_miniview() { 0 } else { column_width(settings, self.theme) };
        let width = width.min(area.width / 2);
        if settings.scrollbar.left {
            return split_left(area, width);
        }
        let (rest, column) = split_right(area, width);
        (column, rest)
    }

    /// The place and size of every pane of every tab.
    pub fn places(self, geometry: Geometry) -> Vec<(PaneId, Place, Dimensions)> {
        let content = self.content_area();
        let tabs = self.session.tabs();
        let mut places = Vec::new();
        for (index, tab) in tabs.all().iter().enumerate() {
            for (id, area) in tab.tree().arrange(content, self.theme.px(1)).leaves {
                let fills_tab = tab.is_zoomed() && id == tab.focus();
                let mut area = if fills_tab { content } else { area };
                let is_shown = index == tabs.active_index() && (fills_tab || !tab.is_zoomed());
                let mut stack = tab.stack_of(id).to_vec();
                if stack.is_empty() {
                    stack.push(id);
                } else {
                    let row = self.theme.tab_bar_height().min(area.height);
                    area = Rect { y: area.y + row, height: area.height - row, ..area };
                }
                for pane in self.session.panes_among(stack) {
                    let (grid, size) = self.grid_of(pane, area, geometry);
                    let place = Place { area, grid, is_shown: is_shown && pane.id() == id };
                    places.push((pane.id(), place, size));
                }
            }
        }
        places
    }

    /// The area of a pane on show, with the row of its split's tabs.
    pub fn slot_of(self, pane: &Pane) -> Rect {
        let area = pane.area();
        let row = self.session.tabs().active().and_then(|tab| self.row_of_tabs(tab, pane));
        let height = row.map_or(0, |row| row.height);
        Rect { y: area.y - height, height: area.height + height, ..area }
    }

    /// Where the tabs of the pane's split lie, if it has any.
    pub fn row_of_tabs(self, tab: &Tab, pane: &Pane) -> Option<Rect> {
        let area = pane.area();
        let height = self.theme.tab_bar_height().min(area.y);
        let row = Rect { y: area.y - height, height, ..area };
        (!tab.stack_of(pane.id()).is_empty()).then_some(row)
    }

    fn grid_of(self, pane: &Pane, area: Rect, geometry: Geometry) -> (Rect, Dimensions) {
        // Only the window's settings count here. If output could change the width of the text,
        // it could have the whole history wrapped anew with each escape.
        let (_, text) = self.split_off_scrollbar(pane, area, self.session.settings());
        let text = Rect { width: text.width - self.miniview_width(pane, area), ..text };
        let cell = self.theme.cell;
        let [left, right, top, bottom] = padding(self.session.settings(), self.theme);
        let room = Rect::new(
            text.x + left.min(text.width / 2),
            text.y + top.min(text.height / 2),
            text.width.saturating_sub(left + right),
            text.height.saturating_sub(top + bottom),
        );
        let pair = |size: Size| (size.width, size.height);
        let size = Dimensions {
            columns: (room.width / cell.width) as usize,
            rows: (room.height / cell.height) as usize,
            cell: pair(cell),
            window: pair(geometry.surface.size),
            display: pair(geometry.display),
        }
        .clamped();
        let (width, height) = size.text_area();
        (Rect { width, height, ..room }, size)
    }

    /// The window in which a tab's only pane would have that grid.
    pub fn size_for_grid(self, columns: usize, rows: usize) -> Size {
        let has_tab_bar = !self.tab_bar_area().is_empty();
        framed_size((columns, rows), self.session.settings(), self.theme, has_tab_bar)
    }

    /// The nearest size that a window may have.
    pub fn clamp_size(self, size: Size) -> Size {
        let least = window_size((0, 0), self.theme.cell, self.margins());
        Size::new(
            size.width.clamp(least.width, MAX_WINDOW_PIXELS),
            size.height.clamp(least.height, MAX_WINDOW_PIXELS),
        )
    }

    /// The buttons of a bar that fit. Those at the right keep their order, and give way last.
    pub fn bar_buttons(self, dock: Dock) -> Vec<(Rect, &'a MenuEntry)> {
        let theme = self.theme;
        let entries = dock.entries(self.session.settings()).unwrap_or_default();
        let mut room = inset(self.button_bar_area(dock), theme.px(2), theme.px(2));
        let right = entries.iter().rev().filter(|it| it.right);
        let mut buttons = Vec::new();
        for entry in right.chain(entries.iter().filter(|it| !it.right)) {
            let icon = if entry.icon.is_empty() { 0 } else { room.height };
            let width = theme.width_of(text_width(&entry.label) + 1) + icon + theme.px(4);
            if width > room.width {
                break;
            }
            if entry.right {
                let (rest, button) = split_right(room, width);
                buttons.push((button, entry));
                room = rest;
            } else {
                let (button, rest) = split_left(room, width);
                buttons.push((button, entry));
                room = rest;
            }
        }
        buttons
    }

    pub fn bar_button_at(self, (x, y): (f64, f64)) -> Option<(Rect, &'a Action)> {
        let dock = DOCKS.into_iter().find(|&dock| self.button_bar_area(dock).has_point(x, y))?;
        let (rect, entry) = self
            .bar_buttons(dock)
            .into_iter()
            .find(|(rect, _)| rect.has_point(x, rect.y.into()))?;
        Some((rect, entry.action.as_ref()?))
    }

    /// Where a pane's bar may lie.
    pub fn bar_room(self, pane: &Pane) -> Rect {
        let theme = self.theme;
        let whole = self.content_area();
        let mut room = Rect { x: pane.grid().x, width: pane.grid().width, ..pane.area() };
        if theme.cells_in(room.width) < LEAST_CELLS {
            let width = theme.width_of(LEAST_CELLS).min(whole.width);
            room = Rect { x: room.x.min(whole.right() - width), width, ..room };
        }
        if room.height < 4 * theme.row_height() {
            room = Rect { y: whole.y, height: whole.height, ..room };
        }
        inset(room, theme.px(2), theme.px(6))
    }

    /// At the right, and at the top or the bottom: the other one if it would hide `line` there.
    pub fn bar_place(self, pane: &Pane, size: Size, top: bool, line: Option<u64>) -> Rect {
        let room = self.bar_room(pane);
        let width = size.width.min(room.width);
        let height = size.height.min(room.height);
        let place = |top: bool| {
            let y = if top { room.y } else { room.bottom() - height };
            Rect::new(room.right() - width, y, width, height)
        };
        let row = line.and_then(|line| pane.cell_rect(Position::new(line, 0)));
        let hides =
            row.is_some_and(|row| row.y < place(top).bottom() && place(top).y < row.bottom());
        place(top != hides)
    }

    /// The nearest pane on that side of the focused one, and among those the one most in line
    /// with the cursor.
    pub fn neighbour(self, direction: Direction) -> Option<PaneId> {
        let pane = self.session.focused()?;
        let from = pane.area();
        let cursor = pane.cursor_rect().unwrap_or(from);
        let distance = |to: Rect| {
            let gap = match direction {
                Direction::Up => from.y.checked_sub(to.bottom()),
                Direction::Down => to.y.checked_sub(from.bottom()),
                Direction::Left => from.x.checked_sub(to.right()),
                Direction::Right => to.x.checked_sub(from.right()),
            }?;
            let (own, theirs, at) = match direction {
                Direction::Up | Direction::Down => {
                    (from.x..from.right(), to.x..to.right(), cursor.x)
                }
                _ => (from.y..from.bottom(), to.y..to.bottom(), cursor.y),
            };
            let is_alongside = own.start < theirs.end && theirs.start < own.end;
            is_alongside
                .then(|| (gap, theirs.start.saturating_sub(at).max(at.saturating_sub(theirs.end))))
        };
        let candidates =
            self.session.shown().filter_map(|it| Some((distance(it.area())?, it.id())));
        Some(candidates.min()?.1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
    Left,
    Right,
}
