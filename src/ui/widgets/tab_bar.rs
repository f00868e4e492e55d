//! The row of tabs.

use std::ops::Range;

use rushlight_backends::{Button, PointerEvent, PointerKind, PointerShape, Rect};
use rushlight_base::tr;
use rushlight_config::Action;

use super::landing::Landing;
use crate::render::{AnnotationKind, Layer};
use crate::session::{Missed, Pane, PaneId, Tab, TabEntry};
use crate::ui::frame::{Frame, Role};
use crate::ui::overlays::menus::controls_menu;
use crate::ui::paint::{filled, inset, split_right};
use crate::ui::tasks::tabs::{close_entry, show_entry};
use crate::ui::text::title::{shorten, tab_title};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

/// Widths of a tab, in cells.
const NARROWEST: usize = 9;
const WIDEST: usize = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Control {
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
    fn of(view: &View) -> Option<Self> {
        let area = view.layout().tab_bar_area();
        if area.is_empty() {
            return None;
        }
        let room = area.width.saturating_sub(area.height);
        let all = view.session().tab_entries().len();
        let count = (view.theme().cells_in(room) / NARROWEST).clamp(1, all);
        let first = view.session().active_entry().saturating_sub(count / 2).min(all - count);
        let width = (room / count as u32).clamp(1, view.theme().width_of(WIDEST));
        Some(Self { area, shown: first..first + count, width })
    }

    fn tab(&self, index: usize) -> Rect {
        Rect { x: (index - self.shown.start) as u32 * self.width, width: self.width, ..self.area }
    }

    fn close_button(&self, index: usize) -> Rect {
        split_right(self.tab(index), self.area.height).1
    }

    fn new_button(&self) -> Rect {
        Rect { width: self.area.height, ..self.tab(self.shown.end) }
    }

    fn index_at(&self, x: f64) -> usize {
        self.shown.start + (x as u32 / self.width) as usize
    }

    fn control_at(&self, (x, y): (f64, f64)) -> Option<Control> {
        Some(match self.index_at(x) {
            _ if !self.area.has_point(x, y) => return None,
            _ if self.new_button().has_point(x, y) => Control::New,
            index if index >= self.shown.end => Control::Nothing,
            index if self.close_button(index).has_point(x, y) => Control::Close(index),
            index => Control::Tab(index),
        })
    }

    fn layer(&self, view: &View) -> Layer {
        let theme = view.theme();
        let mut layer = filled(self.area, theme.surface);
        let pointed = view.pointer().position.and_then(|at| self.control_at(at));
        let entries = view.session().tab_entries();
        let active = view.session().active_entry();
        for index in self.shown.clone() {
            self.draw_tab((index, entries[index]), index == active, pointed, view, &mut layer);
        }
        layer.annotate(self.new_button(), AnnotationKind::Button, false).name =
            Some(tr!("New tab").into());
        let is_hovered = pointed == Some(Control::New);
        theme.cross(&mut layer, self.new_button(), [(1.2, 0.0), (0.0, 1.2)], is_hovered);
        layer
    }

    fn draw_tab(
        &self,
        (index, entry): (usize, TabEntry<'_>),
        is_active: bool,
        pointed: Option<Control>,
        view: &View,
        layer: &mut Layer,
    ) {
        let theme = view.theme();
        let tab = &view.session().tabs().all()[entry.tab];
        let rect = self.tab(index);
        let is_hovered =
            matches!(pointed, Some(Control::Tab(at) | Control::Close(at)) if at == index);
        let behind = match (is_active, is_hovered) {
            (true, _) => theme.background,
            (_, true) => theme.raised,
            _ => theme.surface,
        };
        layer.fill(rect, 0, behind);
        layer.annotate(rect, AnnotationKind::Tab, is_active);
        if is_active {
            layer.fill(Rect { height: theme.px(2), ..rect }, 0, theme.accent);
        }

        let button = self.close_button(index);
        let row = |from_cell: usize| {
            let x = (rect.x + theme.width_of(from_cell)).min(button.x);
            Rect { x, y: rect.y + theme.px(1), width: button.x - x, ..rect }
        };
        let number = (index + 1).to_string();
        let color = if is_active { theme.text } else { theme.muted };
        let number_color = if is_active { theme.accent } else { color };
        let cells = theme.cells_in(row(number.len() + 2).width);
        let (title, missed) = match entry.remote {
            Some((_, remote)) => (
                shorten(&remote.title, cells),
                Missed { output: remote.had_activity, bell: remote.had_bell },
            ),
            None => (tab_title(view.session(), tab.focus(), cells), view.session().missed_in(tab)),
        };
        theme.write(layer, row(1), &number, number_color, behind, false);
        theme.write(layer, row(number.len() + 2), &title, color, behind, false);
        // The focused pane's progress counts before that of the others.
        let mut panes =
            [tab.focus()].into_iter().chain(tab.panes()).filter_map(|id| view.session().pane(id));
        if let Some(progress) = panes.find_map(|pane| pane.terminal().progress()) {
            let height = theme.px(2).min(rect.height);
            let track = Rect { y: rect.bottom() - height, height, ..rect };
            theme.progress(inset(track, theme.cell.width, 0), progress, layer);
        }
        if is_active || is_hovered {
            let is_on_cross = pointed == Some(Control::Close(index));
            theme.cross(layer, button, [(1.0, 1.0), (1.0, -1.0)], is_on_cross);
        } else {
            theme.dot(layer, button, missed);
        }
    }
}

/// A tab that is being dragged.
struct Drag {
    /// Its place among the session's tabs at the press.
    from: usize,
    /// One of its panes, which tells it from the other tabs wherever it is.
    pane: PaneId,
    /// The pane that had the focus before the press.
    shown_before: Option<PaneId>,
    /// One of its panes, while it is out of the bar.
    carried: Option<PaneId>,
}

#[derive(Default)]
pub struct TabBar {
    drag: Option<Drag>,
    /// The tab whose cross is held down, and the [`order`] of the tabs then.
    closing: Option<(usize, (usize, Vec<PaneId>))>,
}

impl Drag {
    /// Well below the bar, the tab that was shown before comes back, for this one to be dropped on.
    fn follow(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) {
        let (bar, tabs) = (view.layout().tab_bar_area(), view.session().tabs());
        let is_out = event.y > f64::from(bar.bottom() + bar.height) && tabs.all().len() > 1;
        match self.carried {
            None if is_out => {
                self.carried = view.session().focused_id();
                let before =
                    self.shown_before.filter(|&id| tabs.index_of(id) != Some(tabs.active_index()));
                let neighbour = &tabs.all()[tabs.active_index().checked_sub(1).unwrap_or(1)];
                out.focus(before.unwrap_or(neighbour.focus()));
            }
            None => drag_tab(event.x, view, out),
            Some(id) if !is_out => {
                self.carried = None;
                out.focus(id);
            }
            Some(_) => out.redraw(),
        }
    }
}

impl TabBar {
    fn carried(&self) -> Option<PaneId> {
        self.drag.as_ref()?.carried
    }

    /// A tab closes only if the button comes up over its cross, so that a slip can be taken back.
    fn release(&mut self, under: Option<Control>, view: &View, out: &mut Commands) {
        if let Some(Control::Close(index)) = under
            && self.closing == Some((index, order(view)))
        {
            close_entry(index, view, out);
        }
        match (self.carried(), Landing::under_pointer(view)) {
            (Some(id), Some(at)) => at.take_tab(id, out),
            (Some(id), None) => out.focus(id),
            (None, _) => {}
        }
        *self = Self::default();
    }

    fn click(&mut self, control: Control, button: Button, view: &View, out: &mut Commands) {
        match (control, button) {
            (Control::Tab(index), Button::Left) => {
                let from = view.session().tab_entries()[index].tab;
                let pane = view.session().tabs().all()[from].focus();
                self.drag = Some(Drag {
                    from,
                    pane,
                    shown_before: view.session().focused_id(),
                    carried: None,
                });
                show_entry(index, view, out);
            }
            (Control::Close(index), Button::Left) => self.closing = Some((index, order(view))),
            (Control::Tab(index) | Control::Close(index), Button::Middle) => {
                close_entry(index, view, out)
            }
            (Control::New, Button::Left) => out.perform(Action::NewTab),
            (_, Button::Right) => {
                if let Control::Tab(index) | Control::Close(index) = control {
                    show_entry(index, view, out);
                }
                let at = view.pointer().position;
                out.call(move |view, out| out.open(controls_menu(at, view)));
            }
            _ => {}
        }
    }
}

/// It changes whenever a place in the bar comes to mean another tab.
fn order(view: &View) -> (usize, Vec<PaneId>) {
    let focused = view.session().tabs().all().iter().map(Tab::focus).collect();
    (view.session().tab_entries().len(), focused)
}

/// Tabs move only while all fit. Otherwise each move would shift the strip under the pointer.
fn drag_tab(x: f64, view: &View, out: &mut Commands) {
    let count = view.session().tabs().all().len();
    if let Some(strip) = Strip::of(view)
        && strip.shown.len() == count
        && !view.session().panes().any(Pane::has_multiplexer)
    {
        let index = strip.index_at(x).min(count - 1);
        out.tabs(move |tabs| tabs.move_to(index));
    }
}

impl Widget for TabBar {
    fn describe(&self, view: &View, frame: &mut Frame) {
        let Some(strip) = Strip::of(view) else { return };
        let tabs =
            strip.shown.clone().flat_map(|index| [strip.tab(index), strip.close_button(index)]);
        for area in [strip.area, strip.new_button()].into_iter().chain(tabs) {
            frame.region(area, Role::Handle, PointerShape::Arrow);
        }
        if frame.is_drawn() {
            frame.add(strip.layer(view));
        }
        if let Some(landing) = self.carried().and_then(|_| Landing::under_pointer(view)) {
            frame.add(landing.layer(view));
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let under = || Strip::of(view)?.control_at((event.x, event.y));
        match event.kind {
            PointerKind::Moved if let Some(drag) = &mut self.drag => drag.follow(event, view, out),
            PointerKind::Released(Button::Left) => self.release(under(), view, out),
            PointerKind::Pressed(button) if self.drag.is_none() => {
                if let Some(control) = under() {
                    self.click(control, button, view, out);
                }
            }
            _ => {}
        }
        if self.drag.is_some() || self.closing.is_some() { Flow::Grab } else { Flow::Stay }
    }

    fn cancel_drag(&self, out: &mut Commands) -> bool {
        if let Some(Drag { from, pane, carried, .. }) = self.drag {
            if let Some(id) = carried {
                out.focus(id);
            }
            // A key or the end of its programs may have brought another tab to the front.
            out.tabs(move |tabs| {
                tabs.active().is_some_and(|tab| tab.panes().contains(&pane)) && tabs.move_to(from)
            });
        }
        true
    }

    fn let_go(&mut self, _: &View, _: &mut Commands) {
        *self = Self::default();
    }
}
