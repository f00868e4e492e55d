//! Turning one device's raw events into reports.

use input_linux_sys::{
    ABS_MT_POSITION_X, ABS_MT_SLOT, ABS_MT_TRACKING_ID, ABS_X, BTN_MISC, BTN_TOUCH, EV_ABS, EV_KEY,
    EV_REL, EV_SYN, KEY_OK, REL_HWHEEL, REL_WHEEL, REL_X, REL_Y, SYN_DROPPED, SYN_REPORT,
    input_absinfo,
};

use super::Report;

/// Fingers that are followed on one device.
const MAX_SLOTS: usize = 16;
/// How far the pointer goes when a finger crosses a touchpad, in pixels.
const TOUCHPAD_TRAVEL: [f64; 2] = [1200.0, 800.0];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Keys,
    Pointer,
    Touchpad,
    SingleTouch,
    MultiTouch,
}

#[derive(Clone, Copy, PartialEq)]
struct Contact {
    /// The kernel's number for this touch, while there is one.
    touch: Option<i32>,
    place: [f64; 2],
}

pub(super) struct Decoder {
    kind: Kind,
    axes: [input_absinfo; 2],
    slot: usize,
    contacts: [Contact; MAX_SLOTS],
    reported: [Contact; MAX_SLOTS],
    moved_by: [f64; 2],
    held: Vec<i32>,
    /// Keys and buttons follow the move that they came with.
    pending: Vec<Report>,
    /// The start of this packet was lost, so the rest of it means nothing.
    is_torn: bool,
}

impl Kind {
    pub(super) fn axes(self) -> [i32; 2] {
        let x = if self == Self::MultiTouch { ABS_MT_POSITION_X } else { ABS_X };
        [x, x + 1]
    }
}

/// How far along `axis` the position `value` lies, from 0 to 1.
fn fraction(axis: input_absinfo, value: i32) -> f64 {
    let [value, least, most] = [value, axis.minimum, axis.maximum].map(f64::from);
    ((value - least) / (most - least + 1.0).max(1.0)).clamp(0.0, 1.0)
}

impl Decoder {
    /// The kernel names a slot only when it changes, so `slot` is the one that it named last.
    pub(super) fn new(kind: Kind, axes: [input_absinfo; 2], slot: usize) -> Self {
        let place = axes.map(|axis| fraction(axis, axis.value));
        let contacts = [Contact { touch: None, place }; MAX_SLOTS];
        Self {
            kind,
            axes,
            slot,
            contacts,
            reported: contacts,
            moved_by: [0.0; 2],
            held: Vec::new(),
            pending: Vec::new(),
            is_torn: false,
        }
    }

    pub(super) fn feed(&mut self, kind: i32, code: i32, value: i32, reports: &mut Vec<Report>) {
        let notches = f64::from(value);
        match (kind, code) {
            (EV_SYN, SYN_REPORT) if self.is_torn => self.is_torn = false,
            (EV_SYN, SYN_REPORT) => self.end_packet(reports),
            (EV_SYN, SYN_DROPPED) => {
                // Releases may be among what was lost.
                self.release_all(reports);
                self.is_torn = true;
            }
            (EV_ABS, ABS_MT_SLOT) if self.kind == Kind::MultiTouch => self.slot = value as usize,
            _ if self.is_torn => {}
            (EV_KEY, BTN_TOUCH) if self.kind != Kind::MultiTouch => {
                self.contacts[0].touch = (value != 0).then_some(0);
            }
            (EV_KEY, _) if value < 2 && self.held.contains(&code) != (value == 1) => {
                self.held.retain(|&held| held != code);
                self.held.extend((value == 1).then_some(code));
                self.pending.push(key_or_button(code, value == 1));
            }
            (EV_REL, REL_X | REL_Y) => self.moved_by[code as usize] += notches,
            (EV_REL, REL_WHEEL) => {
                self.pending.push(Report::Scrolled { right: 0.0, down: -notches })
            }
            (EV_REL, REL_HWHEEL) => {
                self.pending.push(Report::Scrolled { right: notches, down: 0.0 })
            }
            (EV_ABS, _) => self.on_axis(code, value),
            _ => {}
        }
    }

    pub(super) fn release_all(&mut self, reports: &mut Vec<Report>) {
        self.pending.clear();
        reports.extend(self.held.drain(..).map(|code| key_or_button(code, false)));
        if self.reported.iter().any(|contact| contact.touch.is_some()) {
            reports.push(Report::TouchesCancelled);
        }
        self.contacts.iter_mut().for_each(|contact| contact.touch = None);
        self.reported = self.contacts;
    }

    fn on_axis(&mut self, code: i32, value: i32) {
        let has_slots = self.kind == Kind::MultiTouch;
        let Some(contact) = self.contacts.get_mut(self.slot) else { return };
        if let Some(index) = self.kind.axes().iter().position(|&axis| axis == code) {
            contact.place[index] = fraction(self.axes[index], value);
        } else if has_slots && code == ABS_MT_TRACKING_ID {
            contact.touch = (value >= 0).then_some(value);
        }
    }

