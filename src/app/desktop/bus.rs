//! The calls and signals on the session bus.

use std::collections::{HashMap, VecDeque};
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use zbus::blocking::{Connection, MessageIterator, connection};
use zbus::zvariant::{OwnedValue, Value};
use zbus::{MatchRule, Message, message};

use super::{DesktopEvent, Notifier, Order, Reporter};
use crate::app::cli::APP_ID;
use crate::term::Notification;

/// A name on the bus, an object's path, and an interface.
type Service = (&'static str, &'static str, &'static str);

const NOTIFICATIONS: Service = (
    "org.freedesktop.Notifications",
    "/org/freedesktop/Notifications",
    "org.freedesktop.Notifications",
);
const PORTAL: Service = (
    "org.freedesktop.portal.Desktop",
    "/org/freedesktop/portal/desktop",
    "org.freedesktop.portal.Settings",
);
const ACCESSIBILITY: Service = ("org.a11y.Bus", "/org/a11y/bus", "org.a11y.Bus");
const ACCESSIBILITY_STATUS: Service =
    ("org.a11y.Bus", "/org/a11y/bus", "org.freedesktop.DBus.Properties");
/// Each setting that can ask for no motion, with the value that does.
const NO_MOTION: [((&str, &str), Value<'static>); 3] = [
    (("org.freedesktop.appearance", "reduced-motion"), Value::U32(1)),
    (("org.gnome.desktop.interface", "enable-animations"), Value::Bool(false)),
    (
        ("org.kde.kdeglobals.KDE", "AnimationDurationFactor"),
        Value::Str(zbus::zvariant::Str::from_static("0")),
    ),
];
const COLOR_SCHEME: (&str, &str) = ("org.freedesktop.appearance", "color-scheme");
/// The portal's other values are "light" and "no preference". GNOME gives the latter for its light
/// style.
const PREFERS_DARK: u32 = 1;
const CALL_TIMEOUT: Duration = Duration::from_secs(5);
/// A click on a notification older than this many does nothing.
const MAX_REMEMBERED: usize = 64;

/// The notifications that have been shown, by the desktop's numbers for them.
type Shown = Arc<Mutex<VecDeque<(u32, Notifier)>>>;

struct Bus {
    connection: Connection,
    shown: Shown,
}

/// Runs until the orders end. It connects again for each order that finds no bus.
pub(super) fn serve(orders: &Receiver<Order>, reporter: &Reporter) {
    let mut bus = None;
    for order in orders {
        if bus.is_none() {
            bus = Bus::connect(reporter)
                .inspect_err(|cause| log::info!("no session bus: {cause}"))
                .ok();
        }
        match (order, &bus) {
            (Order::Notify(source, notification), bus) => {
                if bus.as_ref().is_none_or(|bus| bus.notify(source, &notification).is_err()) {
                    reporter.report(DesktopEvent::Undelivered(source, notification));
                }
            }
            (Order::WatchAppearance(first), Some(bus)) => match bus.watch_appearance(reporter) {
                Ok(is_light) => {
                    _ = first.send(is_light);
                    reporter.report(DesktopEvent::Appearance { is_light });
                }
                Err(cause) => log::info!("the desktop does not say whether it is dark: {cause}"),
            },
            (Order::WatchMotion, Some(bus)) => {
                _ = bus.watch_motion(reporter);
            }
            (Order::WatchReaders { is_assumed }, Some(bus)) => {
                if let Err(cause) = bus.watch_readers(is_assumed, reporter) {
                    log::info!("the desktop does not say whether a screen reader runs: {cause}");
                }
            }
            (_, None) => {}
        }
    }
}

impl Bus {
    fn connect(reporter: &Reporter) -> zbus::Result<Self> {
        let connection = connection::Builder::session()?.method_timeout(CALL_TIMEOUT).build()?;
        let bus = Self { connection, shown: Shown::default() };
        let (shown, reporter) = (Arc::clone(&bus.shown), reporter.clone());
        let mut token = None;
        bus.listen(NOTIFICATIONS, move |signal| {
            let Ok((id, text)) = signal.body().deserialize::<(u32, String)>() else { return };
            let shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
            let Some(&(_, source)) = shown.iter().find(|&&(known, _)| known == id) else { return };
            match signal.header().member().map(|name| name.as_str()) {
                Some("ActivationToken") => token = Some(text),
                Some("ActionInvoked") => {
                    reporter.report(DesktopEvent::Clicked(source, token.take()))
                }
                _ => {}
            }
        })?;
        Ok(bus)
    }

    /// Hands each of the service's signals to `hear`, in a thread of its own.
    fn listen(
        &self,
        (name, path, interface): Service,
        mut hear: impl FnMut(Message) + Send + 'static,
    ) -> zbus::Result<()> {
        let rule = MatchRule::builder()
            .msg_type(message::Type::Signal)
            .sender(name)?
            .path(path)?
            .interface(interface)?;
        let signals = MessageIterator::for_match_rule(rule.build(), &self.connection, None)?;
        let thread = std::thread::Builder::new().name("signals".into());
        thread.spawn(move || signals.map_while(Result::ok).for_each(&mut hear))?;
        Ok(())
    }

    fn call<B>(
        &self,
        (name, path, interface): Service,
        method: &str,
        body: &B,
    ) -> zbus::Result<Message>
    where
        B: serde::Serialize + zbus::zvariant::DynamicType,
    {
        self.connection.call_method(Some(name), path, Some(interface), method, body)
    }

    fn notify(&self, source: Notifier, notification: &Notification) -> zbus::Result<()> {
        let abilities: Vec<String> =
            self.call(NOTIFICATIONS, "GetCapabilities", &())?.body().deserialize()?;
        let mut body = notification.body.clone();
        // Such a desktop would take tags in the text for links and pictures.
        if abilities.iter().any(|it| it == "body-markup") {
            body = body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        }
        let actions = vec!["default", "Show"];
        let hints = HashMap::from([("desktop-entry", Value::from(APP_ID))]);
        let (replaces, expiry) = (0_u32, -1_i32);
        let arguments =
            ("Rushlight", replaces, APP_ID, &notification.title, body, actions, hints, expiry);
        let id = self.call(NOTIFICATIONS, "Notify", &arguments)?.body().deserialize()?;
        let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
        shown.push_front((id, source));
        shown.truncate(MAX_REMEMBERED);
        Ok(())
    }

    fn watch_motion(&self, reporter: &Reporter) -> zbus::Result<()> {
        let listener = reporter.clone();
        self.listen(PORTAL, move |signal| {
            if let Ok((group, key, value)) =
                signal.body().deserialize::<(String, String, OwnedValue)>()
                && let Some((_, asks)) = NO_MOTION.iter().find(|(name, _)| *name == (&group, &key))
            {
                listener.report(DesktopEvent::Motion { is_reduced: unwrapped(&value) == asks });
            }
        })?;
        let is_reduced = NO_MOTION.iter().any(|(name, asks)| {
            let value = self
                .call(PORTAL, "Read", name)
                .and_then(|reply| reply.body().deserialize::<OwnedValue>());
            value.is_ok_and(|value| unwrapped(&value) == asks)
        });
        reporter.report(DesktopEvent::Motion { is_reduced });
        Ok(())
    }

    fn watch_readers(&self, is_assumed: bool, reporter: &Reporter) -> zbus::Result<()> {
        let address: String = self.call(ACCESSIBILITY, "GetAddress", &())?.body().deserialize()?;
        let (listener, known) = (reporter.clone(), address.clone());
        self.listen(ACCESSIBILITY_STATUS, move |signal| {
            let change =
                signal.body().deserialize::<(String, HashMap<String, OwnedValue>, Vec<String>)>();
            if change.is_ok_and(|(_, values, _)| {
                values.values().any(|value| **value == Value::Bool(true))
            }) {
                listener.report(DesktopEvent::Reader(known.clone()));
            }
        })?;
        let status: HashMap<String, OwnedValue> =
            self.call(ACCESSIBILITY_STATUS, "GetAll", &"org.a11y.Status")?.body().deserialize()?;
        if is_assumed || status.values().any(|value| **value == Value::Bool(true)) {
            reporter.report(DesktopEvent::Reader(address));
        }
        Ok(())
    }

    /// Returns whether the desktop is light now.
    fn watch_appearance(&self, reporter: &Reporter) -> zbus::Result<bool> {
        let reporter = reporter.clone();
        self.listen(PORTAL, move |signal| {
            if let Ok((group, key, value)) =
                signal.body().deserialize::<(String, String, OwnedValue)>()
                && (group.as_str(), key.as_str()) == COLOR_SCHEME
            {
                reporter.report(DesktopEvent::Appearance { is_light: is_light(&value) });
            }
        })?;
        let value: OwnedValue = self.call(PORTAL, "Read", &COLOR_SCHEME)?.body().deserialize()?;
        Ok(is_light(&value))
    }
}

/// `Read` wraps its value in a second variant.
fn unwrapped<'a>(value: &'a Value<'a>) -> &'a Value<'a> {
    if let Value::Value(inner) = value { unwrapped(inner) } else { value }
}

fn is_light(value: &Value<'_>) -> bool {
    *unwrapped(value) != Value::U32(PREFERS_DARK)
}
