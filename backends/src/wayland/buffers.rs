//! The shared memory that frames are drawn in.
//!
//! One buffer serves as long as the compositor hands it back in time. When it does not, we move
//! to a spare and bring that up to date by copying what has changed since it was last in front.
//! A resize keeps the memory, since new pages cost more than drawing does.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use memmap2::{Advice, MmapMut, UncheckedAdvice};
use rustix::fs::{MemfdFlags, SealFlags, fcntl_add_seals, memfd_create};
use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::reexports::client::protocol::wl_buffer::{self, WlBuffer};
use smithay_client_toolkit::reexports::client::protocol::wl_shm::Format;
use smithay_client_toolkit::reexports::client::protocol::wl_shm_pool::WlShmPool;
use smithay_client_toolkit::reexports::client::{Connection, Proxy};

use super::globals::Globals;
use super::socket::check_room_for;
use super::state::{NoEvents, Queue, State};
use crate::{Canvas, Error, Rect, Size};

/// The most buffers of a window: one on screen, one queued behind it, and one for the echo of a
/// key. While the compositor holds them all, drawing waits.
const MAX_BUFFERS: usize = 3;
/// How many times its first area a buffer can grow to. Pages that are not in use cost no memory.
const ROOM_TO_GROW: usize = 4;
/// Rectangles in a region. More are merged into the one that holds them all.
const MAX_REGION_RECTS: usize = 256;
/// The most rectangles of damage that we send. Compositors merge longer lists anyway.
const MAX_DAMAGE_RECTS: usize = 16;
/// How long spare buffers outlive the last frame: longer than the blink of a cursor.
const SPARES_AFTER_FRAME: Duration = Duration::from_millis(750);
/// How long they outlive the last key, since an echo should not wait for a buffer to be made.
/// It ends before a cursor stops blinking, so that nothing wakes us after that.
const SPARES_AFTER_KEY: Duration = Duration::from_secs(9);

#[derive(Default)]
pub(super) struct Buffers {
    /// That of the newest frame, while that frame is still of use.
    size: Option<Size>,
    translucent: bool,
    /// The first holds the newest frame.
    all: Vec<Buffer>,
    keep_spares_until: Option<Instant>,
}

impl Buffers {
    pub(super) fn can_draw(&self, size: Size) -> bool {
        Some(size) != self.size || self.all.len() < MAX_BUFFERS || self.first_free().is_some()
    }

    /// Returns whether that is a change, after which the next frame starts from nothing.
    pub(super) fn set_translucent(&mut self, translucent: bool) -> bool {
        let changed = std::mem::replace(&mut self.translucent, translucent) != translucent;
        if changed {
            self.size = None;
            self.all.clear();
        }
        changed
    }

    fn first_free(&self) -> Option<usize> {
        self.all.iter().position(|buffer| !buffer.is_busy())
    }

