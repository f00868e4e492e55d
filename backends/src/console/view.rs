//! Where the picture lies on a panel: turned, inside the overscan, and scaled to fit.

use crate::{Extent, Options, PanelLayout, Rect, Rotation, Size, Subpixels};

const DOTS_PER_INCH_AT_SCALE_1: f64 = 96.0;
const MILLIMETRES_PER_INCH: f64 = 25.4;
/// A scale never leaves the longer side fewer pixels than this, which hold 80 columns.
const LEAST_LOGICAL_SIDE: f64 = 816.0;

/// A connector's name, such as `HDMI-A-1`. It is empty for a framebuffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct MonitorName([u8; 24]);

impl MonitorName {
    #[cfg(any(feature = "drm", feature = "libinput", test))]
    pub(crate) fn new(name: &str) -> Self {
        let mut bytes = Self::default().0;
        bytes.iter_mut().zip(name.bytes()).for_each(|(slot, byte)| *slot = byte);
        Self(bytes)
    }

    pub(super) fn as_str(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default().trim_end_matches('\0')
    }

    pub(super) fn is(&self, name: &str) -> bool {
        self.as_str().eq_ignore_ascii_case(name)
    }
}

/// A monitor, as the kernel describes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Panel {
    pub(crate) name: MonitorName,
    pub(crate) size: Size,
    /// Zero if unknown.
    pub(crate) millimetres: Size,
    /// The turn that makes a picture upright on it.
    pub(crate) mounting: Rotation,
    pub(crate) built_in: bool,
    pub(crate) subpixels: Option<Subpixels>,
    /// 1, 2 or 4 if it has only so many bits of grey, and otherwise 0.
    pub(crate) grey_bits: u8,
    /// The socket cannot tell whether a monitor is in it.
    pub(crate) is_doubtful: bool,
    /// It is known to be on a cable. A framebuffer and a virtual card do not say.
    pub(crate) is_external: bool,
    /// The scale that the user has chosen for it.
    pub(crate) scale_percent: Option<u16>,
}

/// What the user wants of every panel.
#[derive(Clone, Copy, Default)]
pub(super) struct Framing {
    pub(super) rotation: Rotation,
    pub(super) overscan: Size,
    pub(super) follow_dpi: bool,
    pub(super) grey_bits: u8,
    /// The percentage of their light that the pixels lose.
    pub(super) dimming: u8,
}

#[derive(Clone, Copy)]
pub(super) struct View {
    pub(super) rotation: Rotation,
    pub(super) surface: Size,
    /// The picture's size here, before turning.
    pub(super) shown: Size,
    /// The part of the panel that it fills.
    pub(super) window: Rect,
    panel: Size,
}

impl Framing {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            rotation: options.rotation,
            overscan: options.overscan,
            follow_dpi: options.follow_dpi,
            grey_bits: options.grey_bits,
            dimming: 0,
        }
    }

    /// The extent that fills the largest panel.
    pub(super) fn extent(self, panels: &[Panel]) -> Option<Extent> {
        let largest = panels.iter().rev().max_by_key(|panel| panel.size.area())?;
        let scale = match largest.scale_percent {
            Some(percent) => f64::from(percent) / 100.0,
            None if self.follow_dpi => largest.scale(),
            None => 1.0,
        };
        Some(Extent { size: self.room_on(largest), scale })
    }

    /// A picture that is scaled for several panels has no stripes to go by.
    pub(super) fn layout(self, panels: &[Panel]) -> PanelLayout {
        let [panel] = panels else {
            return PanelLayout { subpixels: Some(Subpixels::None), ..PanelLayout::default() };
        };
        let turns = self.rotation.then(panel.mounting).reversed() as u8;
        let grey_bits = self.grey_bits_of(panel);
        let subpixels = if grey_bits == 0 { panel.subpixels } else { Some(Subpixels::None) };
        PanelLayout { subpixels, turns, is_mirrored: false, grey_bits }
    }

    pub(super) fn grey_bits_of(self, panel: &Panel) -> u8 {
        if self.grey_bits == 0 { panel.grey_bits } else { self.grey_bits }
    }

    pub(super) fn view(self, surface: Size, panel: &Panel) -> View {
        let rotation = self.rotation.then(panel.mounting);
        let room = self.room_on(panel);
        let width = (room.height * surface.width / surface.height).clamp(1, room.width);
        let height = (room.width * surface.height / surface.width).clamp(1, room.height);
        let shown = Size::new(width, height);
        let whole = rotation.turn_size(panel.size);
        let upright =
            Rect::new((whole.width - width) / 2, (whole.height - height) / 2, width, height);
        let window = rotation.rect_on_panel(upright, whole);
        View { rotation, surface, shown, window, panel: panel.size }
    }

    fn room_on(self, panel: &Panel) -> Size {
        let Size { width, height } = self.rotation.then(panel.mounting).turn_size(panel.size);
        let inside = |side: u32, margin: u32| side - 2 * margin.min(side / 4);
        Size::new(inside(width, self.overscan.width), inside(height, self.overscan.height))
    }
}

