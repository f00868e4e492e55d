//! Choosing a tab from a grid of live thumbnails.

use std::ops::Range;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rushlight_backends::{Button, KeyEvent, Keysym, PointerEvent, PointerKind, Rect, Size};
use rushlight_base::language::translate;
use rushlight_base::tr_noop;
use rushlight_config::{Action, Effects};
use rushlight_fonts::Fonts;
use rushlight_media::Scale;

use super::thumbnails::Thumbnails;
use crate::render::{AnnotationKind, Layer, Shape};
use crate::ui::clicks::Wheel;
use crate::ui::cycle;
use crate::ui::effect::Effect;
use crate::ui::frame::Frame;
use crate::ui::motion::Tween;
use crate::ui::paint::{filled, split_right};
use crate::ui::text::title::tab_title;
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

/// In cells. Tabs that do not fit at this width go on further pages.
const NARROWEST: usize = 13;
const ZOOM_TIME: Duration = Duration::from_millis(160);
const HINT: &str = tr_noop!("Enter show · Esc back");

struct Switcher {
    chosen: usize,
    thumbnails: Thumbnails,
    wheel: Wheel,
    /// The tab on show shrinks into its card.
    zoom: Option<Tween>,
}

/// The page that has the chosen tab.
struct Grid {
    shown: Range<usize>,
    per_page: usize,
    columns: usize,
    /// The first card: a picture with a title below it.
    card: Rect,
    picture: Size,
    gap: u32,
    footer: Rect,
}

impl Grid {
    fn new(view: &View, chosen: usize) -> Self {
        let theme = view.theme();
        let content = view.layout().content_area();
        let count = view.session().tabs().all().len();
        let gap = 2 * theme.padding();
        let title = theme.row_height();
        let room = Size::new(theme.window.width, theme.window.height.saturating_sub(title));
        let aspect = f64::from(content.width.max(1)) / f64::from(content.height.max(1));
        let each = |length: u32, count: usize| {
            (length.saturating_sub(gap) / count as u32).saturating_sub(gap)
        };
        // The number of columns that gives the widest pictures, and their width.
        let best = |cards: usize| {
            let width = |columns: usize| {
                let height = each(room.height, cards.div_ceil(columns)).saturating_sub(title);
                each(room.width, columns).min((f64::from(height) * aspect) as u32)
            };
            let choices = (1..=cards).map(|columns| (columns, width(columns)));
            choices.max_by_key(|&(_, width)| width).unwrap_or((1, 0))
        };
        let counts: Vec<usize> = (1..=count).collect();
        let per_page = counts.partition_point(|&it| best(it).1 >= theme.width_of(NARROWEST)).max(1);
        let (columns, width) = best(per_page);
        let picture = Size::new(width, (f64::from(width) / aspect) as u32);
        let height = picture.height + title;
        let start = |length: u32, count: usize, card: u32| {
            (length + gap).saturating_sub(count as u32 * (card + gap)) / 2
        };
        let x = start(room.width, columns, width);
        let y = start(room.height, per_page.div_ceil(columns), height);
        let first = chosen - chosen % per_page;
        Self {
            shown: first..(first + per_page).min(count),
            per_page,
            columns,
            card: Rect::new(x, y, width, height),
            picture,
            gap,
            footer: Rect::new(0, room.height.saturating_sub(gap / 4), room.width, title),
        }
    }

    fn card(&self, index: usize) -> Rect {
        let place = index - self.shown.start;
        let column = (place % self.columns) as u32;
        let row = (place / self.columns) as u32;
        Rect {
            x: self.card.x + column * (self.card.width + self.gap),
            y: self.card.y + row * (self.card.height + self.gap),
            ..self.card
        }
    }
}

/// Returns false if there is no other tab.
pub fn open_tab_switcher(view: &View, out: &mut Commands) -> bool {
    let tabs = view.session().tabs();
    if tabs.all().len() < 2 {
        return false;
    }
    out.open(Switcher {
        chosen: tabs.active_index(),
        thumbnails: Thumbnails::default(),
        wheel: Wheel::default(),
        zoom: (view.effects() != Effects::None).then(|| Tween::start(ZOOM_TIME, view)),
    });
    true
}

impl Switcher {
    /// Tabs may close while the switcher is open.
    fn chosen(&self, view: &View) -> usize {
        self.chosen.min(view.session().tabs().all().len().saturating_sub(1))
    }

    fn grid(&self, view: &View) -> Grid {
        Grid::new(view, self.chosen(view))
    }

    fn zooming_tab(&self, view: &View, grid: &Grid) -> Option<Layer> {
        let (theme, tabs) = (view.theme(), view.session().tabs());
        let index = Some(tabs.active_index()).filter(|index| grid.shown.contains(index))?;
        let card = Rect { height: grid.picture.height, ..grid.card(index) };
        let area = self.zoom?.between(view.layout().content_area(), card, view);
        let mut layer = filled(area, theme.background);
        if let Some(image) = self.thumbnails.image(tabs.active()?, grid.picture) {
            let image = Rc::new(image.sampled(Scale::Stretch(Size::new(area.width, area.height))));
            layer.shapes.push(Shape::Image { x: area.x, y: area.y, image });
        }
        layer.outline(area, 0, theme.px(2), theme.accent);
        Some(layer)
    }

