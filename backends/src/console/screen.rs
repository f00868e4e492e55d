//! When frames go from the surfaces to the display, and finding another when that one goes.

use std::time::{Duration, Instant};

use super::Display;
use super::display::check_sizes;
use super::surfaces::Surfaces;
use crate::{Error, Options};

/// The last user of a display may be slow to let go of it, and a monitor may be waking up.
const RETRY_INTERVAL: Duration = Duration::from_millis(250);
/// Failures in a row after which the tries become rare.
const QUICK_RETRIES: u32 = 40;
const SLOW_RETRY_INTERVAL: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Another VT is in front, or another program has the display.
    Hidden,
    /// To be acquired at this time.
    Wanted(Instant),
    Showing,
    /// The display is ours, but has no monitor.
    Unplugged,
    /// The display is ours, and turned off.
    Dark,
}

pub(super) struct Presenter {
    display: Option<Box<dyn Display>>,
    pub(super) surfaces: Surfaces,
    state: State,
    failures: u32,
    /// Devices have come or gone since the display was acquired.
    outdated: bool,
}

impl Presenter {
    /// `display` has been acquired if `in_front`.
    pub(super) fn new(display: Box<dyn Display>, options: &Options, in_front: bool) -> Self {
        let panels = display.panels();
        let shown = if panels.is_empty() { State::Unplugged } else { State::Showing };
        let mut presenter = Self {
            display: (in_front || display.is_released()).then_some(display),
            surfaces: Surfaces::new(panels, options),
            state: if in_front { shown } else { State::Hidden },
            failures: 0,
            outdated: false,
        };
        presenter.update_readiness();
        presenter
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        match self.state {
            State::Wanted(time) => Some(time),
            State::Showing => self.surfaces.iter().filter_map(|surface| surface.deadline()).min(),
            _ => None,
        }
    }

    /// Whether our VT is in front, and no other program has the display.
    pub(super) fn is_ours(&self) -> bool {
        self.state != State::Hidden
    }

    /// Whether a closed lid hides all that we show.
    pub(super) fn is_only_in_lid(&self) -> bool {
        self.surfaces.panels().iter().all(|panel| !panel.is_external)
    }

    pub(super) fn is_lit(&self) -> bool {
        self.state == State::Showing
    }

    /// Whether the kernel's console can stay in text mode without drawing over our picture.
    pub(super) fn hides_text_console(&self) -> Option<bool> {
        Some(self.display.as_ref()?.hides_text_console())
    }

    pub(super) fn is_dark(&self) -> bool {
        self.state == State::Dark
    }

    pub(super) fn darken(&mut self) {
        self.display.iter_mut().for_each(|display| display.darken());
        self.state = State::Dark;
    }

    pub(super) fn hide(&mut self) {
        self.display.iter_mut().for_each(|display| display.release());
        self.display.take_if(|display| !display.is_released());
        self.state = State::Hidden;
    }

    pub(super) fn close(&mut self) {
        self.display = None;
        self.state = State::Hidden;
    }

    pub(super) fn reveal(&mut self) {
        self.state = State::Wanted(Instant::now());
        self.failures = 0;
    }

    /// Some monitors seem to be unplugged when they are turned off, so this does not end the dark.
    pub(super) fn look_again(&mut self) {
        self.outdated = true;
        if !matches!(self.state, State::Hidden | State::Dark) {
            self.reveal();
        }
    }

    /// `find` opens and acquires a display.
    pub(super) fn dispatch(&mut self, find: impl FnOnce() -> Option<Box<dyn Display>>) {
        if self.display.take_if(|display| !has_worked(display.dispatch())).is_some() {
            self.look_again();
        }
        let now = Instant::now();
        self.surfaces.iter_mut().for_each(|surface| surface.advance(now));
        if matches!(self.state, State::Wanted(time) if time <= now) {
            self.acquire(find);
        }
        self.update_readiness();
    }

    fn acquire(&mut self, find: impl FnOnce() -> Option<Box<dyn Display>>) {
        let outdated = std::mem::take(&mut self.outdated);
        self.display.take_if(|display| {
            let works = (!outdated || display.outlasts_hotplug()) && has_worked(display.acquire());
            !works || display.panels().is_empty() || check_sizes(&display.panels()).is_err()
        });
        self.display = self.display.take().or_else(find);
        let Some(display) = &self.display else { return self.retry_later() };
        self.surfaces.set_panels(display.panels());
        self.state =
            if self.surfaces.panels().is_empty() { State::Unplugged } else { State::Showing };
    }

    /// Shows what the display can take.
    pub(super) fn flush(&mut self) {
        if self.is_lit()
            && let Some(display) = &mut self.display
        {
            let outcomes = self.surfaces.iter_mut().filter_map(|it| it.flush(display.as_mut()));
            match outcomes.map(has_worked).min() {
                Some(true) => self.failures = 0,
                Some(false) => self.retry_later(),
                None => {}
            }
        }
        self.update_readiness();
    }

    fn update_readiness(&mut self) {
        let display = self.display.as_deref().filter(|_| self.state == State::Showing);
        self.surfaces.iter_mut().for_each(|surface| surface.follow_display(display));
    }

    /// The programs run on meanwhile, however long it takes.
    fn retry_later(&mut self) {
        self.failures = self.failures.saturating_add(1);
        let wait = if self.failures < QUICK_RETRIES { RETRY_INTERVAL } else { SLOW_RETRY_INTERVAL };
        self.state = State::Wanted(Instant::now() + wait);
    }
}