impl Panel {
    /// In quarters, from 1 to 4.
    fn scale(&self) -> f64 {
        let longer = |size: Size| f64::from(size.width.max(size.height));
        let pixels = longer(self.size);
        let millimetres = longer(self.millimetres);
        // Projectors and cheap televisions give their proportions in place of a size.
        let proportions = [(160, 90), (160, 100)].map(|(width, height)| Size::new(width, height));
        if !(30.0..5000.0).contains(&millimetres) || proportions.contains(&self.millimetres) {
            return 1.0;
        }
        let by_density = pixels / millimetres * MILLIMETRES_PER_INCH / DOTS_PER_INCH_AT_SCALE_1;
        ((by_density.min(pixels / LEAST_LOGICAL_SIDE) * 4.0).floor() / 4.0).clamp(1.0, 4.0)
    }
}

impl View {
    /// The pixels of the panel that depend on `rect` of the surface.
    pub(super) fn rect_on_panel(&self, rect: Rect) -> Rect {
        let from = self.surface;
        let to = self.shown;
        let x = rect.x * to.width / from.width;
        let y = rect.y * to.height / from.height;
        let right = (rect.right() * to.width).div_ceil(from.width);
        let bottom = (rect.bottom() * to.height).div_ceil(from.height);
        let turned = self.rotation.rect_on_panel(Rect::new(x, y, right - x, bottom - y), to);
        Rect { x: turned.x + self.window.x, y: turned.y + self.window.y, ..turned }
    }

    /// Where on the surface a place is that is given as fractions of the panel's sides.
    pub(super) fn locate(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let within = |at: f64, side: u32, start: u32, length: u32| {
            (at * f64::from(side) - f64::from(start)) / f64::from(length)
        };
        let (x, y) = self.rotation.place_on_surface(
            within(x, self.panel.width, self.window.x, self.window.width),
            within(y, self.panel.height, self.window.y, self.window.height),
        );
        let along = |at: f64, side: u32| (at * f64::from(side)).clamp(0.0, f64::from(side - 1));
        (along(x, self.surface.width), along(y, self.surface.height))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn panel(width: u32, height: u32) -> Panel {
        Panel { size: Size::new(width, height), ..Panel::default() }
    }

    #[test]
    fn the_largest_monitor_is_filled_and_the_others_show_all_of_it() {
        let framing = Framing::default();
        let panels = [panel(1024, 768), panel(1920, 1080)];
        let surface = framing.extent(&panels).unwrap().size;
        let windows = panels.map(|panel| framing.view(surface, &panel).window);
        assert_eq!(windows, [Rect::new(0, 96, 1024, 576), Rect::new(0, 0, 1920, 1080)]);
    }

    #[test]
    fn touches_follow_the_mounting_the_rotation_and_the_overscan() {
        let panel = Panel { mounting: Rotation::Half, ..panel(800, 400) };
        let framing = Framing {
            rotation: Rotation::ThreeQuarters,
            overscan: Size::new(50, 9999),
            ..Framing::default()
        };
        let surface = framing.extent(&[panel]).unwrap().size;
        assert_eq!(surface, Size::new(300, 400));
        let view = framing.view(surface, &panel);
        assert_eq!(view.rect_on_panel(Rect::new(0, 0, 2, 1)), Rect::new(599, 50, 1, 2));
        assert_eq!(
            [(0.625, 0.5), (1.0, 0.0)].map(|at| view.locate(at)),
            [(150.0, 100.0), (0.0, 0.0)]
        );
    }

    #[test]
    fn the_scale_follows_the_density_where_that_is_believable() {
        for (pixels, millimetres, scale) in [
            ((1920, 1080), (531, 299), 1.0),
            ((1920, 1080), (309, 174), 1.5),
            ((3840, 2160), (344, 194), 2.75),
            ((1200, 1920), (94, 151), 2.25),
            ((480, 320), (73, 49), 1.0),
            ((3840, 2160), (160, 90), 1.0),
            ((3840, 2160), (0, 0), 1.0),
            ((3840, 2160), (u32::MAX, u32::MAX), 1.0),
        ] {
            let millimetres = Size::new(millimetres.0, millimetres.1);
            assert_eq!(
                Panel { millimetres, ..panel(pixels.0, pixels.1) }.scale(),
                scale,
                "{pixels:?}"
            );
        }
    }
}
