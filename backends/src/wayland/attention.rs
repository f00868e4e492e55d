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
    /// For a program that the window is about to start.
    Launch(SurfaceId),
}

pub(super) struct Attention {
    queue: Queue,
    activation: Option<XdgActivationV1>,
    bell: Option<XdgSystemBellV1>,
    /// Requests that are not answered yet. None is repeated meanwhile, so a flood costs one.
    /// Launches are left out, since each needs a token of its own.
    pending: Vec<TokenRequest>,
}

impl Attention {
    pub(super) fn new(globals: &GlobalList, queue: &Queue) -> Self {
        Self {
            queue: queue.clone(),
            activation: globals.bind(queue, 1..=1, NoEvents).ok(),
            bell: globals.bind(queue, 1..=1, NoEvents).ok(),
            pending: Vec::new(),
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

    /// Asks for a token in the name of the window that had `input`.
    pub(super) fn ask(&mut self, request: TokenRequest, input: Option<Input>, windows: &Windows) {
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
        if !matches!(request, TokenRequest::Launch(_)) {
            self.pending.push(request);
        }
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
            TokenRequest::Launch(id) => {
                return windows.report(id, Event::LaunchToken(Some(token.into())));
            }
        };
        if let Some(window) = windows.get(id) {
            self.activate(window, token);
        }
    }

    pub(super) fn has_tokens(&self) -> bool {
        self.activation.is_some()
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
