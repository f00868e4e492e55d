//! The rasterizer: a scene in, pixels and damage out.

#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]
#![cfg_attr(not(test), deny(clippy::unreachable, clippy::print_stdout, clippy::print_stderr))]

mod backdrop;
mod layer;
mod legibility;
mod look;
mod margins;
mod miniature;
mod painter;
mod pane;
mod pixels;
mod plate;
mod resolve;
mod row;
mod scene;
mod scroll;
mod sized;
mod sprite;
mod text;
mod tile;
mod tone;

pub use rushlight_base::Picture as Image;
use rushlight_base::{Canvas, Rect, Size};
use rushlight_fonts::Fonts;

pub use self::backdrop::{Backdrop, Wallpaper};
pub use self::layer::{Annotation, AnnotationKind, Layer, Paint, Shape};
use self::look::ClusterTable;
pub use self::miniature::{miniature, shrink};
use self::painter::Painter;
use self::pane::{PaneShape, PaneView};
pub use self::plate::Plate;
pub use self::resolve::default_colors;
pub use self::scene::{CursorLook, Highlight, HighlightKind, PaneScene, Scene, TextOptions};
pub use self::sprite::Sprite;
pub use self::text::{caret_cell, clusters, ellipsize, fitting, text_width};
pub use self::tile::Tile;

/// Remembers what is on one canvas, and paints only what differs.
#[derive(Default)]
pub struct Renderer {
    /// The canvas's size and background, while its pixels are known.
    known: Option<(Size, u32)>,
    panes: Vec<PaneView>,
    layers: Vec<Layer>,
    table: ClusterTable,
}

impl Renderer {
    /// Has the next frame painted whole, as it must be after a change of fonts.
    pub fn forget(&mut self) {
        self.known = None;
    }

    pub fn has_blinking_text(&self) -> bool {
        self.panes.iter().any(PaneView::has_blinking_text)
    }

    /// Paints `scene` and returns the damage. `canvas` is called only if there is something to
    /// paint, with areas that will be overwritten whole.
    pub fn render<'c, E>(
        &mut self,
        scene: Scene<'_>,
        fonts: &mut Fonts,
        canvas: impl FnOnce(&[Rect]) -> Result<Canvas<'c>, E>,
    ) -> Result<Vec<Rect>, E> {
        let everything = scene.size.bounds();
        let background = pixels::opaque(scene.background);
        let known =
            self.known.take() == Some((scene.size, background)) && !self.table.is_overfull();
        let mut exposed = self.plan_panes(&scene, fonts, known);
        let mut redrawn = self.plan_layers(&scene.layers, &mut exposed);
        self.layers = scene.layers;
        exposed.iter_mut().for_each(|rect| *rect = rect.intersection(everything));
        exposed.retain(|rect| !rect.is_empty());

        let mut damage = exposed.clone();
        damage.extend(self.panes.iter().flat_map(PaneView::damage));
        if !damage.is_empty() {
            // A slide reads the pixels that are there.
            let still = self.panes.iter().filter(|pane| pane.slide().is_none());
            let overwritten = match exposed.contains(&everything) {
                true => vec![everything],
                false => still.flat_map(PaneView::damage).collect(),
            };
            let canvas = canvas(&overwritten)?;
            if canvas.fresh || canvas.size != scene.size {
                self.panes.iter_mut().for_each(PaneView::invalidate_all);
                redrawn.fill(true);
                exposed = vec![everything];
            }
            if exposed.contains(&everything) {
                exposed = vec![everything];
                damage = vec![everything];
            }
            self.paint(Painter::new(canvas), fonts, background, &exposed, &redrawn);
        }
        self.known = Some((scene.size, background));
        Ok(damage)
    }

    /// Returns the areas to paint from the bottom up.
    fn plan_panes(&mut self, scene: &Scene<'_>, fonts: &mut Fonts, known: bool) -> Vec<Rect> {
        let shapes: Vec<PaneShape> =
            scene.panes.iter().map(|pane| PaneShape::of(pane, fonts)).collect();
        let same = known && self.panes.iter().map(PaneView::shape).eq(&shapes);
        if !same {
            self.panes = shapes.into_iter().map(PaneView::new).collect();
            self.table = ClusterTable::default();
        }
        let mut exposed = Vec::new();
        for (view, pane) in self.panes.iter_mut().zip(&scene.panes) {
            exposed.extend(view.plan(pane, scene.text, fonts, &mut self.table));
        }
        if same { exposed } else { vec![scene.size.bounds()] }
    }

    /// Says which of `layers` to draw, and exposes what lies under them and under the old ones.
    /// A layer is drawn whole or not at all, so that nothing translucent is laid on twice.
    fn plan_layers(&mut self, layers: &[Layer], exposed: &mut Vec<Rect>) -> Vec<bool> {
        for (index, old) in self.layers.iter().enumerate() {
            if layers.get(index) != Some(old) {
                exposed.push(old.bounds);
            }
            // A scroll drags along the pixels of whatever lay over the text.
            for (moved, y) in self.panes.iter().filter_map(PaneView::slide) {
                let dragged = old.bounds.intersection(moved);
                if !dragged.is_empty() {
                    exposed.push(Rect { y: y + dragged.y - moved.y, ..dragged });
                }
            }
        }
        let mut redrawn = vec![false; layers.len()];
        loop {
            for pane in &mut self.panes {
                exposed.iter().for_each(|&rect| pane.invalidate(rect));
            }
            let disturbed = |(index, layer): (usize, &Layer)| {
                let mut below =
                    exposed.iter().copied().chain(self.panes.iter().flat_map(PaneView::damage));
                !redrawn[index]
                    && (self.layers.get(index) != Some(layer)
                        || below.any(|rect| !rect.intersection(layer.bounds).is_empty()))
            };
            let Some(index) = layers.iter().enumerate().position(disturbed) else { break };
            redrawn[index] = true;
            exposed.push(layers[index].bounds);
        }
        redrawn
    }

    fn paint(
        &mut self,
        mut painter: Painter<'_>,
        fonts: &mut Fonts,
        background: u32,
        exposed: &[Rect],
        redrawn: &[bool],
    ) {
        let main_pane = largest(self.panes.iter().map(PaneView::area));
        for (rect, y) in self.panes.iter().filter_map(PaneView::slide) {
            painter.slide(rect, y);
        }
        for &rect in exposed {
            let painter = &mut painter.clipped(rect);
            painter.fill_around(rect, main_pane, background);
            self.panes.iter().for_each(|pane| pane.paint_margins(painter));
        }
        for pane in &mut self.panes {
            pane.paint(&mut painter, fonts, &self.table);
        }
        for (layer, _) in self.layers.iter().zip(redrawn).filter(|&(_, &redrawn)| redrawn) {
            layer.draw(&mut painter, fonts);
        }
    }
}

fn largest(rects: impl Iterator<Item = Rect>) -> Rect {
    rects.max_by_key(|rect| u64::from(rect.width) * u64::from(rect.height)).unwrap_or(Rect::EMPTY)
}

/// Paints `scene` from nothing into a new image.
pub fn render_image(scene: Scene<'_>, fonts: &mut Fonts) -> Image {
    let size = scene.size;
    let mut pixels = vec![0; size.area()];
    let canvas = Canvas { pixels: &mut pixels, stride: size.width as usize, size, fresh: true };
    let Ok::<_, std::convert::Infallible>(_) =
        Renderer::default().render(scene, fonts, |_| Ok(canvas));
    Image { size, pixels }
}
