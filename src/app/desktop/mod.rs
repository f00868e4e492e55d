//! The desktop's session bus: notifications, and whether the desktop is dark or light.
//!
//! A thread does the talking, so that no window waits for the bus. It is started on first use.

#[cfg(feature = "dbus")]
mod bus;

use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::time::Duration;

use nix::sys::eventfd::{EfdFlags, EventFd};
use rushlight_backends::SurfaceId;

use crate::session::PaneId;
use crate::term::Notification;

/// While the bus is slow, notifications past this many are shown in the window.
const MAX_WAITING: usize = 16;
/// How long the first window waits to learn the desktop's colours, so that it need not change them.
const APPEARANCE_PATIENCE: Duration = Duration::from_millis(100);

/// The pane that a notification comes from.
pub(super) type Notifier = (SurfaceId, PaneId);

#[cfg_attr(not(feature = "dbus"), expect(dead_code))]
enum Order {
    Notify(Notifier, Notification),
    /// The channel gets the first answer, or is dropped.
    WatchAppearance(Sender<bool>),
}

#[cfg_attr(not(feature = "dbus"), expect(dead_code))]
pub(super) enum DesktopEvent {
    Undelivered(Notifier, Notification),
    /// With a token that entitles the window to the focus, if the desktop has given one.
    Clicked(Notifier, Option<String>),
    Appearance {
        is_light: bool,
    },
}

/// Lets the threads report to the event loop.
#[derive(Clone)]
struct Reporter {
    events: Sender<DesktopEvent>,
    wake: Arc<EventFd>,
}

impl Reporter {
    fn report(&self, event: DesktopEvent) {
        _ = self.events.send(event);
        _ = self.wake.write(1);
    }
}

struct Worker {
    orders: SyncSender<Order>,
    events: Receiver<DesktopEvent>,
    wake: Arc<EventFd>,
}

#[derive(Default)]
pub(super) struct Desktop {
    worker: Option<Worker>,
    /// `None` until somebody has asked.
    is_light: Option<bool>,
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

    pub(super) fn wake_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.worker.as_ref()?.wake.as_fd())
    }

    pub(super) fn events(&mut self) -> Vec<DesktopEvent> {
        let Some(worker) = &self.worker else { return Vec::new() };
        _ = worker.wake.read();
        let events: Vec<_> = worker.events.try_iter().collect();
        for event in &events {
            if let &DesktopEvent::Appearance { is_light } = event {
                self.is_light = Some(is_light);
            }
        }
        events
    }
}

fn start_worker() -> std::io::Result<Worker> {
    let wake = Arc::new(EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?);
    let (orders, waiting) = sync_channel(MAX_WAITING);
    let (sender, events) = channel();
    let reporter = Reporter { events: sender, wake: Arc::clone(&wake) };
    std::thread::Builder::new().name("desktop".into()).spawn(move || serve(&waiting, &reporter))?;
    Ok(Worker { orders, events, wake })
}

#[cfg(feature = "dbus")]
use self::bus::serve;

#[cfg(not(feature = "dbus"))]
fn serve(orders: &Receiver<Order>, reporter: &Reporter) {
    for order in orders {
        if let Order::Notify(source, notification) = order {
            reporter.report(DesktopEvent::Undelivered(source, notification));
        }
    }
}
