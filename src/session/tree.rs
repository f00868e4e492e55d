//! Nested splits.

use rushlight_backends::Rect;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Axis {
    /// Side by side.
    Horizontal,
    /// One above the other.
    Vertical,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Tree<T> {
    Leaf(T),
    /// `share` is the first half's part of the length, from 0 to 1.
    Split {
        axis: Axis,
        share: f32,
        halves: Box<[Tree<T>; 2]>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Divider {
    pub axis: Axis,
    pub line: Rect,
    /// Both halves together.
    pub span: Rect,
}

/// Where everything lies. Dividers come in the order that [`Tree::set_share`] counts in.
#[derive(Clone, Debug)]
pub struct Arrangement<T> {
    pub leaves: Vec<(T, Rect)>,
    pub dividers: Vec<Divider>,
}

impl<T> Tree<T> {
    pub fn leaves(&self) -> Vec<&T> {
        match self {
            Self::Leaf(leaf) => vec![leaf],
            Self::Split { halves, .. } => halves.iter().flat_map(Self::leaves).collect(),
        }
    }

    pub fn map<U>(&self, convert: &mut impl FnMut(&T) -> U) -> Tree<U> {
        match *self {
            Self::Leaf(ref leaf) => Tree::Leaf(convert(leaf)),
            Self::Split { axis, share, ref halves } => {
                let halves = Box::new([halves[0].map(convert), halves[1].map(convert)]);
                Tree::Split { axis, share, halves }
            }
        }
    }
}

impl<T: Copy + PartialEq> Tree<T> {
    /// Puts `new` to the right of `leaf` or below it, in half of its room.
    pub fn split(&mut self, leaf: T, axis: Axis, new: T) {
        self.graft(leaf, axis, &Self::Leaf(new), false);
    }

    /// The same for a whole tree, which may also go to the left of `leaf` or above it.
    pub fn graft(&mut self, leaf: T, axis: Axis, new: &Self, goes_first: bool) {
        match self {
            Self::Leaf(found) if *found == leaf => {
                let mut halves = Box::new([Self::Leaf(leaf), new.clone()]);
                if goes_first {
                    halves.reverse();
                }
                *self = Self::Split { axis, share: 0.5, halves };
            }
            Self::Leaf(_) => {}
            Self::Split { halves, .. } => {
                halves.iter_mut().for_each(|half| half.graft(leaf, axis, new, goes_first))
            }
        }
    }

    /// Gives the room of `leaf` to its sibling and returns the leaf that was nearest to it. An
    /// only leaf stays.
    pub fn remove(&mut self, leaf: T) -> Option<T> {
        let Self::Split { halves, .. } = self else { return None };
        let Some(side) = halves.iter().position(|half| *half == Self::Leaf(leaf)) else {
            return halves.iter_mut().find_map(|half| half.remove(leaf));
        };
        *self = halves[1 - side].clone();
        let successors = self.leaves();
        if side == 0 { successors.first() } else { successors.last() }.map(|&&successor| successor)
    }

    pub fn set_share(&mut self, divider: usize, new_share: f32) {
        let Self::Split { share, halves, .. } = self else { return };
        let in_first = halves[0].leaves().len() - 1;
        match divider.checked_sub(1) {
            None => *share = new_share,
            Some(index) if index < in_first => halves[0].set_share(index, new_share),
            Some(index) => halves[1].set_share(index - in_first, new_share),
        }
    }

    /// `gap` is the thickness of a divider.
    pub fn arrange(&self, area: Rect, gap: u32) -> Arrangement<T> {
        let mut arrangement = Arrangement { leaves: Vec::new(), dividers: Vec::new() };
        self.arrange_into(area, gap, &mut arrangement);
        arrangement
    }

    fn arrange_into(&self, area: Rect, gap: u32, arrangement: &mut Arrangement<T>) {
        let (axis, share, halves) = match *self {
            Self::Leaf(leaf) => return arrangement.leaves.push((leaf, area)),
            Self::Split { axis, share, ref halves } => (axis, share, halves),
        };
        let length = if axis == Axis::Horizontal { area.width } else { area.height };
        let gap = gap.min(length);
        let first = (((length - gap) as f32 * share).round() as u32).min(length - gap);
        let part = |start: u32, end: u32| match axis {
            Axis::Horizontal => Rect { x: area.x + start, width: end - start, ..area },
            Axis::Vertical => Rect { y: area.y + start, height: end - start, ..area },
        };
        arrangement.dividers.push(Divider { axis, line: part(first, first + gap), span: area });
        halves[0].arrange_into(part(0, first), gap, arrangement);
        halves[1].arrange_into(part(first + gap, length), gap, arrangement);
    }
}
