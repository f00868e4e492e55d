//! A question with a yes and a no. Only a click or the `agree` chord says yes, so keys that were
//! typed for the shell answer nothing.

use std::time::{Duration, Instant};

use rushlight_backends::{KeyEvent, KeyState, PointerEvent, Rect, Size};
use rushlight_base::tr_noop;
use rushlight_config::Action;

use crate::render::text_width;
use crate::ui::clicks::is_left_press;
use crate::ui::effect::Effect;
use crate::ui::frame::Frame;
use crate::ui::keys::{control_letter, is_plain_escape};
use crate::ui::paint::{Button, Theme, wrap};
use crate::ui::view::View;
use crate::ui::widget::{Callback, Commands, Flow, Widget};

const MAX_CELLS: usize = 60;
/// A yes that comes sooner than this after a question was not meant for it.
const READING_TIME: Duration = Duration::from_millis(500);

pub struct Confirm {
    title: String,
    details: Vec<String>,
    /// Cancel, any other way out, and last the verb.
    buttons: Vec<Button>,
    /// What that other button stands for.
    alternative: Option<(Action, Effect)>,
    opened_at: Option<Instant>,
    callback: Option<Callback>,
}

struct Places {
    panel: Rect,
    title: Vec<String>,
    buttons: Vec<Rect>,
}

pub fn is_too_soon_for_yes(asked_at: Instant, view: &View, out: &mut Commands) -> bool {
    let is_too_soon = view.now() < asked_at + READING_TIME;
    if is_too_soon {
        out.fail("a yes counts only once the question has been up for half a second");
    }
    is_too_soon
}

impl Confirm {
    /// Further lines of detail give way to an ellipsis.
    pub const MAX_DETAILS: usize = 4;

    /// `callback` is called if the user says yes.
    pub fn new(
        title: impl Into<String>,
        mut details: Vec<String>,
        verb: &'static str,
        callback: impl FnOnce(&View, &mut Commands) + 'static,
    ) -> Self {
        if details.len() > Self::MAX_DETAILS {
            details.truncate(Self::MAX_DETAILS);
            details.push("…".into());
        }
        let buttons = vec![Button::new(tr_noop!("Cancel"), "Esc"), Button::new(verb, "")];
        let callback: Option<Callback> = Some(Box::new(callback));
        Self { title: title.into(), details, buttons, alternative: None, opened_at: None, callback }
    }

    /// Shows these lines whole, or else returns `None`, since nobody can agree to what they cannot see.
    pub fn with_lines(mut self, lines: &[String], theme: &Theme) -> Option<Self> {
        self.details = lines.iter().flat_map(|line| wrap(line, Self::cells(theme))).collect();
        let rows = wrap(&self.title, Self::cells(theme)).len() + self.details.len() + 4;
        (rows as u32 * theme.cell.height <= theme.window.height).then_some(self)
    }

    /// Adds a button for a way out that loses nothing.
    pub fn offer(&mut self, label: &'static str, action: Action, effect: Effect, view: &View) {
        self.buttons.insert(1, Button::new(label, &view.key_for(&action)));
        self.alternative = Some((action, effect));
    }

    fn take_alternative(&mut self, out: &mut Commands) -> Flow {
        if let Some((_, effect)) = self.alternative.take() {
            out.effect(effect);
        }
        Flow::Close
    }

    pub fn open(mut self, view: &View, out: &mut Commands) {
        let (title, details) = (&self.title, self.details.join(", "));
        out.fail(format!(
            "the window asks first: {title} ({details}). The action `agree` says yes"
        ));
        if let Some(yes) = self.buttons.last_mut() {
            yes.set_key(view.key_for(&Action::Agree));
        }
        self.opened_at = Some(view.now());
        out.open(self);
    }

    fn agree(&mut self, view: &View, out: &mut Commands) -> Flow {
        if self.opened_at.is_some_and(|since| is_too_soon_for_yes(since, view, out)) {
            return Flow::Stay;
        }
        if let Some(callback) = self.callback.take() {
            callback(view, out);
        }
        Flow::Close
    }

    /// The longest line of detail that is shown whole.
    pub fn cells(theme: &Theme) -> usize {
        theme.cells_in(theme.window.width).saturating_sub(2).clamp(1, MAX_CELLS)
    }

    fn places(&self, theme: &Theme) -> Places {
        let button_cells = Button::cells_of_row(&self.buttons);
        let widest = self.details.iter().chain([&self.title]).map(|line| text_width(line)).max();
        let cells = widest.unwrap_or(0).max(button_cells).min(Self::cells(theme));
        let title = wrap(&self.title, cells);
        let text_height = (title.len() + self.details.len()) as u32 * theme.cell.height;
        let height = text_height + 2 * theme.padding() + theme.row_height();
        let panel = theme.centered(Size::new(theme.width_of(cells), height));
        let buttons = Button::place_row(&self.buttons, theme, theme.inside(panel), cells);
        Places { panel, title, buttons }
    }
}

impl Widget for Confirm {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        // A key that was already down when the question came is no answer to it.
        if key.state != KeyState::Pressed {
            return Flow::Stay;
        }
        match view.bound_action(key).map_or(Flow::Pass, |it| self.perform(&it, view, out)) {
            Flow::Pass if is_plain_escape(key) || control_letter(key) == Some('c') => Flow::Close,
            Flow::Pass => Flow::Stay,
            flow => flow,
        }
    }

    fn perform(&mut self, action: &Action, view: &View, out: &mut Commands) -> Flow {
        match action {
            Action::Agree => self.agree(view, out),
            Action::Dismiss => Flow::Close,
            _ if self.alternative.as_ref().is_some_and(|(offered, _)| offered == action) => {
                self.take_alternative(out)
            }
            _ => Flow::Pass,
        }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let buttons = self.places(view.theme()).buttons;
        match buttons.iter().position(|button| button.has_point(event.x, event.y)) {
            _ if !is_left_press(event) => Flow::Stay,
            Some(0) => Flow::Close,
            Some(index) if index + 1 == buttons.len() => self.agree(view, out),
            Some(_) => self.take_alternative(out),
            None => Flow::Stay,
        }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let Places { panel, title, buttons } = self.places(theme);
        let mut layer = theme.panel(panel);
        let mut row = theme.first_line(panel);
        for line in &title {
            theme.heading(&mut layer, row, line, theme.text);
            row.y += row.height;
        }
        row.y += theme.padding();
        let fitting = (buttons[0].y.saturating_sub(row.y) / row.height) as usize;
        let details = &self.details[..fitting.min(self.details.len())];
        theme.paragraph(&mut layer, &mut row, details, theme.muted);
        for (index, button) in self.buttons.iter().enumerate() {
            button.draw(theme, buttons[index], index + 1 == buttons.len(), &mut layer);
        }
        frame.add(layer);
    }
}
