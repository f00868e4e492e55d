//! How many device pixels make a logical one, and how we find out.

use smithay_client_toolkit::compositor::{CompositorHandler, SurfaceData};
use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::output::{OutputHandler, OutputInfo, OutputState};
use smithay_client_toolkit::reexports::client::globals::GlobalList;
use smithay_client_toolkit::reexports::client::protocol::wl_output::{Transform, WlOutput};
use smithay_client_toolkit::reexports::client::protocol::wl_surface::WlSurface;
use smithay_client_toolkit::reexports::client::{Connection, Proxy};
use smithay_client_toolkit::reexports::protocols::wp::fractional_scale::v1::client::{
    wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1,
    wp_fractional_scale_v1::{self, WpFractionalScaleV1},
};

use super::state::{NoEvents, Queue, State};
use crate::{Rect, Size};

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

    pub(super) fn rounded_up(self) -> Self {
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

/// What the compositor has said about the window's scale. The better word comes first.
#[derive(Default)]
pub(super) struct ScaleHints {
    fractional: Option<Scale>,
    whole: Option<Scale>,
    /// Until the window has been on an output, it may turn up on any of them.
    placed: bool,
}

impl ScaleHints {
    pub(super) fn new(surface: &WlSurface, globals: &GlobalList, queue: &Queue) -> Self {
        if let Ok(manager) =
            globals.bind::<WpFractionalScaleManagerV1, _, _>(queue, 1..=1, NoEvents)
        {
            manager.get_fractional_scale(surface, queue, PreferredScale);
        }
        Self::default()
    }
}

impl State {
    fn outputs_of_window(&self) -> impl Iterator<Item = OutputInfo> {
        let outputs: Vec<WlOutput> = match self.window.surface().data::<SurfaceData<()>>() {
            Some(data) if self.scale_hints.placed => data.outputs().collect(),
            _ => self.outputs.outputs().collect(),
        };
        outputs.into_iter().filter_map(|output| self.outputs.info(&output))
    }

    pub(super) fn largest_output(&self) -> Option<Size> {
        let sizes = self.outputs_of_window().filter_map(|output| {
            let (width, height) = resolution(&output)?;
            Some(Size::new(width.try_into().ok()?, height.try_into().ok()?))
        });
        sizes.max_by_key(|size| size.area())
    }

    fn update_scale(&mut self) {
        let hints = &self.scale_hints;
        let densest = self.outputs_of_window().map(|output| Scale::of_output(&output)).max();
        if let Some(scale) = hints.fractional.or(hints.whole).or(densest) {
            self.window.set_scale(scale);
        }
    }
}

struct PreferredScale;

impl Dispatch2<WpFractionalScaleV1, State> for PreferredScale {
    fn event(
        &self,
        state: &mut State,
        _: &WpFractionalScaleV1,
        event: wp_fractional_scale_v1::Event,
        _: &Connection,
        _: &Queue,
    ) {
        if let wp_fractional_scale_v1::Event::PreferredScale { scale } = event {
            state.scale_hints.fractional = Some(Scale::from_steps(scale));
            state.update_scale();
        }
    }
}

impl CompositorHandler for State {
    fn scale_factor_changed(&mut self, _: &Connection, _: &Queue, of: &WlSurface, factor: i32) {
        if of != self.window.surface() {
            self.reload_cursors_drawn_on(of);
        } else if of.version() >= 6 {
            // With older versions this is only the toolkit's guess from the outputs.
            self.scale_hints.whole = Some(Scale::from_whole(factor));
            self.update_scale();
        }
    }

    fn surface_enter(&mut self, _: &Connection, _: &Queue, surface: &WlSurface, _: &WlOutput) {
        self.scale_hints.placed |= surface == self.window.surface();
        self.update_scale();
    }

    fn surface_leave(&mut self, _: &Connection, _: &Queue, _: &WlSurface, _: &WlOutput) {
        self.update_scale();
    }

    fn transform_changed(&mut self, _: &Connection, _: &Queue, _: &WlSurface, _: Transform) {}

    fn frame(&mut self, _: &Connection, _: &Queue, _: &WlSurface, _: u32) {
        self.window.refreshed();
    }
}

impl OutputHandler for State {
    fn output_state(&mut self) -> &mut OutputState {
        &mut self.outputs
    }

    fn new_output(&mut self, _: &Connection, _: &Queue, _: WlOutput) {
        self.update_scale();
    }

    fn update_output(&mut self, _: &Connection, _: &Queue, _: WlOutput) {
        self.update_scale();
    }

    fn output_destroyed(&mut self, _: &Connection, _: &Queue, _: WlOutput) {}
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
