//! Where the pointer's events go: to an overlay, a control, the selection or the program.

mod shape;
mod wheel;

use std::time::{Duration, Instant};

use rushlight_backends::{
    Button, Keysym, Modifiers, PointerEvent, PointerKind, PointerShape, Rect, Selection,
};
use rushlight_config::Action;

use super::encode::{MouseAction, MouseReport};
use super::keyboard::chord;
use super::layout::{Axis, Divider};
use super::miniview::MiniviewDrag;
use super::overlay::Flow;
use super::select::Drag;
use super::{PaneId, Workspace};
use crate::term::Modes;

pub(super) const MULTI_CLICK: Duration = Duration::from_millis(400);
/// Pixels at scale 1: how far a click may stray from the last, and from a divider.
pub(super) const SLACK: u32 = 4;
/// In one event.
pub(super) const MAX_NOTCHES: f64 = 100.0;

/// What a held button is doing. It has the pointer until that button is released.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grab {
    Selecting(Drag),
    Reporting(PaneId, Button),
    Divider(usize),
    Tab,
    /// With the pointer's distance from the top of the thumb.
    Scrollbar(PaneId, f64),
    /// With the lines that each repeat scrolls.
    ScrollArrow(PaneId, i64),
    BarButton(Rect),
    Miniview(MiniviewDrag),
}

#[derive(Clone, Copy)]
struct Click {
    time: Instant,
    position: (f64, f64),
    count: u8,
}

#[derive(Default)]
pub(super) struct PointerState {
    /// `None` while the pointer is outside the window.
    pub(super) position: Option<(f64, f64)>,
    pub(super) grab: Option<Grab>,
    pub(super) hidden: bool,
    pub(super) hide_at: Option<Instant>,
    pub(super) autoscroll_at: Option<Instant>,
    pub(super) modifiers: Modifiers,
    #[cfg(feature = "media")]
    pub(super) object: super::edje::ObjectPointer,
    last_click: Option<Click>,
    last_reported: Option<(PaneId, (u32, u32))>,
    /// Fractions of a step that a touchpad has scrolled, across and down.
    scrolled: [f64; 2],
    shape: PointerShape,
}

impl PointerState {
    pub(super) fn release_grab(&mut self) {
        self.grab = None;
        self.autoscroll_at = None;
    }

    pub(super) fn whole_steps(&mut self, axis: usize, steps: f64) -> i64 {
        let total = self.scrolled[axis] + steps;
        self.scrolled[axis] = total.fract();
        total as i64
    }
}

impl Workspace {
    pub(super) fn pointer_event(&mut self, event: &PointerEvent) {
        let hovered = self.hovered_controls();
        if event.kind == PointerKind::Left {
            self.break_grab();
        }
        self.pointer.position = (event.kind != PointerKind::Left).then_some((event.x, event.y));
        self.pointer.modifiers = event.modifiers;
        let rest = Duration::from_secs(self.settings.mouse.hide_after.into());
        self.pointer.hide_at = (!rest.is_zero()).then(|| self.now + rest);
        let was_hidden = std::mem::take(&mut self.pointer.hidden);
        if was_hidden || hovered != self.hovered_controls() {
            self.redraw_soon();
        }
        #[cfg(feature = "media")]
        if self.pointer_for_object(event) {
            return;
        }
        if self.pointer.grab.is_none()
            && self.with_top_overlay(|overlay, workspace| overlay.pointer(event, workspace))
                != Flow::Pass
        {
            return self.redraw_soon();
        }
        if self.pointer.grab.is_none()
            && (self.pointer_drags_slider(event)
                || self.pointer_for_question(event)
                || self.pointer_for_playback(event)
                || self.pointer_for_popup(event))
        {
            return;
        }
        match event.kind {
            PointerKind::Moved => self.pointer_moved((event.x, event.y)),
            PointerKind::Left => {}
            PointerKind::Pressed(button) => self.button_pressed(button, (event.x, event.y)),
            PointerKind::Released(button) => self.button_released(button),
            PointerKind::Scrolled { right, down } => {
                let [right, down] =
                    [right, down].map(|notches| notches.clamp(-MAX_NOTCHES, MAX_NOTCHES));
                self.wheel(right, down);
            }
        }
    }

