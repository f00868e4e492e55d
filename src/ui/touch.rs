//! Fingers: a tap clicks, a drag scrolls, a long press selects, and a pinch zooms.

use std::time::{Duration, Instant};

use rushlight_backends::{Button, Modifiers, PointerEvent, PointerKind, TouchEvent, TouchKind};

use super::Workspace;
use super::pointer::{Grab, MULTI_CLICK};

const LONG_PRESS: Duration = Duration::from_millis(500);
/// Pixels at scale 1 that a finger may wander and still be at rest.
const FINGER_SLACK: u32 = 12;

type Point = (f64, f64);

#[derive(Clone, Copy, Default, PartialEq)]
enum Gesture {
    /// Also for fingers that stay down after their gesture has ended.
    #[default]
    None,
    Resting {
        from: Point,
        until: Instant,
    },
    Scrolling {
        from: Point,
    },
    /// The finger holds a control, as a button would.
    Dragging,
    Selecting,
    Pinching {
        span: f64,
        points: f32,
    },
}

#[derive(Default)]
pub(super) struct TouchState {
    fingers: Vec<(u32, Point)>,
    gesture: Gesture,
    last_tap: Option<(Point, Instant)>,
    pub(super) was_used: bool,
}

impl TouchState {
    pub(super) fn deadline(&self) -> Option<Instant> {
        if let Gesture::Resting { until, .. } = self.gesture { Some(until) } else { None }
    }
}

fn distance(from: Point, to: Point) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
}

impl Workspace {
    pub(super) fn touch_event(&mut self, event: &TouchEvent) {
        self.touch.was_used = true;
        if self.touch_for_screen_keyboard(event) {
            return;
        }
        let at = (event.x, event.y);
        match (event.kind, self.touch.fingers.iter().position(|&(id, _)| id == event.id)) {
            (TouchKind::Down, None) => {
                self.touch.fingers.push((event.id, at));
                self.finger_down();
            }
            (TouchKind::Moved, Some(index)) => {
                let before = std::mem::replace(&mut self.touch.fingers[index].1, at);
                self.finger_moved(before, at);
            }
            (TouchKind::Up | TouchKind::Cancelled, Some(index)) => {
                self.touch.fingers.remove(index);
                self.end_gesture(at, event.kind == TouchKind::Up);
            }
            _ => {}
        }
    }

    fn finger_down(&mut self) {
        self.end_gesture(self.touch.fingers[0].1, false);
        self.touch.gesture = match self.touch.fingers[..] {
            [(_, from)] => Gesture::Resting { from, until: self.now + LONG_PRESS },
            [(_, one), (_, other)] => {
                Gesture::Pinching { span: distance(one, other).max(1.0), points: self.font_size() }
            }
            _ => Gesture::None,
        };
    }

    fn finger_moved(&mut self, before: Point, at: Point) {
        match self.touch.gesture {
            Gesture::Resting { from, .. } if distance(from, at) > self.finger_slack() => {
                self.pointer.position = Some(from);
                self.touch.gesture = Gesture::Scrolling { from };
                if self.overlays.is_empty() && self.pointer_is_on_handle() {
                    self.touch.gesture = Gesture::Dragging;
                    self.act_as_pointer(PointerKind::Pressed(Button::Left), from);
                }
                self.finger_moved(from, at);
            }
            Gesture::Scrolling { from } => {
                // So that the text stays under the finger.
                let notch = self.theme.cell.height * self.settings.history.wheel_lines;
                let down = (before.1 - at.1) / f64::from(notch);
                self.act_as_pointer(PointerKind::Scrolled { right: 0.0, down }, from);
            }
            Gesture::Dragging | Gesture::Selecting => self.act_as_pointer(PointerKind::Moved, at),
            Gesture::Pinching { span, points } => {
                let growth = distance(self.touch.fingers[0].1, self.touch.fingers[1].1) / span;
                // In steps, since each size means new glyphs and a reflow.
                let size = points + (points * (growth as f32 - 1.0)).trunc();
                if size != self.font_size() {
                    self.set_font_size(size);
                }
            }
            Gesture::None | Gesture::Resting { .. } => {}
        }
    }

    /// A gesture that is not `completed` has no further effect.
    fn end_gesture(&mut self, at: Point, completed: bool) {
        match std::mem::take(&mut self.touch.gesture) {
            Gesture::None => return,
            Gesture::Resting { from, .. } if completed => self.tap(from),
            Gesture::Dragging => self.act_as_pointer(PointerKind::Released(Button::Left), at),
            Gesture::Selecting if completed => {
                self.finish_selecting();
                if let Some(id) = self.focused_id() {
                    self.open_selection_menu(id, at);
                }
            }
            _ => {}
        }
        self.act_as_pointer(PointerKind::Left, at);
        self.pointer.release_grab();
    }

    fn tap(&mut self, at: Point) {
        // No finger hits the same pixel twice, as a double click must.
        let repeats = |&(last, time): &(Point, Instant)| {
            self.now <= time + MULTI_CLICK && distance(last, at) <= self.finger_slack()
        };
        let at = self.touch.last_tap.filter(repeats).map_or(at, |(last, _)| last);
        self.touch.last_tap = Some((at, self.now));
        self.act_as_pointer(PointerKind::Moved, at);
        self.act_as_pointer(PointerKind::Pressed(Button::Left), at);
        let is_on_plain_text = matches!(self.pointer.grab, Some(Grab::Selecting(_)))
            && self.link_under_pointer().is_none();
        // A finger does not hover, so the user has yet to see where such a link leads.
        let disguised = self.link_pointer.take_hidden_target_press();
        self.act_as_pointer(PointerKind::Released(Button::Left), at);
        if let Some(link) = disguised {
            self.open_link_menu(link, Some(at));
        } else if is_on_plain_text {
            self.offer_screen_keyboard();
        }
    }

    pub(super) fn notice_long_press(&mut self) {
        let Gesture::Resting { from, until } = self.touch.gesture else { return };
        if self.now < until {
            return;
        }
        self.pointer.position = Some(from);
        let selects = self.overlays.is_empty()
            && !self.confinement.is_on()
            && !self.pointer_is_on_handle()
            && !self.pointer_is_off_text();
        if let Some(id) = self.pane_under_pointer().filter(|_| selects) {
            self.focus(id);
            self.start_selecting(id, 2, Modifiers::empty(), false);
            self.touch.gesture = Gesture::Selecting;
        } else {
            // Where there is nothing to select, a slow tap is still a tap.
            self.touch.gesture = Gesture::Resting { from, until: self.now + LONG_PRESS };
        }
    }

    fn finger_slack(&self) -> f64 {
        self.theme.px(FINGER_SLACK).into()
    }

    fn act_as_pointer(&mut self, kind: PointerKind, (x, y): Point) {
        self.pointer_event(&PointerEvent { kind, x, y, modifiers: Modifiers::empty() });
        self.track_links();
    }
}