    fn draw_card(&self, view: &View, grid: &Grid, index: usize, layer: &mut Layer) {
        let theme = view.theme();
        let tab = &view.session().tabs().all()[index];
        let card = grid.card(index);
        let chosen = index == self.chosen(view);
        layer.annotate(card, AnnotationKind::Item { is_enabled: true }, chosen);
        let edge = grid.gap / 4;
        let x = card.x.saturating_sub(edge);
        let y = card.y.saturating_sub(edge);
        let frame = Rect::new(x, y, card.width + 2 * edge, card.height + edge);
        let behind = if chosen { theme.raised } else { theme.surface };
        layer.fill(frame, theme.radius(), behind);
        let (width, color) = if chosen { (2, theme.accent) } else { (1, theme.border) };
        layer.outline(frame, theme.radius(), theme.px(width), color);
        match self.thumbnails.image(tab, grid.picture) {
            Some(image) => layer.shapes.push(Shape::Image { x: card.x, y: card.y, image }),
            None => layer.fill(Rect { height: grid.picture.height, ..card }, 0, theme.background),
        }

        let title = Rect { y: card.y + grid.picture.height, height: theme.row_height(), ..card };
        let (_, mark) = split_right(title, title.height);
        let row = |from_cell: usize| {
            let x = (title.x + edge + theme.width_of(from_cell)).min(mark.x);
            Rect { x, width: mark.x - x, ..title }
        };
        let number = (index + 1).to_string();
        let color = if chosen { theme.text } else { theme.muted };
        let number_color =
            if index == view.session().tabs().active_index() { theme.accent } else { color };
        theme.write(layer, row(0), &number, number_color, behind, false);
        let name = row(number.len() + 1);
        let text = tab_title(view.session(), tab.focus(), theme.cells_in(name.width));
        theme.write(layer, name, &text, color, behind, false);
        theme.dot(layer, mark, view.session().missed_in(tab));
    }
}

fn show(index: usize, view: &View, out: &mut Commands) -> Flow {
    if let Some(tab) = view.session().tabs().all().get(index) {
        out.focus(tab.focus());
    }
    Flow::Close
}

impl Widget for Switcher {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let grid = self.grid(view);
        let chosen = self.chosen(view);
        let count = view.session().tabs().all().len().max(1);
        let digit = key.keysym.key_char().and_then(|character| character.to_digit(10));
        // As on the keyboard, 0 comes after 9.
        if let Some(index) = digit.map(|digit| (digit as usize + 9) % 10).filter(|&it| it < count) {
            return show(index, view, out);
        }
        self.chosen = match key.keysym {
            _ if view.bound_action(key) == Some(Action::TabSwitcher) => return Flow::Close,
            Keysym::Escape | Keysym::q => return Flow::Close,
            Keysym::Return | Keysym::KP_Enter | Keysym::space => return show(chosen, view, out),
            Keysym::Right | Keysym::l | Keysym::Tab => cycle::step(chosen, count, true),
            Keysym::Left | Keysym::h | Keysym::ISO_Left_Tab => cycle::step(chosen, count, false),
            Keysym::Down | Keysym::j => chosen + grid.columns,
            Keysym::Up | Keysym::k => chosen.checked_sub(grid.columns).unwrap_or(chosen),
            Keysym::Page_Down => chosen + grid.per_page,
            Keysym::Page_Up => chosen.saturating_sub(grid.per_page),
            Keysym::Home => 0,
            Keysym::End => count - 1,
            _ => chosen,
        };
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let grid = self.grid(view);
        let under = grid.shown.clone().find(|&index| grid.card(index).has_point(event.x, event.y));
        match (event.kind, under) {
            (PointerKind::Pressed(Button::Left), Some(index)) => return show(index, view, out),
            (PointerKind::Pressed(_), None) => return Flow::Close,
            (PointerKind::Moved, Some(index)) => self.chosen = index,
            (PointerKind::Scrolled { down, .. }, _) => {
                let notches = self.wheel.steps(1, down, 1);
                self.chosen = self.chosen(view).saturating_add_signed(notches as isize);
            }
            _ => {}
        }
        Flow::Stay
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let grid = self.grid(view);
        let mut layer = filled(theme.window.bounds(), theme.background);
        for index in grid.shown.clone() {
            self.draw_card(view, &grid, index, &mut layer);
        }
        let footer = match view.session().tabs().all().len().div_ceil(grid.per_page) {
            ..=1 => translate(HINT).to_owned(),
            pages => {
                format!("{}/{pages} · {}", grid.shown.start / grid.per_page + 1, translate(HINT))
            }
        };
        let row = theme.around_text(grid.footer, &footer);
        theme.write(&mut layer, row, &footer, theme.muted, theme.background, false);
        frame.add(layer);
        frame.extend(self.zooming_tab(view, &grid));
    }

    fn deadline(&self, view: &View) -> Option<Instant> {
        let grid = self.grid(view);
        let thumbnail = self.thumbnails.next(view, grid.shown, grid.picture).map(|(_, due)| due);
        thumbnail.into_iter().chain(self.zoom.map(Tween::next_frame)).min()
    }

    fn wake(&mut self, view: &View, out: &mut Commands) -> Flow {
        self.zoom.take_if(|zoom| !zoom.advance(view));
        out.effect(Effect::LendFonts);
        Flow::Stay
    }

    fn use_fonts(&mut self, view: &View, fonts: &mut Fonts) {
        let grid = self.grid(view);
        self.thumbnails.paint_next(view, grid.shown, grid.picture, fonts);
    }
}