    /// Ends a drag before its button is released. A program that saw the press gets a release.
    pub(super) fn break_grab(&mut self) {
        if let Some(Grab::Reporting(id, button)) = self.pointer.grab {
            self.report(id, MouseAction::Release(button));
        }
        self.pointer.release_grab();
    }

    /// The controls that look different under the pointer.
    fn hovered_controls(&self) -> impl PartialEq + use<> {
        let button = self.button_under_pointer().map(|(rect, _)| rect);
        (self.tab_bar_target(), self.scrollbar_part_under_pointer(), button)
    }

    pub(super) fn pane_under_pointer(&self) -> Option<PaneId> {
        let (x, y) = self.pointer.position?;
        self.shown_panes()
            .into_iter()
            .find(|id| self.panes.get(id).is_some_and(|pane| pane.area.has_point(x, y)))
    }

    /// Whether something lies between the pointer and the pane's text.
    pub(super) fn pointer_is_off_text(&self) -> bool {
        self.card_under_pointer().is_some()
            || self.popup_is_under_pointer()
            || self.player_is_under_pointer()
            || self.pointer_is_on_object()
    }

    fn pointer_is_on_object(&self) -> bool {
        #[cfg(feature = "media")]
        if self.object_under_pointer().is_some() {
            return true;
        }
        false
    }

    /// Whether it is on something that can be dragged.
    pub(super) fn pointer_is_on_handle(&self) -> bool {
        self.tab_bar_target().is_some()
            || self.button_under_pointer().is_some()
            || self.pointer_is_on_object()
            || self.divider_under_pointer().is_some()
            || self.scrollbar_under_pointer().is_some()
            || self.pane_under_pointer().is_some_and(|id| self.over_miniview(id))
    }

    fn divider_under_pointer(&self) -> Option<(usize, Divider)> {
        let (x, y) = self.pointer.position?;
        let slack = f64::from(self.theme.px(SLACK));
        self.dividers().into_iter().enumerate().find(|(_, Divider { axis, line, span })| {
            let off = if *axis == Axis::Horizontal {
                x - f64::from(line.x)
            } else {
                y - f64::from(line.y)
            };
            span.has_point(x, y) && off.abs() <= slack
        })
    }

    /// Whether the pane's program takes the pointer. Shift, or looking at history, overrides it.
    pub(super) fn reports_pointer(&self, id: PaneId) -> bool {
        let tracks = self.panes.get(&id).filter(|pane| pane.ended.is_none()).is_some_and(|pane| {
            let terminal = &pane.terminal;
            terminal.modes().intersects(Modes::MOUSE_TRACKING)
                && terminal.view().start == terminal.screen_top()
        });
        tracks && !self.pointer.modifiers.contains(Modifiers::SHIFT) && !self.over_miniview(id)
    }

    fn report(&mut self, id: PaneId, action: MouseAction) {
        let (Some(pane), Some(position)) = (self.panes.get(&id), self.pointer.position) else {
            return;
        };
        let pixel = pane.pixel_at(position);
        let cell = self.theme.cell;
        let modes = pane.terminal.modes();
        let cell = (pixel.0 / cell.width, pixel.1 / cell.height);
        let report = MouseReport { action, modifiers: self.pointer.modifiers, cell, pixel };
        let place = Some((id, report.place(modes)));
        let moved = std::mem::replace(&mut self.pointer.last_reported, place) != place;
        if moved || !matches!(action, MouseAction::Move(_)) {
            self.send_bytes(id, report.encode(modes).unwrap_or_default());
        }
    }

    fn pointer_moved(&mut self, (x, y): (f64, f64)) {
        match self.pointer.grab {
            Some(Grab::Selecting(drag)) => self.continue_selecting(drag),
            Some(Grab::Reporting(id, button)) => self.report(id, MouseAction::Move(Some(button))),
            Some(Grab::Divider(index)) => self.drag_divider(index, x, y),
            Some(Grab::Tab) => self.drag_tab(x),
            Some(Grab::Scrollbar(id, offset)) => self.drag_scrollbar(id, y - offset),
            Some(Grab::Miniview(drag)) => self.drag_miniview(drag, y),
            Some(Grab::ScrollArrow(..) | Grab::BarButton(_)) => {}
            None => {
                let Some(id) = self.pane_under_pointer() else { return };
                if self.settings.mouse.focus_follows && self.overlays.is_empty() {
                    self.focus(id);
                }
                if self.reports_pointer(id) {
                    self.report(id, MouseAction::Move(None));
                }
            }
        }
    }

