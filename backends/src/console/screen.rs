//! When frames go from the scene to the display, and finding another when that one goes.

use std::time::{Duration, Instant};

use super::display::check_sizes;
use super::eink::{self, Ghosting};
use super::pointer::Pointer;
use super::scene::Scene;
use super::view::Framing;
use super::{Display, Panel, Region};
use crate::{Canvas, Error, Event, Extent, Options, PanelLayout, Readiness, Rect, Size, Surface};

/// The last user of a display may be slow to let go of it, and a monitor may be waking up.
const RETRY_INTERVAL: Duration = Duration::from_millis(250);
/// Failures in a row after which the tries become rare.
const QUICK_RETRIES: u32 = 40;
const SLOW_RETRY_INTERVAL: Duration = Duration::from_secs(5);
/// The size of the surface until the first monitor is connected.
const FALLBACK_SIZE: Size = Size::new(1024, 768);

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
    panels: Vec<Panel>,
    framing: Framing,
    scene: Scene,
    scale: f64,
    pointer: Pointer,
    state: State,
    failures: u32,
    /// Devices have come or gone since the display was acquired.
    outdated: bool,
    /// Where the display is behind the scene.
    damage: Region,
    /// The damage holds a frame of the caller's, and not only moves of the pointer.
    frame_waiting: bool,
    /// Set from each frame until the next is due.
    next_frame: Option<Instant>,
    /// Present on electronic paper.
    ghosting: Option<Ghosting>,
}

impl Presenter {
    /// `display` has been acquired if `in_front`.
    pub(super) fn new(display: Box<dyn Display>, options: &Options, in_front: bool) -> Self {
        let panels = display.panels();
        let framing = Framing::new(options);
        let Extent { size, scale } =
            framing.extent(&panels).unwrap_or(Extent { size: FALLBACK_SIZE, scale: 1.0 });
        let shown = if panels.is_empty() { State::Unplugged } else { State::Showing };
        Self {
            display: (in_front || display.is_released()).then_some(display),
            panels,
            framing,
            scene: Scene::new(size),
            scale,
            pointer: Pointer::new(size).enlarged(options.pointer_size),
            state: if in_front { shown } else { State::Hidden },
            failures: 0,
            outdated: false,
            damage: Region::default(),
            frame_waiting: false,
            next_frame: None,
            ghosting: options.eink.then(Ghosting::default),
        }
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        match self.state {
            State::Wanted(time) => Some(time),
            State::Showing => self.next_frame.or_else(|| self.refresh_at()),
            _ => None,
        }
    }

    fn refresh_at(&self) -> Option<Instant> {
        self.ghosting.as_ref()?.refresh_at().filter(|_| self.damage.rects().is_empty())
    }

    /// Whether a closed lid hides all that we show.
    pub(super) fn is_only_in_lid(&self) -> bool {
        self.panels.iter().all(|panel| !panel.is_external)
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
        events: &mut Vec<Event>,
        find: impl FnOnce() -> Option<Box<dyn Display>>,
    ) {
        if self.display.take_if(|display| !has_worked(display.dispatch())).is_some() {
            self.look_again();
        }
        let now = Instant::now();
        self.next_frame.take_if(|due| *due <= now);
        if self.refresh_at().is_some_and(|time| time <= now) {
            self.damage.add(self.scene.size().bounds());
        }
        if !matches!(self.state, State::Wanted(time) if time <= now) {
            return;
        }
        let outdated = std::mem::take(&mut self.outdated);
        self.display.take_if(|display| {
            let works = (!outdated || display.outlasts_hotplug()) && has_worked(display.acquire());
            !works || display.panels().is_empty() || check_sizes(&display.panels()).is_err()
        });
        self.display = self.display.take().or_else(find);
        let Some(display) = &self.display else { return self.retry_later() };
        self.panels = display.panels();
        let Some(extent) = self.framing.extent(&self.panels) else {
            return self.state = State::Unplugged;
        };
        self.state = State::Showing;
        self.damage.clear();
        if extent == self.extent() {
            self.damage.add(extent.size.bounds());
        } else {
            self.scene = Scene::new(extent.size);
            self.scale = extent.scale;
            self.pointer.resize(extent.size);
            events.push(Event::Resized(extent));
        }
    }

    pub(super) fn set_pictures(&mut self, areas: Vec<Rect>) {
        self.scene.set_pictures(areas);
    }

    /// Shows the damage if the display can take it. The pointer alone waits for the next refresh.
    pub(super) fn flush(&mut self) {
        let may_be_early = self.frame_waiting && self.ghosting.is_none();
        let due = (may_be_early || self.next_frame.is_none()) && self.is_lit();
        let Some(display) = self.display.as_mut().filter(|display| due && !display.is_busy())
        else {
            return;
        };
        if self.damage.rects().is_empty() {
            return;
        }
        let now = Instant::now();
        self.next_frame = Some(now + display.frame_interval());
        if let Some(ghosting) = &mut self.ghosting {
            self.next_frame = Some(now + eink::UPDATE_INTERVAL);
            ghosting.note_update(self.damage.rects().contains(&self.scene.size().bounds()), now);
        }
        let shown = self.scene.with_picture(&self.pointer, self.framing, |picture| {
            display.show(picture, &self.damage)
        });
        self.damage.clear();
        self.frame_waiting = false;
        if has_worked(shown) {
            self.failures = 0;
        } else {
            self.retry_later();
        }
    }

