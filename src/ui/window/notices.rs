//! Short messages that go away by themselves, and the last failure.

use std::time::{Duration, Instant};

use rushlight_backends::Rect;

use crate::render::{AnnotationKind, Layer};
use crate::ui::paint::Theme;

const MAX_LINES: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Note,
    /// Something that nobody has asked about. It gives way to any other notice.
    Hint,
    /// It stays long enough to be read and acted on.
    Warning,
    /// A warning at the start, when the user may not be looking yet.
    EarlyWarning,
}

impl Severity {
    fn is_warning(self) -> bool {
        matches!(self, Self::Warning | Self::EarlyWarning)
    }
}

struct Notice {
    text: String,
    severity: Severity,
    until: Instant,
}

#[derive(Default)]
pub struct Notices {
    shown: Option<Notice>,
    /// What last went wrong, for a caller of `ctl`.
    fault: Option<String>,
}

impl Notices {
    pub fn show(&mut self, text: String, severity: Severity, now: Instant) {
        let seconds = match severity {
            Severity::Note => 3,
            Severity::Hint if self.shown.is_some() => return,
            Severity::Hint | Severity::Warning => 10,
            Severity::EarlyWarning => 60,
        };
        if severity.is_warning() {
            self.fail(text.clone());
        }
        self.shown = Some(Notice { text, severity, until: now + Duration::from_secs(seconds) });
    }

    pub fn fail(&mut self, reason: String) {
        self.fault = Some(reason);
    }

    pub fn take_fault(&mut self) -> Option<String> {
        self.fault.take()
    }

    /// Takes down a notice that begins with `start`. Returns whether there was one.
    pub fn withdraw(&mut self, start: &str) -> bool {
        self.shown.take_if(|notice| notice.text.starts_with(start)).is_some()
    }

    pub fn deadline(&self) -> Option<Instant> {
        Some(self.shown.as_ref()?.until)
    }

    pub fn expire(&mut self, now: Instant) {
        self.shown.take_if(|notice| notice.until <= now);
    }

    pub fn layer(&self, theme: &Theme) -> Option<Layer> {
        let notice = self.shown.as_ref()?;
        let at_bottom = |panel: Rect| Rect {
            y: theme.window.height.saturating_sub(panel.height + theme.padding()),
            ..panel
        };
        let mut layer = theme.text_panel(&notice.text, MAX_LINES, at_bottom);
        if notice.severity.is_warning() {
            layer.outline(layer.bounds, theme.radius(), theme.px(1), theme.warning);
        }
        layer.annotate(layer.bounds, AnnotationKind::Notice, false);
        Some(layer)
    }
}
