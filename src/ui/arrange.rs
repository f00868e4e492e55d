//! Giving each pane its place and size.

use rushlight_backends::{Rect, Request, Size};

use rushlight_config::{Scheme, Settings};

use super::button_bar::{DOCKS, Dock};
use super::layout::{Axis, Divider};
use super::scrollbar::column_width;
use super::theme::{Theme, inset};
use super::{Effect, PaneId, Workspace};
use crate::term::Dimensions;

/// For the width and the height of a window that we size ourselves.
pub const MAX_WINDOW_PIXELS: u32 = 16_384;

/// The window that holds a grid of that many columns and rows.
pub fn window_size((columns, rows): (usize, usize), cell: Size, margin: u32) -> Size {
    let Dimensions { columns, rows, .. } = Dimensions::of_grid(columns, rows).clamped();
    let length =
        |cells: usize, cell: u32| (cells as u32 * cell + 2 * margin).min(MAX_WINDOW_PIXELS);
    Size::new(length(columns, cell.width), length(rows, cell.height))
}

/// The same for a tab's only pane, with the bars around it.
fn framed_size(
    grid: (usize, usize),
    settings: &Settings,
    theme: &Theme,
    has_tab_bar: bool,
) -> Size {
    let Size { width, height } = window_size(grid, theme.cell, theme.px(settings.window.margin));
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

impl Workspace {
    pub(super) fn margin(&self) -> u32 {
        self.theme.px(self.settings.window.margin)
    }

    /// The window between the bars.
    pub(super) fn content_area(&self) -> Rect {
        let window = self.theme.window.bounds();
        let top = self.tab_bar_area().bottom();
        Rect { y: top, height: self.button_bar_area(Dock::Bottom).y.saturating_sub(top), ..window }
    }

    pub(super) fn dividers(&self) -> Vec<Divider> {
        let tab = self.tab().filter(|tab| !tab.zoomed);
        tab.map(|tab| tab.tree.arrange(self.content_area(), self.theme.px(1)).dividers)
            .unwrap_or_default()
    }

    /// The least that splitting or dragging leaves a pane.
    pub(super) fn least_pane_length(&self, axis: Axis) -> u32 {
        let cell = self.theme.cell;
        2 * self.margin() + if axis == Axis::Horizontal { 6 * cell.width } else { 2 * cell.height }
    }

    /// Brings every pane of every tab up to date with the window, the font and the splits.
    pub(super) fn arrange(&mut self) {
        let content = self.content_area();
        let mut places: Vec<(PaneId, Rect)> = Vec::new();
        for tab in &self.tabs {
            let leaves = tab.tree.arrange(content, self.theme.px(1)).leaves.into_iter();
            places.extend(leaves.map(|(id, area)| {
                (id, if tab.zoomed && id == tab.focus { content } else { area })
            }));
        }
        for (id, area) in places {
            self.place(id, area);
        }
        for id in self.shown_panes() {
            if let Some(pane) = self.panes.get_mut(&id) {
                pane.missed_output = false;
                pane.missed_bell = false;
            }
        }
        self.redraw_soon();
        self.settle();
    }

    fn place(&mut self, id: PaneId, area: Rect) {
        let (_, text) = self.split_off_scrollbar(id, area);
        let text = Rect { width: text.width - self.miniview_width(id, area), ..text };
        let cell = self.theme.cell;
        let room = inset(text, self.margin(), self.margin());
        let pair = |size: Size| (size.width, size.height);
        let size = Dimensions {
            columns: (room.width / cell.width) as usize,
            rows: (room.height / cell.height) as usize,
            cell: pair(cell),
            window: pair(self.geometry.surface.size),
            display: pair(self.geometry.display),
        }
        .clamped();
        let Some(pane) = self.panes.get_mut(&id) else { return };
        let (width, height) = size.text_area();
        pane.area = area;
        pane.grid = Rect { width, height, ..room };
        if pane.terminal.size() != size {
            pane.review_modes();
            self.emulate(id, |terminal| terminal.resize(size));
            self.effects.push(Effect::Resize(id, size));
        }
    }

    /// Asks for a window in which a tab's only pane would have that grid.
    pub fn request_grid(&mut self, columns: usize, rows: usize) {
        let has_tab_bar = !self.tab_bar_area().is_empty();
        let size = framed_size((columns, rows), &self.settings, &self.theme, has_tab_bar);
        self.request_window_size(size.width, size.height);
    }

    pub(super) fn request_window_size(&mut self, width: u32, height: u32) {
        let least = window_size((0, 0), self.theme.cell, self.margin());
        let size = Size::new(
            width.clamp(least.width, MAX_WINDOW_PIXELS),
            height.clamp(least.height, MAX_WINDOW_PIXELS),
        );
        if size != self.geometry.surface.size {
            self.request(Request::Resize(size));
        }
    }
}
