//! When frames go from the scene to the display.

use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use super::display::check_size;
use super::pointer::Pointer;
use super::scene::Scene;
use super::{Display, Region};
use crate::{Canvas, Error, Event, Readiness, Rect, Rotation, Surface};

/// The last user of a display may be slow to let go of it, and a monitor may be waking up.
const RETRY_INTERVAL: Duration = Duration::from_millis(250);
/// Failures in a row after which the display counts as gone.
const MAX_DISPLAY_FAILURES: u32 = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Another VT is in front.
    Hidden,
    /// To be acquired at this time.
    Wanted(Instant),
    Showing,
}

pub(super) struct Screen {
    display: Box<dyn Display>,
    scene: Scene,
    pointer: Pointer,
    rotation: Rotation,
    state: State,
    failures: u32,
    /// Where the panel is behind the scene, in the panel's coordinates.
    damage: Region,
    /// The damage holds a frame of the caller's, and not only moves of the pointer.
    frame_waiting: bool,
    /// Set from each frame until the next is due.
    next_frame: Option<Instant>,
}

impl Screen {
    pub(super) fn new(
        mut display: Box<dyn Display>,
        rotation: Rotation,
        in_front: bool,
    ) -> Result<Self, Error> {
        if in_front {
            display.acquire()?;
        }
        let size = rotation.turn_size(check_size(display.size())?);
        Ok(Self {
            display,
            scene: Scene::new(size),
            pointer: Pointer::new(size),
            rotation,
            state: if in_front { State::Showing } else { State::Hidden },
            failures: 0,
            damage: Region::default(),
            frame_waiting: false,
            next_frame: None,
        })
    }

    pub(super) fn surface(&self) -> Surface {
        Surface { size: self.scene.size(), scale: 1.0 }
    }

