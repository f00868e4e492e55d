//! The glyphs drawn so far, within a byte budget.

use std::time::{Duration, Instant};

use foldhash::HashMap;

use crate::{FaceStyle, Glyph, GlyphPixels, Line};

/// Past this many bytes the cache is emptied, because redrawing one screen costs less than tracking
/// each use.
const MAX_CACHE_BYTES: usize = 16 << 20;
/// The bytes that a glyph costs beside its pixels: its entries in the list and in a table, and
/// their spare capacity.
const ENTRY_BYTES: usize = 192;
/// An index that `glyphs` never reaches.
const ABSENT: u32 = u32::MAX;

/// The glyphs drawn so far. They are all in `glyphs`, and the lookup tables hold indices into that.
pub struct Cache {
    glyphs: Vec<Glyph>,
    bytes: usize,
    ascii: [[u32; 128]; FaceStyle::COUNT],
    lines: [u32; Line::COUNT],
    characters: HashMap<u32, u32>,
    clusters: HashMap<Box<[u8]>, u32>,
    /// A buffer for the key of a cluster, which is reused so that a lookup does not allocate.
    key: Vec<u8>,
    frame_budget: FrameBudget,
    blank: Glyph,
}

/// The time that a frame may spend on glyphs other than ASCII.
#[derive(Clone, Copy, Default)]
struct FrameBudget {
    limit: Option<Duration>,
    spent: Duration,
    has_skipped_glyphs: bool,
    /// The previous frame also ran out of time.
    is_catching_up: bool,
}

impl Default for Cache {
    fn default() -> Self {
        Self {
            glyphs: Vec::new(),
            bytes: 0,
            ascii: [[ABSENT; 128]; FaceStyle::COUNT],
            lines: [ABSENT; Line::COUNT],
            characters: HashMap::default(),
            clusters: HashMap::default(),
            key: Vec::new(),
            frame_budget: FrameBudget::default(),
            blank: Glyph {
                left: 0,
                top: 0,
                width: 0,
                height: 0,
                stride: 0,
                pixels: GlyphPixels::Mask(Box::default()),
            },
        }
    }
}

impl Cache {
    pub fn begin_frame(&mut self, drawing_time: Duration) {
        let is_catching_up = self.frame_budget.has_skipped_glyphs;
        self.frame_budget =
            FrameBudget { limit: Some(drawing_time), is_catching_up, ..FrameBudget::default() };
    }

    pub fn end_frame(&mut self) -> bool {
        self.frame_budget.limit = None;
        !self.frame_budget.has_skipped_glyphs
    }

    pub fn drawing_time(&self) -> Duration {
        self.frame_budget.spent
    }

    #[inline]
    pub fn character(
        &mut self,
        ch: char,
        style: FaceStyle,
        cells: u8,
        draw: impl FnOnce() -> Glyph,
    ) -> &Glyph {
        let mut index;
        if ch.is_ascii() && cells == 1 {
            index = self.ascii[style.index()][ch as usize];
            if index == ABSENT {
                index = self.store(draw, 0);
                self.ascii[style.index()][ch as usize] = index;
            }
        } else {
            let key = u32::from(ch) | (style.index() as u32) << 21 | u32::from(cells) << 23;
            index = self.characters.get(&key).copied().unwrap_or(ABSENT);
            if index == ABSENT {
                let Some(stored) = self.store_in_time(draw, 0) else { return &self.blank };
                index = stored;
                self.characters.insert(key, index);
            }
        }
        &self.glyphs[index as usize]
    }

    pub fn cluster(
        &mut self,
        text: &str,
        style: FaceStyle,
        cells: u8,
        draw: impl FnOnce() -> Glyph,
    ) -> &Glyph {
        self.key.clear();
        self.key.extend([style.index() as u8, cells]);
        self.key.extend(text.as_bytes());
        let mut index = self.clusters.get(self.key.as_slice()).copied().unwrap_or(ABSENT);
        if index == ABSENT {
            let key = Box::<[u8]>::from(self.key.as_slice());
            let Some(stored) = self.store_in_time(draw, key.len()) else { return &self.blank };
            index = stored;
            self.clusters.insert(key, index);
        }
        &self.glyphs[index as usize]
    }

