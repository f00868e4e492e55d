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
            (Order::WatchAppearance(_), None) => {}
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
fn is_light(value: &Value<'_>) -> bool {
    match value {
        Value::Value(inner) => is_light(inner),
        _ => *value != Value::U32(PREFERS_DARK),
    }
}
