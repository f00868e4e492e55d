//! Notifications from programs, and for long commands that end out of sight.
//!
//! They go to the desktop where there is one. Elsewhere they are a card, which takes no keys.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use rushlight_backends::{Button, PointerEvent, PointerKind, PointerShape, Rect, Size};
use rushlight_base::tr;

use crate::render::AnnotationKind;
use crate::session::{Pane, PaneId};
use crate::term::{Event, Notification};
use crate::ui::effect::Effect;
use crate::ui::frame::{Frame, Role};
use crate::ui::paint::wrap;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Message, Widget};

/// So many may come at once, and after those one in each interval. The others are dropped.
const BURST: u32 = 5;
const INTERVAL: Duration = Duration::from_secs(5);
const CARD_TIME: Duration = Duration::from_secs(8);
const CARD_CELLS: usize = 36;
const CARD_LINES: usize = 4;

struct Running {
    since: Instant,
    /// When to ask for the name of its job, which is as soon as it has taken long enough.
    name_due: Option<Instant>,
    name: Option<String>,
}

struct Card {
    pane: PaneId,
    notification: Notification,
    until: Instant,
}

impl Card {
    fn new(pane: PaneId, notification: Notification, view: &View) -> Self {
        Self { pane, notification, until: view.now() + CARD_TIME }
    }
}

#[derive(Default)]
pub struct Notifications {
    running: BTreeMap<PaneId, Running>,
    /// When the notifications so far would have ended, had each waited its interval.
    busy_until: Option<Instant>,
    card: Option<Card>,
}

fn is_in_sight(id: PaneId, view: &View) -> bool {
    view.has_focus() && view.session().pane(id).is_some_and(Pane::is_shown)
}

fn long_time(view: &View) -> Option<Duration> {
    let seconds = view.settings().notifications.command_seconds;
    (seconds > 0).then(|| Duration::from_secs(seconds.into()))
}

fn in_words(time: Duration) -> String {
    match time.as_secs() {
        seconds @ ..60 => tr!("{seconds} s", seconds),
        seconds @ ..3600 => {
            tr!("{minutes} min {seconds} s", minutes = seconds / 60, seconds = seconds % 60)
        }
        seconds => {
            tr!("{hours} h {minutes} min", hours = seconds / 3600, minutes = seconds / 60 % 60)
        }
    }
}

impl Notifications {
    fn send(&mut self, pane: PaneId, notification: Notification, view: &View, out: &mut Commands) {
        let busy_until = self.busy_until.unwrap_or(view.now()).max(view.now()) + INTERVAL;
        if !view.capabilities().live || busy_until > view.now() + BURST * INTERVAL {
            return;
        }
        self.busy_until = Some(busy_until);
        if view.capabilities().windows {
            out.effect(Effect::Notify(pane, notification));
        } else {
            self.card = Some(Card::new(pane, notification, view));
            out.redraw();
        }
    }

    /// Only the job's name is told, since the command line may hold a secret.
    fn command_ended(&mut self, pane: PaneId, code: Option<u16>, view: &View, out: &mut Commands) {
        let Some(Running { since, name, .. }) = self.running.remove(&pane) else { return };
        let time = view.now() - since;
        if is_in_sight(pane, view) || long_time(view).is_none_or(|long| time < long) {
            return;
        }
        let name = name.as_deref().unwrap_or(tr!("A command"));
        let title = match code {
            None | Some(0) => tr!("{name} has finished", name),
            Some(code) => tr!("{name} has failed with code {code}", name, code),
        };
        let body = tr!("It took {time}", time = in_words(time));
        self.send(pane, Notification { title, body, only_out_of_sight: true }, view, out);
    }

    fn pass_on(
        &mut self,
        id: PaneId,
        notification: &Notification,
        view: &View,
        out: &mut Commands,
    ) {
        let is_wanted = !(notification.only_out_of_sight && is_in_sight(id, view));
        if !is_wanted || !view.settings().notifications.from_programs {
            return;
        }
        let mut notification = notification.clone();
        if notification.title.is_empty() {
            let job = view.session().pane(id).and_then(Pane::job);
            notification.title = job.unwrap_or_else(|| view.settings().window.title.clone());
        }
        self.send(id, notification, view, out);
    }
}

impl Widget for Notifications {
    fn hear(&mut self, message: &Message<'_>, view: &View, out: &mut Commands) {
        match *message {
            Message::Terminal { pane, event: Event::Notify(notification), .. } => {
                self.pass_on(pane, notification, view, out)
            }
            Message::Terminal { pane, event: Event::CommandStarted, .. } => {
                self.running.retain(|&id, _| view.session().pane(id).is_some());
                let name_due = long_time(view).map(|long| view.now() + long);
                self.running.insert(pane, Running { since: view.now(), name_due, name: None });
            }
            Message::Terminal { pane, event: &Event::CommandEnded { code }, .. } => {
                self.command_ended(pane, code, view, out)
            }
            Message::Undelivered(pane, ref notification) => {
                self.card = Some(Card::new(pane, notification.clone(), view));
                out.redraw();
            }
            _ => {}
        }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let Some(Card { notification, .. }) = &self.card else { return };
        let theme = view.theme();
        let room = view.layout().content_area();
        let cells = theme.cells_in(room.width).saturating_sub(4).clamp(1, CARD_CELLS);
        let lines = notification.body.lines().flat_map(|line| wrap(line, cells));
        let lines: Vec<String> = lines.take(CARD_LINES).collect();
        let height = (1 + lines.len() as u32) * theme.cell.height + 2 * theme.padding();
        let size = Size::new(theme.width_of(cells + 2), height);
        let x = room.right().saturating_sub(size.width + theme.padding());
        let panel = theme.beside(Rect::new(x, room.y + theme.padding(), 0, 0), size);
        frame.region(panel, Role::Panel, PointerShape::Hand);
        let mut layer = theme.panel(panel);
        layer.annotate(panel, AnnotationKind::Notice, false);
        let mut row = theme.first_line(panel);
        theme.heading(&mut layer, row, &notification.title, theme.text);
        row.y += row.height;
        theme.paragraph(&mut layer, &mut row, &lines, theme.muted);
        frame.float(layer, theme);
    }

    fn pointer(&mut self, event: &PointerEvent, _: &View, out: &mut Commands) -> Flow {
        if let PointerKind::Pressed(button) = event.kind
            && let Some(card) = self.card.take()
        {
            if button == Button::Left {
                out.focus(card.pane);
            }
            out.redraw();
        }
        Flow::Stay
    }

    fn deadline(&self, _: &View) -> Option<Instant> {
        let names = self.running.values().filter_map(|running| running.name_due);
        names.chain(self.card.as_ref().map(|card| card.until)).min()
    }

    fn wake(&mut self, view: &View, _: &mut Commands) -> Flow {
        self.card.take_if(|card| card.until <= view.now());
        for (&id, running) in &mut self.running {
            if running.name_due.take_if(|due| *due <= view.now()).is_some() {
                running.name = view.session().pane(id).and_then(Pane::job);
            }
        }
        Flow::Stay
    }
}
