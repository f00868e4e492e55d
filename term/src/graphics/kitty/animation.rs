//! The frames of an image, and which of them is shown.

use super::{Command, INVALID, Refusal};
use crate::checkpoint::{Restored, ensure, saved};
use crate::graphics::Placer;
use crate::{Canvas, Composition, Event, PictureId, Region, Size};

/// Of one image.
pub const MAX_KITTY_FRAMES: usize = 4096;
const USUAL_GAP_MS: u32 = 40;
/// A running animation is looked at no more often than a display can show it.
const SHORTEST_WAIT_MS: u32 = 16;
const NO_FRAME: Refusal = ("ENOENT", "No such frame");

#[derive(Clone)]
struct Frame {
    picture: PictureId,
    /// How many milliseconds it is shown. With 0 it is passed over.
    gap: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Motion {
    Stopped,
    /// It waits at its last frame for more.
    Loading,
    Looping,
}

/// There is always a first frame. A still image has no other.
#[derive(Clone)]
pub(super) struct Animation {
    frames: Vec<Frame>,
    current: usize,
    shown_ms: u32,
    motion: Motion,
    /// How often it plays. 0 is for ever.
    loops: u32,
    played: u32,
}

fn gap_of(command: &Command) -> Option<u32> {
    (command.view.z != 0).then(|| command.view.z.max(0).cast_unsigned())
}

impl Animation {
    pub(super) fn still(picture: PictureId) -> Self {
        let frames = vec![Frame { picture, gap: 0 }];
        Self { frames, current: 0, shown_ms: 0, motion: Motion::Stopped, loops: 0, played: 0 }
    }

    pub(super) fn picture(&self) -> &PictureId {
        &self.frames[self.current].picture
    }

    pub(super) fn pictures(&self) -> impl ExactSizeIterator<Item = &PictureId> {
        self.frames.iter().map(|frame| &frame.picture)
    }

    /// The protocol counts frames from 1.
    fn index(&self, number: u32) -> Option<usize> {
        (number as usize).checked_sub(1).filter(|&index| index < self.frames.len())
    }

    /// Whether `a=f` with these keys adds a frame, rather than changing one.
    pub(super) fn would_grow(&self, command: &Command) -> bool {
        self.index(command.view.cells.1).is_none()
    }

    /// `a=f`. Returns the frame's number.
    pub(super) fn receive(
        &mut self,
        placer: &mut Placer<'_>,
        command: &Command,
        overlay: PictureId,
    ) -> Result<u32, Refusal> {
        let (base, edited) = command.view.cells;
        let canvas = match (self.index(edited), base) {
            (Some(index), _) => Canvas::Picture(self.frames[index].picture.clone()),
            (None, 1..) => {
                let index = self.index(base).ok_or((INVALID, "No such frame to start from"))?;
                Canvas::Picture(self.frames[index].picture.clone())
            }
            (None, 0) => {
                Canvas::Color { rgba: command.view.offset.1, shape: self.frames[0].picture.clone() }
            }
        };
        let corner = (command.view.x, command.view.y);
        let replaces = command.view.offset.0 == 1;
        let picture =
            compose(placer, Composition { canvas, overlay, part: None, corner, replaces });
        let index = self.index(edited).unwrap_or(self.frames.len());
        let gap = gap_of(command);
        match self.frames.get_mut(index) {
            Some(frame) => *frame = Frame { picture, gap: gap.unwrap_or(frame.gap) },
            None => self.frames.push(Frame { picture, gap: gap.unwrap_or(USUAL_GAP_MS) }),
        }
        Ok(index as u32 + 1)
    }

    /// `a=c`. `image` is the image's size, if the sender may know it.
    pub(super) fn compose(
        &mut self,
        placer: &mut Placer<'_>,
        command: &Command,
        image: Option<Size>,
    ) -> Result<(), Refusal> {
        let target = self.index(command.view.cells.0).ok_or(NO_FRAME)?;
        let source = self.index(command.view.cells.1).ok_or(NO_FRAME)?;
        let whole = image.ok_or((INVALID, "The image's size was not stated"))?;
        let or_whole = |asked, whole| if asked == 0 { whole } else { asked };
        let size = Size::new(
            or_whole(command.view.part.0, whole.width),
            or_whole(command.view.part.1, whole.height),
        );
        let (from, to) = (command.view.offset, (command.view.x, command.view.y));
        let fits = |(x, y): (u32, u32)| {
            x.saturating_add(size.width) <= whole.width
                && y.saturating_add(size.height) <= whole.height
        };
        if !fits(from) || !fits(to) {
            return Err((INVALID, "The rectangle lies outside the image"));
        }
        let overlaps = from.0.abs_diff(to.0) < size.width && from.1.abs_diff(to.1) < size.height;
        if source == target && overlaps {
            return Err((INVALID, "The rectangles overlap"));
        }
        let composition = Composition {
            canvas: Canvas::Picture(self.frames[target].picture.clone()),
            overlay: self.frames[source].picture.clone(),
            part: Some(Region { x: from.0, y: from.1, size }),
            corner: to,
            replaces: command.view.keep_cursor == 1,
        };
        self.frames[target].picture = compose(placer, composition);
        Ok(())
    }

