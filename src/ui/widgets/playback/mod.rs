//! The controls of video and music among the text, and of a background.

mod bar;
pub mod controls;

use std::time::{Duration, Instant};

use rushlight_backends::{PointerEvent, PointerShape, Rect};
use rushlight_base::tr;
use rushlight_config::Action;
use rushlight_media::Kind;

use self::controls::{Controls, SliderDrag, control, is_for_players};
use crate::session::{Pane, player_with_controls};
use crate::term::{PictureId, Placement, Position, Row};
use crate::ui::clicks::is_left_press;
use crate::ui::frame::{Frame, Role};
use crate::ui::paint::{Theme, inset};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Message, Widget};

/// How long a key leaves the controls of an inline video on show.
const CONTROLS_TIMEOUT: Duration = Duration::from_secs(2);

const MAX_INLINE_BAR_CELLS: usize = 72;

/// Video or music among the text, and the part of it that is in view.
struct Inline {
    picture: PictureId,
    area: Rect,
}

#[derive(Default)]
pub struct InlinePlayers {
    drag: Option<SliderDrag>,
    controls_shown_until: Option<Instant>,
}

/// From the top down.
fn inlines_of(pane: &Pane, view: &View) -> Vec<Inline> {
    let mut found = Vec::<Inline>::new();
    let mut scratch = Row::default();
    let terminal = pane.terminal();
    if !terminal.has_pictures() {
        return found;
    }
    for line in terminal.view() {
        for (slice, Placement { picture, .. }) in
            terminal.pictures_on(terminal.row(line, &mut scratch))
        {
            let first = pane.cell_rect(Position::new(line, slice.columns().start));
            let (Some(first), Some(_)) = (first, player_with_controls(view.store(), picture))
            else {
                continue;
            };
            let area = Rect { width: first.width * slice.columns().len() as u32, ..first };
            match found.iter_mut().find(|known| known.picture == *picture) {
                Some(known) => known.area = known.area.union(area),
                None => found.push(Inline { picture: picture.clone(), area }),
            }
        }
    }
    found
}

/// The one under the pointer, or else the lowest in view.
fn inline_for_keys(pane: &Pane, view: &View) -> Option<Inline> {
    inlines_of(pane, view).into_iter().max_by_key(|inline| view.is_pointer_in(inline.area))
}

impl Inline {
    /// The panel along the bottom, and the controls in it.
    fn controls(&self, theme: &Theme) -> (Rect, Controls) {
        let area = self.area;
        let height = theme.row_height().min(area.height);
        let margin = (theme.padding() / 2).min((area.height - height) / 2).min(area.width / 2);
        let width = (area.width - 2 * margin).min(theme.width_of(MAX_INLINE_BAR_CELLS));
        let x = area.x + (area.width - width) / 2;
        let panel = Rect::new(x, area.bottom() - margin - height, width, height);
        (panel, Controls::new(&self.picture, inset(panel, theme.px(2), 0)))
    }
}

impl InlinePlayers {
    /// Controls would hide part of a video, so while it runs they show only when wanted.
    fn shows_controls(&self, inline: &Inline, pane: &Pane, is_hovered: bool, view: &View) -> bool {
        let picture = &inline.picture;
        let has_had_key = self.controls_shown_until.is_some()
            && view.session().is_focused(pane.id())
            && inline_for_keys(pane, view).is_some_and(|it| it.picture == *picture);
        has_had_key
            || (is_hovered && !view.pointer().is_hidden && view.is_pointer_in(inline.area))
            || self.drag.as_ref().is_some_and(|drag| drag.is_for(picture))
            || view.store().info(picture).is_some_and(|info| info.kind == Kind::Music)
            || view.store().player(picture).is_some_and(|player| player.playback().paused)
    }
}

impl Widget for InlinePlayers {
    fn describe(&self, view: &View, frame: &mut Frame) {
        for pane in view.session().shown() {
            for inline in inlines_of(pane, view) {
                if !view.reports_pointer(pane) {
                    frame.region(inline.area, Role::Panel, PointerShape::Arrow);
                }
                if frame.is_drawn() && self.shows_controls(&inline, pane, frame.is_hovered(), view)
                {
                    let (panel, controls) = inline.controls(view.theme());
                    let mut layer = view.theme().panel(panel);
                    controls.draw(view, &mut layer);
                    frame.add(layer);
                }
            }
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        if let Some(drag) = self.drag.take() {
            self.drag = drag.follow(event, view);
        } else if is_left_press(event)
            && let Some(pane) = view.pane_under_pointer()
            && let Some(inline) = inline_for_keys(pane, view)
        {
            let (_, controls) = inline.controls(view.theme());
            if controls.is_under(event) {
                self.drag = controls.press(event, view);
            } else if let Some(player) = view.store().player(&inline.picture) {
                control(player, &Action::PlayPause);
            }
            out.focus(pane.id());
        } else {
            return Flow::Pass;
        }
        out.redraw();
        if self.drag.is_some() { Flow::Grab } else { Flow::Stay }
    }

    fn perform(&mut self, action: &Action, view: &View, out: &mut Commands) -> Flow {
        let (true, Some(pane)) = (is_for_players(action), view.session().focused()) else {
            return Flow::Pass;
        };
        if let Some(player) =
            inline_for_keys(pane, view).and_then(|it| view.store().player(&it.picture))
        {
            control(player, action);
            self.controls_shown_until = Some(view.now() + CONTROLS_TIMEOUT);
            return Flow::Stay;
        }
        let Some(player) = view.background_player(pane) else { return Flow::Pass };
        control(player, action);
        if matches!(action, Action::Mute | Action::VolumeUp | Action::VolumeDown) {
            let playback = player.playback();
            let percent = if playback.muted { 0.0 } else { playback.volume * 100.0 };
            out.notify(tr!("Background volume {percent}%", percent = percent.round()));
        }
        Flow::Stay
    }

    fn let_go(&mut self, _: &View, _: &mut Commands) {
        self.drag = None;
    }

    fn hear(&mut self, message: &Message<'_>, view: &View, _: &mut Commands) {
        let muted = view.settings().pictures.mute;
        if matches!(message, Message::Configured(Some(old)) if old.pictures.mute != muted) {
            for player in view.session().panes().filter_map(|pane| view.background_player(pane)) {
                player.update(|playback| playback.muted = muted);
            }
        }
    }

    fn deadline(&self, _: &View) -> Option<Instant> {
        self.controls_shown_until
    }

    fn wake(&mut self, _: &View, _: &mut Commands) -> Flow {
        self.controls_shown_until = None;
        Flow::Stay
    }
}
