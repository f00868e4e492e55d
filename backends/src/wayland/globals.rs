//! The compositor's objects that windows and cursors are made from.

use std::sync::Arc;

use smithay_client_toolkit::compositor::CompositorState;
use smithay_client_toolkit::reexports::client::Connection;
use smithay_client_toolkit::reexports::client::globals::{BindError, GlobalList};
use smithay_client_toolkit::reexports::protocols::wp::{
    fractional_scale::v1::client::wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1,
    viewporter::client::wp_viewporter::WpViewporter,
};
use smithay_client_toolkit::shell::xdg::XdgShell;
use smithay_client_toolkit::shm::Shm;
use smithay_client_toolkit::subcompositor::SubcompositorState;

use super::socket::Socket;
use super::state::{NoEvents, Queue};
use crate::Error;

/// They are bound once and never change, so every window shares them.
pub(super) struct Globals {
    pub(super) connection: Connection,
    pub(super) queue: Queue,
    pub(super) compositor: CompositorState,
    pub(super) shm: Shm,
    pub(super) shell: XdgShell,
    pub(super) subcompositor: Option<Arc<SubcompositorState>>,
    pub(super) viewporter: Option<WpViewporter>,
    pub(super) fractional_scale: Option<WpFractionalScaleManagerV1>,
}

impl Globals {
    pub(super) fn bind(socket: &Socket, list: &GlobalList) -> Result<Self, Error> {
        let queue = socket.queue();
        let compositor = required("wl_compositor", CompositorState::bind(list, &queue))?;
        let subcompositor =
            SubcompositorState::bind(compositor.wl_compositor().clone(), list, &queue);
        Ok(Self {
            connection: socket.connection().clone(),
            compositor,
            shm: required("wl_shm", Shm::bind(list, &queue))?,
            shell: required("xdg_wm_base", XdgShell::bind(list, &queue))?,
            subcompositor: subcompositor.ok().map(Arc::new),
            viewporter: list.bind(&queue, 1..=1, NoEvents).ok(),
            fractional_scale: list.bind(&queue, 1..=1, NoEvents).ok(),
            queue,
        })
    }
}

fn required<T>(interface: &str, bound: Result<T, BindError>) -> Result<T, Error> {
    bound.map_err(|why| {
        Error::caused(format_args!("the Wayland compositor has no usable {interface}"), why)
    })
}
