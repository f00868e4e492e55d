//! Calibrating a touchscreen, by touching four crosses.

use rushlight_backends::{KeyEvent, PointerEvent, PointerKind, Rect};
use rushlight_base::tr;
use rushlight_config::TouchMatrix;

use crate::ui::frame::Frame;
use crate::ui::keys::is_plain_escape;
use crate::ui::paint::filled;
use crate::ui::view::{Device, View};
use crate::ui::widget::{Commands, Flow, SettingsCommand, Widget};

const KEY: &str = "console.touch_matrix";
/// As fractions of the window's sides. The first three give the matrix, and the last checks it.
const TARGETS: [(f64, f64); 4] = [(0.1, 0.1), (0.9, 0.1), (0.9, 0.9), (0.1, 0.9)];
const TOLERANCE: f64 = 0.05;

pub struct Calibration {
    touches: Vec<(f64, f64)>,
    has_failed: bool,
}

impl Calibration {
    pub fn open(out: &mut Commands) {
        // The touches must come as the device reports them.
        out.settings(SettingsCommand::Try(KEY, String::new()));
        out.open(Self { touches: Vec::new(), has_failed: false });
    }

    fn matrix(&self) -> Option<TouchMatrix> {
        let [first, second, third, check] = self.touches[..] else { return None };
        let [targets @ .., wanted] = TARGETS;
        let matrix = TouchMatrix::fit([first, second, third], targets)?;
        let (x, y) = matrix.apply(check);
        ((x - wanted.0).hypot(y - wanted.1) <= TOLERANCE).then_some(matrix)
    }
}

impl Widget for Calibration {
    fn key(&mut self, key: &KeyEvent, _: &View, out: &mut Commands) -> Flow {
        if !is_plain_escape(key) {
            return Flow::Stay;
        }
        out.settings(SettingsCommand::RevertTrial);
        Flow::Close
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        if view.pointer().device != Device::Finger
            || !matches!(event.kind, PointerKind::Released(_))
        {
            return Flow::Stay;
        }
        let size = view.geometry().surface.size;
        self.touches.push((event.x / f64::from(size.width), event.y / f64::from(size.height)));
        out.redraw();
        if let Some(matrix) = self.matrix() {
            out.settings(SettingsCommand::Change(KEY, matrix.to_string()));
            out.notify(tr!("The touchscreen is calibrated"));
            return Flow::Close;
        }
        if self.touches.len() == TARGETS.len() {
            self.touches.clear();
            self.has_failed = true;
        }
        Flow::Stay
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let size = view.geometry().surface.size;
        let (across, down) = TARGETS[self.touches.len()];
        let x = (across * f64::from(size.width)) as u32;
        let y = (down * f64::from(size.height)) as u32;
        let reach = theme.px(16).min(size.width.min(size.height) / 10);
        let mut layer = filled(size.bounds(), theme.background);
        layer.fill(Rect::new(x - reach, y, 2 * reach + 1, theme.px(1)), 0, theme.text);
        layer.fill(Rect::new(x, y - reach, theme.px(1), 2 * reach + 1), 0, theme.text);
        frame.add(layer);
        let text = if self.has_failed {
            tr!("Those touches did not agree. Touch each cross again, or press Esc")
        } else {
            tr!("Touch the cross, or press Esc")
        };
        frame.add(theme.text_panel(text, 3, |panel| panel));
    }

    fn hides_those_below(&self) -> bool {
        true
    }
}
