//! The test's own connection to the compositor.

use wayland_client::globals::{GlobalList, GlobalListContents, registry_queue_init};
use wayland_client::{Connection, Dispatch, EventQueue, Proxy, QueueHandle};

use super::Desktop;
use crate::support::wait_until;

/// What the compositor has told a client, as far as any rig cares.
#[derive(Default)]
pub struct Heard {
    pub input_method_active: bool,
    /// Also the serial number that an input method commits with.
    pub input_method_updates: u32,
    pub configured: bool,
    pub button_serial: Option<u32>,
    pub drop_accepted: bool,
    pub drop_finished: bool,
}

pub struct Client {
    pub heard: Heard,
    pub queue: QueueHandle<Heard>,
    events: EventQueue<Heard>,
    globals: GlobalList,
}

/// The user data of objects whose events do not matter.
pub struct Ignore;

impl Client {
    pub fn new(desktop: &Desktop) -> Self {
        let connection = Connection::from_socket(desktop.connect()).unwrap();
        let (globals, events) = registry_queue_init(&connection).unwrap();
        Self { heard: Heard::default(), queue: events.handle(), events, globals }
    }

    pub fn bind<I: Proxy + 'static>(&self, version: u32) -> I {
        let bound = self.globals.bind(&self.queue, version..=version, Ignore);
        bound.unwrap_or_else(|why| panic!("cannot bind {}: {why}", I::interface().name))
    }

    /// Returns when the compositor has acted on every request so far.
    pub fn sync(&mut self) {
        self.events.roundtrip(&mut self.heard).unwrap();
    }

    #[track_caller]
    pub fn wait_to_hear(&mut self, what: &str, condition: impl Fn(&Heard) -> bool) {
        wait_until(what, || {
            self.sync();
            condition(&self.heard).then_some(())
        });
    }
}

/// User data that handle their object's events.
pub trait Listener<I: Proxy> {
    fn hear(&self, _object: &I, _event: I::Event, _heard: &mut Heard) {}
}

impl<I: Proxy> Listener<I> for Ignore {}
impl<I: Proxy> Listener<I> for GlobalListContents {}

impl<I: Proxy, L: Listener<I>> Dispatch<I, L> for Heard {
    fn event(
        heard: &mut Self,
        object: &I,
        event: I::Event,
        listener: &L,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        listener.hear(object, event, heard);
    }
}