    fn drag_divider(&mut self, index: usize, x: f64, y: f64) {
        let Some(&Divider { axis, span, .. }) = self.dividers().get(index) else { return };
        let (offset, length) = match axis {
            Axis::Horizontal => (x - f64::from(span.x), f64::from(span.width)),
            Axis::Vertical => (y - f64::from(span.y), f64::from(span.height)),
        };
        let length = length.max(1.0);
        let least = (f64::from(self.least_pane_length(axis)) / length).min(0.5);
        self.tabs[self.active_tab]
            .tree
            .set_share(index, (offset / length).clamp(least, 1.0 - least) as f32);
        self.arrange();
    }

    fn button_pressed(&mut self, button: Button, position: (f64, f64)) {
        match self.pointer.grab {
            Some(Grab::Reporting(id, _)) => return self.report(id, MouseAction::Press(button)),
            Some(_) => return,
            None => self.redraw_soon(),
        }
        if let Some(target) = self.tab_bar_target() {
            return self.click_tab_bar(target, button);
        }
        if button == Button::Left && self.press_bar_button() {
            return;
        }
        if let Some((index, _)) = self.divider_under_pointer().filter(|_| button == Button::Left) {
            return self.pointer.grab = Some(Grab::Divider(index));
        }
        let Some(id) = self.pane_under_pointer() else { return };
        self.focus(id);
        if button == Button::Left && self.over_miniview(id) {
            return self.grab_miniview(id, position.1);
        }
        if button == Button::Left && self.scrollbar_under_pointer() == Some(id) {
            return self.grab_scrollbar(position.1);
        }
        let keysym = match button {
            Button::Left => Keysym::Pointer_Button1,
            Button::Middle => Keysym::Pointer_Button2,
            Button::Right => Keysym::Pointer_Button3,
            Button::Back | Button::Forward => Keysym::NoSymbol,
        };
        if self.bound_to_pointer(keysym).is_some_and(|action| self.perform(&action)) {
            return;
        }
        if self.reports_pointer(id) {
            self.pointer.grab = Some(Grab::Reporting(id, button));
            return self.report(id, MouseAction::Press(button));
        }
        match button {
            Button::Left => {
                let clicks = self.count_click(position);
                let modifiers = self.pointer.modifiers;
                // Where Shift is what takes the pointer from the program, it cannot mean more.
                let tracked = self
                    .focused_terminal()
                    .is_some_and(|it| it.modes().intersects(Modes::MOUSE_TRACKING));
                let extend = modifiers.contains(Modifiers::SHIFT) && !tracked;
                self.start_selecting(id, clicks, modifiers, extend);
                self.press_link(clicks, extend);
            }
            Button::Middle => self.paste_selection(Selection::Primary),
            Button::Right => self.open_context_menu(id, position),
            Button::Back | Button::Forward => {}
        }
    }

    fn bound_to_pointer(&self, button: Keysym) -> Option<Action> {
        self.settings.keys.get(&chord(button.into(), self.pointer.modifiers)).cloned()
    }

    pub(super) fn count_click(&mut self, position: (f64, f64)) -> u8 {
        let slack = f64::from(self.theme.px(SLACK));
        let follows = |last: &Click| {
            let distance = (last.position.0 - position.0).hypot(last.position.1 - position.1);
            self.now <= last.time + MULTI_CLICK && distance <= slack
        };
        let count = self.pointer.last_click.filter(follows).map_or(1, |last| last.count % 3 + 1);
        self.pointer.last_click = Some(Click { time: self.now, position, count });
        count
    }

    fn button_released(&mut self, button: Button) {
        match self.pointer.grab {
            Some(Grab::Reporting(id, first)) => {
                self.report(id, MouseAction::Release(button));
                if button != first {
                    return;
                }
            }
            _ if button != Button::Left => return,
            Some(Grab::Selecting(_)) => {
                self.release_link();
                self.finish_selecting();
            }
            Some(Grab::BarButton(rect)) => self.release_bar_button(rect),
            _ => {}
        }
        self.pointer.release_grab();
        self.redraw_soon();
    }
}
