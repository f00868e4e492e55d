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

/// A monitor, as the kernel and the user describe it.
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
    /// The scale that the user has chosen for it, or that suits its density.
    pub(crate) scale_percent: Option<u16>,
    /// Pixels left black at the left and right, and at the top and bottom.
    pub(crate) overscan: Size,
}

/// Where one surface lies on one panel.
pub(super) struct View {
    rotation: Rotation,
    surface: Size,
    /// The picture's size here, before turning.
    shown: Size,
    /// The part of the panel that it fills.
    window: Rect,
    panel: Size,
}

/// The extent that fills the largest panel.
pub(super) fn extent(panels: &[Panel]) -> Option<Extent> {
    let largest = panels.iter().rev().max_by_key(|panel| panel.size.area())?;
    let scale = f64::from(largest.scale_percent.unwrap_or(100)) / 100.0;
    Some(Extent { size: largest.room(), scale })
}

/// A picture that is scaled for several panels has no stripes to go by.
pub(super) fn layout(panels: &[Panel]) -> PanelLayout {
    let &[Panel { mounting, subpixels, grey_bits, .. }] = panels else {
        return PanelLayout { subpixels: Some(Subpixels::None), ..PanelLayout::default() };
    };
    let subpixels = if grey_bits == 0 { subpixels } else { Some(Subpixels::None) };
    PanelLayout { subpixels, turns: mounting.reversed() as u8, is_mirrored: false, grey_bits }
}

impl Panel {
    /// Adds what the user wants of every monitor, and of this one.
    pub(super) fn with_options(mut self, options: &Options) -> Self {
        let mut scale = options.follow_dpi.then(|| self.scale());
        if let Some(own) = options.monitors.iter().find(|it| self.name.is(&it.name)) {
            self.mounting = own.rotation.then(self.mounting);
            scale = own.scale.or(scale);
        }
        Self {
            mounting: options.rotation.then(self.mounting),
            grey_bits: if options.grey_bits == 0 { self.grey_bits } else { options.grey_bits },
            scale_percent: scale.map(|scale| (scale * 100.0).round() as u16),
            overscan: options.overscan,
            ..self
        }
    }

    /// The upright size inside the overscan.
    fn room(&self) -> Size {
        let Size { width, height } = self.mounting.turn_size(self.size);
        let inside = |side: u32, margin: u32| side - 2 * margin.min(side / 4);
        Size::new(inside(width, self.overscan.width), inside(height, self.overscan.height))
    }

    /// The scale that suits its density: in quarters, from 1 to 4.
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
    pub(super) fn new(surface: Size, panel: &Panel) -> Self {
        let rotation = panel.mounting;
        let room = panel.room();
        let width = (room.height * surface.width / surface.height).clamp(1, room.width);
        let height = (room.width * surface.height / surface.width).clamp(1, room.height);
        let shown = Size::new(width, height);
        let whole = rotation.turn_size(panel.size);
        let upright =
            Rect::new((whole.width - width) / 2, (whole.height - height) / 2, width, height);
        let window = rotation.rect_on_panel(upright, whole);
        Self { rotation, surface, shown, window, panel: panel.size }
    }

    pub(super) fn shown(&self) -> Size {
        self.shown
    }

    /// The parts of `area` of the panel that the picture leaves black.
    pub(super) fn borders_in(&self, area: Rect) -> [Rect; 4] {
        area.around(self.window)
    }

    /// The part of the scaled picture that `area` of the panel shows, if any.
    pub(super) fn part_in(&self, area: Rect) -> Option<Rect> {
        let area = Some(area.intersection(self.window)).filter(|area| !area.is_empty())?;
        let area = Rect { x: area.x - self.window.x, y: area.y - self.window.y, ..area };
        Some(self.rotation.reversed().rect_on_panel(area, self.rotation.turn_size(self.shown)))
    }

    /// Where `part` of the scaled picture is on the panel.
    pub(super) fn place(&self, part: Rect) -> Rect {
        let turned = self.rotation.rect_on_panel(part, self.shown);
        Rect { x: turned.x + self.window.x, y: turned.y + self.window.y, ..turned }
    }

    /// The pixels of the panel that depend on `rect` of the surface.
    pub(super) fn rect_on_panel(&self, rect: Rect) -> Rect {
        let from = self.surface;
        let to = self.shown;
        let x = rect.x * to.width / from.width;
        let y = rect.y * to.height / from.height;
        let right = (rect.right() * to.width).div_ceil(from.width);
        let bottom = (rect.bottom() * to.height).div_ceil(from.height);
        self.place(Rect::new(x, y, right - x, bottom - y))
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
        let panels = [panel(1024, 768), panel(1920, 1080)];
        let surface = extent(&panels).unwrap().size;
        let windows = panels.map(|panel| View::new(surface, &panel).window);
        assert_eq!(windows, [Rect::new(0, 96, 1024, 576), Rect::new(0, 0, 1920, 1080)]);
    }

    #[test]
    fn touches_follow_the_mounting_the_rotation_and_the_overscan() {
        let options = Options {
            rotation: Rotation::ThreeQuarters,
            overscan: Size::new(50, 9999),
            ..Options::default()
        };
        let panel = Panel { mounting: Rotation::Half, ..panel(800, 400) }.with_options(&options);
        let surface = extent(&[panel]).unwrap().size;
        assert_eq!(surface, Size::new(300, 400));
        let view = View::new(surface, &panel);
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
