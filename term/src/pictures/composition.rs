//! Making a frame of an animation by laying one picture over another.

use rushlight_base::Picture;

use super::{PictureId, Region};

/// What a frame starts as.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Canvas {
    Picture(PictureId),
    /// One colour, at the size of another picture.
    Color {
        rgba: u32,
        shape: PictureId,
    },
}

/// A terminal holds no pixels, so it asks its caller for this.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Composition {
    pub canvas: Canvas,
    pub overlay: PictureId,
    /// Of the overlay. `None` is all of it.
    pub part: Option<Region>,
    /// Where on the canvas that goes.
    pub corner: (u32, u32),
    /// The overlay's pixels take the place of the canvas's, and are not blended over them.
    pub replaces: bool,
}

impl Composition {
    /// The pictures that [`make`](Self::make) needs, in its order.
    pub fn inputs(&self) -> [&PictureId; 2] {
        let (Canvas::Picture(base) | Canvas::Color { shape: base, .. }) = &self.canvas;
        [base, &self.overlay]
    }

    /// What reaches past the canvas is cut off.
    pub fn make(&self, base: &Picture, overlay: &Picture) -> Picture {
        let mut frame = match self.canvas {
            Canvas::Picture(_) => base.clone(),
            Canvas::Color { rgba, .. } => {
                let one = Picture::from_samples(crate::Size::new(1, 1), 4, &rgba.to_be_bytes());
                Picture { size: base.size, pixels: vec![one.pixels[0]; base.pixels.len()] }
            }
        };
        let part = self.part.unwrap_or(Region::at_corner(overlay.size));
        let targets = frame.pixels.chunks_mut(base.size.width.max(1) as usize);
        let sources = overlay.pixels.chunks(overlay.size.width.max(1) as usize);
        let sources = sources.skip(part.y as usize).take(part.size.height as usize);
        for (target, source) in targets.skip(self.corner.1 as usize).zip(sources) {
            let source = source.iter().skip(part.x as usize).take(part.size.width as usize);
            for (below, &above) in target.iter_mut().skip(self.corner.0 as usize).zip(source) {
                *below = if self.replaces { above } else { over(above, *below) };
            }
        }
        frame
    }
}

/// Both are premultiplied.
fn over(above: u32, below: u32) -> u32 {
    let through = 255 - (above >> 24);
    if through == 0 {
        return above;
    }
    let (above, below) = (above.to_be_bytes(), below.to_be_bytes());
    u32::from_be_bytes(std::array::from_fn(|at| {
        above[at].saturating_add(((u32::from(below[at]) * through + 127) / 255) as u8)
    }))
}
