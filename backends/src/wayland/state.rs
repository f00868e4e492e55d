//! All that the compositor's events act on.

use smithay_client_toolkit::compositor::CompositorState;
use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::output::OutputState;
use smithay_client_toolkit::reexports::client::globals::{BindError, GlobalList};
use smithay_client_toolkit::reexports::client::{Connection, Proxy, QueueHandle};
use smithay_client_toolkit::registry::{ProvidesRegistryState, RegistryState};
use smithay_client_toolkit::seat::SeatState;
use smithay_client_toolkit::shell::xdg::XdgShell;
use smithay_client_toolkit::shm::{Shm, ShmHandler};
use smithay_client_toolkit::{delegate_dispatch2, delegate_registry, registry_handlers};

use super::attention::Attention;
use super::link::Link;
use super::scale::ScaleHints;
use super::seat::Seats;
use super::selection::{Purpose, Selections};
use super::text_input::TextInputs;
use super::transfer::Transfers;
use super::window::Window;
use crate::{Error, Event, Options, PointerShape};

pub(super) type Queue = QueueHandle<State>;

pub(super) struct State {
    /// What `dispatch` will report.
    pub(super) events: Vec<Event>,
    pub(super) window: Window,
    pub(super) scale_hints: ScaleHints,
    pub(super) seats: Seats,
    pub(super) pointer_shape: PointerShape,
    pub(super) text_inputs: TextInputs,
    pub(super) selections: Selections,
    pub(super) transfers: Transfers<Purpose>,
    pub(super) attention: Attention,
    pub(super) compositor: CompositorState,
    pub(super) shm: Shm,
    pub(super) outputs: OutputState,
    pub(super) queue: Queue,
    pub(super) connection: Connection,
    registry: RegistryState,
}

impl State {
    pub(super) fn new(link: &Link, globals: &GlobalList, options: &Options) -> Result<Self, Error> {
        let queue = link.queue();
        let compositor = required("wl_compositor", CompositorState::bind(globals, &queue))?;
        let shm = required("wl_shm", Shm::bind(globals, &queue))?;
        let shell = required("xdg_wm_base", XdgShell::bind(globals, &queue))?;
        // Bound ahead of the window, so that the outputs' scales arrive before its first size.
        let outputs = OutputState::new(globals, &queue);
        let surface = compositor.create_surface(&queue);
        let mut state = Self {
            events: Vec::new(),
            scale_hints: ScaleHints::new(&surface, globals, &queue),
            window: Window::new(surface, &compositor, &shell, globals, &queue, options),
            seats: Seats::new(globals, &queue),
            pointer_shape: PointerShape::default(),
            text_inputs: TextInputs::new(globals, &queue),
            selections: Selections::new(globals, &queue),
            transfers: Transfers::new(link.poller.clone()),
            attention: Attention::new(globals, &queue),
            compositor,
            shm,
            outputs,
            queue,
            connection: link.connection.clone(),
            registry: RegistryState::new(globals),
        };
        state.add_initial_seats();
        Ok(state)
    }
}

fn required<T>(interface: &str, bound: Result<T, BindError>) -> Result<T, Error> {
    bound.map_err(|why| {
        Error::caused(format_args!("the Wayland compositor has no usable {interface}"), why)
    })
}

/// The user data of objects that have nothing to tell us.
pub(super) struct NoEvents;

impl<I: Proxy> Dispatch2<I, State> for NoEvents {
    fn event(&self, _: &mut State, _: &I, _: I::Event, _: &Connection, _: &Queue) {}
}

impl ShmHandler for State {
    fn shm_state(&mut self) -> &mut Shm {
        &mut self.shm
    }
}

impl ProvidesRegistryState for State {
    fn registry(&mut self) -> &mut RegistryState {
        &mut self.registry
    }

    registry_handlers![OutputState, SeatState];
}

delegate_registry!(State);
delegate_dispatch2!(State);
