//! The row of tabs, shown when there is more than one, or a session of GNU screen.

use std::ops::Range;

use rushlight_backends::{Button, Rect};
use rushlight_config::Action;

use super::Workspace;
use super::button_bar::Dock;
use super::pane::Pane;
use super::pointer::Grab;
use super::sessions::TabEntry;
use super::tabs::Tab;
use crate::render::{Layer, Shape};

/// Widths of a tab, in cells.
const NARROWEST: usize = 9;
const WIDEST: usize = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TabBarTarget {
    Tab(usize),
    Close(usize),
    New,
    Nothing,
}

/// The tabs that fit, which always include the active one.
struct Strip {
    area: Rect,
    shown: Range<usize>,
    width: u32,
}

impl Strip {
    fn tab(&self, index: usize) -> Rect {
        Rect { x: (index - self.shown.start) as u32 * self.width, width: self.width, ..self.area }
    }

    fn close_button(&self, index: usize) -> Rect {
        let tab = self.tab(index);
        let width = self.area.height.min(self.width);
        Rect { x: tab.right() - width, width, ..tab }
    }

    fn new_button(&self) -> Rect {
        Rect { width: self.area.height, ..self.tab(self.shown.end) }
    }

    fn index_at(&self, x: f64) -> usize {
        self.shown.start + (x as u32 / self.width) as usize
    }
}

impl Workspace {
    pub(super) fn tab_bar_area(&self) -> Rect {
        let is_shown = self.settings.window.tab_bar && (self.tabs.len() > 1 || self.has_session());
        let window = self.theme.window;
        let top = self.button_bar_area(Dock::Top).height;
        let height = if is_shown { self.theme.tab_bar_height() } else { 0 };
        Rect::new(0, top, window.width, height.min(window.height - top))
    }

    fn strip(&self) -> Option<Strip> {
        let area = Some(self.tab_bar_area()).filter(|area| !area.is_empty())?;
        let room = area.width.saturating_sub(area.height);
        let all = self.tab_entries().len();
        let count = (self.theme.cells_in(room) / NARROWEST).clamp(1, all);
        let first = self.active_entry().saturating_sub(count / 2).min(all - count);
        let width = (room / count as u32).clamp(1, self.theme.width_of(WIDEST));
        Some(Strip { area, shown: first..first + count, width })
    }

    pub(super) fn tab_bar_target(&self) -> Option<TabBarTarget> {
        let (x, y) = self.pointer.position?;
        let strip = self.strip().filter(|strip| strip.area.has_point(x, y))?;
        Some(match strip.index_at(x) {
            _ if strip.new_button().has_point(x, y) => TabBarTarget::New,
            index if index >= strip.shown.end => TabBarTarget::Nothing,
            index if strip.close_button(index).has_point(x, y) => TabBarTarget::Close(index),
            index => TabBarTarget::Tab(index),
        })
    }

    pub(super) fn click_tab_bar(&mut self, target: TabBarTarget, button: Button) {
        match (target, button) {
            (TabBarTarget::Tab(index), Button::Left) => {
                self.show_entry(index);
                self.pointer.grab = Some(Grab::Tab);
            }
            (TabBarTarget::Close(index), Button::Left)
            | (TabBarTarget::Tab(index) | TabBarTarget::Close(index), Button::Middle) => {
                self.close_entry(index);
            }
            (TabBarTarget::New, Button::Left) => _ = self.perform(&Action::NewTab),
            (_, Button::Right) => {
                if let TabBarTarget::Tab(index) | TabBarTarget::Close(index) = target {
                    self.show_entry(index);
                }
                self.open_controls(self.pointer.position);
            }
            _ => {}
        }
    }

    /// Only while all tabs fit: otherwise each move would shift the strip under the pointer.
    pub(super) fn drag_tab(&mut self, x: f64) {
        let all_fit = |strip: &Strip| strip.shown.len() == self.tabs.len();
        if let Some(strip) = self.strip().filter(|strip| all_fit(strip) && !self.has_session()) {
            self.move_tab(strip.index_at(x).min(self.tabs.len() - 1));
        }
    }

    pub(super) fn tab_title(&self, tab: &Tab) -> &str {
        self.panes.get(&tab.focus).and_then(Pane::title).unwrap_or(&self.settings.window.title)
    }