    pub fn line(&mut self, line: Line, draw: impl FnOnce() -> Glyph) -> &Glyph {
        if self.lines[line as usize] == ABSENT {
            self.lines[line as usize] = self.store(draw, 0);
        }
        &self.glyphs[self.lines[line as usize] as usize]
    }

    #[cold]
    fn store_in_time(&mut self, draw: impl FnOnce() -> Glyph, key_bytes: usize) -> Option<u32> {
        if self.frame_budget.limit.is_some_and(|limit| self.frame_budget.spent >= limit) {
            self.frame_budget.has_skipped_glyphs = true;
            return None;
        }
        let started = Instant::now();
        let index = self.store(draw, key_bytes);
        self.frame_budget.spent += started.elapsed();
        Some(index)
    }

    #[cold]
    fn store(&mut self, draw: impl FnOnce() -> Glyph, key_bytes: usize) -> u32 {
        let glyph = draw();
        let bytes = glyph.bytes() + key_bytes + ENTRY_BYTES;
        if self.bytes + bytes > MAX_CACHE_BYTES {
            let mut frame_budget = self.frame_budget;
            // The time limit is lifted, or a screen that needs more than the cache holds would
            // never be finished.
            if frame_budget.is_catching_up {
                frame_budget.limit = None;
            }
            *self = Self { frame_budget, ..Self::default() };
        }
        self.bytes += bytes;
        self.glyphs.push(glyph);
        self.glyphs.len() as u32 - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbered(number: u32) -> Glyph {
        let pixels = GlyphPixels::Mask(vec![0; 1 << 16].into());
        Glyph { left: 0, top: number, width: 256, height: 256, stride: 256, pixels }
    }

    #[test]
    fn stays_in_budget_and_never_returns_another_glyph() {
        let mut cache = Cache::default();
        let style = FaceStyle::default();
        for number in 0..2000 {
            assert_eq!(
                cache.cluster(&number.to_string(), style, 1, || numbered(number)).top,
                number
            );
            assert_eq!(cache.character('a', style, 1, || numbered(5000)).top, 5000);
            assert_eq!(cache.character('a', style, 2, || numbered(5001)).top, 5001);
            assert_eq!(cache.line(Line::Over, || numbered(5002)).top, 5002);
            assert!(cache.glyphs.iter().map(Glyph::bytes).sum::<usize>() <= MAX_CACHE_BYTES);
        }
    }

    #[test]
    fn it_is_emptied_by_the_first_glyph_past_its_bytes() {
        let mut cache = Cache::default();
        let fitting = (16 << 20) / ((1 << 16) + ENTRY_BYTES);
        let counts: Vec<_> =
            (0..=fitting).map(|_| 1 + cache.store(|| numbered(0), 0) as usize).collect();
        assert_eq!(counts[fitting - 1..], [fitting, 1]);
    }

    #[test]
    fn a_frame_that_is_out_of_time_leaves_new_glyphs_to_the_next() {
        let mut cache = Cache::default();
        let style = FaceStyle::default();
        let frames = [(); 2].map(|()| {
            cache.begin_frame(Duration::from_nanos(1));
            let tops = ['漢', '字'].map(|it| cache.character(it, style, 2, || numbered(7)).top);
            (tops, cache.end_frame())
        });
        assert_eq!(frames, [([7, 0], false), ([7, 7], true)]);
    }

    #[test]
    fn draws_once() {
        let mut cache = Cache::default();
        let style = FaceStyle::default();
        for number in [1, 2] {
            assert_eq!(cache.character('a', style, 1, || numbered(number)).top, 1);
            assert_eq!(cache.character('漢', style, 2, || numbered(number)).top, 1);
            assert_eq!(cache.cluster("e\u{301}", style, 1, || numbered(number)).top, 1);
        }
    }
}
