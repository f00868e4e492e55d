//! What widgets describe themselves into: layers to draw, and regions for the pointer.

use rushlight_backends::{PointerShape, Rect};
use rushlight_pictures::{PictureState, Store, Wanted};

use crate::render::{Highlight, Layer};
use crate::session::PaneId;
use crate::term::PictureId;
use crate::ui::paint::Theme;

/// What a region is to a finger, and to the widgets below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A pane's text.
    Text,
    /// Something that a finger drags.
    Handle,
    /// Something that covers the text.
    Panel,
    /// It is offered events, but what lies below still counts as under the pointer.
    Transparent,
}

/// The region of a widget that lies under the pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit {
    /// The widget's place among the window's.
    pub widget: usize,
    pub area: Rect,
    pub role: Role,
    pub shape: PointerShape,
}

/// Widgets describe themselves from the lowest up.
#[derive(Default)]
pub struct Frame {
    is_drawn: bool,
    pointer: Option<(f64, f64)>,
    /// The widget that is describing itself, and the one that has the pointer.
    widget: usize,
    hovered: Option<usize>,
    hits: Vec<Hit>,
    layers: Vec<Layer>,
    tooltips: Vec<Layer>,
    /// How many of the layers lie below the overlays.
    below_overlays: Option<usize>,
    highlights: Vec<(PaneId, Highlight)>,
    pictures: Vec<(PictureId, Wanted)>,
}

impl Frame {
    /// A frame that only finds the regions at a point.
    pub fn for_hits(pointer: (f64, f64)) -> Self {
        Self { pointer: Some(pointer), ..Self::default() }
    }

    pub fn for_drawing(hovered: Option<usize>) -> Self {
        Self { is_drawn: true, hovered, ..Self::default() }
    }

    pub fn begin_widget(&mut self, index: usize) {
        self.widget = index;
    }

    /// If this is false, a widget can stop once it has given its regions.
    pub fn is_drawn(&self) -> bool {
        self.is_drawn
    }

    /// Where the pointer is, in a frame that looks for regions.
    pub fn pointer(&self) -> Option<(f64, f64)> {
        self.pointer
    }

    /// Whether the pointer is on this widget, or held by it.
    pub fn is_hovered(&self) -> bool {
        self.hovered == Some(self.widget)
    }

    /// Has the widget offered the pointer's events within `area`. The window is drawn anew when
    /// the pointer moves from one region to another.
    pub fn region(&mut self, area: Rect, role: Role, shape: PointerShape) {
        if self.pointer.is_some_and(|(x, y)| area.has_point(x, y)) {
            self.hits.push(Hit { widget: self.widget, area, role, shape });
        }
    }

    pub fn add(&mut self, layer: Layer) {
        self.layers.push(layer);
    }

    pub fn extend(&mut self, layers: impl IntoIterator<Item = Layer>) {
        self.layers.extend(layers);
    }

    /// Adds a panel with a shadow.
    pub fn float(&mut self, mut layer: Layer, theme: &Theme) {
        theme.add_shadow(&mut layer);
        self.layers.push(layer);
    }

    /// Adds a panel that lies above all the widgets, but below any overlay.
    pub fn tooltip(&mut self, layer: Layer) {
        self.tooltips.push(layer);
    }

    /// Puts the tooltips above what has been described so far. They, and all that `describe`
    /// adds, get shadows.
    pub fn with_shadows(&mut self, theme: &Theme, describe: impl FnOnce(&mut Self)) {
        let first = self.layers.len();
        self.layers.append(&mut self.tooltips);
        self.below_overlays = Some(self.layers.len());
        describe(self);
        for layer in &mut self.layers[first..] {
            theme.add_shadow(layer);
        }
    }

    pub fn highlight(&mut self, pane: PaneId, highlights: impl IntoIterator<Item = Highlight>) {
        self.highlights.extend(highlights.into_iter().map(|highlight| (pane, highlight)));
    }

    pub fn highlights_of(&self, pane: PaneId) -> Vec<Highlight> {
        self.highlights.iter().filter(|(id, _)| *id == pane).map(|&(_, it)| it).collect()
    }

    /// What there is to show of a picture now. It is loaded and played after the frame.
    pub fn picture(&mut self, store: &Store, picture: &PictureId, wanted: Wanted) -> PictureState {
        self.pictures.push((picture.clone(), wanted));
        store.peek(picture, wanted)
    }

    /// From the top down, and at most one for each widget.
    pub fn into_hits(mut self) -> Vec<Hit> {
        self.hits.reverse();
        self.hits.dedup_by_key(|hit| hit.widget);
        self.hits
    }

    /// Those of the widgets, and those of the overlays.
    pub fn into_layers(mut self) -> (Vec<Layer>, Vec<Layer>) {
        let overlays = self.layers.split_off(self.below_overlays.unwrap_or(self.layers.len()));
        (self.layers, overlays)
    }

    pub fn finish(self) -> (Vec<Layer>, Vec<(PictureId, Wanted)>) {
        (self.layers, self.pictures)
    }
}
