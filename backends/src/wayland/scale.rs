//! How many device pixels make a logical one, and how we find out.

use smithay_client_toolkit::compositor::SurfaceData;
use smithay_client_toolkit::output::{OutputInfo, OutputState};
use smithay_client_toolkit::reexports::client::Proxy;
use smithay_client_toolkit::reexports::client::protocol::wl_output::{Subpixel, Transform};
use smithay_client_toolkit::reexports::client::protocol::wl_surface::WlSurface;
use smithay_client_toolkit::reexports::protocols::wp::{
    fractional_scale::v1::client::wp_fractional_scale_v1::WpFractionalScaleV1,
    viewporter::client::wp_viewport::WpViewport,
};

use super::globals::Globals;
use super::state::NoEvents;
use crate::{PanelLayout, Rect, Size, Subpixels, SurfaceId};

/// The protocol counts scales in these fractions.
const STEPS: u32 = 120;
/// Scales beyond this or its inverse are cut to it.
const MAX_SCALE: u32 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Scale(u32);

impl Scale {
    pub(super) const ONE: Self = Self(STEPS);

    fn from_steps(steps: u32) -> Self {
        Self(steps.clamp(STEPS / MAX_SCALE, STEPS * MAX_SCALE))
    }

    fn from_whole(factor: i32) -> Self {
        Self(STEPS * factor.clamp(1, MAX_SCALE as i32) as u32)
    }

    pub(super) fn factor(self) -> f64 {
        f64::from(self.0) / f64::from(STEPS)
    }

    fn rounded_up(self) -> Self {
        Self(self.0.next_multiple_of(STEPS))
    }

    /// Rounds halves up, as the compositor does.
    pub(super) fn device_size(self, logical: Size) -> Size {
        let scaled =
            |length: u32| (length.saturating_mul(self.0).saturating_add(STEPS / 2)) / STEPS;
        Size::new(scaled(logical.width).max(1), scaled(logical.height).max(1))
    }

    /// The smallest logical size with room for `device`.
    pub(super) fn logical_size(self, device: Size) -> Size {
        let scaled = |length: u32| length.saturating_mul(STEPS).div_ceil(self.0);
        Size::new(scaled(device.width), scaled(device.height))
    }

    pub(super) fn logical_rect(self, device: Rect) -> Rect {
        let corner = self.logical_size(Size::new(device.x, device.y));
        let size = self.logical_size(Size::new(device.width, device.height));
        Rect::new(corner.width, corner.height, size.width, size.height)
    }

    /// An output announces its scale rounded up, but its two sizes give the fraction away.
    fn from_widths(announced: i32, device_width: i32, logical_width: i32) -> Self {
        let announced = Self::from_whole(announced);
        let ratio = f64::from(device_width) / f64::from(logical_width);
        let exact = Self::from_steps((ratio * f64::from(STEPS)).round() as u32);
        if logical_width > 0 && exact.rounded_up() == announced { exact } else { announced }
    }

    fn of_output(output: &OutputInfo) -> Self {
        match resolution(output).zip(output.logical_size) {
            Some(((width, _), (logical_width, _))) => {
                Self::from_widths(output.scale_factor, width, logical_width)
            }
            None => Self::from_whole(output.scale_factor),
        }
    }
}

/// Width and height in device pixels, after rotation.
fn resolution(output: &OutputInfo) -> Option<(i32, i32)> {
    let (width, height) = output.modes.iter().find(|mode| mode.current)?.dimensions;
    match output.transform {
        Transform::_90 | Transform::_270 | Transform::Flipped90 | Transform::Flipped270 => {
            Some((height, width))
        }
        _ => Some((width, height)),
    }
}

fn panel_layout(output: &OutputInfo) -> PanelLayout {
    let subpixels = match output.subpixel {
        Subpixel::HorizontalRgb => Some(Subpixels::Rgb),
        Subpixel::HorizontalBgr => Some(Subpixels::Bgr),
        Subpixel::VerticalRgb => Some(Subpixels::Vrgb),
        Subpixel::VerticalBgr => Some(Subpixels::Vbgr),
        Subpixel::None => Some(Subpixels::None),
        _ => None,
    };
    // The protocol numbers the four turns, and then the four with a flip.
    let transform = u32::from(output.transform) as u8;
    PanelLayout { subpixels, turns: transform % 4, is_mirrored: transform >= 4, grey_bits: 0 }
}

/// What the compositor has said about one window's scale, and the objects that apply it.
pub(super) struct Scaling {
    surface: WlSurface,
    viewport: Option<WpViewport>,
    fractional_scale: Option<WpFractionalScaleV1>,
    /// Three sources of the scale, of which the first that is known counts.
    preferred_fraction: Option<Scale>,
    preferred_whole: Option<Scale>,
    densest_output: Option<Scale>,
    largest_output: Option<Size>,
    panel_layout: PanelLayout,
    /// Whether the window has been on an output. Until then it may turn up on any of them.
    placed: bool,
}

