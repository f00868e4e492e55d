//! Choosing a monitor, its mode, and the CRTC that feeds it.

use std::time::Duration;

use ::drm::control::connector::{self, State};
use ::drm::control::{Device as _, Mode, ModeTypeFlags, ResourceHandles, crtc};

use super::card::Card;
use crate::{Error, Size};

pub(super) struct Route {
    pub(super) connector: connector::Handle,
    pub(super) crtc: crtc::Handle,
    pub(super) mode: Mode,
}

impl Route {
    /// Prefers a monitor that is known to be there, and then one that is already lit.
    pub(super) fn find(card: &Card) -> Result<Self, Error> {
        let resources =
            card.resource_handles().map_err(|cause| card.failure("list the outputs of", cause))?;
        // Asking the monitors takes long, and the kernel usually has their answers.
        let route = [false, true].into_iter().find_map(|ask_monitors| {
            let mut connectors: Vec<_> = (resources.connectors().iter())
                .filter_map(|&handle| card.get_connector(handle, ask_monitors).ok())
                .filter(|connector| connector.state() != State::Disconnected)
                .collect();
            connectors.sort_by_key(|connector| {
                (connector.state() != State::Connected, connector.current_encoder().is_none())
            });
            connectors.iter().find_map(|connector| Self::to(connector, card, &resources))
        });
        route.ok_or_else(|| {
            card.failure("use", "no monitor is connected")
                .advise("Connect one, or name another card with --device")
        })
    }

    fn to(connector: &connector::Info, card: &Card, resources: &ResourceHandles) -> Option<Self> {
        let modes = connector.modes();
        let preferred =
            modes.iter().find(|mode| mode.mode_type().contains(ModeTypeFlags::PREFERRED));
        let mode = *preferred.or(modes.first())?;
        let current =
            connector.current_encoder().and_then(|handle| card.get_encoder(handle).ok()?.crtc());
        let crtc = current.or_else(|| {
            let encoders = connector.encoders().iter().flat_map(|&handle| card.get_encoder(handle));
            encoders.flat_map(|encoder| resources.filter_crtcs(encoder.possible_crtcs())).next()
        })?;
        Some(Self { connector: connector.handle(), crtc, mode })
    }

    pub(super) fn size(&self) -> Size {
        let (width, height) = self.mode.size();
        Size::new(width.into(), height.into())
    }

    pub(super) fn refresh_interval(&self) -> Duration {
        // SPI panels report no rate, or a made-up one.
        let rate = Some(self.mode.vrefresh()).filter(|&rate| rate >= 20).unwrap_or(60);
        Duration::from_secs(1) / rate
    }
}
