//! Fingers: a tap clicks, a drag scrolls, a long press selects, and a pinch zooms.

use std::time::{Duration, Instant};

use rushlight_backends::{Button, Modifiers, PointerEvent, PointerKind, TouchEvent, TouchKind};
use rushlight_config::ScreenKeyboard;

use super::stack::WidgetStack;
use crate::ui::frame::Role;
use crate::ui::look::font::FontChange;
use crate::ui::view::{Device, MULTI_CLICK, View};
use crate::ui::widget::{Command, Commands};

const LONG_PRESS: Duration = Duration::from_millis(500);

/// Pixels at scale 1 that a finger may wander and still be at rest.
const FINGER_SLACK: u32 = 12;

const PRESS: PointerKind = PointerKind::Pressed(Button::Left);
const RELEASE: PointerKind = PointerKind::Released(Button::Left);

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
pub struct Gestures {
    fingers: Vec<(u32, Point)>,
    gesture: Gesture,
    last_tap: Option<(Point, Instant)>,
}

/// Applies the calibration. On the desktop that is the compositor's work.
pub fn correct_touch(touch: &mut TouchEvent, view: &View) {
    if let Some(matrix) = view.settings().console.touch_matrix
        && view.capabilities().exclusive
    {
        let size = view.geometry().surface.size;
        let (width, height) = (f64::from(size.width), f64::from(size.height));
        let (x, y) = matrix.apply((touch.x / width, touch.y / height));
        touch.x = (x * width).min(width - 1.0);
        touch.y = (y * height).min(height - 1.0);
    }
}

fn distance(from: Point, to: Point) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
}

impl Gestures {
    pub fn deadline(&self) -> Option<Instant> {
        if let Gesture::Resting { until, .. } = self.gesture { Some(until) } else { None }
    }

    pub fn follow(
        &mut self,
        event: &TouchEvent,
        widgets: &WidgetStack,
        view: &View,
        out: &mut Commands,
    ) {
        let at = (event.x, event.y);
        match (event.kind, self.fingers.iter().position(|&(id, _)| id == event.id)) {
            (TouchKind::Down, None) => {
                self.fingers.push((event.id, at));
                self.finger_down(view, out);
            }
            (TouchKind::Moved, Some(index)) => {
                let before = std::mem::replace(&mut self.fingers[index].1, at);
                self.finger_moved(before, at, widgets, view, out);
            }
            (TouchKind::Up | TouchKind::Cancelled, Some(index)) => {
                self.fingers.remove(index);
                self.end_gesture(at, event.kind == TouchKind::Up, view, out);
            }
            _ => {}
        }
    }

    fn finger_down(&mut self, view: &View, out: &mut Commands) {
        self.end_gesture(self.fingers[0].1, false, view, out);
        self.gesture = match self.fingers[..] {
            [(_, from)] => Gesture::Resting { from, until: view.now() + LONG_PRESS },
            [(_, one), (_, other)] => {
                Gesture::Pinching { span: distance(one, other).max(1.0), points: view.font_size() }
            }
            [_, _, _] if view.settings().keyboard.on_screen != ScreenKeyboard::Never => {
                out.push(Command::ToggleKeyboard);
                Gesture::None
            }
            _ => Gesture::None,
        };
    }

    fn finger_moved(
        &mut self,
        before: Point,
        at: Point,
        widgets: &WidgetStack,
        view: &View,
        out: &mut Commands,
    ) {
        match self.gesture {
            Gesture::Resting { from, .. } if !is_near(from, at, view) => {
                self.gesture = Gesture::Scrolling { from };
                if widgets.role_at(from, view) == Some(Role::Handle) {
                    self.gesture = Gesture::Dragging;
                    point(PRESS, from, Device::Finger, out);
                }
                self.finger_moved(from, at, widgets, view, out);
            }
            Gesture::Scrolling { from } => {
                // So that the text stays under the finger.
                let notch = view.theme().cell.height * view.settings().history.wheel_lines;
                let down = (before.1 - at.1) / f64::from(notch);
                point(PointerKind::Scrolled { right: 0.0, down }, from, Device::Finger, out);
            }
            Gesture::Dragging | Gesture::Selecting => {
                point(PointerKind::Moved, at, Device::Finger, out)
            }
            Gesture::Pinching { span, points } => {
                let growth = distance(self.fingers[0].1, self.fingers[1].1) / span;
                // In steps, since each size means new glyphs and a reflow.
                let size = points + (points * (growth as f32 - 1.0)).trunc();
                if size != view.font_size() {
                    out.font(FontChange::Size(size));
                }
            }
            Gesture::None | Gesture::Resting { .. } => {}
        }
    }

    /// A gesture that is not `completed` has no further effect.
    fn end_gesture(&mut self, at: Point, completed: bool, view: &View, out: &mut Commands) {
        match std::mem::take(&mut self.gesture) {
            Gesture::None => return,
            Gesture::Resting { from, .. } if completed => self.tap(from, view, out),
            Gesture::Dragging => point(RELEASE, at, Device::Finger, out),
            Gesture::Selecting if completed => point(RELEASE, at, Device::LongPress, out),
            _ => {}
        }
        point(PointerKind::Left, at, Device::Finger, out);
    }

    fn tap(&mut self, mut at: Point, view: &View, out: &mut Commands) {
        // No finger hits the same pixel twice, as a double click must.
        if let Some((last, time)) = self.last_tap
            && view.now() <= time + MULTI_CLICK
            && is_near(last, at, view)
        {
            at = last;
        }
        self.last_tap = Some((at, view.now()));
        for kind in [PointerKind::Moved, PRESS, RELEASE] {
            point(kind, at, Device::Finger, out);
        }
    }

    pub fn notice_long_press(&mut self, widgets: &WidgetStack, view: &View, out: &mut Commands) {
        let Gesture::Resting { from, until } = self.gesture else { return };
        if view.now() < until {
            return;
        }
        if widgets.role_at(from, view) == Some(Role::Text) && !view.session().confinement().is_on()
        {
            point(PRESS, from, Device::LongPress, out);
            self.gesture = Gesture::Selecting;
        } else {
            // Where there is nothing to select, a slow tap is still a tap.
            self.gesture = Gesture::Resting { from, until: view.now() + LONG_PRESS };
        }
    }
}

fn point(kind: PointerKind, (x, y): Point, device: Device, out: &mut Commands) {
    out.push(Command::Point(PointerEvent { kind, x, y, modifiers: Modifiers::empty() }, device));
}

fn is_near(one: Point, other: Point, view: &View) -> bool {
    distance(one, other) <= view.theme().px(FINGER_SLACK).into()
}
