//! A square in the bottom right corner, from which files can be dragged.

use std::fs::File;
use std::io::Write;
use std::os::fd::AsFd;

use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_data_device_manager::{DndAction, WlDataDeviceManager};
use wayland_client::protocol::wl_data_source::{self, WlDataSource};
use wayland_client::protocol::wl_pointer::{self, WlPointer};
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::protocol::wl_shm::{Format, WlShm};
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_protocols_wlr::layer_shell::v1::client::{
    zwlr_layer_shell_v1::{Layer, ZwlrLayerShellV1},
    zwlr_layer_surface_v1::{self, Anchor, ZwlrLayerSurfaceV1},
};

use super::client::{Client, Heard, Ignore, Listener};
use super::{Desktop, LEFT_BUTTON, Mouse};

const SIDE: i32 = 64;

pub struct DragSource {
    client: Client,
    surface: WlSurface,
}

impl DragSource {
    pub fn new(desktop: &Desktop) -> Self {
        let mut client = Client::new(desktop);
        let queue = client.queue.clone();
        let surface = client.bind::<WlCompositor>(1).create_surface(&queue, Ignore);
        let shell: ZwlrLayerShellV1 = client.bind(1);
        let layer = shell.get_layer_surface(&surface, None, Layer::Top, "".into(), &queue, Square);
        layer.set_size(SIDE as u32, SIDE as u32);
        layer.set_anchor(Anchor::Bottom | Anchor::Right);
        surface.commit();
        client.wait_to_hear("the square to be configured", |heard| heard.configured);

        let (memory, bytes) = (tempfile::tempfile().unwrap(), SIDE * SIDE * 4);
        memory.set_len(bytes as u64).unwrap();
        let pool = client.bind::<WlShm>(1).create_pool(memory.as_fd(), bytes, &queue, Ignore);
        let buffer = pool.create_buffer(0, SIDE, SIDE, SIDE * 4, Format::Xrgb8888, &queue, Ignore);
        surface.attach(Some(&buffer), 0, 0);
        surface.commit();
        client.sync();
        Self { client, surface }
    }

    /// Returns when the window at `target` has taken the list and finished the drop.
    pub fn drag(mut self, mouse: &mut Mouse, uri_list: &'static str, target: (u32, u32)) {
        let (client, size) = (&mut self.client, Desktop::SIZE);
        let seat: WlSeat = client.bind(1);
        seat.get_pointer(&client.queue, Square);
        client.sync();
        mouse.move_to((size.width - 10, size.height - 10));
        mouse.press(LEFT_BUTTON);
        client.wait_to_hear("a press on the square", |heard| heard.button_serial.is_some());

        let manager: WlDataDeviceManager = client.bind(3);
        let source = manager.create_data_source(&client.queue, Files(uri_list));
        source.offer("text/uri-list".into());
        source.set_actions(DndAction::Copy);
        let device = manager.get_data_device(&seat, &client.queue, Ignore);
        device.start_drag(Some(&source), &self.surface, None, client.heard.button_serial.unwrap());
        // A device that lived on would be offered the drag too.
        device.release();
        client.sync();
        mouse.move_to(target);
        client.wait_to_hear("the window to accept files", |heard| heard.drop_accepted);
        mouse.release(LEFT_BUTTON);
        client.wait_to_hear("the drop to be finished", |heard| heard.drop_finished);
    }
}

struct Square;

impl Listener<ZwlrLayerSurfaceV1> for Square {
    fn hear(
        &self,
        layer: &ZwlrLayerSurfaceV1,
        event: zwlr_layer_surface_v1::Event,
        heard: &mut Heard,
    ) {
        if let zwlr_layer_surface_v1::Event::Configure { serial, .. } = event {
            layer.ack_configure(serial);
            heard.configured = true;
        }
    }
}

impl Listener<WlPointer> for Square {
    fn hear(&self, _: &WlPointer, event: wl_pointer::Event, heard: &mut Heard) {
        if let wl_pointer::Event::Button { serial, .. } = event {
            heard.button_serial = Some(serial);
        }
    }
}

struct Files(&'static str);

impl Listener<WlDataSource> for Files {
    fn hear(&self, _: &WlDataSource, event: wl_data_source::Event, heard: &mut Heard) {
        match event {
            wl_data_source::Event::Target { mime_type } => {
                heard.drop_accepted = mime_type.is_some()
            }
            wl_data_source::Event::Send { fd, .. } => {
                File::from(fd).write_all(self.0.as_bytes()).unwrap();
            }
            wl_data_source::Event::DndFinished => heard.drop_finished = true,
            _ => {}
        }
    }
}