/// With no picture there is nowhere to show an error, so it goes to the log.
fn has_worked(outcome: Result<(), Error>) -> bool {
    outcome.inspect_err(|error| log::warn!("{error}")).is_ok()
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::rc::Rc;

    use super::*;
    use crate::console::{Panel, Picture, Region};
    use crate::{Event, Extent, Readiness, Rect, Size, Surface};

    const SIZE: Size = Size::new(640, 480);
    const CELL: Rect = Rect::new(8, 16, 8, 16);

    /// A display whose flips end when the test says so.
    #[derive(Default)]
    struct Card {
        monitor: Option<Size>,
        shown: Vec<Vec<Rect>>,
        flipping: bool,
        gone: bool,
    }

    impl Display for Rc<RefCell<Card>> {
        fn panels(&self) -> Vec<Panel> {
            Vec::from_iter(self.borrow().monitor.map(|size| Panel { size, ..Panel::default() }))
        }

        fn frame_interval(&self) -> Duration {
            Duration::ZERO
        }

        fn acquire(&mut self) -> Result<(), Error> {
            if self.borrow().gone { Err(Error::new("gone")) } else { Ok(()) }
        }

        fn darken(&mut self) {}

        fn outlasts_hotplug(&mut self) -> bool {
            true
        }

        fn show(&mut self, _: &Panel, _: &Picture<'_>, damage: &Region) -> Result<(), Error> {
            self.borrow_mut().shown.push(damage.rects().to_vec());
            self.borrow_mut().flipping = true;
            Ok(())
        }

        fn is_busy(&self, _: &Panel) -> bool {
            self.borrow().flipping
        }
    }

    fn screen(monitor: Option<Size>, in_front: bool) -> (Presenter, Rc<RefCell<Card>>) {
        let card = Rc::new(RefCell::new(Card { monitor, ..Card::default() }));
        (Presenter::new(Box::new(card.clone()), &Options::default(), in_front), card)
    }

    fn turn(screen: &mut Presenter) -> Vec<Event> {
        screen.dispatch(|| None);
        screen.flush();
        std::mem::take(&mut screen.surfaces.focused().events)
    }

    fn present(screen: &mut Presenter, damage: Rect) {
        screen.surfaces.focused().present(&[damage]).unwrap();
        screen.flush();
    }

    fn readiness(screen: &mut Presenter) -> Readiness {
        screen.surfaces.focused().readiness()
    }

    #[test]
    fn a_frame_during_a_flip_follows_it_and_then_all_is_at_rest() {
        let (mut screen, card) = screen(Some(SIZE), true);
        present(&mut screen, Rect::new(0, 0, 9999, 9999));
        assert_eq!(readiness(&mut screen), Readiness::Early);
        present(&mut screen, CELL);
        assert_eq!(card.borrow().shown.len(), 1);
        for _ in 0..2 {
            card.borrow_mut().flipping = false;
            turn(&mut screen);
        }
        assert_eq!(card.borrow().shown, [[SIZE.bounds()], [CELL]]);
        assert_eq!((readiness(&mut screen), screen.deadline()), (Readiness::Ready, None));
    }

    #[test]
    fn nothing_is_shown_while_away_or_dark_and_everything_on_return() {
        for leave in [Presenter::hide, Presenter::darken] {
            let (mut screen, card) = screen(Some(SIZE), true);
            leave(&mut screen);
            present(&mut screen, CELL);
            screen.look_again();
            assert_eq!((readiness(&mut screen), screen.deadline()), (Readiness::Blocked, None));
            screen.reveal();
            turn(&mut screen);
            assert_eq!(card.borrow().shown, [[SIZE.bounds()]]);
        }
    }

    #[test]
    fn electronic_paper_gets_no_frame_before_the_last_has_settled() {
        let card = Rc::new(RefCell::new(Card { monitor: Some(SIZE), ..Card::default() }));
        let options = Options { eink: true, ..Options::default() };
        let mut screen = Presenter::new(Box::new(card.clone()), &options, true);
        for _ in 0..3 {
            present(&mut screen, CELL);
            card.borrow_mut().flipping = false;
        }
        assert_eq!(card.borrow().shown.len(), 1);
    }

    #[test]
    fn without_a_monitor_it_rests_until_one_comes() {
        let (mut screen, card) = screen(None, true);
        assert_eq!((readiness(&mut screen), screen.deadline()), (Readiness::Blocked, None));
        card.borrow_mut().monitor = Some(SIZE);
        screen.look_again();
        assert_eq!(turn(&mut screen)[0], Event::Resized(Extent { size: SIZE, scale: 1.0 }));
        assert_eq!(readiness(&mut screen), Readiness::Ready);
    }

    #[test]
    fn a_card_that_has_gone_is_closed_and_ever_more_rarely_looked_for() {
        let (mut screen, card) = screen(Some(SIZE), true);
        card.borrow_mut().gone = true;
        for _ in 0..QUICK_RETRIES {
            screen.state = State::Wanted(Instant::now());
            turn(&mut screen);
        }
        assert_eq!(Rc::strong_count(&card), 1);
        assert!(screen.deadline().unwrap() > Instant::now() + RETRY_INTERVAL);
    }
}
