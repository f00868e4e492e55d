//! One open menu, in its skin or in the scheme's colours.

use rushlight_backends::Rect;
use rushlight_config::look::{Part, PartState};
use rushlight_config::{MenuEntry, Rgb};

use super::{Level, submenu};
use crate::render::{AnnotationKind, Layer, Paint};
use crate::ui::frame::Frame;
use crate::ui::paint::{chevron, inset, split_right};
use crate::ui::pictures::skin::plate;
use crate::ui::view::View;

impl Level {
    pub fn draw(&self, view: &View, frame: &mut Frame) -> Layer {
        let theme = view.theme();
        let places = self.places(view);
        let mut layer = match plate(view, Part::Menu, PartState::Normal, places.panel, frame) {
            Some(plate) => Layer { shapes: vec![plate], ..Layer::new(places.panel) },
            None => theme.panel(places.panel),
        };
        let own = view.skin_text(Part::Menu, PartState::Normal);
        let behind = view.skin(Part::Menu, PartState::Normal).and_then(|skin| skin.color);
        let colors = (own.unwrap_or(theme.text), behind.unwrap_or(theme.surface));
        let rule = |y: u32, layer: &mut Layer| {
            let line = Rect { y, height: theme.px(1), ..inset(places.title, theme.px(3), 0) };
            layer.fill(line, 0, Paint { color: colors.0, alpha: 70 });
        };
        let is_cut = places.rows.len() < places.entries.len();
        let title = if is_cut { format!("{} ↕", self.name) } else { self.name.clone() };
        let heading = theme.around_text(places.title, &title);
        theme.write(&mut layer, heading, &title, own.unwrap_or(theme.muted), colors.1, false);
        rule(places.title.bottom(), &mut layer);
        for &(index, row) in &places.rows {
            let (entry, is_chosen) = (&places.entries[index], self.chosen == Some(index));
            if *entry == MenuEntry::default() {
                rule(row.y + row.height / 2, &mut layer);
            } else {
                draw_entry(entry, row, is_chosen, colors, view, frame, &mut layer);
            }
        }
        layer
    }
}

fn draw_entry(
    entry: &MenuEntry,
    row: Rect,
    is_chosen: bool,
    (usual, behind): (Rgb, Rgb),
    view: &View,
    frame: &mut Frame,
    layer: &mut Layer,
) {
    let theme = view.theme();
    layer.annotate(row, AnnotationKind::Item { is_enabled: true }, is_chosen);
    let state = if is_chosen { PartState::Hover } else { PartState::Normal };
    let parts = [
        (Part::Submenu, submenu(entry).is_some()),
        (Part::MenuItem, true),
        (Part::Menu, is_chosen),
    ];
    let part =
        parts.into_iter().find(|&(part, applies)| applies && view.skin(part, state).is_some());
    let part = part.map(|(part, _)| part);
    layer.shapes.extend(part.and_then(|part| plate(view, part, state, row, frame)));
    let stands_out = part.is_some_and(|part| view.settings().skins.get(part, state).is_some());
    if is_chosen && !stands_out {
        layer.fill(row, theme.radius() / 2, Paint { color: usual, alpha: 40 });
    }
    let color = part.and_then(|part| view.skin_text(part, state)).unwrap_or(usual);
    let skin = part.and_then(|part| view.skin(part, state));
    let [left, right] = [0, 1]
        .map(|side| theme.px(skin.map_or(0, |it| it.padding[side].into())).max(theme.cell.width));
    let text = Rect { x: row.x + left, width: row.width.saturating_sub(left + right), ..row };
    theme.write(layer, text, &entry.label, color, behind, false);
    let (_, hint) = split_right(text, theme.measure(&entry.hint));
    theme.write(layer, hint, &entry.hint, color.mix(behind, 0.25), behind, false);
    // A submenu's picture has its own mark.
    if submenu(entry).is_some()
        && (part != Some(Part::Submenu) || skin.is_some_and(|it| it.picture.is_empty()))
    {
        let reach = (theme.cell.height / 5) as f32;
        let x = row.right() as f32 - theme.cell.width as f32 - reach / 2.0;
        let y = (row.y + row.height / 2) as f32;
        layer.shapes.push(chevron((x, y), (1.0, 0.0), reach, theme.px(1) as f32, color.into()));
    }
}
