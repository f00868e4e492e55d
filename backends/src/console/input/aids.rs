//! Sticky keys and slow keys, for those who press one key at a time, or press some by accident.

use std::time::{Duration, Instant};

/// A key's code, and whether it goes down.
pub(super) type Stroke = (u32, bool);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stuck {
    /// It is down, and no other key has been pressed with it yet.
    Alone,
    /// It holds for the next key.
    Latched,
    /// It was pressed twice, and holds until it is pressed again.
    Locked,
}

#[derive(Default)]
pub(super) struct KeyAids {
    is_sticky: bool,
    delay: Duration,
    /// Keys that are down, and count once this time has come.
    slow: Vec<(u32, Instant)>,
    stuck: Vec<(u32, Stuck)>,
}

impl KeyAids {
    pub(super) fn new(is_sticky: bool, delay: Duration) -> Self {
        Self { is_sticky, delay, ..Self::default() }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.is_sticky, self.delay);
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.slow.first().map(|&(_, due)| due)
    }

    /// Returns whether the stroke counts now.
    pub(super) fn slow_down(&mut self, (code, pressed): Stroke, now: Instant) -> bool {
        if pressed && !self.delay.is_zero() {
            self.slow.push((code, now + self.delay));
            return false;
        }
        self.slow.extract_if(.., |(waiting, _)| *waiting == code).count() == 0
    }

    /// The keys that have now been held for long enough.
    pub(super) fn take_due(&mut self, now: Instant) -> Vec<u32> {
        self.slow.extract_if(.., |(_, due)| *due <= now).map(|(code, _)| code).collect()
    }

    /// The strokes that the keymap gets for this one.
    pub(super) fn stick(&mut self, (code, pressed): Stroke, is_modifier: bool) -> Vec<Stroke> {
        let place = self.stuck.iter().position(|&(stuck, _)| stuck == code);
        match (place.map(|it| &mut self.stuck[it].1), pressed) {
            (Some(state @ Stuck::Alone), false) => *state = Stuck::Latched,
            (Some(state @ Stuck::Latched), true) => *state = Stuck::Locked,
            (Some(Stuck::Locked), true) => self.stuck.retain(|&(stuck, _)| stuck != code),
            (Some(_), _) => {}
            (None, true) if is_modifier && self.is_sticky => {
                self.stuck.push((code, Stuck::Alone));
                return vec![(code, true)];
            }
            (None, true) => {
                // A modifier that is really held goes up by itself.
                let ended = self.stuck.extract_if(.., |(_, state)| *state != Stuck::Locked);
                let latched = ended.filter(|&(_, state)| state == Stuck::Latched);
                return [(code, true)]
                    .into_iter()
                    .chain(latched.map(|(code, _)| (code, false)))
                    .collect();
            }
            (None, false) => return vec![(code, false)],
        }
        Vec::new()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Capitals go down and small letters go up. S is a modifier.
    fn sticky(strokes: &str) -> String {
        let mut aids = KeyAids::new(true, Duration::ZERO);
        let stroke = |letter: char| (letter.to_ascii_uppercase().into(), letter.is_uppercase());
        let all =
            strokes.chars().flat_map(|it| aids.stick(stroke(it), it.eq_ignore_ascii_case(&'s')));
        all.map(|(code, pressed)| char::from(code as u8 + if pressed { 0 } else { 32 })).collect()
    }

    #[test]
    fn a_tapped_modifier_holds_for_one_key() {
        assert_eq!(sticky("SsAaBb"), "SAsaBb");
    }

    #[test]
    fn a_modifier_that_is_tapped_twice_holds_until_the_third_time() {
        assert_eq!(sticky("SsSsAaBbSsCc"), "SAaBbsCc");
    }

    #[test]
    fn a_modifier_that_is_held_works_as_ever() {
        assert_eq!(sticky("SAaBbsCc"), "SAaBbsCc");
    }

    #[test]
    fn a_key_counts_only_once_it_has_been_held_for_the_delay() {
        let (now, delay) = (Instant::now(), Duration::from_millis(300));
        let mut aids = KeyAids::new(false, delay);
        let counted = [(1, true), (1, false), (2, true)].map(|stroke| aids.slow_down(stroke, now));
        assert_eq!(counted, [false; 3]);
        assert_eq!(aids.take_due(now + delay), [2]);
        assert!(aids.slow_down((2, false), now + delay));
    }
}
