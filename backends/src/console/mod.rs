//! The backend for the Linux console. DRM and fbdev differ only in their [`Display`].

mod backlight;
mod clock;
pub(crate) mod device;
mod display;
mod eink;
mod format;
mod guardian;
mod hotplug;
mod input;
mod libseat;
mod light;
mod pointer;
mod raw_tty;
mod reader;
mod region;
mod resample;
mod rotation;
mod scene;
mod screen;
mod seat;
mod start;
mod surface;
mod surfaces;
pub(crate) mod survey;
mod switches;
pub(crate) mod sysfs;
mod tty;
mod view;
mod vt;

use std::fmt::Arguments;
use std::io::{Write, stderr};
use std::mem::replace;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags};

use crate::{
    Capabilities, Error, Event, Platform, Readers, Request, Surface, SurfaceId, WindowOptions,
};
pub(crate) use display::{Display, Target};
pub(crate) use format::PixelFormat;
use hotplug::Hotplug;
use input::Input;
pub(crate) use libseat::Lease;
use light::Light;
use raw_tty::RawTty;
use reader::{Reader, find_reader};
pub(crate) use region::Region;
pub(crate) use scene::Picture;
use screen::Presenter;
use seat::Seat;
use start::Finder;
pub(crate) use start::open;
use surfaces::Surfaces;
#[cfg(feature = "drm")]
pub(crate) use view::MonitorName;
pub(crate) use view::Panel;

/// The wait before trying again for a seat or for input. It grows by this much with each try.
const SEAT_RETRY: Duration = Duration::from_millis(250);
const SLOWEST_SEAT_RETRY: Duration = Duration::from_secs(2);

enum SeatState {
    Held {
        in_front: bool,
    },
    /// Another program has the display and the input.
    Lent,
    Wanted {
        next_try: Instant,
        tries: u32,
        was_refused: bool,
    },
}

impl SeatState {
    fn wanted() -> Self {
        Self::Wanted { next_try: Instant::now(), tries: 0, was_refused: false }
    }

    fn next_try(&self) -> Option<Instant> {
        if let Self::Wanted { next_try, .. } = *self { Some(next_try) } else { None }
    }
}

pub(crate) struct Console {
    input: Input,
    screen: Presenter,
    surfaces: Surfaces,
    seat_state: SeatState,
    /// The VT's own keyboard, which we read while the kernel would otherwise echo what is typed.
    raw_tty: Option<RawTty>,
    /// Present while a screen reader is served.
    reader: Option<Reader>,
    /// Dropped after the screen, since the kernel can only bring text back on a free display.
    seat: Seat,
    finder: Finder,
    hotplug: Option<Hotplug>,
    wakers: Epoll,
    may_switch: bool,
    light: Light,
    /// The clipboard and the primary selection, which all the windows share.
    selections: [String; 2],
}

