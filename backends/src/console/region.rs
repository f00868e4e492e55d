//! A damaged area, as a short list of rectangles.

use crate::Rect;

/// Rectangles in a region. One more turns it into its bounding box.
const MAX_DAMAGE_RECTS: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Region {
    rects: Vec<Rect>,
}

impl Region {
    pub(crate) fn rects(&self) -> &[Rect] {
        &self.rects
    }

    pub(crate) fn clear(&mut self) {
        self.rects.clear();
    }

    pub(crate) fn add(&mut self, mut rect: Rect) {
        if rect.is_empty() {
            return;
        }
        let area = |rect: Rect| u64::from(rect.width) * u64::from(rect.height);
        let merging_is_free = |a: Rect, b: Rect| area(a.union(b)) <= area(a) + area(b);
        while let Some(index) = self.rects.iter().position(|&old| merging_is_free(old, rect)) {
            rect = rect.union(self.rects.swap_remove(index));
        }
        if self.rects.len() == MAX_DAMAGE_RECTS {
            rect = self.rects.drain(..).fold(rect, Rect::union);
        }
        self.rects.push(rect);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn region(rects: impl IntoIterator<Item = Rect>) -> Region {
        let mut region = Region::default();
        rects.into_iter().for_each(|rect| region.add(rect));
        region
    }

    #[test]
    fn neighbours_merge_and_distant_rectangles_do_not() {
        let top = Rect::new(0, 0, 80, 10);
        let bottom = Rect::new(0, 20, 80, 10);
        assert_eq!(region([top, Rect::EMPTY, bottom, top]).rects().len(), 2);
        let between = Rect::new(0, 10, 80, 10);
        assert_eq!(region([top, bottom, between]).rects(), [Rect::new(0, 0, 80, 30)]);
    }

    #[test]
    fn past_the_limit_everything_is_still_covered() {
        let dots = (0..200).map(|at| Rect::new(at * 3, at * 3, 1, 1));
        let region = region(dots.clone());
        assert!(region.rects().len() <= MAX_DAMAGE_RECTS);
        assert!(dots.into_iter().all(|dot| region.rects().iter().any(|rect| rect.contains(dot))));
    }
}
