//! The toolkit's callbacks, each of which passes its event to the part that it concerns.

use smithay_client_toolkit::compositor::CompositorHandler;
use smithay_client_toolkit::data_device_manager::WritePipe;
use smithay_client_toolkit::data_device_manager::data_device::DataDeviceHandler;
use smithay_client_toolkit::data_device_manager::data_offer::{DataOfferHandler, DragOffer};
use smithay_client_toolkit::data_device_manager::data_source::DataSourceHandler;
use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::output::{OutputHandler, OutputState};
use smithay_client_toolkit::primary_selection::device::PrimarySelectionDeviceHandler;
use smithay_client_toolkit::primary_selection::selection::PrimarySelectionSourceHandler;
use smithay_client_toolkit::reexports::client::protocol::{
    wl_data_device::WlDataDevice, wl_data_device_manager::DndAction, wl_data_source::WlDataSource,
    wl_keyboard::{self, WlKeyboard}, wl_output::{Transform, WlOutput}, wl_pointer::WlPointer,
    wl_seat::WlSeat, wl_surface::WlSurface, wl_touch::{self, WlTouch},
};
use smithay_client_toolkit::reexports::client::{Connection, Proxy};
use smithay_client_toolkit::reexports::protocols::wp::{
    fractional_scale::v1::client::wp_fractional_scale_v1::{self, WpFractionalScaleV1},
    primary_selection::zv1::client::zwp_primary_selection_device_v1::ZwpPrimarySelectionDeviceV1,
    primary_selection::zv1::client::zwp_primary_selection_source_v1::ZwpPrimarySelectionSourceV1,
    text_input::zv3::client::zwp_text_input_v3::{self, ZwpTextInputV3},
};
use smithay_client_toolkit::reexports::protocols::xdg::activation::v1::client::xdg_activation_token_v1::{
    self, XdgActivationTokenV1,
};
use smithay_client_toolkit::registry::{ProvidesRegistryState, RegistryState};
use smithay_client_toolkit::seat::pointer::{PointerData, PointerEvent, PointerHandler};
use smithay_client_toolkit::seat::{Capability, SeatHandler, SeatState};
use smithay_client_toolkit::shell::WaylandSurface;
use smithay_client_toolkit::shell::xdg::window::{Window as Toplevel, WindowConfigure, WindowHandler};
use smithay_client_toolkit::shm::{Shm, ShmHandler};
use smithay_client_toolkit::{delegate_dispatch2, delegate_registry, registry_handlers};

use super::{NoEvents, Queue, State};
use crate::wayland::attention::TokenRequest;
use crate::wayland::dropped;
use crate::{Event, Selection, SurfaceId};

delegate_registry!(State);
delegate_dispatch2!(State);

impl<I: Proxy> Dispatch2<I, State> for NoEvents {
    fn event(&self, _: &mut State, _: &I, _: I::Event, _: &Connection, _: &Queue) {}
}

impl ProvidesRegistryState for State {
    fn registry(&mut self) -> &mut RegistryState {
        &mut self.registry
    }

    registry_handlers![OutputState, SeatState];
}

impl ShmHandler for State {
    fn shm_state(&mut self) -> &mut Shm {
        &mut self.shm
    }
}

impl WindowHandler for State {
    fn request_close(&mut self, _: &Connection, _: &Queue, toplevel: &Toplevel) {
        if let Some(id) = self.windows.id_of(toplevel.wl_surface()) {
            self.windows.report(id, Event::CloseRequested);
        }
    }

    fn configure(
        &mut self,
        _: &Connection,
        _: &Queue,
        toplevel: &Toplevel,
        configure: WindowConfigure,
        _: u32,
    ) {
        let Some(window) = self.windows.owner_of(toplevel.wl_surface()) else { return };
        let id = window.id();
        if let Some(event) = window.configure(&configure) {
            self.windows.report(id, event);
        }
    }
}

impl CompositorHandler for State {
    fn scale_factor_changed(&mut self, _: &Connection, _: &Queue, of: &WlSurface, factor: i32) {
        match self.windows.owner_of(of) {
            Some(window) if window.surface() == of => window.prefer_whole_scale(factor),
            _ => self.seats.reload_cursors_drawn_on(of),
        }
    }

    fn surface_enter(&mut self, _: &Connection, _: &Queue, _: &WlSurface, _: &WlOutput) {
        self.windows.follow_outputs();
    }

    fn surface_leave(&mut self, _: &Connection, _: &Queue, _: &WlSurface, _: &WlOutput) {
        self.windows.follow_outputs();
    }

    fn transform_changed(&mut self, _: &Connection, _: &Queue, _: &WlSurface, _: Transform) {}

    fn frame(&mut self, _: &Connection, _: &Queue, surface: &WlSurface, _: u32) {
        if let Some(window) = self.windows.owner_of(surface) {
            window.refreshed();
        }
    }
}

impl Dispatch2<WpFractionalScaleV1, State> for SurfaceId {
    fn event(
        &self,
        state: &mut State,
        _: &WpFractionalScaleV1,
        event: wp_fractional_scale_v1::Event,
        _: &Connection,
        _: &Queue,
    ) {
        if let wp_fractional_scale_v1::Event::PreferredScale { scale } = event
            && let Some(window) = state.windows.get_mut(*self)
        {
            window.prefer_fractional_scale(scale);
        }
    }
}

impl OutputHandler for State {
    fn output_state(&mut self) -> &mut OutputState {
        self.windows.outputs()
    }

    fn new_output(&mut self, _: &Connection, _: &Queue, _: WlOutput) {
        self.windows.follow_outputs();
    }