    pub(super) fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    pub(super) fn change_pointer(&mut self, change: impl FnOnce(&mut Pointer)) {
        let look = self.pointer.look();
        let area = self.pointer.area();
        change(&mut self.pointer);
        if self.pointer.look() != look {
            self.add_damage(area);
            self.add_damage(self.pointer.area());
        }
    }

    /// Where on the surface a place is, given as fractions of the sides of the panel that is
    /// likeliest to be touched.
    pub(super) fn locate(&self, place: (f64, f64)) -> (f64, f64) {
        let size = self.scene.size();
        let panel = self.panels.iter().max_by_key(|panel| (panel.built_in, panel.size.area()));
        self.framing.view(size, panel.unwrap_or(&Panel { size, ..Panel::default() })).locate(place)
    }

    fn add_damage(&mut self, rect: Rect) {
        self.damage.add(rect.intersection(self.scene.size().bounds()));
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

impl Surface for Presenter {
    fn extent(&self) -> Extent {
        Extent { size: self.scene.size(), scale: self.scale }
    }

    fn display_size(&self) -> Size {
        self.scene.size()
    }

    fn panel_layout(&self) -> PanelLayout {
        self.framing.layout(&self.panels)
    }

    fn readiness(&self) -> Readiness {
        match (self.state, &self.display) {
            (State::Showing, Some(display)) if display.is_busy() || self.next_frame.is_some() => {
                Readiness::Early
            }
            (State::Showing, _) => Readiness::Ready,
            _ => Readiness::Blocked,
        }
    }

    fn begin_frame(&mut self, _repaint: &[Rect]) -> Result<Canvas<'_>, Error> {
        Ok(self.scene.canvas())
    }

    fn present(&mut self, damage: &[Rect]) -> Result<(), Error> {
        damage.iter().for_each(|&rect| self.add_damage(rect));
        self.frame_waiting |= !damage.is_empty();
        self.flush();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::rc::Rc;

    use super::*;
    use crate::console::Picture;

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

        fn show(&mut self, _: &Picture<'_>, damage: &Region) -> Result<(), Error> {
            self.borrow_mut().shown.push(damage.rects().to_vec());
            self.borrow_mut().flipping = true;
            Ok(())
        }

        fn is_busy(&self) -> bool {
            self.borrow().flipping
        }
    }

    fn screen(monitor: Option<Size>, in_front: bool) -> (Presenter, Rc<RefCell<Card>>) {
        let card = Rc::new(RefCell::new(Card { monitor, ..Card::default() }));
        (Presenter::new(Box::new(card.clone()), &Options::default(), in_front), card)
    }

    fn turn(screen: &mut Presenter) -> Vec<Event> {
        let mut events = Vec::new();
        screen.dispatch(&mut events, || None);
        screen.flush();
        events
    }

    #[test]
    fn a_frame_during_a_flip_follows_it_and_then_all_is_at_rest() {
        let (mut screen, card) = screen(Some(SIZE), true);
        screen.present(&[Rect::new(0, 0, 9999, 9999)]).unwrap();
        assert_eq!(screen.readiness(), Readiness::Early);
        screen.present(&[CELL]).unwrap();
        assert_eq!(card.borrow().shown.len(), 1);
        for _ in 0..2 {
            card.borrow_mut().flipping = false;
            turn(&mut screen);
        }
        assert_eq!(card.borrow().shown, [[SIZE.bounds()], [CELL]]);
        assert_eq!((screen.readiness(), screen.deadline()), (Readiness::Ready, None));
    }

    #[test]
    fn nothing_is_shown_while_away_or_dark_and_everything_on_return() {
        for leave in [Presenter::hide, Presenter::darken] {
            let (mut screen, card) = screen(Some(SIZE), true);
            leave(&mut screen);
            screen.present(&[CELL]).unwrap();
            screen.look_again();
            assert_eq!((screen.readiness(), screen.deadline()), (Readiness::Blocked, None));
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
            screen.present(&[CELL]).unwrap();
            card.borrow_mut().flipping = false;
        }
        assert_eq!(card.borrow().shown.len(), 1);
    }

    #[test]
    fn without_a_monitor_it_rests_until_one_comes() {
        let (mut screen, card) = screen(None, true);
        assert_eq!((screen.readiness(), screen.deadline()), (Readiness::Blocked, None));
        card.borrow_mut().monitor = Some(SIZE);
        screen.look_again();
        assert_eq!(turn(&mut screen), [Event::Resized(Extent { size: SIZE, scale: 1.0 })]);
        assert_eq!(screen.readiness(), Readiness::Ready);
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
