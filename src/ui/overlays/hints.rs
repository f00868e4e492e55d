//! Labels on the links in view, to open, copy or paste one from the keyboard.

use std::time::Instant;

use rushlight_backends::{
    Button, KeyEvent, KeyState, Keysym, Modifiers, PointerEvent, PointerKind, Rect,
};
use rushlight_base::tr;
use rushlight_config::shell_quote;

use super::menus::link_menu;
use crate::render::Layer;
use crate::session::{Input, Pane, PaneCommand};
use crate::term::Position;
use crate::ui::encode::sanitize_paste;
use crate::ui::frame::Frame;
use crate::ui::layout::Geometry;
use crate::ui::links::{Link, links_in_view};
use crate::ui::paint::inset;
use crate::ui::tasks::open::follow_link;
use crate::ui::text::matches::Pattern;
use crate::ui::view::View;
use crate::ui::widget::{Command, Commands, Flow, Widget};

/// The easiest to reach first.
const LETTERS: &str = "fjdkslaghrueiwoqptyvncmxbz";
/// All that two letters can label. Past it the links furthest up get no label.
const MAX_HINTS: usize = LETTERS.len() * LETTERS.len();

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Open,
    Copy,
    Paste,
}

struct Hints {
    hints: Vec<(String, Link)>,
    typed: String,
    purpose: Purpose,
    /// With another the text has reflowed, and the labels would be in the wrong places.
    geometry: Geometry,
}

pub fn show_hints(purpose: Purpose, view: &View, out: &mut Commands) {
    let mut patterns = Vec::new();
    for text in view.settings().links.patterns.iter().filter(|_| purpose != Purpose::Open) {
        match Pattern::new(text, true) {
            Ok(pattern) => patterns.push(pattern),
            Err(cause) => {
                out.warn(tr!("links.patterns: `{text}` is a bad pattern: {cause}", text, cause))
            }
        }
    }
    let mut panes: Vec<&Pane> = view.session().shown().collect();
    panes.sort_by_key(|pane| !view.session().is_focused(pane.id()));
    // The newest output of the focused pane gets the best labels.
    let links_of = |pane| links_in_view(view, pane, MAX_HINTS, &patterns).into_iter().rev();
    let links = panes.into_iter().flat_map(links_of);
    let links: Vec<Link> =
        links.filter(|link| purpose != Purpose::Open || link.opens()).take(MAX_HINTS).collect();
    if links.is_empty() {
        return out.notify(tr!("There are no links in view"));
    }
    let hints = labels(links.len()).zip(links).collect();
    out.open(Hints { hints, typed: String::new(), purpose, geometry: view.geometry() });
}

/// The text is the output's, so a shell must not find a command in it.
fn shell_word(text: &str) -> String {
    let (home, rest) = text.split_at(if text.starts_with("~/") { 2 } else { 0 });
    let is_plain = |it: char| it.is_alphanumeric() || "_-./:@+,".contains(it);
    if rest.chars().all(is_plain) {
        return text.to_owned();
    }
    // In fish a backslash is special even within single quotes.
    let quoted: Vec<String> = rest.split('\\').map(|part| shell_quote(part.as_bytes())).collect();
    home.to_owned() + &quoted.join("\\\\")
}

/// At least `count`, as many as can be of one letter, and none the start of another.
fn labels(count: usize) -> impl Iterator<Item = String> {
    let prefixes = count.saturating_sub(LETTERS.len()).div_ceil(LETTERS.len() - 1);
    let (single, first) = LETTERS.split_at(LETTERS.len() - prefixes);
    let pairs = first.chars().flat_map(|a| LETTERS.chars().map(move |b| String::from_iter([a, b])));
    single.chars().map(String::from).chain(pairs)
}

/// Over the start of as much of the link as is in view.
fn place(view: &View, label: &str, link: &Link) -> Option<Rect> {
    let pane = view.session().pane(link.pane)?;
    let top = Position::new(pane.terminal().view().start, 0);
    let cell = pane.cell_rect(link.pieces.iter().find(|piece| piece.end > top)?.start.max(top))?;
    let width = view.theme().width_of(label.len());
    Some(Rect { x: cell.x.min(pane.grid().right().saturating_sub(width)), width, ..cell })
}

impl Hints {
    fn remaining(&self) -> impl Iterator<Item = &(String, Link)> {
        self.hints.iter().filter(|(label, _)| label.starts_with(&self.typed))
    }

