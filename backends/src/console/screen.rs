//! When frames go from the surfaces to the display, and finding another when that one goes.

use std::time::{Duration, Instant};

use super::Display;
use super::display::check_sizes;
use super::surfaces::Surfaces;
use crate::Error;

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

impl State {
    fn acquired(display: &dyn Display) -> Self {
        if display.panels().is_empty() { Self::Unplugged } else { Self::Showing }
    }
}

pub(super) struct Presenter {
    display: Option<Box<dyn Display>>,
    state: State,
    failures: u32,
    /// Devices have come or gone since the display was acquired.
    outdated: bool,
}

impl Presenter {
    /// `display` has been acquired if `in_front`.
    pub(super) fn new(display: Box<dyn Display>, in_front: bool, surfaces: &mut Surfaces) -> Self {
        let presenter = Self {
            state: if in_front { State::acquired(display.as_ref()) } else { State::Hidden },
            display: (in_front || display.is_released()).then_some(display),
            failures: 0,
            outdated: false,
        };
        presenter.update_readiness(surfaces);
        presenter
    }

    pub(super) fn deadline(&self, surfaces: &Surfaces) -> Option<Instant> {
        match self.state {
            State::Wanted(time) => Some(time),
            State::Showing => surfaces.iter().filter_map(|surface| surface.deadline()).min(),
            _ => None,
        }
    }

    /// Whether our VT is in front, and no other program has the display.
    pub(super) fn is_ours(&self) -> bool {
        self.state != State::Hidden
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
    pub(super) fn dispatch(
        &mut self,
        surfaces: &mut Surfaces,
        find: impl FnOnce() -> Option<Box<dyn Display>>,
    ) {
        if self.display.take_if(|display| !has_worked(display.dispatch())).is_some() {
            self.look_again();
        }
        let now = Instant::now();
        surfaces.iter_mut().for_each(|surface| surface.advance(now));
        if matches!(self.state, State::Wanted(time) if time <= now) {
            self.acquire(surfaces, find);
        }
        self.update_readiness(surfaces);
    }

    fn acquire(
        &mut self,
        surfaces: &mut Surfaces,
        find: impl FnOnce() -> Option<Box<dyn Display>>,
    ) {
        let outdated = std::mem::take(&mut self.outdated);
        self.display.take_if(|display| {
            let works = (!outdated || display.outlasts_hotplug()) && has_worked(display.acquire());
            !works || display.panels().is_empty() || check_sizes(&display.panels()).is_err()
        });
        self.display = self.display.take().or_else(find);
        let Some(display) = &self.display else { return self.retry_later() };
        surfaces.set_panels(display.panels());
        self.state = State::acquired(display.as_ref());
    }

    /// Shows what the display can take.
    pub(super) fn flush(&mut self, surfaces: &mut Surfaces) {
        if self.is_lit()
            && let Some(display) = &mut self.display
        {
            let outcomes = surfaces.iter_mut().filter_map(|it| it.flush(display.as_mut()));
            match outcomes.map(has_worked).min() {
                Some(true) => self.failures = 0,
                Some(false) => self.retry_later(),
                None => {}
            }
        }
        self.update_readiness(surfaces);
    }

    fn update_readiness(&self, surfaces: &mut Surfaces) {
        let display = self.display.as_deref().filter(|_| self.state == State::Showing);
        surfaces.iter_mut().for_each(|surface| surface.follow_display(display));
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
    use crate::{Event, Extent, Options, Readiness, Rect, Size, Surface};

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

    struct Screen {
        presenter: Presenter,
        surfaces: Surfaces,
    }

    fn screen(monitor: Option<Size>, options: &Options) -> (Screen, Rc<RefCell<Card>>) {
        let card = Rc::new(RefCell::new(Card { monitor, ..Card::default() }));
        let mut surfaces = Surfaces::new(card.panels(), options);
        let presenter = Presenter::new(Box::new(card.clone()), true, &mut surfaces);
        (Screen { presenter, surfaces }, card)
    }

    fn turn(Screen { presenter, surfaces }: &mut Screen) -> Vec<Event> {
        presenter.dispatch(surfaces, || None);
        presenter.flush(surfaces);
        surfaces.focused().take_events()
    }

    fn present(Screen { presenter, surfaces }: &mut Screen, damage: Rect) {
        surfaces.focused().present(&[damage]).unwrap();
        presenter.flush(surfaces);
    }

    fn readiness(screen: &mut Screen) -> Readiness {
        screen.surfaces.focused().readiness()
    }

    fn deadline(screen: &Screen) -> Option<Instant> {
        screen.presenter.deadline(&screen.surfaces)
    }

    #[test]
    fn a_frame_during_a_flip_follows_it_and_then_all_is_at_rest() {
        let (mut screen, card) = screen(Some(SIZE), &Options::default());
        present(&mut screen, Rect::new(0, 0, 9999, 9999));
        assert_eq!(readiness(&mut screen), Readiness::Early);
        present(&mut screen, CELL);
        assert_eq!(card.borrow().shown.len(), 1);
        for _ in 0..2 {
            card.borrow_mut().flipping = false;
            turn(&mut screen);
        }
        assert_eq!(card.borrow().shown, [[SIZE.bounds()], [CELL]]);
        assert_eq!((readiness(&mut screen), deadline(&screen)), (Readiness::Ready, None));
    }

    #[test]
    fn nothing_is_shown_while_away_or_dark_and_everything_on_return() {
        for leave in [Presenter::hide, Presenter::darken] {
            let (mut screen, card) = screen(Some(SIZE), &Options::default());
            leave(&mut screen.presenter);
            present(&mut screen, CELL);
            screen.presenter.look_again();
            assert_eq!((readiness(&mut screen), deadline(&screen)), (Readiness::Blocked, None));
            screen.presenter.reveal();
            turn(&mut screen);
            assert_eq!(card.borrow().shown, [[SIZE.bounds()]]);
        }
    }

    #[test]
    fn electronic_paper_gets_no_frame_before_the_last_has_settled() {
        let options = Options { eink: true, ..Options::default() };
        let (mut screen, card) = screen(Some(SIZE), &options);
        for _ in 0..3 {
            present(&mut screen, CELL);
            card.borrow_mut().flipping = false;
        }
        assert_eq!(card.borrow().shown.len(), 1);
    }

    #[test]
    fn without_a_monitor_it_rests_until_one_comes() {
        let (mut screen, card) = screen(None, &Options::default());
        assert_eq!((readiness(&mut screen), deadline(&screen)), (Readiness::Blocked, None));
        card.borrow_mut().monitor = Some(SIZE);
        screen.presenter.look_again();
        assert_eq!(turn(&mut screen)[0], Event::Resized(Extent { size: SIZE, scale: 1.0 }));
        assert_eq!(readiness(&mut screen), Readiness::Ready);
    }

    #[test]
    fn a_card_that_has_gone_is_closed_and_ever_more_rarely_looked_for() {
        let (mut screen, card) = screen(Some(SIZE), &Options::default());
        card.borrow_mut().gone = true;
        for _ in 0..QUICK_RETRIES {
            screen.presenter.state = State::Wanted(Instant::now());
            turn(&mut screen);
        }
        assert_eq!(Rc::strong_count(&card), 1);
        assert!(deadline(&screen).unwrap() > Instant::now() + RETRY_INTERVAL);
    }
}
