//! A window's widgets and overlays, and which of them gets each event.

use std::time::Instant;

use rushlight_backends::{PointerEvent, PointerKind, PointerShape};
use rushlight_config::Action;

use crate::ui::frame::{Frame, Hit, Role};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Message, Widget};

pub struct WidgetStack {
    /// From the lowest up.
    widgets: Vec<Box<dyn Widget>>,
    /// They lie above the widgets, and the last takes the input.
    overlays: Vec<Box<dyn Widget>>,
    /// The region in which a widget took the pointer.
    grab: Option<Hit>,
    /// The topmost region at the pointer's last event.
    hovered: Option<Hit>,
}

fn topmost(hits: &[Hit]) -> Option<Hit> {
    hits.iter().copied().find(|hit| hit.role != Role::Transparent)
}

impl WidgetStack {
    pub fn new(widgets: Vec<Box<dyn Widget>>) -> Self {
        Self { widgets, overlays: Vec::new(), grab: None, hovered: None }
    }

    pub fn open(&mut self, overlay: Box<dyn Widget>, view: &mut View, out: &mut Commands) {
        self.overlays.push(overlay);
        self.update_view(view);
        self.break_grab(view, out);
    }

    pub fn close_overlays(&mut self, view: &mut View) {
        self.overlays.clear();
        self.update_view(view);
    }

    fn update_view(&self, view: &mut View) {
        let top = self.overlays.last();
        view.set_overlay(top.is_some(), top.and_then(|overlay| overlay.anchor()));
    }

    /// Returns whether there is an overlay, and it has taken the event.
    pub fn offer_to_overlay(
        &mut self,
        view: &mut View,
        offer: impl FnOnce(&mut dyn Widget, &View) -> Flow,
    ) -> bool {
        let Some(overlay) = self.overlays.last_mut() else { return false };
        let flow = offer(overlay.as_mut(), view);
        if flow == Flow::Close {
            self.overlays.pop();
        }
        self.update_view(view);
        flow != Flow::Pass
    }

    /// Goes from the top down until a widget takes the event. Returns whether one did.
    pub fn offer_to_widgets(&mut self, mut offer: impl FnMut(&mut dyn Widget) -> Flow) -> bool {
        self.widgets.iter_mut().rev().any(|widget| offer(widget.as_mut()) != Flow::Pass)
    }

    /// The top overlay comes first. Returns whether it or a widget has performed the action.
    pub fn perform(&mut self, action: &Action, view: &mut View, out: &mut Commands) -> bool {
        self.offer_to_overlay(view, |overlay, view| overlay.perform(action, view, out))
            || self.offer_to_widgets(|widget| widget.perform(action, view, out))
    }

    pub fn tell(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        for widget in &mut self.widgets {
            widget.hear(message, view, out);
        }
    }

    fn describe_widgets(&self, view: &View, frame: &mut Frame) {
        for (index, widget) in self.widgets.iter().enumerate() {
            frame.begin_widget(index);
            widget.describe(view, frame);
        }
    }

    /// The regions at a point, from the top down.
    fn hits_at(&self, point: Option<(f64, f64)>, view: &View) -> Vec<Hit> {
        let Some(point) = point else { return Vec::new() };
        let mut frame = Frame::for_hits(point);
        self.describe_widgets(view, &mut frame);
        frame.into_hits()
    }

    /// What a finger would meet at a point.
    pub fn role_at(&self, point: (f64, f64), view: &View) -> Option<Role> {
        if view.has_overlay() {
            return Some(Role::Panel);
        }
        Some(topmost(&self.hits_at(Some(point), view))?.role)
    }

    /// The region that has the pointer now.
    fn pointed(&self, view: &View) -> Option<Hit> {
        self.grab.or_else(|| topmost(&self.hits_at(view.pointer().position, view)))
    }

    /// `None` if the shape is to stay as it is.
    pub fn pointer_shape(&self, view: &View) -> Option<PointerShape> {
        if self.grab.is_some() || view.pointer().position.is_none() {
            None
        } else if view.pointer().is_hidden {
            Some(PointerShape::Hidden)
        } else if view.has_overlay() {
            Some(PointerShape::Arrow)
        } else {
            Some(self.pointed(view).map_or(PointerShape::Arrow, |hit| hit.shape))
        }
    }

