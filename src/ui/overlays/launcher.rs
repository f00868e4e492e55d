//! A kiosk's menu of programs: the whole window, with rows that a finger can hit.

use std::path::Path;
use std::rc::Rc;

use rushlight_backends::{Button, KeyEvent, KeyState, Keysym, PointerEvent, PointerKind, Rect};
use rushlight_base::tr;
use rushlight_config::menu::{Menu, Target};
use rushlight_media::{Scale, Size};
use rushlight_pictures::{PictureState, Store, Wanted};

use crate::render::{AnnotationKind, Layer};
use crate::session::{Launch, Location, Named};
use crate::ui::cycle;
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::paint::{Theme, filled, inset};
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, Flow, Widget};

const MAX_CELLS: usize = 44;

pub struct MenuPage {
    title: String,
    entries: Vec<Entry>,
}

struct Entry {
    label: String,
    icon: Option<Named>,
    activation: Activation,
}

enum Activation {
    Run(String),
    Enter(Rc<MenuPage>),
    Back,
}

impl MenuPage {
    pub fn new(menu: &Menu, store: &mut Store) -> Rc<Self> {
        Self::ending_with(menu, None, store)
    }

    fn ending_with(menu: &Menu, last: Option<Entry>, store: &mut Store) -> Rc<Self> {
        let back = || Entry { label: tr!("Back").into(), icon: None, activation: Activation::Back };
        let locate = |path: &Path| Location::new(path.as_os_str(), || None);
        let entries = menu.entries.iter().map(|entry| Entry {
            label: entry.label.clone(),
            icon: entry.icon.as_ref().map(|path| Named::chosen(locate(path), store)),
            activation: match &entry.target {
                Target::Command(line) => Activation::Run(line.clone()),
                Target::Menu(menu) => {
                    Activation::Enter(Self::ending_with(menu, Some(back()), store))
                }
            },
        });
        Rc::new(Self { title: menu.title.clone(), entries: entries.chain(last).collect() })
    }
}

pub struct Launcher {
    page: Rc<MenuPage>,
    /// The pages that led here, each with the entry that was taken.
    trail: Vec<(Rc<MenuPage>, usize)>,
    chosen: usize,
    /// In rows, with the fractions that a finger gives.
    top: f64,
}

/// The title's row, and the rows below it that fit.
struct Places {
    title: Rect,
    fitting: usize,
}

impl Places {
    fn row(&self, index: usize) -> Rect {
        Rect { y: self.title.y + (index as u32 + 1) * self.title.height, ..self.title }
    }
}

impl Launcher {
    pub fn new(page: Rc<MenuPage>) -> Self {
        Self { page, trail: Vec::new(), chosen: 0, top: 0.0 }
    }

    fn places(&self, theme: &Theme) -> Places {
        let window = theme.window;
        let height = 2 * theme.row_height();
        let fitting = ((window.height / height).max(2) as usize - 1).min(self.page.entries.len());
        let width = theme.width_of(MAX_CELLS).min(window.width.saturating_sub(4 * theme.padding()));
        let y = window.height.saturating_sub((fitting as u32 + 1) * height) / 3;
        Places { title: Rect::new((window.width - width) / 2, y, width, height), fitting }
    }

    fn first_shown(&self, places: &Places) -> usize {
        (self.top.round() as usize).min(self.page.entries.len() - places.fitting)
    }

    fn choose(&mut self, index: usize, theme: &Theme) {
        let places = self.places(theme);
        self.chosen = index;
        let least = (index + 1).saturating_sub(places.fitting);
        self.top = self.first_shown(&places).clamp(least, index) as f64;
    }

    fn go_back(&mut self, theme: &Theme) {
        if let Some((page, chosen)) = self.trail.pop() {
            self.page = page;
            self.choose(chosen, theme);
        }
    }

    fn activate(&mut self, view: &View, out: &mut Commands) -> Flow {
        match &Rc::clone(&self.page).entries[self.chosen].activation {
            Activation::Run(line) => {
                // Not the user's shell, which for a kiosk's account is often nologin.
                let command = ["/bin/sh", "-c", line].map(Into::into).into();
                out.push(Command::Withdraw(""));
                out.open_tab(Launch { command, ..Launch::default() });
                return Flow::Close;
            }
            Activation::Enter(page) => {
                self.trail.push((std::mem::replace(&mut self.page, Rc::clone(page)), self.chosen));
                self.choose(0, view.theme());
            }
            Activation::Back => self.go_back(view.theme()),
        }
        Flow::Stay
    }

