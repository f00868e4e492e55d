//! The focus at the start, urgency and the audible bell.

use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::reexports::client::Connection;
use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::reexports::client::protocol::wl_surface::WlSurface;
use smithay_client_toolkit::reexports::protocols::xdg::activation::v1::client::{
    xdg_activation_token_v1::{self, XdgActivationTokenV1},
    xdg_activation_v1::XdgActivationV1,
};
use smithay_client_toolkit::reexports::protocols::xdg::system_bell::v1::client::xdg_system_bell_v1::XdgSystemBellV1;

use super::state::{NoEvents, Queue, State};
use super::window::MAX_LABEL_LENGTH;

pub(super) struct Attention {
    activation: Option<XdgActivationV1>,
    bell: Option<XdgSystemBellV1>,
    awaiting_token: bool,
}

impl Attention {
    pub(super) fn new(globals: &GlobalList, queue: &Queue) -> Self {
        Self {
            activation: globals.bind(queue, 1..=1, NoEvents).ok(),
            bell: globals.bind(queue, 1..=1, NoEvents).ok(),
            awaiting_token: false,
        }
    }

    /// `token` is the proof that input led to this, without which some compositors withhold it.
    pub(super) fn take_focus(&self, token: String, surface: &WlSurface) {
        if let Some(activation) =
            self.activation.as_ref().filter(|_| token.len() <= MAX_LABEL_LENGTH)
        {
            activation.activate(token, surface);
        }
    }

    /// Asks for the focus with no input to justify it, which compositors show as urgency.
    pub(super) fn mark_urgent(&mut self, surface: &WlSurface, queue: &Queue) {
        if let Some(activation) = &self.activation
            && !self.awaiting_token
        {
            let token = activation.get_activation_token(queue, UrgencyToken);
            token.set_surface(surface);
            token.commit();
            self.awaiting_token = true;
        }
    }

    pub(super) fn can_beep(&self) -> bool {
        self.bell.is_some()
    }

    pub(super) fn beep(&self, surface: &WlSurface) {
        if let Some(bell) = &self.bell {
            bell.ring(Some(surface));
        }
    }
}

struct UrgencyToken;

impl Dispatch2<XdgActivationTokenV1, State> for UrgencyToken {
    fn event(
        &self,
        state: &mut State,
        request: &XdgActivationTokenV1,
        event: xdg_activation_token_v1::Event,
        _: &Connection,
        _: &Queue,
    ) {
        if let xdg_activation_token_v1::Event::Done { token } = event {
            state.attention.take_focus(token, state.window.surface());
            request.destroy();
            state.attention.awaiting_token = false;
        }
    }
}