    fn end_packet(&mut self, reports: &mut Vec<Report>) {
        let changed = (0..).zip(self.reported.iter().zip(&self.contacts));
        for (id, (old, new)) in changed.filter(|(_, (old, new))| old != new) {
            let [x, y] = new.place;
            let same_touch = old.touch == new.touch;
            match self.kind {
                Kind::Pointer => reports.push(Report::MovedTo(x, y)),
                Kind::Touchpad if same_touch && new.touch.is_some() => {
                    self.moved_by =
                        [0, 1].map(|at| (new.place[at] - old.place[at]) * TOUCHPAD_TRAVEL[at]);
                }
                Kind::Touchpad | Kind::Keys => {}
                _ if same_touch => {
                    reports.extend(new.touch.map(|_| Report::TouchMoved(id, (x, y))))
                }
                _ => {
                    reports.extend(old.touch.map(|_| Report::TouchUp(id)));
                    reports.extend(new.touch.map(|_| Report::TouchDown(id, (x, y))));
                }
            }
        }
        self.reported = self.contacts;
        let [right, down] = std::mem::take(&mut self.moved_by);
        reports.extend((right != 0.0 || down != 0.0).then_some(Report::MovedBy(right, down)));
        reports.append(&mut self.pending);
    }
}

fn key_or_button(code: i32, pressed: bool) -> Report {
    if (BTN_MISC..KEY_OK).contains(&code) {
        Report::Button { code: code as u32, pressed }
    } else {
        Report::Key { code: code as u32, pressed }
    }
}

#[cfg(test)]
mod tests {
    use input_linux_sys::BTN_LEFT;

    use super::*;

    fn axes(minimum: i32, maximum: i32) -> [input_absinfo; 2] {
        [input_absinfo { value: minimum, minimum, maximum, fuzz: 0, flat: 0, resolution: 0 }; 2]
    }

    fn decode(kind: Kind, packets: &[&[(i32, i32, i32)]]) -> Vec<Report> {
        let mut decoder = Decoder::new(kind, axes(100, 199), 0);
        let mut reports = Vec::new();
        for packet in packets {
            for &(kind, code, value) in packet.iter().chain(&[(EV_SYN, SYN_REPORT, 0)]) {
                decoder.feed(kind, code, value, &mut reports);
            }
        }
        reports
    }

    #[test]
    fn the_kernels_repeats_are_dropped_and_lost_events_leave_no_key_held() {
        let key = |value| [(EV_KEY, 30, value)];
        let reports = decode(Kind::Keys, &[&key(1), &key(2), &[(EV_SYN, SYN_DROPPED, 0)], &key(0)]);
        assert_eq!(reports, [key_or_button(30, true), key_or_button(30, false)]);
    }

    #[test]
    fn a_click_follows_the_move_that_it_came_with() {
        let reports = decode(Kind::Pointer, &[&[(EV_KEY, BTN_LEFT, 1), (EV_ABS, ABS_X, 150)]]);
        assert_eq!(
            reports,
            [Report::MovedTo(0.5, 0.0), Report::Button { code: BTN_LEFT as u32, pressed: true }]
        );
    }

    #[test]
    fn a_touchpad_moves_the_pointer_only_while_a_finger_slides() {
        let landing = [(EV_KEY, BTN_TOUCH, 1), (EV_ABS, ABS_X, 150)];
        let reports =
            decode(Kind::Touchpad, &[&landing, &[(EV_ABS, ABS_X, 175)], &[(EV_KEY, BTN_TOUCH, 0)]]);
        assert_eq!(reports, [Report::MovedBy(300.0, 0.0)]);
    }

    #[test]
    fn fingers_are_told_apart_and_those_past_the_limit_ignored() {
        let finger = |slot, id, x| {
            [
                (EV_ABS, ABS_MT_SLOT, slot),
                (EV_ABS, ABS_MT_TRACKING_ID, id),
                (EV_ABS, ABS_MT_POSITION_X, x),
            ]
        };
        let packets = [
            finger(0, 7, 125),
            finger(1, 8, 150),
            finger(99, 9, 0),
            finger(0, 7, 175),
            finger(1, -1, 150),
        ];
        let expected = [
            Report::TouchDown(0, (0.25, 0.0)),
            Report::TouchDown(1, (0.5, 0.0)),
            Report::TouchMoved(0, (0.75, 0.0)),
            Report::TouchUp(1),
        ];
        assert_eq!(
            decode(Kind::MultiTouch, &packets.each_ref().map(|packet| &packet[..])),
            expected
        );
    }

    #[test]
    fn what_follows_a_loss_counts_only_from_the_next_packet() {
        let torn = [(EV_SYN, SYN_DROPPED, 0), (EV_KEY, BTN_LEFT, 1), (EV_REL, 0, 9)];
        assert_eq!(decode(Kind::Pointer, &[&torn, &[(EV_REL, 1, 2)]]), [Report::MovedBy(0.0, 2.0)]);
    }

    #[test]
    fn a_finger_lands_in_the_slot_that_was_current_at_opening() {
        let mut decoder = Decoder::new(Kind::MultiTouch, axes(0, 9), 3);
        let mut reports = Vec::new();
        decoder.feed(EV_ABS, ABS_MT_TRACKING_ID, 7, &mut reports);
        decoder.feed(EV_SYN, SYN_REPORT, 0, &mut reports);
        assert_eq!(reports, [Report::TouchDown(3, (0.0, 0.0))]);
    }
}
