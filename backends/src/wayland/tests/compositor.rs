//! A compositor that records requests and sends the events that a test dictates.

use std::collections::HashMap;
use std::os::fd::{OwnedFd, RawFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use smithay_client_toolkit::reexports::client::Connection;
use wayland_backend::protocol::{Argument, Interface, Message};
use wayland_backend::server::{
    self, ClientId, GlobalHandler, GlobalId, Handle, ObjectData, ObjectId,
};

use super::super::Wayland;
use crate::{Event, Platform, SurfaceId};

pub(super) type Value = Argument<ObjectId, RawFd>;

#[derive(Default)]
struct Record {
    /// Like `wl_surface.damage_buffer(1, 2, 3, 4)`, with numbers and strings only.
    requests: Vec<String>,
    /// The objects that the last request of each name had as arguments.
    arguments: HashMap<String, Vec<ObjectId>>,
    /// By interface, oldest first.
    objects: HashMap<&'static str, Vec<ObjectId>>,
}

pub(super) struct Compositor {
    server: server::Backend<Record>,
    record: Record,
}

impl Compositor {
    pub(super) fn new(globals: &[&'static Interface]) -> (Self, Connection) {
        let server = server::Backend::new().unwrap();
        let (ours, theirs) = UnixStream::pair().unwrap();
        let mut handle = server.handle();
        handle.insert_client(ours, Arc::new(())).unwrap();
        for global in globals {
            handle.create_global::<Record>(global, global.version, Arc::new(Recorder));
        }
        (Self { server, record: Record::default() }, Connection::from_socket(theirs).unwrap())
    }

    /// Answers the client while `call` blocks. Each new window is left to choose its size.
    pub(super) fn serve<T>(&mut self, call: impl FnOnce() -> T) -> T {
        let returned = AtomicBool::new(false);
        thread::scope(|scope| {
            scope.spawn(|| {
                let mut configured = self.objects("xdg_toplevel").to_vec();
                while !returned.load(Ordering::Relaxed) {
                    self.receive();
                    for (index, window) in
                        self.objects("xdg_toplevel").to_vec().into_iter().enumerate()
                    {
                        if !configured.contains(&window) {
                            configured.push(window);
                            self.configure_nth(index, 0, 0, &[]);
                        }
                    }
                    thread::yield_now();
                }
            });
            let result = call();
            returned.store(true, Ordering::Relaxed);
            result
        })
    }

    fn receive(&mut self) {
        self.server.dispatch_all_clients(&mut self.record).unwrap();
        self.server.flush(None).unwrap();
    }

    /// One turn of the event loop: what the platform reports, and all that it has asked since the
    /// last turn.
    pub(super) fn turn_all(
        &mut self,
        platform: &mut Wayland,
    ) -> (Vec<(SurfaceId, Event)>, Vec<String>) {
        let mut events = Vec::new();
        platform.dispatch(&mut events).unwrap();
        platform.prepare_wait().unwrap();
        self.receive();
        (events, std::mem::take(&mut self.record.requests))
    }

    /// Like `turn_all`, where there is only one window.
    pub(super) fn turn(&mut self, platform: &mut Wayland) -> (Vec<Event>, Vec<String>) {
        let (events, requests) = self.turn_all(platform);
        (events.into_iter().map(|(_, event)| event).collect(), requests)
    }

    pub(super) fn last_arguments(&self, request: &str) -> &[ObjectId] {
        &self.record.arguments[request]
    }

    pub(super) fn objects(&self, interface: &str) -> &[ObjectId] {
        self.record.objects.get(interface).map_or(&[], Vec::as_slice)
    }

    /// `event` is like `wl_buffer.release`, and comes from the oldest object of that interface.
    pub(super) fn send(&mut self, event: &str, values: &[Value]) {
        self.send_nth(0, event, values);
    }

    pub(super) fn send_nth(&mut self, index: usize, event: &str, values: &[Value]) {
        let (interface, name) = event.split_once('.').unwrap();
        let sender_id = self.objects(interface)[index].clone();
        let opcode = sender_id.interface().events.iter().position(|event| event.name == name);
        let opcode = opcode.unwrap() as u16;
        let args = values.iter().cloned().collect();
        self.server.handle().send_event(Message { sender_id, opcode, args }).unwrap();
        self.server.flush(None).unwrap();
    }

    pub(super) fn configure(&mut self, width: i32, height: i32, states: &[u32]) {
        self.configure_nth(0, width, height, states);
    }

    pub(super) fn configure_nth(&mut self, index: usize, width: i32, height: i32, states: &[u32]) {
        let states = Box::new(states.iter().flat_map(|state| state.to_ne_bytes()).collect());
        self.send_nth(
            index,
            "xdg_toplevel.configure",
            &[Value::Int(width), Value::Int(height), Value::Array(states)],
        );
        self.send_nth(index, "xdg_surface.configure", &[Value::Uint(1)]);
    }
}

struct Recorder;

impl Recorder {
    fn adopt(
        self: Arc<Self>,
        record: &mut Record,
        object: ObjectId,
    ) -> Arc<dyn ObjectData<Record>> {
        record.objects.entry(object.interface().name).or_default().push(object);
        self
    }
}

impl GlobalHandler<Record> for Recorder {
    fn bind(
        self: Arc<Self>,
        _: &Handle,
        record: &mut Record,
        _: ClientId,
        _: GlobalId,
        object: ObjectId,
    ) -> Arc<dyn ObjectData<Record>> {
        self.adopt(record, object)
    }
}

impl ObjectData<Record> for Recorder {
    fn request(
        self: Arc<Self>,
        _: &Handle,
        record: &mut Record,
        _: ClientId,
        message: Message<ObjectId, OwnedFd>,
    ) -> Option<Arc<dyn ObjectData<Record>>> {
        let mut child = None;
        let mut objects = Vec::new();
        let mut values = Vec::new();
        for argument in message.args {
            match argument {
                Argument::Int(value) => values.push(value.to_string()),
                Argument::Uint(value) => values.push(value.to_string()),
                Argument::Str(Some(text)) => values.push(text.to_string_lossy().into()),
                Argument::Object(object) => objects.push(object),
                Argument::NewId(object) => child = Some(object),
                _ => {}
            }
        }
        let interface = message.sender_id.interface();
        let name = interface.requests[usize::from(message.opcode)].name;
        record.requests.push(format!("{}.{name}({})", interface.name, values.join(", ")));
        record.arguments.insert(format!("{}.{name}", interface.name), objects);
        child.map(|object| self.adopt(record, object))
    }

    fn destroyed(self: Arc<Self>, _: &Handle, record: &mut Record, _: ClientId, object: ObjectId) {
        record.objects.values_mut().for_each(|all| all.retain(|known| *known != object));
    }
}
