//! Short messages that go away by themselves.

use std::time::{Duration, Instant};

use rushlight_backends::Rect;

use super::Workspace;
use super::paragraph::text_panel;
use crate::render::Layer;

const MAX_LINES: usize = 6;

pub(super) struct Notice {
    pub(super) text: String,
    is_warning: bool,
    pub(super) until: Instant,
}

impl Workspace {
    pub fn notify(&mut self, text: impl Into<String>) {
        self.show_notice(text.into(), false, Duration::from_secs(3));
    }

    /// Stays long enough to be read and acted on.
    pub fn warn(&mut self, text: impl Into<String>) {
        self.show_notice(text.into(), true, Duration::from_secs(10));
    }

    /// For a warning at the start, when the user may not be looking yet.
    pub fn warn_at_length(&mut self, text: impl Into<String>) {
        self.show_notice(text.into(), true, Duration::from_secs(60));
    }

    /// For a failure that the user at the window needs no notice of, but a caller of `ctl` does.
    pub fn fail(&mut self, reason: impl Into<String>) {
        self.fault = Some(reason.into());
    }

    /// The last failure or warning since the last call.
    pub fn take_fault(&mut self) -> Option<String> {
        self.fault.take()
    }

    /// Takes down a notice that begins with `start`, once it is no longer true.
    pub fn withdraw_notice(&mut self, start: &str) {
        if self.notice.take_if(|notice| notice.text.starts_with(start)).is_some() {
            self.redraw_soon();
        }
    }

    fn show_notice(&mut self, text: String, is_warning: bool, time: Duration) {
        if is_warning {
            self.fail(text.clone());
        }
        self.notice = Some(Notice { text, is_warning, until: self.now + time });
        self.redraw_soon();
    }

    pub(super) fn notice_layer(&self) -> Option<Layer> {
        let notice = self.notice.as_ref()?;
        let theme = &self.theme;
        let at_bottom = |panel: Rect| Rect {
            y: theme.window.height.saturating_sub(panel.height + theme.padding()),
            ..panel
        };
        let mut layer = text_panel(theme, &notice.text, MAX_LINES, at_bottom);
        if notice.is_warning {
            layer.outline(layer.bounds, theme.radius(), theme.px(1), theme.warning);
        }
        Some(layer)
    }
}
