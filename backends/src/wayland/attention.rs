//! Asking for the focus, urgency and the audible bell.

use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::reexports::protocols::xdg::{
    activation::v1::client::xdg_activation_token_v1::XdgActivationTokenV1,
    activation::v1::client::xdg_activation_v1::XdgActivationV1,
    system_bell::v1::client::xdg_system_bell_v1::XdgSystemBellV1,
};

use super::seat::Input;
use super::state::{NoEvents, Queue};
use super::window::{MAX_LABEL_LENGTH, Window};
use super::windows::Windows;
use crate::{Event, SurfaceId};

/// What an activation token was asked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TokenRequest {
    Urgency(SurfaceId),
    Focus(SurfaceId),
    /// With a number that tells it from the others.
    Launch(SurfaceId, u32),
}

pub(super) struct Attention {
    queue: Queue,
    activation: Option<XdgActivationV1>,
    bell: Option<XdgSystemBellV1>,
    /// Requests that are not answered yet. None is repeated meanwhile, so a flood costs one.
    pending: Vec<TokenRequest>,
    launches: u32,
}

impl Attention {
    pub(super) fn new(globals: &GlobalList, queue: &Queue) -> Self {
        Self {
            queue: queue.clone(),
            activation: globals.bind(queue, 1..=1, NoEvents).ok(),
            bell: globals.bind(queue, 1..=1, NoEvents).ok(),
            pending: Vec::new(),
            launches: 0,
        }
    }

    /// Asks for the focus. `token` proves that input led to this, which some compositors demand.
    pub(super) fn activate(&self, window: &Window, token: &str) {
        if let Some(activation) = &self.activation
            && token.len() <= MAX_LABEL_LENGTH
            && !token.contains('\0')
        {
            activation.activate(token.into(), window.surface());
        }
    }

    /// Asks for the focus with no input to justify it, which compositors show as urgency.
    pub(super) fn mark_urgent(&mut self, window: &Window) {
        if let Some(token) = self.new_token(TokenRequest::Urgency(window.id())) {
            token.set_surface(window.surface());
            token.commit();
        }
    }

    /// Asks that window `id` get the focus, in the name of the window that had `input`.
    pub(super) fn ask_for_focus(&mut self, id: SurfaceId, input: Option<Input>, windows: &Windows) {
        self.ask_in_name_of(TokenRequest::Focus(id), input, windows);
    }

    /// The same for a program that the window is about to start.
    pub(super) fn ask_for_launch(
        &mut self,
        id: SurfaceId,
        input: Option<Input>,
        windows: &mut Windows,
    ) {
        if self.activation.is_none() {
            return windows.report(id, Event::LaunchToken(None));
        }
        self.launches = self.launches.wrapping_add(1);
        self.ask_in_name_of(TokenRequest::Launch(id, self.launches), input, windows);
    }

    fn ask_in_name_of(&mut self, request: TokenRequest, input: Option<Input>, windows: &Windows) {
        let Some(token) = self.new_token(request) else { return };
        if let Some(input) = input {
            token.set_serial(input.serial, input.seat);
            if let Some(source) = windows.get(input.window) {
                token.set_surface(source.surface());
            }
        }
        token.commit();
    }

    fn new_token(&mut self, request: TokenRequest) -> Option<XdgActivationTokenV1> {
        let activation = self.activation.as_ref()?;
        if self.pending.contains(&request) {
            return None;
        }
        self.pending.push(request);
        Some(activation.get_activation_token(&self.queue, request))
    }

    pub(super) fn token_arrived(
        &mut self,
        request: TokenRequest,
        token: &str,
        windows: &mut Windows,
    ) {
        self.pending.retain(|&pending| pending != request);
        let id = match request {
            TokenRequest::Urgency(id) | TokenRequest::Focus(id) => id,
            TokenRequest::Launch(id, _) => {
                return windows.report(id, Event::LaunchToken(Some(token.into())));
            }
        };
        if let Some(window) = windows.get(id) {
            self.activate(window, token);
        }
    }

    pub(super) fn can_beep(&self) -> bool {
        self.bell.is_some()
    }

    pub(super) fn beep(&self, window: &Window) {
        if let Some(bell) = &self.bell {
            bell.ring(Some(window.surface()));
        }
    }
}