    pub(super) fn begin_frame(
        &mut self,
        size: Size,
        repaint: &[Rect],
        globals: &Globals,
    ) -> Result<Canvas<'_>, Error> {
        if !self.can_draw(size) {
            return Err(Error::new("cannot draw while the compositor holds every buffer"));
        }
        let fresh = Some(size) != self.size;
        if fresh {
            self.size = None;
            self.all.retain(|buffer| buffer.can_hold(size));
            self.all.iter_mut().for_each(|buffer| buffer.stale = Region(vec![size.bounds()]));
        }
        let format = if self.translucent { Format::Argb8888 } else { Format::Xrgb8888 };
        let chosen = match self.first_free() {
            Some(index) => {
                self.all[index].reshape(size, format, globals);
                index
            }
            None => {
                self.all.truncate(MAX_BUFFERS - 1);
                self.all.push(Buffer::new(size, format, globals).map_err(|why| {
                    let Size { width, height } = size;
                    Error::caused(format_args!("cannot make a {width}x{height} window buffer"), why)
                })?);
                self.all.len() - 1
            }
        };
        self.size = Some(size);
        let stride = size.width as usize;
        if !fresh && let Ok([front, spare]) = self.all.get_disjoint_mut([0, chosen]) {
            let stale = std::mem::take(&mut spare.stale);
            stale.copy_outside(repaint, front.pixels(), spare.pixels_mut(), stride);
        }
        self.all.swap(0, chosen);
        let front = &mut self.all[0];
        front.stale = Region::default();
        Ok(Canvas { pixels: front.pixels_mut(), stride, size, fresh })
    }

    /// Marks the frame that was begun as the compositor's, and returns it with its damage.
    pub(super) fn submit(&mut self, size: Size, damage: &[Rect]) -> Option<(&WlBuffer, Vec<Rect>)> {
        self.keep_spares(Instant::now() + SPARES_AFTER_FRAME);
        let (front, spares) = self.all.split_first_mut().filter(|_| Some(size) == self.size)?;
        let mut changed = Region::default();
        changed.extend(damage.iter().map(|rect| rect.intersection(size.bounds())));
        for spare in spares {
            spare.stale.extend(changed.0.iter().copied());
        }
        front.handle.data::<Busy>()?.0.store(true, Ordering::Relaxed);
        let per_rect = changed.0.len().div_ceil(MAX_DAMAGE_RECTS).max(1);
        let merged =
            changed.0.chunks(per_rect).filter_map(|near| near.iter().copied().reduce(Rect::union));
        Some((&front.handle, merged.collect()))
    }

    pub(super) fn expect_echo(&mut self, now: Instant) {
        self.keep_spares(now + SPARES_AFTER_KEY);
    }

    pub(super) fn expect_no_echo(&mut self, now: Instant) {
        self.keep_spares_until = self.keep_spares_until.min(Some(now + SPARES_AFTER_FRAME));
    }

    fn keep_spares(&mut self, until: Instant) {
        self.keep_spares_until = self.keep_spares_until.max(Some(until));
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.keep_spares_until.filter(|_| self.all.len() > 1)
    }

    pub(super) fn free_idle_spares(&mut self, now: Instant) {
        if self.deadline().is_some_and(|deadline| deadline <= now) {
            self.all.truncate(1);
        }
    }
}

struct Buffer {
    handle: WlBuffer,
    size: Size,
    pool: WlShmPool,
    memory: MmapMut,
    /// Where it differs from the newest frame.
    stale: Region,
}

impl Buffer {
    fn new(size: Size, format: Format, globals: &Globals) -> io::Result<Self> {
        let needed = i32::try_from(bytes_of(size)).map_err(io::Error::other)?;
        let bytes = needed.checked_mul(ROOM_TO_GROW as i32).unwrap_or(needed);
        let flags = MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING;
        let file = File::from(memfd_create("rushlight-frame", flags)?);
        file.set_len(bytes as u64)?;
        fcntl_add_seals(&file, SealFlags::SHRINK | SealFlags::SEAL)?;
        // SAFETY: the file is sealed against shrinking, and the compositor only reads it.
        let memory = unsafe { MmapMut::map_mut(&file)? };
        populate(&memory, 0..bytes_of(size));
        check_room_for(&file)?;
        let pool = globals.shm.wl_shm().create_pool(file.as_fd(), bytes, &globals.queue, NoEvents);
        let handle = create_handle(&pool, size, format, globals);
        Ok(Self { handle, size, pool, memory, stale: Region(vec![size.bounds()]) })
    }

    fn can_hold(&self, size: Size) -> bool {
        bytes_of(size) <= self.memory.len()
    }

    /// The compositor must have released it.
    fn reshape(&mut self, size: Size, format: Format, globals: &Globals) {
        if size == self.size {
            return;
        }
        let [old, new] =
            [self.size, size].map(|it| bytes_of(it).next_multiple_of(rustix::param::page_size()));
        let [old, new] = [old, new].map(|end| end.min(self.memory.len()));
        if new > old {
            populate(&self.memory, old..new);
        } else if new < old {
            // SAFETY: this zeroes pages that nothing refers to. If it fails they only stay in use.
            _ = unsafe {
                self.memory.unchecked_advise_range(UncheckedAdvice::Remove, new, old - new)
            };
        }
        self.handle.destroy();
        self.handle = create_handle(&self.pool, size, format, globals);
        self.size = size;
    }

    fn is_busy(&self) -> bool {
        self.handle.data::<Busy>().is_some_and(|busy| busy.0.load(Ordering::Relaxed))
    }

    fn pixels(&self) -> &[u32] {
        bytemuck::cast_slice(&self.memory[..bytes_of(self.size)])
    }