    fn draw_entry(
        &self,
        index: usize,
        row: Rect,
        view: &View,
        frame: &mut Frame,
        layer: &mut Layer,
    ) {
        let theme = view.theme();
        let entry = &self.page.entries[index];
        let button = inset(row, 0, theme.px(3));
        let chosen = index == self.chosen;
        layer.annotate(button, AnnotationKind::Item { is_enabled: true }, chosen);
        let behind = if chosen { theme.raised } else { theme.surface };
        layer.fill(button, theme.radius(), behind);
        let edge = if chosen { theme.accent } else { theme.border };
        layer.outline(button, theme.radius(), theme.px(1), edge);
        let icon = inset(Rect { width: button.height, ..button }, theme.px(5), theme.px(5));
        let wanted =
            Wanted::new(Scale::Fit(Size::new(icon.width.max(1), icon.height.max(1))), None);
        let state =
            entry.icon.as_ref().map(|named| frame.picture(view.store(), named.picture(), wanted));
        if let Some(state @ PictureState::Picture { .. }) = state {
            theme.draw_picture(layer, icon, state);
        }
        let has_icons = self.page.entries.iter().any(|entry| entry.icon.is_some());
        let text = inset(button, if has_icons { button.height } else { 2 * theme.padding() }, 0);
        let color =
            if matches!(entry.activation, Activation::Back) { theme.muted } else { theme.text };
        theme.write(layer, text, &entry.label, color, behind, false);
        if matches!(entry.activation, Activation::Enter(_)) {
            let end = Rect { x: button.right().saturating_sub(2 * theme.padding()), ..button };
            theme.write(layer, end, "›", theme.accent, behind, true);
        }
    }
}

impl Widget for Launcher {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let theme = view.theme();
        let count = self.page.entries.len();
        match key.keysym {
            Keysym::Down | Keysym::Tab => self.choose(cycle::step(self.chosen, count, true), theme),
            Keysym::Up | Keysym::ISO_Left_Tab => {
                self.choose(cycle::step(self.chosen, count, false), theme)
            }
            Keysym::Home => self.choose(0, theme),
            Keysym::End => self.choose(count - 1, theme),
            Keysym::Escape | Keysym::BackSpace | Keysym::Left => self.go_back(theme),
            // The key that ended a program may still be held.
            _ if key.state == KeyState::Repeated => {}
            Keysym::Right | Keysym::space => return self.activate(view, out),
            _ if is_enter(key) => return self.activate(view, out),
            _ => {}
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let places = self.places(view.theme());
        let row = (0..places.fitting).find(|&row| places.row(row).has_point(event.x, event.y));
        match (event.kind, row.map(|row| row + self.first_shown(&places))) {
            (PointerKind::Scrolled { down, .. }, _) => {
                self.top =
                    (self.top + down).clamp(0.0, (self.page.entries.len() - places.fitting) as f64)
            }
            (PointerKind::Moved, Some(index)) => self.chosen = index,
            (PointerKind::Pressed(Button::Left), Some(index)) => {
                self.chosen = index;
                return self.activate(view, out);
            }
            _ => {}
        }
        Flow::Stay
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let places = self.places(theme);
        let mut layer = filled(theme.window.bounds(), theme.background);
        let title = theme.around_text(places.title, &self.page.title);
        theme.write(&mut layer, title, &self.page.title, theme.accent, theme.background, true);
        let first = self.first_shown(&places);
        let count = self.page.entries.len();
        for row in 0..places.fitting {
            self.draw_entry(first + row, places.row(row), view, frame, &mut layer);
        }
        if places.fitting < count {
            let track = places.row(0).union(places.row(places.fitting - 1));
            let part = |rows: usize| track.height * rows as u32 / count as u32;
            let x = track.right() + theme.padding() / 2;
            let thumb = Rect::new(x, track.y + part(first), theme.px(4), part(places.fitting));
            layer.fill(thumb, theme.px(2), theme.muted);
        }
        frame.add(layer);
    }
}