    pub(super) fn tab_bar_layer(&self) -> Option<Layer> {
        let strip = self.strip()?;
        let theme = &self.theme;
        let mut layer = Layer::new(strip.area);
        layer.fill(strip.area, 0, theme.surface);
        let entries = self.tab_entries();
        let active = self.active_entry();
        for index in strip.shown.clone() {
            self.draw_tab(&strip, (index, entries[index]), index == active, &mut layer);
        }
        let hovered = self.tab_bar_target() == Some(TabBarTarget::New);
        self.draw_cross(&mut layer, strip.new_button(), [(1.2, 0.0), (0.0, 1.2)], hovered);
        Some(layer)
    }

    fn draw_tab(
        &self,
        strip: &Strip,
        (index, entry): (usize, TabEntry<'_>),
        active: bool,
        layer: &mut Layer,
    ) {
        let (theme, tab, rect) = (&self.theme, &self.tabs[entry.tab], strip.tab(index));
        let target = self.tab_bar_target();
        let hovered =
            matches!(target, Some(TabBarTarget::Tab(at) | TabBarTarget::Close(at)) if at == index);
        let behind = match (active, hovered) {
            (true, _) => theme.background,
            (_, true) => theme.raised,
            _ => theme.surface,
        };
        layer.fill(rect, 0, behind);
        if active {
            layer.fill(Rect { height: theme.px(2), ..rect }, 0, theme.accent);
        }

        let button = strip.close_button(index);
        let row = |from_cell: usize| {
            let x = (rect.x + theme.width_of(from_cell)).min(button.x);
            Rect { x, y: rect.y + theme.px(1), width: button.x - x, ..rect }
        };
        let number = (index + 1).to_string();
        let color = if active { theme.text } else { theme.muted };
        layer.shapes.push(theme.label_with(
            row(1),
            &number,
            if active { theme.accent } else { color },
            behind,
            false,
        ));
        layer.shapes.push(theme.label_with(
            row(number.len() + 2),
            entry.window.map_or_else(|| self.tab_title(tab), |(_, window)| &window.title),
            color,
            behind,
            false,
        ));

        if active || hovered {
            self.draw_cross(
                layer,
                button,
                [(1.0, 1.0), (1.0, -1.0)],
                target == Some(TabBarTarget::Close(index)),
            );
        } else if let Some((_, window)) = entry.window {
            self.draw_dot(layer, button, window.had_bell, window.had_activity);
        } else {
            self.draw_activity(layer, button, tab);
        }
    }

    pub(super) fn draw_activity(&self, layer: &mut Layer, button: Rect, tab: &Tab) {
        let missed = |what: fn(&Pane) -> bool| {
            tab.panes().iter().filter_map(|id| self.panes.get(id)).any(what)
        };
        self.draw_dot(
            layer,
            button,
            missed(|pane| pane.missed_bell),
            missed(|pane| pane.missed_output),
        );
    }

    fn draw_dot(&self, layer: &mut Layer, button: Rect, bell: bool, output: bool) {
        let theme = &self.theme;
        if bell || output {
            // A bell's mark is larger as well as red, for those who cannot tell the colours.
            let size = theme.cell.height / if bell { 2 } else { 3 };
            let inset = button.height.saturating_sub(size) / 2;
            let dot = Rect::new(button.x + inset, button.y + inset, size, size);
            layer.fill(dot, size, if bell { theme.warning } else { theme.accent });
        }
    }

    pub(super) fn draw_cross(
        &self,
        layer: &mut Layer,
        button: Rect,
        arms: [(f32, f32); 2],
        hovered: bool,
    ) {
        let width = self.theme.px(1) as f32;
        // A line of odd width is sharp only through the middle of a pixel.
        let middle = |start: u32, length: u32| (start + length / 2) as f32 + width % 2.0 / 2.0;
        let x = middle(button.x, button.width);
        let y = middle(button.y, button.height);
        let reach = (self.theme.cell.height / 5) as f32;
        let paint = if hovered { self.theme.accent } else { self.theme.muted }.into();
        for (across, down) in arms {
            let points = [-reach, reach].map(|end| (x + across * end, y + down * end)).to_vec();
            layer.shapes.push(Shape::Polyline { points, width, paint });
        }
    }
}
