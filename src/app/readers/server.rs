//! The threads on the accessibility bus: one tells of changes and keys, and one answers calls.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use rushlight_backends::{KeyEvent, KeyState, SurfaceId};
use zbus::blocking::{Connection, MessageIterator, connection};
use zbus::message::Type;

use super::answers::answer;
use super::events::announce;
use super::tree::{REGISTRY, ROOT, Tree};
use crate::app::inbox::{Inbox, Reporter};
use crate::ui::{NodeId, Outline, ReaderRequest};

const CALL_TIMEOUT: Duration = Duration::from_secs(10);

pub(super) enum Report {
    Answer { is_taken: bool },
    Request(SurfaceId, NodeId, ReaderRequest),
    Ended,
}

enum Order {
    Refresh,
    Key(KeyEvent),
}

/// The newest outline of each window that has changed. A slow bus thus skips states, and nothing piles up.
type Changes = Mutex<BTreeMap<SurfaceId, Option<Outline>>>;

pub(super) struct Server {
    reports: Inbox<Report>,
    orders: Sender<Order>,
    changes: Arc<Changes>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Server {
    pub(super) fn start(address: String) -> io::Result<Self> {
        let (reports, reporter) = Inbox::new()?;
        let (orders, waiting) = channel();
        let changes = Arc::<Changes>::default();
        let server = Self { reports, orders, changes: Arc::clone(&changes) };
        thread::Builder::new().name("screen reader".into()).spawn(move || {
            if let Err(cause) = serve(&address, &waiting, &changes, &reporter) {
                log::warn!("lost the accessibility bus: {cause}");
                reporter.report(Report::Ended);
            }
        })?;
        Ok(server)
    }

    pub(super) fn reports(&self) -> &Inbox<Report> {
        &self.reports
    }

    pub(super) fn publish(&self, id: SurfaceId, outline: Option<Outline>) {
        let mut changes = lock(&self.changes);
        if changes.is_empty() {
            _ = self.orders.send(Order::Refresh);
        }
        changes.insert(id, outline);
    }

    pub(super) fn ask_about(&self, key: KeyEvent) {
        _ = self.orders.send(Order::Key(key));
    }
}

fn serve(
    address: &str,
    orders: &Receiver<Order>,
    changes: &Changes,
    reporter: &Reporter<Report>,
) -> zbus::Result<()> {
    let bus = connection::Builder::address(address)?.method_timeout(CALL_TIMEOUT).build()?;
    let name = bus.unique_name().map(ToString::to_string).unwrap_or_default();
    let tree = Arc::new(Mutex::new(Tree::new(name)));
    answer_calls(&bus, Arc::clone(&tree), reporter.clone())?;
    let application = lock(&tree).application();
    bus.call_method(Some(REGISTRY), ROOT, Some("org.a11y.atspi.Socket"), "Embed", &(application,))?;

    let started = Instant::now();
    for order in orders {
        match order {
            Order::Refresh => {
                let changed = std::mem::take(&mut *lock(changes));
                let old = lock(&tree).clone();
                let new = old.with(changed);
                *lock(&tree) = new.clone();
                announce(&old, &new, &bus)?;
            }
            Order::Key(key) => {
                let is_taken = offer_key(&key, started.elapsed(), &bus).unwrap_or(false);
                reporter.report(Report::Answer { is_taken });
            }
        }
    }
    Ok(())
}

fn answer_calls(
    bus: &Connection,
    tree: Arc<Mutex<Tree>>,
    reporter: Reporter<Report>,
) -> io::Result<()> {
    let (bus, messages) = (bus.clone(), MessageIterator::from(bus));
    thread::Builder::new().name("reader's calls".into()).spawn(move || {
        for call in
            messages.map_while(Result::ok).filter(|it| it.message_type() == Type::MethodCall)
        {
            let tree = lock(&tree).clone();
            let reply = answer(&call, &tree, &reporter).or_else(|_| {
                zbus::Message::error(&call.header(), "org.freedesktop.DBus.Error.UnknownMethod")?
                    .build(&"No such object or method")
            });
            _ = reply.and_then(|reply| bus.send(&reply));
        }
        reporter.report(Report::Ended);
    })?;
    Ok(())
}

/// On Wayland a reader learns of keys only from the program that has the focus.
fn offer_key(key: &KeyEvent, time: Duration, bus: &Connection) -> zbus::Result<bool> {
    let name = key.keysym.name().unwrap_or_default().trim_start_matches("XK_");
    let is_text = !key.text.trim().is_empty();
    let event = (
        u32::from(key.state == KeyState::Released),
        key.keysym.raw() as i32,
        key.code as i16 + 8,
        key.modifiers.x11_state() as i16,
        time.as_millis() as i32,
        if is_text { &key.text } else { name },
        is_text,
    );
    let (path, interface) = (
        "/org/a11y/atspi/registry/deviceeventcontroller",
        Some("org.a11y.atspi.DeviceEventController"),
    );
    bus.call_method(Some(REGISTRY), path, interface, "NotifyListenersSync", &(event,))?
        .body()
        .deserialize()
}
