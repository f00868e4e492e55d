//! Choosing the monitors, their modes, and the CRTCs that feed them.

use std::time::Duration;

use ::drm::control::connector::{self, Interface, State};
use ::drm::control::{Device as _, Mode, ModeTypeFlags, ResourceHandles, crtc};

use super::atomic::{Object, plane_formats};
use super::card::{Card, restarting};
use super::format::Format;
use crate::console::{MonitorName, Panel};
use crate::{DrmOptions, Error, Rotation, Size, Subpixels};

const BUILT_IN: [Interface; 5] = [
    Interface::EmbeddedDisplayPort,
    Interface::LVDS,
    Interface::DSI,
    Interface::DPI,
    Interface::SPI,
];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Route {
    pub(super) connector: connector::Handle,
    pub(super) crtc: crtc::Handle,
    pub(super) mode: Mode,
    pub(super) format: Format,
    pub(super) panel: Panel,
}

/// What the settings ask for.
#[derive(Clone)]
pub(super) struct OutputOptions {
    /// Empty for all.
    connector: String,
    mode: Option<(Size, Option<u32>)>,
    format: String,
    /// Set once the card has refused a larger mode.
    most_pixels: Option<usize>,
}

impl OutputOptions {
    pub(super) fn new(options: &DrmOptions) -> Result<Self, Error> {
        let DrmOptions { connector, format, .. } = options.clone();
        let mode = parse_mode(&options.mode);
        if mode.is_none() && !options.mode.is_empty() {
            return Err(Error::new(format!("drm.mode is {:?}", options.mode))
                .advise("Write it like 1280x720 or 1280x720@60"));
        }
        Ok(Self { connector, mode, format, most_pixels: None })
    }

    /// Rules out modes of more pixels than this. With `None`, all are allowed again.
    pub(super) fn limit_modes(&mut self, most_pixels: Option<usize>) {
        self.most_pixels = most_pixels;
    }

    /// A monitor that lacks the mode gets its own best, which is better than staying dark.
    fn mode_among(&self, modes: &[Mode]) -> Option<Mode> {
        let fits = |mode: &&Mode| self.most_pixels.is_none_or(|most| size_of(mode).area() <= most);
        let modes: Vec<Mode> = modes.iter().filter(fits).copied().collect();
        let wished = |mode: &&Mode| {
            self.mode.is_some_and(|(size, rate)| {
                size == size_of(mode) && rate.is_none_or(|rate| rate == mode.vrefresh())
            })
        };
        let marked = |flag| modes.iter().find(|mode| mode.mode_type().contains(flag));
        // The first mark is that of the kernel's `video=`.
        let best = marked(ModeTypeFlags::USERDEF).or(marked(ModeTypeFlags::PREFERRED));
        modes.iter().find(wished).or(best).or(modes.first()).copied()
    }

    /// Every wanted monitor that a CRTC can be found for. `ask_monitors` takes long, and until
    /// something is plugged in the kernel usually has their answers.
    pub(super) fn find_routes(&self, card: &Card, ask_monitors: bool) -> Result<Vec<Route>, Error> {
        let resources = restarting(|| card.resource_handles())
            .map_err(|cause| card.failure("list the outputs of", cause))?;
        let read = |&handle| restarting(|| card.get_connector(handle, ask_monitors)).ok();
        let mut connectors: Vec<_> = resources.connectors().iter().filter_map(read).collect();
        if self.connector.is_empty() {
            // The kernel marks headsets so. Empty sockets go first, which spares reading theirs.
            connectors.retain(|connector| {
                connector.state() != State::Disconnected
                    && property(card, connector, "non-desktop") != Some(1)
            });
        } else {
            let names: Vec<_> = connectors.iter().map(name).collect();
            connectors.retain(|connector| name(connector).eq_ignore_ascii_case(&self.connector));
            if connectors.is_empty() {
                let cause = format!("it has no connector {}", self.connector);
                return Err(card
                    .failure("use", cause)
                    .advise(format!("Set drm.connector to one of {}", names.join(", "))));
            }
        }
        // Those that cannot tell whether they have a monitor are a last resort.
        let any_known = connectors.iter().any(|connector| connector.state() == State::Connected);
        connectors.retain(|connector| {
            connector.state() == if any_known { State::Connected } else { State::Unknown }
        });
        if !ask_monitors
            && (!any_known || connectors.iter().any(|connector| connector.modes().is_empty()))
        {
            return self.find_routes(card, true);
        }
        connectors.sort_by_key(|connector| connector.current_encoder().is_none());
        let mut routes = Vec::new();
        for connector in &connectors {
            let crtc = free_crtc(connector, card, &resources, &routes);
            let Some((crtc, mode)) = crtc.zip(self.mode_among(connector.modes())) else {
                continue;
            };
            let offered = plane_formats(card, &resources, crtc).unwrap_or_default();
            let is_spi = connector.interface() == Interface::SPI;
            routes.push(Route {
                connector: connector.handle(),
                crtc,
                mode,
                format: Format::choose(&offered, &self.format, is_spi),
                panel: panel(connector, &mode, card),
            });
        }
        routes.sort_by_key(|route| u32::from(route.connector));
        Ok(routes)
    }
}