    pub(super) fn event_fd(&self) -> Option<BorrowedFd<'_>> {
        self.display.event_fd()
    }

    pub(super) fn readiness(&self) -> Readiness {
        match self.state {
            State::Hidden | State::Wanted(_) => Readiness::Blocked,
            State::Showing if self.display.is_busy() || self.next_frame.is_some() => {
                Readiness::Early
            }
            State::Showing => Readiness::Ready,
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        match self.state {
            State::Hidden => None,
            State::Wanted(time) => Some(time),
            State::Showing => self.next_frame,
        }
    }

    pub(super) fn hide(&mut self) {
        self.display.release();
        self.state = State::Hidden;
    }

    pub(super) fn reveal(&mut self) {
        (self.state, self.failures) = (State::Wanted(Instant::now()), 0);
    }

    pub(super) fn dispatch(&mut self, events: &mut Vec<Event>) -> Result<(), Error> {
        self.display.dispatch()?;
        let now = Instant::now();
        self.next_frame.take_if(|due| *due <= now);
        if !matches!(self.state, State::Wanted(time) if time <= now) {
            return Ok(());
        }
        if let Err(error) = self.display.acquire() {
            return self.retry_later(error);
        }
        self.state = State::Showing;
        let size = self.rotation.turn_size(check_size(self.display.size())?);
        if size != self.scene.size() {
            self.scene = Scene::new(size);
            self.pointer.resize(size);
            events.push(Event::Resized(self.surface()));
        }
        self.damage.clear();
        self.add_damage(size.bounds());
        Ok(())
    }

    pub(super) fn canvas(&mut self) -> Canvas<'_> {
        self.scene.canvas()
    }

    pub(super) fn present(&mut self, damage: &[Rect]) -> Result<(), Error> {
        damage.iter().for_each(|&rect| self.add_damage(rect));
        self.frame_waiting |= !damage.is_empty();
        self.flush()
    }

    /// Shows the damage if the display can take it. The pointer alone waits for the next refresh.
    pub(super) fn flush(&mut self) -> Result<(), Error> {
        let due = self.frame_waiting || self.next_frame.is_none();
        let able = self.state == State::Showing && !self.display.is_busy();
        if !due || !able || self.damage.rects().is_empty() {
            return Ok(());
        }
        self.next_frame = Some(Instant::now() + self.display.frame_interval());
        let shown = self.scene.with_picture(&self.pointer, self.rotation, |picture| {
            self.display.show(picture, &self.damage)
        });
        self.damage.clear();
        self.frame_waiting = false;
        shown.map(|()| self.failures = 0).or_else(|error| self.retry_later(error))
    }

    pub(super) fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    pub(super) fn change_pointer(&mut self, change: impl FnOnce(&mut Pointer)) {
        let (look, area) = (self.pointer.look(), self.pointer.area());
        change(&mut self.pointer);
        if self.pointer.look() != look {
            self.add_damage(area);
            self.add_damage(self.pointer.area());
        }
    }

    /// Where on the surface a place on the panel is, given as fractions of the panel's sides.
    pub(super) fn locate(&self, x: f64, y: f64) -> (f64, f64) {
        let ((x, y), size) = (self.rotation.place_on_surface(x, y), self.scene.size());
        (x * f64::from(size.width), y * f64::from(size.height))
    }

    fn add_damage(&mut self, rect: Rect) {
        let size = self.scene.size();
        self.damage.add(self.rotation.rect_on_panel(rect.intersection(size.bounds()), size));
    }

    fn retry_later(&mut self, error: Error) -> Result<(), Error> {
        self.failures += 1;
        self.state = State::Wanted(Instant::now() + RETRY_INTERVAL);
        if self.failures < MAX_DISPLAY_FAILURES { Ok(()) } else { Err(error) }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::rc::Rc;

    use super::*;
    use crate::Size;
    use crate::console::Picture;

    const SIZE: Size = Size::new(640, 480);
    const CELL: Rect = Rect::new(8, 16, 8, 16);

    /// A display whose flips end when the test says so.
    #[derive(Default)]
    struct Panel {
        shown: Vec<Vec<Rect>>,
        flipping: bool,
        taken: bool,
    }

    impl Display for Rc<RefCell<Panel>> {
        fn size(&self) -> Size {
            SIZE
        }

        fn frame_interval(&self) -> Duration {
            Duration::ZERO
        }

        fn acquire(&mut self) -> Result<(), Error> {
            if self.borrow().taken { Err(Error::new("taken")) } else { Ok(()) }
        }

        fn show(&mut self, _: &Picture<'_>, damage: &Region) -> Result<(), Error> {
            self.borrow_mut().shown.push(damage.rects().to_vec());
            self.borrow_mut().flipping = true;
            Ok(())
        }

        fn is_busy(&self) -> bool {
            self.borrow().flipping
        }
    }

    fn screen(in_front: bool) -> (Screen, Rc<RefCell<Panel>>) {
        let panel = Rc::new(RefCell::new(Panel::default()));
        (Screen::new(Box::new(panel.clone()), Rotation::None, in_front).unwrap(), panel)
    }

    #[test]
    fn a_frame_during_a_flip_follows_it_and_then_all_is_at_rest() {
        let (mut screen, panel) = screen(true);
        screen.present(&[Rect::new(0, 0, 9999, 9999)]).unwrap();
        assert_eq!(screen.readiness(), Readiness::Early);
        screen.present(&[CELL]).unwrap();
        assert_eq!(panel.borrow().shown.len(), 1);
        for _ in 0..2 {
            panel.borrow_mut().flipping = false;
            screen.dispatch(&mut Vec::new()).unwrap();
            screen.flush().unwrap();
        }
        assert_eq!(panel.borrow().shown, [[SIZE.bounds()], [CELL]]);
        assert_eq!((screen.readiness(), screen.deadline()), (Readiness::Ready, None));
    }

    #[test]
    fn nothing_is_shown_while_away_and_everything_on_return() {
        let (mut screen, panel) = screen(false);
        screen.present(&[CELL]).unwrap();
        assert_eq!((screen.readiness(), screen.deadline()), (Readiness::Blocked, None));
        screen.reveal();
        screen.dispatch(&mut Vec::new()).unwrap();
        screen.flush().unwrap();
        assert_eq!(panel.borrow().shown, [[SIZE.bounds()]]);
    }

    #[test]
    fn a_display_that_stays_taken_is_given_up_in_the_end() {
        let (mut screen, panel) = screen(false);
        panel.borrow_mut().taken = true;
        let first_error = (1..=MAX_DISPLAY_FAILURES).find(|_| {
            screen.state = State::Wanted(Instant::now());
            screen.dispatch(&mut Vec::new()).is_err()
        });
        assert_eq!(first_error, Some(MAX_DISPLAY_FAILURES));
    }
}