    /// `a=a`.
    pub(super) fn control(&mut self, command: &Command) {
        if let (Some(index), Some(gap)) = (self.index(command.view.cells.1), gap_of(command)) {
            self.frames[index].gap = gap;
        }
        if let Some(index) = self.index(command.view.cells.0) {
            self.show(index);
        }
        let (state, loops) = command.data.size;
        if loops > 0 {
            self.loops = loops - 1;
        }
        self.motion = match state {
            1 => Motion::Stopped,
            2 => Motion::Loading,
            3 => Motion::Looping,
            _ => return,
        };
        self.played = 0;
    }

    /// `d=f`. The only frame stays, and the result is then false.
    pub(super) fn delete_frame(&mut self, number: u32) -> bool {
        if self.frames.len() == 1 {
            return false;
        }
        let index = (number as usize).clamp(1, self.frames.len()) - 1;
        self.frames.remove(index);
        let current = self.current - usize::from(self.current > index);
        self.show(current.min(self.frames.len() - 1));
        true
    }

    fn show(&mut self, index: usize) {
        self.current = index;
        self.shown_ms = 0;
    }

    /// The frame that follows, and whether that starts a new round.
    fn next(&self) -> Option<(usize, bool)> {
        let is_shown = |&index: &usize| self.frames[index].gap > 0;
        if self.motion == Motion::Stopped || self.frames.len() == 1 {
            return None;
        }
        if let Some(index) = (self.current + 1..self.frames.len()).find(is_shown) {
            return Some((index, false));
        }
        let has_rounds = self.loops == 0 || self.played + 1 < self.loops;
        let first = (0..self.current).find(is_shown)?;
        (self.motion == Motion::Looping && has_rounds).then_some((first, true))
    }

    pub(super) fn is_running(&self) -> bool {
        self.next().is_some()
    }

    /// Lets time pass, and returns the milliseconds until the next frame.
    pub(super) fn advance(&mut self, passed_ms: u32) -> Option<u32> {
        self.shown_ms = self.shown_ms.saturating_add(passed_ms);
        // After a long pause it goes on within one round, and does not race to catch up.
        for _ in 0..self.frames.len() {
            let (index, is_new_round) = self.next()?;
            let gap = self.frames[self.current].gap;
            if self.shown_ms < gap {
                return Some((gap - self.shown_ms).max(SHORTEST_WAIT_MS));
            }
            self.shown_ms -= gap;
            self.current = index;
            self.played = self.played.saturating_add(is_new_round.into());
        }
        self.shown_ms = 0;
        self.next().map(|_| self.frames[self.current].gap.max(SHORTEST_WAIT_MS))
    }

    pub(super) fn save(&self) -> saved::Animation {
        saved::Animation {
            frames: self.frames.iter().map(|it| (it.picture.number(), it.gap)).collect(),
            current: self.current,
            shown_ms: self.shown_ms,
            motion: self.motion as u8,
            loops: self.loops,
            played: self.played,
        }
    }

    pub(super) fn restore(
        saved: saved::Animation,
        picture: &mut dyn FnMut(u64) -> PictureId,
    ) -> Restored<Self> {
        let saved::Animation { frames, current, shown_ms, motion, loops, played } = saved;
        ensure(current < frames.len() && frames.len() <= MAX_KITTY_FRAMES && played < u32::MAX)?;
        let frames = frames.into_iter().map(|(it, gap)| Frame { picture: picture(it), gap });
        let motion = match motion {
            1 => Motion::Loading,
            2 => Motion::Looping,
            _ => Motion::Stopped,
        };
        Ok(Self { frames: frames.collect(), current, shown_ms, motion, loops, played })
    }
}

fn compose(placer: &mut Placer<'_>, composition: Composition) -> PictureId {
    let id = PictureId::new();
    placer.outbox.request(Event::Compose { id: id.clone(), composition });
    id
}