impl Console {
    fn new(
        input: Input,
        display: Box<dyn Display>,
        finder: Finder,
        seat: Seat,
        hotplug: Option<Hotplug>,
        in_front: bool,
    ) -> Result<Self, Error> {
        let wakers = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC).map_err(cannot_watch)?;
        let light = Light::new(finder.options()).map_err(cannot_watch)?;
        let fds = [
            Some(light.as_fd()),
            input.fd(),
            display.event_fd(),
            hotplug.as_ref().map(AsFd::as_fd),
        ];
        watch(&wakers, seat.fds().chain(fds.into_iter().flatten()))?;
        if let Some(switches) = seat.switches() {
            wakers.add(switches, EpollEvent::new(EpollFlags::EPOLLPRI, 0)).map_err(cannot_watch)?;
        }
        let mut surfaces = Surfaces::new(display.panels(), finder.options());
        let mut console = Self {
            input,
            screen: Presenter::new(display, in_front, &mut surfaces),
            surfaces,
            seat_state: SeatState::Held { in_front },
            raw_tty: None,
            reader: None,
            seat,
            finder,
            hotplug,
            wakers,
            may_switch: true,
            light,
            selections: Default::default(),
        };
        console.look_for_reader(true)?;
        Ok(console)
    }

    /// A reader that cannot be served is an error `at_start`, since its user would be stranded.
    fn look_for_reader(&mut self, at_start: bool) -> Result<(), Error> {
        let policy = self.finder.options().readers;
        let name = match policy {
            Readers::Ignore => None,
            Readers::Assume => Some("a screen reader"),
            _ if self.reader.is_some() => None,
            Readers::Serve | Readers::ServeOrEnd => find_reader(),
        };
        let (Some(name), Some(can_share), None) =
            (name, self.screen.hides_text_console(), &self.reader)
        else {
            return Ok(());
        };
        if can_share && cfg!(feature = "readers") {
            self.reader = self.seat.listen().map(Reader::new);
            watch(&self.wakers, self.reader.as_ref().map(AsFd::as_fd))?;
            for surface in self.surfaces.iter_mut() {
                surface.report(Event::Resized(surface.extent()));
            }
        } else if at_start || policy == Readers::ServeOrEnd {
            return Err(Error::new(format!("{name} could not read the screen on this display"))
                .advise(
                    "Use the kernel's console, or set accessibility.screen_reader to \"never\"",
                ));
        }
        Ok(())
    }

    fn drop_reader(&mut self) {
        if let Some(reader) = self.reader.take() {
            // The keyboard goes off before the echo comes back.
            let _ = self.seat.repair();
            let _ = self.wakers.delete(&reader);
        }
    }

    fn is_in_front(&self) -> bool {
        matches!(self.seat_state, SeatState::Held { in_front: true })
    }

    /// Signals merge when switches come fast, so only the seat's state says who is in front.
    fn follow_seat(&mut self) -> Result<(), Error> {
        let Some(signals) = self.seat.take_signals() else {
            self.let_go();
            return Ok(());
        };
        let has_switched = self.seat.take_switch();
        if has_switched && let SeatState::Wanted { next_try, .. } = &mut self.seat_state {
            *next_try = Instant::now();
        }
        if !matches!(self.seat_state, SeatState::Held { .. }) {
            return Ok(());
        }
        // After a switch that we were not asked about, the devices hold keys for another VT,
        // even if ours is in front again.
        if signals.release || has_switched {
            self.step_back();
        }
        if signals.release {
            // Last, since after it libseat takes no request, not even to close a device.
            self.seat.allow_switch();
        }
        if (signals.any || has_switched) && !self.is_in_front() && self.seat.is_in_front()? {
            self.seat.take_switch();
            self.seat_state = SeatState::Held { in_front: true };
            self.light.note_activity(Instant::now());
            self.input.resume()?;
            self.screen.reveal();
        }
        Ok(())
    }

    /// Leaves the display and the input to another VT.
    fn step_back(&mut self) {
        if self.is_in_front() {
            log::debug!("another VT comes to the front");
            self.screen.hide();
            self.input.suspend(&mut self.surfaces);
            self.seat_state = SeatState::Held { in_front: false };
        }
    }

    /// The kernel tells nobody when a VT's modes change, so we look before each key. Every frame
    /// is followed by a dispatch, so a program that prints afterwards is noticed sooner.
    fn repair_vt(&mut self) -> Result<(), Error> {
        if !self.is_in_front() {
            return Ok(());
        }
        if self.reader.is_none() {
            return self.seat.repair();
        }
        if self.seat.share()? {
            self.screen.hide();
            self.screen.reveal();
        }
        Ok(())
    }

    /// Closes every device and leaves the seat, to be taken back unless it is then lent.
    fn let_go(&mut self) {
        log::debug!("giving up the seat");
        self.drop_reader();
        self.input.close();
        self.input.suspend(&mut self.surfaces);
        self.screen.close();
        self.seat.let_go();
        self.seat_state = SeatState::wanted();
    }

    fn lend(&mut self, lent: bool) {
        if lent == matches!(self.seat_state, SeatState::Lent) {
            return;
        }
        self.stop_listening();
        if lent {
            self.let_go();
            self.start_listening();
        }
        self.seat_state = if lent { SeatState::Lent } else { SeatState::wanted() };
    }

    fn start_listening(&mut self) {
        self.raw_tty =
            self.seat.listen().filter(|raw_tty| watch(&self.wakers, [raw_tty.as_fd()]).is_ok());
    }

    fn stop_listening(&mut self) {
        if let Some(raw_tty) = self.raw_tty.take() {
            // Closing it would not do: the VT stays open under another descriptor.
            let _ = self.wakers.delete(&raw_tty);
        }
    }

    fn follow_lending(&mut self, now: Instant) -> Result<(), Error> {
        let mut was_typed_on = false;
        if let Some(raw_tty) = &mut self.raw_tty {
            match raw_tty.read() {
                Some(typed) if typed.is_empty() => {}
                Some(typed) => {
                    was_typed_on = true;
                    self.surfaces.focused().report(Event::TypedWhileLent(typed));
                }
                None => self.stop_listening(),
            }
        }
        if let SeatState::Wanted { next_try, tries, .. } = &mut self.seat_state
            && (*next_try <= now || was_typed_on)
        {
            *tries = tries.saturating_add(1);
            *next_try = now + SLOWEST_SEAT_RETRY.min(SEAT_RETRY * *tries);
            self.stop_listening();
            if self.seat.take_back()? {
                return self.reopen_input(now);
            }
            // Nothing tells when our VT is in front again. Until we see it, a password typed there
            // would be echoed, and Ctrl+C would end us.
            if !self.seat.vt_is_in_front().unwrap_or(true) {
                self.start_listening();
            }
        }
        Ok(())
    }

    fn reopen_input(&mut self, now: Instant) -> Result<(), Error> {
        self.seat.take_switch();
        let in_front = self.seat.is_in_front()?;
        // A refusal may pass, and must not end the panes.
        if let Err(refusal) = self.input.open(self.seat.access(), in_front) {
            self.seat.let_go();
            if let SeatState::Wanted { was_refused, .. } = &mut self.seat_state
                && !replace(was_refused, true)
            {
                report(format_args!("{refusal}; trying again"));
            }
            return Ok(());
        }
        watch(&self.wakers, self.seat.fds().chain(self.input.fd()))?;
        self.seat_state = SeatState::Held { in_front };
        self.light.note_activity(now);
        if in_front {
            self.screen.reveal();
        }
        Ok(())
    }

    fn follow_input(&mut self, now: Instant) -> Result<(), Error> {
        let typed = self.reader.as_mut().map(Reader::read).unwrap_or_default();
        let reports = self.input.read()?;
        // Asked after the reading, so that it holds for all that was read.
        if self.is_in_front() && !self.seat.vt_is_in_front()? {
            self.step_back();
            return Ok(());
        }
        let outcome = self.input.dispatch(reports, &mut self.screen, &mut self.surfaces);
        if let Some(reader) = &mut self.reader {
            reader.merge_keys(&typed, self.surfaces.focused(), now);
            reader.flush();
        }

        if let Some(number) = outcome.wanted_vt.filter(|_| self.may_switch) {
            self.seat.switch_to(number);
        }
        if self.is_in_front() {
            self.input.report_keyboard(&mut self.surfaces);
        }
        if outcome.active {
            self.light.note_activity(now);
            self.seat.note_input(now);
        }
        Ok(())
    }
}

