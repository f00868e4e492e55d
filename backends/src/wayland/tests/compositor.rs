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
use crate::{Backend, Error, Event, Options, Size};

pub(super) type Value = Argument<ObjectId, RawFd>;

#[derive(Default)]
struct Record {
    /// Like `wl_surface.damage_buffer(1, 2, 3, 4)`, with numbers and strings only.
    requests: Vec<String>,
    /// By interface, oldest first.
    objects: HashMap<&'static str, Vec<ObjectId>>,
}

pub(super) struct Compositor {
    server: server::Backend<Record>,
    record: Record,
}

impl Compositor {
    /// Opens a window of 100x50, whose first configure leaves the size to it.
    pub(super) fn open(globals: &[&'static Interface]) -> (Self, Result<Wayland, Error>) {
        let mut compositor =
            Self { server: server::Backend::new().unwrap(), record: Record::default() };
        let (ours, theirs) = UnixStream::pair().unwrap();
        let mut handle = compositor.server.handle();
        handle.insert_client(ours, Arc::new(())).unwrap();
        for global in globals {
            handle.create_global::<Record>(global, global.version, Arc::new(Recorder));
        }
        let returned = AtomicBool::new(false);
        let backend = thread::scope(|scope| {
            scope.spawn(|| {
                while !returned.load(Ordering::Relaxed) {
                    if compositor.requests().iter().any(|request| request == "wl_surface.commit()")
                    {
                        compositor.configure(0, 0, &[]);
                    }
                    thread::yield_now();
                }
            });
            let options =
                Options { size: Size::new(100, 50), decorated: true, ..Options::default() };
            let backend = Wayland::new(Connection::from_socket(theirs).unwrap(), &options);
            returned.store(true, Ordering::Relaxed);
            backend
        });
        (compositor, backend)
    }

    fn requests(&mut self) -> Vec<String> {
        self.server.dispatch_all_clients(&mut self.record).unwrap();
        self.server.flush(None).unwrap();
        std::mem::take(&mut self.record.requests)
    }

    /// One turn of the event loop: what the backend reports, and all that it has asked since the
    /// last turn.
    pub(super) fn turn(&mut self, backend: &mut Wayland) -> (Vec<Event>, Vec<String>) {
        let mut events = Vec::new();
        backend.dispatch(&mut events).unwrap();
        backend.prepare_wait().unwrap();
        (events, self.requests())
    }

    pub(super) fn objects(&self, interface: &str) -> &[ObjectId] {
        self.record.objects.get(interface).map_or(&[], Vec::as_slice)
    }

    /// `event` is like `wl_buffer.release`, and comes from the oldest object of that interface.
    pub(super) fn send(&mut self, event: &str, values: &[Value]) {
        let (interface, name) = event.split_once('.').unwrap();
        let sender_id = self.objects(interface)[0].clone();
        let opcode = sender_id.interface().events.iter().position(|event| event.name == name);
        let (opcode, args) = (opcode.unwrap() as u16, values.iter().cloned().collect());
        self.server.handle().send_event(Message { sender_id, opcode, args }).unwrap();
        self.server.flush(None).unwrap();
    }

    pub(super) fn configure(&mut self, width: i32, height: i32, states: &[u32]) {
        let states = Box::new(states.iter().flat_map(|state| state.to_ne_bytes()).collect());
        self.send(
            "xdg_toplevel.configure",
            &[Value::Int(width), Value::Int(height), Value::Array(states)],
        );
        self.send("xdg_surface.configure", &[Value::Uint(1)]);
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
        let (mut child, mut values) = (None, Vec::new());
        for argument in message.args {
            match argument {
                Argument::Int(value) => values.push(value.to_string()),
                Argument::Uint(value) => values.push(value.to_string()),
                Argument::Str(Some(text)) => values.push(text.to_string_lossy().into()),
                Argument::NewId(object) => child = Some(object),
                _ => {}
            }
        }
        let interface = message.sender_id.interface();
        let name = interface.requests[usize::from(message.opcode)].name;
        record.requests.push(format!("{}.{name}({})", interface.name, values.join(", ")));
        child.map(|object| self.adopt(record, object))
    }

    fn destroyed(self: Arc<Self>, _: &Handle, record: &mut Record, _: ClientId, object: ObjectId) {
        record.objects.values_mut().for_each(|all| all.retain(|known| *known != object));
    }
}
