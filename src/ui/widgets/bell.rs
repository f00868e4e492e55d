//! The bell: a flash, a sound, and a call for attention.

use std::time::{Duration, Instant};

use rushlight_backends::Request;

use crate::render::Paint;
use crate::session::{Pane, PaneId};
use crate::term::Event;
use crate::ui::effect::Effect;
use crate::ui::frame::Frame;
use crate::ui::paint::filled;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Message, Widget};

/// Bells closer together than this are one bell. Its flash is then at most 2.5 a second, under
/// the three that accessibility guidelines allow.
pub const BELL_INTERVAL: Duration = Duration::from_millis(400);

const FLASH: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct Bell {
    last_rung: Option<Instant>,
    flash: Option<(PaneId, Instant)>,
}

impl Widget for Bell {
    fn hear(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        let &Message::Terminal { pane, event: Event::Bell, .. } = message else { return };
        if !view.capabilities().live
            || self.last_rung.is_some_and(|last| view.now() < last + BELL_INTERVAL)
        {
            return;
        }
        self.last_rung = Some(view.now());
        let bell = &view.session().settings_of(pane).bell;
        if bell.visual && view.session().pane(pane).is_some_and(Pane::is_shown) {
            self.flash = Some((pane, view.now() + FLASH));
        }
        if bell.audible && bell.command.is_empty() {
            out.request(Request::Beep);
        } else if bell.audible {
            out.effect(Effect::RunHelper(bell.command.iter().map(Into::into).collect()));
        }
        if bell.urgent && !view.has_focus() {
            out.request(Request::Attention);
        }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        if let Some(pane) = self.flash.and_then(|(id, _)| view.session().pane(id))
            && pane.is_shown()
        {
            let theme = view.theme();
            let mut flash = filled(pane.area(), Paint { color: theme.accent, alpha: 20 });
            flash.outline(pane.area(), 0, theme.px(2), theme.accent);
            frame.add(flash);
        }
    }

    fn deadline(&self, _: &View) -> Option<Instant> {
        self.flash.map(|(_, until)| until)
    }

    fn wake(&mut self, _: &View, _: &mut Commands) -> Flow {
        self.flash = None;
        Flow::Stay
    }
}