impl Scaling {
    pub(super) fn new(id: SurfaceId, surface: &WlSurface, globals: &Globals) -> Self {
        let Globals { viewporter, fractional_scale, queue, .. } = globals;
        Self {
            surface: surface.clone(),
            viewport: viewporter.as_ref().map(|it| it.get_viewport(surface, queue, NoEvents)),
            fractional_scale: fractional_scale
                .as_ref()
                .map(|it| it.get_fractional_scale(surface, queue, id)),
            preferred_fraction: None,
            preferred_whole: None,
            densest_output: None,
            largest_output: None,
            panel_layout: PanelLayout::default(),
            placed: false,
        }
    }

    pub(super) fn prefer_fraction(&mut self, steps: u32) {
        self.preferred_fraction = Some(Scale::from_steps(steps));
    }

    pub(super) fn prefer_whole(&mut self, factor: i32) {
        // With older versions this is only the toolkit's guess from the outputs.
        if self.surface.version() >= 6 {
            self.preferred_whole = Some(Scale::from_whole(factor));
        }
    }

    pub(super) fn follow_outputs(&mut self, all: &OutputState) {
        let data = self.surface.data::<SurfaceData<()>>();
        let mut outputs: Vec<_> = data.into_iter().flat_map(SurfaceData::outputs).collect();
        self.placed |= !outputs.is_empty();
        if !self.placed {
            outputs.extend(all.outputs());
        }
        let outputs: Vec<_> = outputs.iter().filter_map(|output| all.info(output)).collect();
        self.densest_output = outputs.iter().map(Scale::of_output).max();
        if let Some(output) = outputs.last() {
            self.panel_layout = panel_layout(output);
        }
        let sizes = outputs.iter().filter_map(|output| {
            let (width, height) = resolution(output)?;
            Some(Size::new(width.try_into().ok()?, height.try_into().ok()?))
        });
        self.largest_output = sizes.max_by_key(|size| size.area());
    }

    pub(super) fn panel_layout(&self) -> PanelLayout {
        self.panel_layout
    }

    pub(super) fn largest_output(&self) -> Option<Size> {
        self.largest_output
    }

    /// The scale to draw at: the one that is wanted, as nearly as the compositor can show it.
    pub(super) fn scale(&self) -> Option<Scale> {
        let wanted = self.preferred_fraction.or(self.preferred_whole).or(self.densest_output)?;
        Some(match self.viewport {
            Some(_) => wanted,
            None if self.surface.version() >= 3 => wanted.rounded_up(),
            None => Scale::ONE,
        })
    }

    /// Tells the compositor how the next buffer maps to a surface of this `logical` size.
    pub(super) fn apply(&self, logical: Size, scale: Scale) {
        // Some compositors take a slower path for a surface with a viewport.
        let whole = scale == scale.rounded_up();
        if self.surface.version() >= 3 {
            self.surface.set_buffer_scale(if whole { scale.factor() as i32 } else { 1 });
        }
        match &self.viewport {
            Some(viewport) if whole => viewport.set_destination(-1, -1),
            Some(viewport) => viewport.set_destination(logical.width as i32, logical.height as i32),
            None => {}
        }
    }
}

impl Drop for Scaling {
    fn drop(&mut self) {
        self.viewport.iter().for_each(WpViewport::destroy);
        self.fractional_scale.iter().for_each(WpFractionalScaleV1::destroy);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_sizes_round_as_the_protocol_says() {
        let window = Size::new(701, 503);
        assert_eq!(Scale::from_whole(2).device_size(window), Size::new(1402, 1006));
        assert_eq!(Scale::from_steps(180).device_size(window), Size::new(1052, 755));
    }

    #[test]
    fn a_wanted_size_always_fits() {
        for (scale, length) in (60..400).map(Scale::from_steps).zip(300..) {
            let size = scale.device_size(scale.logical_size(Size::new(length, length)));
            assert!((length..length + 4).contains(&size.width), "{length} at {scale:?}");
        }
    }

    #[test]
    fn an_outputs_fraction_counts_only_if_it_fits_the_announced_scale() {
        assert_eq!(Scale::from_widths(2, 1280, 853).factor(), 1.5);
        assert_eq!(Scale::from_widths(2, 3840, 3840).factor(), 2.0);
        assert_eq!(Scale::from_widths(1, 0, 0).factor(), 1.0);
        assert_eq!(Scale::from_widths(-3, 1920, 0).factor(), 1.0);
    }

    #[test]
    fn a_scale_is_clamped() {
        let factor = |steps| Scale::from_steps(steps).factor();
        assert_eq!([11, 12, 1200, 1201].map(factor), [0.1, 0.1, 10.0, 10.0]);
        assert_eq!([10, 11].map(Scale::from_whole), [Scale(1200); 2]);
    }
}