    fn act(
        &self,
        (label, link): &(String, Link),
        shift: bool,
        view: &View,
        out: &mut Commands,
    ) -> Flow {
        let shows_link = |pane| links_in_view(view, pane, MAX_HINTS, &[]).contains(link);
        if self.purpose == Purpose::Paste {
            let word = shell_word(&link.text);
            for id in view.input_targets() {
                out.pane(id, PaneCommand::Send(Input::Paste(sanitize_paste(word.clone()).into())));
            }
            out.push(Command::Typed);
        } else if self.purpose == Purpose::Copy || shift {
            out.copy_link(link.text.clone());
        } else if link.has_hidden_target || !view.session().pane(link.pane).is_some_and(shows_link)
        {
            // The screen does not say where it leads, and nothing has hovered over it.
            let at = place(view, label, link).map(|at| (at.x.into(), at.bottom().into()));
            out.open(link_menu(link.clone(), at, view));
        } else {
            follow_link(&link.target, view, out);
        }
        Flow::Close
    }
}

impl Widget for Hints {
    fn key(&mut self, key: &KeyEvent, view: &View, out: &mut Commands) -> Flow {
        let is_letter = |letter: &char| letter.is_ascii_lowercase();
        let letter = key.unshifted.key_char().filter(is_letter).or(key.base_layout);
        match (key.keysym, letter) {
            _ if key.state != KeyState::Pressed => {}
            (Keysym::Escape, _) => return Flow::Close,
            _ if key.modifiers.intersects(Modifiers::CTRL | Modifiers::ALT) => return Flow::Close,
            (Keysym::BackSpace, _) => self.typed.clear(),
            (_, Some(letter)) => {
                self.typed.push(letter);
                let first = self.remaining().next();
                match first {
                    Some(hint) if hint.0 == self.typed => {
                        return self.act(hint, key.modifiers.contains(Modifiers::SHIFT), view, out);
                    }
                    Some(_) => {}
                    None => _ = self.typed.pop(),
                }
            }
            _ => {}
        }
        Flow::Stay
    }

    fn pointer(&mut self, event: &PointerEvent, view: &View, out: &mut Commands) -> Flow {
        let PointerKind::Pressed(button) = event.kind else { return Flow::Stay };
        let hit = self.remaining().find(|(label, link)| {
            button == Button::Left
                && place(view, label, link).is_some_and(|at| at.has_point(event.x, event.y))
        });
        hit.map_or(Flow::Close, |hint| {
            self.act(hint, event.modifiers.contains(Modifiers::SHIFT), view, out)
        })
    }

    fn describe(&self, view: &View, frame: &mut Frame) {
        let theme = view.theme();
        let help = match self.purpose {
            Purpose::Open => tr!("Label opens · Shift copies"),
            Purpose::Copy => tr!("Type a label to copy"),
            Purpose::Paste => tr!("Type a label to paste"),
        };
        let (size, window, edge) = (theme.badge_size(help), theme.window, theme.padding());
        let x = window.width.saturating_sub(size.width + edge);
        let y = window.height.saturating_sub(size.height + edge);
        let panel = theme.beside(Rect::new(x, y, 0, 0), size);
        let mut layer = theme.panel(panel);
        theme.label(&mut layer, inset(panel, edge, 0), help, theme.muted);
        frame.add(layer);

        // One layer for all, since the renderer's work grows with the square of their number.
        let mut layer = Layer::new(window.bounds());
        for (label, link) in self.remaining() {
            frame.highlight(link.pane, link.underlines());
            let rest = &label[self.typed.len()..];
            if let Some(at) = place(view, rest, link) {
                layer.fill(at, theme.radius() / 2, theme.accent);
                theme.write(&mut layer, at, rest, theme.on_accent, theme.accent, true);
            }
        }
        frame.add(layer);
    }

    fn deadline(&self, view: &View) -> Option<Instant> {
        (view.geometry() != self.geometry).then_some(view.now())
    }

    fn wake(&mut self, _: &View, _: &mut Commands) -> Flow {
        Flow::Close
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_enough_labels_and_none_begins_another() {
        for count in [1, 26, 27, 51, 52, MAX_HINTS] {
            let mut labels: Vec<String> = labels(count).take(count).collect();
            labels.sort();
            assert_eq!(labels.len(), count);
            assert!(labels.windows(2).all(|pair| !pair[1].starts_with(&pair[0])));
        }
    }
}
