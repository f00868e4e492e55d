//! An input method, speaking the protocol that fcitx speaks to sway.

use wayland_client::protocol::wl_seat::WlSeat;
use wayland_protocols_misc::zwp_input_method_v2::client::{
    zwp_input_method_manager_v2::ZwpInputMethodManagerV2,
    zwp_input_method_v2::{Event, ZwpInputMethodV2},
};

use super::Desktop;
use super::client::{Client, Heard, Listener};

pub struct InputMethod {
    client: Client,
    handle: ZwpInputMethodV2,
}

impl InputMethod {
    /// Returns once the focused window has asked for input.
    pub fn new(desktop: &Desktop) -> Self {
        let mut client = Client::new(desktop);
        let manager: ZwpInputMethodManagerV2 = client.bind(1);
        let handle = manager.get_input_method(&client.bind::<WlSeat>(1), &client.queue, Activity);
        client.wait_to_hear("a window to enable text input", |heard| heard.input_method_active);
        Self { client, handle }
    }

    /// Finishes `commit` and goes on composing `preedit`. Either may be empty.
    pub fn send(&mut self, commit: &str, preedit: &str) {
        self.client.sync();
        let end = preedit.len() as i32;
        self.handle.commit_string(commit.into());
        self.handle.set_preedit_string(preedit.into(), end, end);
        self.handle.commit(self.client.heard.input_method_updates);
        self.client.sync();
    }
}

struct Activity;

impl Listener<ZwpInputMethodV2> for Activity {
    fn hear(&self, _: &ZwpInputMethodV2, event: Event, heard: &mut Heard) {
        match event {
            Event::Activate => heard.input_method_active = true,
            Event::Deactivate => heard.input_method_active = false,
            Event::Done => heard.input_method_updates += 1,
            _ => {}
        }
    }
}