    fn update_output(&mut self, _: &Connection, _: &Queue, _: WlOutput) {
        self.windows.follow_outputs();
    }

    fn output_destroyed(&mut self, _: &Connection, _: &Queue, _: WlOutput) {}
}

impl Dispatch2<XdgActivationTokenV1, State> for TokenRequest {
    fn event(
        &self,
        state: &mut State,
        request: &XdgActivationTokenV1,
        event: xdg_activation_token_v1::Event,
        _: &Connection,
        _: &Queue,
    ) {
        if let xdg_activation_token_v1::Event::Done { token } = event {
            state.attention.token_arrived(*self, &token, &mut state.windows);
            request.destroy();
        }
    }
}

impl SeatHandler for State {
    fn seat_state(&mut self) -> &mut SeatState {
        self.seats.toolkit_state()
    }

    fn new_seat(&mut self, _: &Connection, _: &Queue, seat: WlSeat) {
        self.seats.add(seat, &self.selections);
    }

    fn new_capability(&mut self, _: &Connection, _: &Queue, seat: WlSeat, device: Capability) {
        self.seats.add_device(&seat, device);
    }

    fn remove_capability(&mut self, _: &Connection, _: &Queue, seat: WlSeat, device: Capability) {
        self.seats.remove_device(&seat, device, &mut self.windows);
    }

    fn remove_seat(&mut self, _: &Connection, _: &Queue, seat: WlSeat) {
        self.seats.remove(&seat, &mut self.windows);
    }
}

// The user data of a keyboard, a touchscreen and an input method is their seat.
impl Dispatch2<WlKeyboard, State> for WlSeat {
    fn event(
        &self,
        state: &mut State,
        _: &WlKeyboard,
        event: wl_keyboard::Event,
        _: &Connection,
        _: &Queue,
    ) {
        state.seats.on_keyboard(self, event, &mut state.windows);
    }
}

impl Dispatch2<WlTouch, State> for WlSeat {
    fn event(
        &self,
        state: &mut State,
        _: &WlTouch,
        event: wl_touch::Event,
        _: &Connection,
        _: &Queue,
    ) {
        state.seats.on_touch(self, event, &mut state.windows);
    }
}

impl Dispatch2<ZwpTextInputV3, State> for WlSeat {
    fn event(
        &self,
        state: &mut State,
        _: &ZwpTextInputV3,
        event: zwp_text_input_v3::Event,
        _: &Connection,
        _: &Queue,
    ) {
        state.seats.on_text_input(self, event, &mut state.windows);
    }
}

impl PointerHandler for State {
    fn pointer_frame(
        &mut self,
        _: &Connection,
        _: &Queue,
        pointer: &WlPointer,
        events: &[PointerEvent],
    ) {
        let Some(data) = pointer.data::<PointerData<()>>() else { return };
        for event in events {
            self.seats.on_pointer(data.seat(), event, &mut self.windows);
        }
    }
}

impl DataDeviceHandler for State {
    fn enter(
        &mut self,
        _: &Connection,
        _: &Queue,
        device: &WlDataDevice,
        _: f64,
        _: f64,
        _: &WlSurface,
    ) {
        dropped::answer_drag(device);
    }

    fn drop_performed(&mut self, _: &Connection, _: &Queue, device: &WlDataDevice) {
        self.selections.receive_drop(device, &mut self.windows);
    }

    fn selection(&mut self, _: &Connection, _: &Queue, _: &WlDataDevice) {
        self.selections.announced(Selection::Clipboard);
    }

    fn motion(&mut self, _: &Connection, _: &Queue, _: &WlDataDevice, _: f64, _: f64) {}
    fn leave(&mut self, _: &Connection, _: &Queue, _: &WlDataDevice) {}
}

impl DataOfferHandler for State {
    fn source_actions(&mut self, _: &Connection, _: &Queue, _: &mut DragOffer, _: DndAction) {}
    fn selected_action(&mut self, _: &Connection, _: &Queue, _: &mut DragOffer, _: DndAction) {}
}

impl DataSourceHandler for State {
    fn send_request(
        &mut self,
        _: &Connection,
        _: &Queue,
        source: &WlDataSource,
        kind: String,
        to: WritePipe,
    ) {
        self.selections.send(&source.id(), &kind, to.into());
    }

    fn cancelled(&mut self, _: &Connection, _: &Queue, source: &WlDataSource) {
        self.selections.cancelled(&source.id());
    }

    fn accept_mime(&mut self, _: &Connection, _: &Queue, _: &WlDataSource, _: Option<String>) {}
    fn dnd_dropped(&mut self, _: &Connection, _: &Queue, _: &WlDataSource) {}

    fn dnd_finished(&mut self, _: &Connection, _: &Queue, source: &WlDataSource) {
        self.selections.cancelled(&source.id());
    }

    fn action(&mut self, _: &Connection, _: &Queue, _: &WlDataSource, _: DndAction) {}
}

impl PrimarySelectionSourceHandler for State {
    fn send_request(
        &mut self,
        _: &Connection,
        _: &Queue,
        source: &ZwpPrimarySelectionSourceV1,
        _: String,
        to: WritePipe,
    ) {
        self.selections.send(&source.id(), "", to.into());
    }

    fn cancelled(&mut self, _: &Connection, _: &Queue, source: &ZwpPrimarySelectionSourceV1) {
        self.selections.cancelled(&source.id());
    }
}

impl PrimarySelectionDeviceHandler for State {
    fn selection(&mut self, _: &Connection, _: &Queue, _: &ZwpPrimarySelectionDeviceV1) {
        self.selections.announced(Selection::Primary);
    }
}
