//! The version, the licence and the colour scheme's credits.

use rushlight_backends::{KeyEvent, Keysym, PointerEvent};
use rushlight_base::{tr, tr_noop};
use rushlight_config::Scheme;

use crate::ui::dialogs::{Item, List, Plan, Sheet};
use crate::ui::frame::Frame;
use crate::ui::keys::is_enter;
use crate::ui::paint::{Theme, inset};
use crate::ui::view::View;
use crate::ui::widget::{Commands, Flow, Widget};

pub struct About {
    facts: Vec<Item>,
    list: List,
}

impl About {
    pub fn new(scheme: &Scheme) -> Self {
        let facts = [
            (tr!("Version"), env!("CARGO_PKG_VERSION")),
            (tr!("Licence"), env!("CARGO_PKG_LICENSE")),
            (tr!("Colour scheme"), &scheme.name),
            (tr!("Its author"), &scheme.author),
            (tr!("Its licence"), &scheme.license),
        ];
        let known = facts.into_iter().filter(|(_, fact)| !fact.is_empty());
        let facts = known.map(|(name, fact)| Item::new(name, fact)).collect();
        Self { facts, list: List::default() }
    }

    fn sheet<'a>(&self, theme: &'a Theme) -> Sheet<'a> {
        let rows = self.facts.len() as u32;
        let buttons = &[(tr_noop!("Close"), "Esc")];
        Sheet::new(theme, Plan { cells: 48, rows, note_lines: 2, buttons, ..Plan::default() })
    }
}

impl Widget for About {
    fn key(&mut self, key: &KeyEvent, view: &View, _: &mut Commands) -> Flow {
        let rows = self.sheet(view.theme()).rows(&self.facts);
        self.list.key(key, rows);
        if key.keysym == Keysym::Escape || is_enter(key) { Flow::Close } else { Flow::Stay }
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, _: &mut Commands) -> Flow {
        let sheet = self.sheet(view.theme());
        self.list.pointer(event, sheet.rows(&self.facts));
        let closes = sheet.is_pressed_outside(event) || sheet.pressed_button(event).is_some();
        if closes { Flow::Close } else { Flow::Stay }
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let sheet = self.sheet(theme);
        let mut layer = sheet.layer(tr!(
            "A terminal emulator that draws in software, on Wayland and on the Linux console"
        ));
        let title = inset(sheet.header(), theme.cell.width, 0);
        theme.heading(&mut layer, title, "Rushlight", theme.accent);
        let rows = sheet.rows(&self.facts);
        self.list.draw(rows, rows.hidden() > 0, &mut layer);
        frame.add(layer);
    }
}
