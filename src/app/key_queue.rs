//! Keys that wait while another program decides whether it takes them.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use rushlight_backends::{KeyEvent, KeyState, SurfaceId};

/// The other program answers in the order in which it was asked, and keys leave in the order in
/// which they came.
pub(super) struct KeyQueue<Window = SurfaceId> {
    /// Each with the time of the question, until that is answered.
    waiting: VecDeque<(Window, KeyEvent, Option<Instant>)>,
    /// Answers that are still to come, but no longer count.
    overdue: usize,
    answered_at: Option<Instant>,
}

impl<Window> Default for KeyQueue<Window> {
    fn default() -> Self {
        Self { waiting: VecDeque::new(), overdue: 0, answered_at: None }
    }
}

impl<Window> KeyQueue<Window> {
    /// While the other program is behind, it is not to be asked or heeded.
    pub(super) fn is_behind(&self) -> bool {
        self.overdue > 0
    }

    pub(super) fn push(&mut self, window: Window, key: KeyEvent, asked_at: Option<Instant>) {
        self.waiting.push_back((window, key, asked_at));
    }

    pub(super) fn answer(&mut self, is_taken: bool) {
        if self.is_behind() {
            self.overdue -= 1;
        } else if let Some(place) =
            self.waiting.iter().position(|(_, _, asked_at)| asked_at.is_some())
        {
            self.waiting[place].2 = None;
            self.answered_at = Some(Instant::now());
            // A program that has seen a press must also see its release.
            if is_taken && self.waiting[place].1.state != KeyState::Released {
                self.waiting.remove(place);
            }
        }
    }

    /// When to give up: `patience` after the last sign of life, since a burst of keys takes its
    /// time, but no later than `limit` after the oldest question.
    pub(super) fn deadline(&self, patience: Duration, limit: Duration) -> Option<Instant> {
        let asked_at = self.waiting.iter().find_map(|(_, _, asked_at)| *asked_at)?;
        let heard_at = self.answered_at.map_or(asked_at, |time| time.max(asked_at));
        Some((heard_at + patience).min(asked_at + limit))
    }

    /// Lets every key go on. The answers that they waited for will be ignored.
    pub(super) fn give_up(&mut self) {
        for (_, _, asked_at) in &mut self.waiting {
            self.overdue += usize::from(asked_at.take().is_some());
        }
    }

    /// Has one more answer ignored, which is to a question that was not about a key.
    #[cfg(any(feature = "input-method", test))]
    pub(super) fn await_catching_up(&mut self) {
        self.overdue += 1;
    }

    /// For when no further answer will come.
    pub(super) fn disconnect(&mut self) {
        self.give_up();
        self.overdue = 0;
    }

    pub(super) fn pop(&mut self) -> Option<(Window, KeyEvent)> {
        let (window, key, _) = self.waiting.pop_front_if(|(_, _, asked_at)| asked_at.is_none())?;
        Some((window, key))
    }
}

#[cfg(test)]
mod tests {
    use rushlight_backends::{Keysym, Modifiers};

    use super::*;

    /// Capitals are asked about.
    fn queue_of(letters: &str) -> KeyQueue<()> {
        let mut queue = KeyQueue::default();
        for letter in letters.chars() {
            let key = KeyEvent::typing(Keysym::from_char(letter), Modifiers::empty());
            queue.push((), key, letter.is_uppercase().then(Instant::now));
        }
        queue
    }

    fn released(queue: &mut KeyQueue<()>) -> String {
        std::iter::from_fn(|| queue.pop()).map(|(_, key)| key.text).collect()
    }

    #[test]
    fn no_key_overtakes_one_that_waits() {
        let mut queue = queue_of("aBcDe");
        assert_eq!(released(&mut queue), "a");
        queue.answer(false);
        assert_eq!(released(&mut queue), "Bc");
        queue.answer(true);
        assert_eq!(released(&mut queue), "e");
    }

    #[test]
    fn keys_that_are_given_up_on_keep_their_order() {
        let mut queue = queue_of("AbC");
        queue.give_up();
        assert_eq!(
            (released(&mut queue).as_str(), queue.deadline(Duration::ZERO, Duration::ZERO)),
            ("AbC", None)
        );
    }

    #[test]
    fn answers_to_other_keys_never_put_one_past_its_limit() {
        let (mut queue, limit) = (queue_of("AB"), Duration::from_secs(1));
        let latest = Instant::now() + limit;
        queue.answer(true);
        assert!(queue.deadline(limit, limit).unwrap() <= latest);
    }

    #[test]
    fn a_late_answer_takes_no_later_key() {
        let mut queue = queue_of("A");
        queue.give_up();
        queue.await_catching_up();
        queue.answer(true);
        assert!(queue.is_behind());
        queue.answer(true);
        assert_eq!((released(&mut queue).as_str(), queue.is_behind()), ("A", false));
    }
}
