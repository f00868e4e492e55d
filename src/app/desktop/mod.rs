//! The desktop's session bus: notifications, the user's preferences, and whether a screen reader runs.
//!
//! A thread does the talking, so that no window waits for the bus. It is started on first use.

#[cfg(feature = "dbus")]
mod bus;

use std::os::fd::{AsFd, BorrowedFd};
use std::sync::mpsc::{Sender, SyncSender, channel, sync_channel};
use std::time::{Duration, Instant};

use rushlight_backends::SurfaceId;
use rushlight_config::{Motion, ScreenReader};

use super::inbox::Inbox;
use crate::session::{Confinement, PaneId};
use crate::term::Notification;
use crate::ui::Window;

/// While the bus is slow, notifications past this many are shown in the window.
const MAX_WAITING: usize = 16;
/// How long the first window waits to learn the desktop's colours, so that it need not change them.
const APPEARANCE_PATIENCE: Duration = Duration::from_millis(100);

/// While the window is in use, it looks for the accessibility bus this often.
const LOOK_INTERVAL: Duration = Duration::from_secs(1);

/// The pane that a notification comes from.
pub(super) type Notifier = (SurfaceId, PaneId);

#[cfg_attr(not(feature = "dbus"), expect(dead_code))]
enum Order {
    Notify(Notifier, Notification),
    /// The channel gets the first answer, or is dropped.
    WatchAppearance(Sender<bool>),
    WatchMotion,
    WatchReaders {
        is_assumed: bool,
    },
}

#[cfg_attr(not(feature = "dbus"), expect(dead_code))]
pub(super) enum DesktopEvent {
    Undelivered(Notifier, Notification),
    /// With a token that entitles the window to the focus, if the desktop has given one.
    Clicked(Notifier, Option<String>),
    Appearance {
        is_light: bool,
    },
    Motion {
        is_reduced: bool,
    },
    /// A screen reader is there, on the bus that has this address.
    Reader(String),
}

type Reporter = super::inbox::Reporter<DesktopEvent>;

struct Worker {
    orders: SyncSender<Order>,
    events: Inbox<DesktopEvent>,
}

#[derive(Default)]
pub(super) struct Desktop {
    worker: Option<Worker>,
    /// `None` until somebody has asked.
    is_light: Option<bool>,
    reduces_motion: Option<bool>,
    watches_readers: bool,
    next_look_for_readers: Option<Instant>,
}

impl Desktop {
    /// Returns false if the order could not be handed over.
    fn order(&mut self, order: Order) -> bool {
        if self.worker.is_none() {
            self.worker =
                start_worker().inspect_err(|cause| log::warn!("no session bus: {cause}")).ok();
        }
        self.worker.as_ref().is_some_and(|worker| worker.orders.try_send(order).is_ok())
    }

    /// Returns false if it is already clear that the desktop will not show it.
    pub(super) fn notify(&mut self, source: Notifier, notification: Notification) -> bool {
        self.order(Order::Notify(source, notification))
    }

    /// From the first call on, changes come as events. Only that call may wait, and only with `wait`.
    pub(super) fn is_light(&mut self, wait: bool) -> bool {
        if self.is_light.is_none() {
            let (sender, answer) = channel();
            self.order(Order::WatchAppearance(sender));
            let patience = if wait { APPEARANCE_PATIENCE } else { Duration::ZERO };
            self.is_light = Some(answer.recv_timeout(patience) == Ok(true));
        }
        self.is_light == Some(true)
    }

    pub(super) fn reduces_motion(&self) -> bool {
        self.reduces_motion == Some(true)
    }

    /// The desktop is asked about motion and screen readers only once a window has a reason to.
    pub(super) fn watch_for(&mut self, window: &Window, now: Instant) {
        let settings = &window.settings().accessibility;
        let capabilities = window.session().capabilities();
        if !capabilities.live {
            return;
        }
        if capabilities.windows && settings.motion == Motion::Auto && window.has_motion() {
            self.watch_motion();
        }
        if cfg!(feature = "at-spi")
            && settings.screen_reader != ScreenReader::Never
            && window.session().confinement() != Confinement::Login
        {
            self.watch_readers(settings.screen_reader == ScreenReader::Always, now);
        }
    }

    fn watch_motion(&mut self) {
        if self.reduces_motion.is_none() {
            self.reduces_motion = Some(false);
            self.order(Order::WatchMotion);
        }
    }

    /// No reader can run without the accessibility bus, so until its folder exists nothing is started.
    fn watch_readers(&mut self, is_assumed: bool, now: Instant) {
        if self.watches_readers || self.next_look_for_readers > Some(now) {
            return;
        }
        self.next_look_for_readers = Some(now + LOOK_INTERVAL);
        let folder =
            std::env::var_os("XDG_RUNTIME_DIR").map(|it| std::path::Path::new(&it).join("at-spi"));
        if is_assumed || folder.is_some_and(|folder| folder.is_dir()) {
            self.watches_readers = self.order(Order::WatchReaders { is_assumed });
        }
    }

    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.worker.as_ref()?.events.as_fd())
    }

    pub(super) fn events(&mut self) -> Vec<DesktopEvent> {
        let Some(worker) = &self.worker else { return Vec::new() };
        let events = worker.events.take();
        for event in &events {
            match *event {
                DesktopEvent::Appearance { is_light } => self.is_light = Some(is_light),
                DesktopEvent::Motion { is_reduced } => self.reduces_motion = Some(is_reduced),
                _ => {}
            }
        }
        events
    }
}

fn start_worker() -> std::io::Result<Worker> {
    let (orders, waiting) = sync_channel(MAX_WAITING);
    let (events, reporter) = Inbox::new()?;
    std::thread::Builder::new().name("desktop".into()).spawn(move || serve(&waiting, &reporter))?;
    Ok(Worker { orders, events })
}

#[cfg(feature = "dbus")]
use self::bus::serve;

#[cfg(not(feature = "dbus"))]
fn serve(orders: &std::sync::mpsc::Receiver<Order>, reporter: &Reporter) {
    for order in orders {
        if let Order::Notify(source, notification) = order {
            reporter.report(DesktopEvent::Undelivered(source, notification));
        }
    }
}