impl Route {
    pub(super) fn size(&self) -> Size {
        self.panel.size
    }

    pub(super) fn refresh_interval(&self) -> Duration {
        // SPI panels report no rate, or a made-up one.
        let rate = Some(self.mode.vrefresh()).filter(|&rate| rate >= 20).unwrap_or(60);
        Duration::from_secs(1) / rate
    }
}

/// As in /sys/class/drm, such as HDMI-A-1.
fn name(connector: &connector::Info) -> String {
    format!("{}-{}", connector.interface().as_str(), connector.interface_id())
}

fn size_of(mode: &Mode) -> Size {
    Size::new(mode.size().0.into(), mode.size().1.into())
}

fn free_crtc(
    connector: &connector::Info,
    card: &Card,
    resources: &ResourceHandles,
    taken: &[Route],
) -> Option<crtc::Handle> {
    let current =
        connector.current_encoder().and_then(|handle| card.get_encoder(handle).ok()?.crtc());
    let encoders = connector.encoders().iter().flat_map(|&handle| card.get_encoder(handle));
    let possible = encoders.flat_map(|encoder| resources.filter_crtcs(encoder.possible_crtcs()));
    current.into_iter().chain(possible).find(|&crtc| taken.iter().all(|route| route.crtc != crtc))
}

fn property(card: &Card, connector: &connector::Info, name: &str) -> Option<u64> {
    Object::read(card, connector.handle()).ok()?.get(name)
}

fn panel(connector: &connector::Info, mode: &Mode, card: &Card) -> Panel {
    let (width, height) = connector.size().unwrap_or_default();
    // The values say which side of the panel is at the top of the case: bottom, left or right.
    let mounting = match property(card, connector, "panel orientation") {
        Some(1) => Rotation::Half,
        Some(2) => Rotation::ThreeQuarters,
        Some(3) => Rotation::Quarter,
        _ => Rotation::None,
    };
    let built_in = BUILT_IN.contains(&connector.interface());
    let subpixels = match connector.subpixel() {
        connector::SubPixel::HorizontalRgb => Some(Subpixels::Rgb),
        connector::SubPixel::HorizontalBgr => Some(Subpixels::Bgr),
        connector::SubPixel::VerticalRgb => Some(Subpixels::Vrgb),
        connector::SubPixel::VerticalBgr => Some(Subpixels::Vbgr),
        connector::SubPixel::None => Some(Subpixels::None),
        _ => None,
    };
    Panel {
        name: MonitorName::new(&name(connector)),
        size: size_of(mode),
        millimetres: Size::new(width, height),
        mounting,
        built_in,
        subpixels,
        grey_bits: card.grey_bits(),
        is_external: !built_in && connector.interface() != Interface::Virtual,
        is_doubtful: connector.state() == State::Unknown && !built_in,
        ..Panel::default()
    }
}

fn parse_mode(text: &str) -> Option<(Size, Option<u32>)> {
    let (size, rate) = text.split_once('@').map_or((text, None), |(size, rate)| (size, Some(rate)));
    let (width, height) = size.split_once(['x', 'X'])?;
    let size = Size::new(width.parse().ok()?, height.parse().ok()?);
    Some((size, rate.map(str::parse).transpose().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_mode(mode: &str) -> Result<OutputOptions, Error> {
        OutputOptions::new(&DrmOptions { mode: mode.into(), ..DrmOptions::default() })
    }

    #[test]
    fn after_a_refusal_the_largest_smaller_mode_is_taken() {
        let modes = [(3840, 2160), (1920, 1080), (640, 480)].map(|(hdisplay, vdisplay)| {
            Mode::from(drm_ffi::drm_mode_modeinfo { hdisplay, vdisplay, ..Default::default() })
        });
        let mut wanted = with_mode("3840x2160").unwrap();
        wanted.limit_modes(Some(3000 * 2000));
        assert_eq!(wanted.mode_among(&modes).map(|mode| mode.size()), Some((1920, 1080)));
    }

    #[test]
    fn a_mode_is_a_size_and_perhaps_a_rate() {
        let mode = |text| with_mode(text).map(|wanted| wanted.mode);
        let size = Size::new(800, 600);
        assert_eq!(mode("").unwrap(), None);
        assert_eq!(mode("800x600").unwrap(), Some((size, None)));
        assert_eq!(mode("800x600@75").unwrap(), Some((size, Some(75))));
        for bad in ["800", "800x600@", "800x-1", "big"] {
            assert!(mode(bad).unwrap_err().to_string().contains("like 1280x720"));
        }
    }
}