impl Platform for Console {
    fn capabilities(&self) -> Capabilities {
        Capabilities {
            clipboard: true,
            beep: true,
            windows: false,
            alpha: false,
            exclusive: true,
            live: true,
        }
    }

    fn has_reader(&self) -> bool {
        self.reader.is_some()
    }

    fn shared_monitors(&self) -> Vec<String> {
        self.surfaces.shared_monitors()
    }

    fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.wakers.0.as_fd())
    }

    fn prepare_wait(&mut self) -> Result<Option<Instant>, Error> {
        self.surfaces.iter_mut().for_each(|surface| surface.set_dimming(self.light.dimming()));
        self.screen.flush(&mut self.surfaces);
        let deadlines = [
            self.surfaces.have_news(self.is_in_front()).then(Instant::now),
            self.seat_state.next_try(),
            self.hotplug.as_ref().and_then(Hotplug::deadline),
            self.screen.deadline(&self.surfaces),
            self.input.deadline(),
            self.reader.as_ref().and_then(Reader::deadline),
            self.light.deadline(&self.screen),
        ];
        Ok(deadlines.into_iter().flatten().min())
    }

    fn dispatch(&mut self, events: &mut Vec<(SurfaceId, Event)>) -> Result<(), Error> {
        let now = Instant::now();
        self.follow_seat()?;
        self.repair_vt()?;
        self.follow_lending(now)?;
        let has_returned = self.surfaces.report_focus(self.is_in_front());
        self.follow_input(now)?;
        let changes = self.hotplug.as_mut().map(|it| it.take_changes(now)).unwrap_or_default();
        if changes.input {
            self.input.rescan();
            self.follow_input(now)?;
        }
        if changes.displays {
            self.screen.look_again();
        }
        if let Some(slept) = self.light.dispatch(&mut self.screen, now) {
            self.surfaces.report_to_all(&Event::Resumed(slept));
        }
        self.screen.dispatch(&mut self.surfaces, || {
            let mut failures = Vec::new();
            let found = self.finder.find(&self.seat.access(), true, &mut failures);
            failures.iter().for_each(|failure| log::warn!("{failure}"));
            let (_, display) = found?;
            watch(&self.wakers, display.event_fd()).is_ok().then_some(display)
        });
        // BRLTTY makes an input device when it starts.
        if (has_returned || changes.input) && self.is_in_front() {
            self.look_for_reader(false)?;
        }
        self.surfaces.report_focus(self.is_in_front());
        self.surfaces.take_events(events);
        Ok(())
    }

    fn open_surface(&mut self, options: &WindowOptions) -> Result<SurfaceId, Error> {
        let id = self.surfaces.open(options.monitor.as_deref())?;
        if let Some(surface) = self.surfaces.get_mut(id) {
            self.input.introduce(surface);
        }
        Ok(id)
    }

    fn close_surface(&mut self, id: SurfaceId) {
        self.surfaces.close(id);
    }

    fn surface(&self, id: SurfaceId) -> Option<&dyn Surface> {
        Some(self.surfaces.get(id)?)
    }

    fn surface_mut(&mut self, id: SurfaceId) -> Option<&mut dyn Surface> {
        Some(self.surfaces.get_mut(id)?)
    }

    fn request(&mut self, id: SurfaceId, request: Request) {
        let has_focus = self.surfaces.focus() == id;
        let Some(surface) = self.surfaces.get_mut(id) else { return };
        match request {
            Request::AllowSwitching(allowed) => self.may_switch = allowed,
            Request::SwitchVt(target) if self.may_switch => self.seat.switch(target),
            Request::Lend(lent) => {
                // What is typed during the loan goes to the window that lends.
                if lent && !matches!(self.seat_state, SeatState::Lent) {
                    self.surfaces.set_focus(id);
                }
                self.lend(lent);
            }
            Request::LendVt if matches!(self.seat_state, SeatState::Lent) => self.stop_listening(),
            Request::Activate => self.surfaces.set_focus(id),
            Request::Light(request) => self.light.request(request, &mut self.screen),
            Request::Pictures(areas) => surface.set_pictures(areas),
            Request::Beep => self.seat.beep(),
            Request::ReaderScreen(screen) if has_focus => {
                if let Some(reader) = &mut self.reader {
                    reader.show(screen);
                }
            }
            Request::Pointer(shape) => surface.change_pointer(|pointer| pointer.set_shape(shape)),
            Request::PointerColor(color) => {
                surface.change_pointer(|pointer| pointer.set_color(color))
            }
            Request::SetSelection(selection, text) => self.selections[selection as usize] = text,
            Request::ReadSelection { selection, token } => {
                let text = Ok(self.selections[selection as usize].clone());
                surface.report(Event::SelectionText { token, text });
            }
            _ => {}
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.drop_reader();
    }
}

/// Adds descriptors to `wakers`, where each stays until it is closed.
fn watch<'a>(wakers: &Epoll, fds: impl IntoIterator<Item = BorrowedFd<'a>>) -> Result<(), Error> {
    fds.into_iter().try_for_each(|fd| {
        match wakers.add(fd, EpollEvent::new(EpollFlags::EPOLLIN, 0)) {
            Err(Errno::EEXIST) => Ok(()),
            added => added.map_err(cannot_watch),
        }
    })
}

/// Unlike `eprintln!`, this does not panic when standard error has gone.
fn report(message: Arguments<'_>) {
    let _ = writeln!(stderr(), "rushlight: {message}");
}

fn cannot_watch(cause: Errno) -> Error {
    Error::caused("cannot watch the console's devices", cause)
}
