//! A virtual pointer.

use wayland_client::protocol::wl_pointer::{Axis, AxisSource, ButtonState};
use wayland_protocols_wlr::virtual_pointer::v1::client::{
    zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1,
    zwlr_virtual_pointer_v1::ZwlrVirtualPointerV1,
};

use super::Desktop;
use super::client::{Client, Ignore};

pub const LEFT_BUTTON: u32 = 0x110;
pub const RIGHT_BUTTON: u32 = 0x111;
pub const MIDDLE_BUTTON: u32 = 0x112;

/// Plug it in before starting a program, which would otherwise race to bind it.
pub struct Mouse {
    client: Client,
    pointer: ZwlrVirtualPointerV1,
    /// Milliseconds, far enough apart that two clicks never make a double one.
    time: u32,
}

impl Mouse {
    pub fn new(desktop: &Desktop) -> Self {
        let mut client = Client::new(desktop);
        let manager: ZwlrVirtualPointerManagerV1 = client.bind(1);
        let pointer = manager.create_virtual_pointer(None, &client.queue, Ignore);
        client.sync();
        Self { client, pointer, time: 0 }
    }

    fn end_frame(&mut self) {
        self.pointer.frame();
        self.client.sync();
        self.time += 1000;
    }

    /// To a pixel of the screenshot.
    pub fn move_to(&mut self, (x, y): (u32, u32)) {
        self.pointer.motion_absolute(self.time, x, y, Desktop::SIZE.width, Desktop::SIZE.height);
        self.end_frame();
    }

    pub fn press(&mut self, button: u32) {
        self.pointer.button(self.time, button, ButtonState::Pressed);
        self.end_frame();
    }

    pub fn release(&mut self, button: u32) {
        self.pointer.button(self.time, button, ButtonState::Released);
        self.end_frame();
    }

    pub fn click(&mut self, button: u32) {
        self.press(button);
        self.release(button);
    }

    pub fn turn_wheel(&mut self, notches_down: i32) {
        let distance = f64::from(notches_down) * 15.0;
        self.pointer.axis_discrete(self.time, Axis::VerticalScroll, distance, notches_down);
        self.pointer.axis_source(AxisSource::Wheel);
        self.end_frame();
    }

    /// As two fingers on a touchpad do.
    pub fn swipe(&mut self, distance_down: f64) {
        self.pointer.axis(self.time, Axis::VerticalScroll, distance_down);
        self.pointer.axis_source(AxisSource::Finger);
        self.end_frame();
    }
}