    pub fn describe(&self, view: &View) -> Frame {
        let mut frame = Frame::for_drawing(self.pointed(view).map(|hit| hit.widget));
        self.describe_widgets(view, &mut frame);
        let lowest = self.overlays.iter().rposition(|overlay| overlay.hides_those_below());
        frame.with_shadows(view.theme(), |frame| {
            for overlay in &self.overlays[lowest.unwrap_or(0)..] {
                overlay.describe(view, frame);
            }
        });
        frame
    }

    /// Notes where the pointer is now. Returns the regions there, from the top down.
    pub fn move_pointer(
        &mut self,
        event: &PointerEvent,
        view: &mut View,
        out: &mut Commands,
    ) -> Vec<Hit> {
        if event.kind == PointerKind::Left {
            self.break_grab(view, out);
        }
        view.move_pointer(event);
        let hits = self.hits_at(view.pointer().position, view);
        let now = topmost(&hits);
        let before = std::mem::replace(&mut self.hovered, now);
        view.pointer_mut().is_on_text = now.is_some_and(|hit| hit.role == Role::Text);
        if let Some(before) = before
            && now.is_none_or(|now| now.widget != before.widget)
        {
            self.widgets[before.widget].hear(&Message::PointerLeft, view, out);
        }
        // Text looks the same with and without the pointer on it.
        let lit = |hit: Option<Hit>| hit.filter(|hit| hit.role != Role::Text);
        let is_click = matches!(event.kind, PointerKind::Pressed(_) | PointerKind::Released(_));
        if std::mem::take(&mut view.pointer_mut().is_hidden) || is_click || lit(before) != lit(now)
        {
            out.redraw();
        }
        hits
    }

    /// Gives the event to a widget that holds the pointer, or else to the top overlay. Returns
    /// whether one of them took it.
    pub fn offer_pointer_first(
        &mut self,
        event: &PointerEvent,
        view: &mut View,
        out: &mut Commands,
    ) -> bool {
        if let Some(hit) = self.grab {
            self.offer_pointer(hit, event, view, out);
            return true;
        }
        let is_taken = self.offer_to_overlay(view, |top, view| top.pointer(event, view, out));
        if is_taken {
            out.redraw();
        }
        is_taken
    }

    /// Returns whether the region's widget took the event.
    pub fn offer_pointer(
        &mut self,
        hit: Hit,
        event: &PointerEvent,
        view: &View,
        out: &mut Commands,
    ) -> bool {
        let flow = self.widgets[hit.widget].pointer(event, view, out);
        self.grab = (flow == Flow::Grab).then_some(hit);
        flow != Flow::Pass
    }

    pub fn grabbed_role(&self) -> Option<Role> {
        Some(self.grab?.role)
    }

    /// Returns false if there is no drag that can be called off.
    pub fn cancel_drag(&mut self, view: &View, out: &mut Commands) -> bool {
        let is_cancelled = self.grab.is_some_and(|hit| self.widgets[hit.widget].cancel_drag(out));
        if is_cancelled {
            self.break_grab(view, out);
        }
        is_cancelled
    }

    /// Ends a drag before its button is released.
    pub fn break_grab(&mut self, view: &View, out: &mut Commands) {
        if let Some(hit) = self.grab.take() {
            self.widgets[hit.widget].let_go(view, out);
        }
    }

    pub fn deadline(&self, view: &View) -> Option<Instant> {
        self.widgets
            .iter()
            .chain(self.overlays.last())
            .filter_map(|widget| widget.deadline(view))
            .min()
    }

    /// Wakes those whose deadline has come.
    pub fn wake(&mut self, view: &mut View, out: &mut Commands) {
        let mut wake = |widget: &mut dyn Widget, view: &View| {
            let is_due = widget.deadline(view).is_some_and(|at| at <= view.now());
            if is_due { widget.wake(view, out) } else { Flow::Stay }
        };
        for widget in &mut self.widgets {
            wake(widget.as_mut(), view);
        }
        self.offer_to_overlay(view, wake);
    }
}