    fn pixels_mut(&mut self) -> &mut [u32] {
        bytemuck::cast_slice_mut(&mut self.memory[..bytes_of(self.size)])
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.handle.destroy();
        self.pool.destroy();
    }
}

fn bytes_of(size: Size) -> usize {
    size.area() * size_of::<u32>()
}

/// Every page is about to be written, and one call is cheaper than a fault for each. Kernels before
/// 5.14 refuse, and take the faults.
fn populate(memory: &MmapMut, bytes: Range<usize>) {
    _ = memory.advise_range(Advice::PopulateWrite, bytes.start, bytes.len());
}

fn create_handle(pool: &WlShmPool, size: Size, format: Format, globals: &Globals) -> WlBuffer {
    let width = size.width as i32;
    let height = size.height as i32;
    let busy = Busy(AtomicBool::new(false));
    pool.create_buffer(0, width, height, width * 4, format, &globals.queue, busy)
}

/// Whether the compositor may still read the buffer.
struct Busy(AtomicBool);

impl Dispatch2<WlBuffer, State> for Busy {
    fn event(&self, _: &mut State, _: &WlBuffer, _: wl_buffer::Event, _: &Connection, _: &Queue) {
        self.0.store(false, Ordering::Relaxed);
    }
}

#[derive(Default)]
struct Region(Vec<Rect>);

impl Region {
    fn extend(&mut self, rects: impl Iterator<Item = Rect>) {
        for rect in rects.filter(|rect| !rect.is_empty()) {
            if self.0.iter().any(|known| known.contains(rect)) {
                continue;
            }
            self.0.retain(|&known| !rect.contains(known));
            let full = self.0.len() == MAX_REGION_RECTS;
            let rect = if full { self.0.drain(..).fold(rect, Rect::union) } else { rect };
            self.0.push(rect);
        }
    }

    fn copy_outside(&self, holes: &[Rect], from: &[u32], to: &mut [u32], stride: usize) {
        let mut parts = self.0.clone();
        // To copy more than is needed does no harm.
        for &hole in holes.iter().take(MAX_REGION_RECTS) {
            let cut: Vec<_> =
                parts.extract_if(.., |part| !part.intersection(hole).is_empty()).collect();
            parts.extend(
                cut.into_iter().flat_map(|part| part.around(hole)).filter(|it| !it.is_empty()),
            );
        }
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            // Whole rows lie end to end, and one long copy is faster than many short ones.
            let rows_at_once = if part.width as usize == stride { part.height } else { 1 };
            for y in (part.y..part.bottom()).step_by(rows_at_once as usize) {
                let start = y as usize * stride + part.x as usize;
                let span = start..start + part.width as usize * rows_at_once as usize;
                to[span.clone()].copy_from_slice(&from[span]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every rectangle in a square of four pixels a side.
    fn rects() -> impl Iterator<Item = Rect> {
        let spans = || (0..4).flat_map(|start| (start..=4).map(move |end| (start, end - start)));
        spans()
            .flat_map(move |(x, width)| spans().map(move |(y, high)| Rect::new(x, y, width, high)))
    }

    #[test]
    fn exactly_the_stale_pixels_outside_the_repaint_are_copied() {
        let newest: Vec<u32> = (1..=16).collect();
        let corner = Rect::new(3, 3, 1, 1);
        for (stale, repaint) in rects().flat_map(|stale| rects().map(move |hole| (stale, hole))) {
            let mut spare = [0; 16];
            Region(vec![stale]).copy_outside(&[repaint, corner], &newest, &mut spare, 4);
            for (index, pixel) in (0..).zip(spare) {
                let at = Rect::new(index % 4, index / 4, 1, 1);
                let copied = stale.contains(at) && !repaint.contains(at) && at != corner;
                assert_eq!(pixel, if copied { index + 1 } else { 0 }, "{stale:?} - {repaint:?}");
            }
        }
    }

    #[test]
    fn a_region_stays_small_and_loses_nothing() {
        let specks = || (0..1000).map(|at| Rect::new(at * 2, at % 7, 1, 1));
        let mut region = Region::default();
        region.extend(specks());
        assert!(region.0.len() <= MAX_REGION_RECTS);
        assert!(specks().all(|speck| region.0.iter().any(|rect| rect.contains(speck))));
    }
}
