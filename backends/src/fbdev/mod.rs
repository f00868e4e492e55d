//! The framebuffer device: one buffer, written in place.

mod layout;
mod narrow;
mod palette;
mod sys;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Duration;

use memmap2::{MmapMut, MmapOptions};
use nix::unistd::{SysconfVar, sysconf};

use crate::console::{Display, Panel, Picture, Region, Target, device};
use crate::{Error, Rect, Rotation, threads};
use layout::Layout;
use sys::ColourMap;

/// fbdev has no dependable word of the refresh, so frames are paced by the clock.
const FRAME_INTERVAL: Duration = Duration::from_micros(16_667);

pub(crate) struct Framebuffer {
    path: PathBuf,
    file: File,
    layout: Layout,
    memory: MmapMut,
    /// The colours that we replaced, while ours are in force.
    saved_colours: Option<ColourMap>,
    dark: bool,
    mounting: Rotation,
    /// Started with the first frame, since the console forks before that.
    flusher: Option<SyncSender<()>>,
}

impl Framebuffer {
    /// A user who gives a `rotation` has allowed for the panel's mounting in it.
    pub(crate) fn open(path: &Path, rotation: Rotation) -> Result<Self, Error> {
        let file = device::open(path).map_err(|cause| device::explain(path, &cause, "video"))?;
        let (layout, memory) = map(&file, path)?;
        let mounting = if rotation == Rotation::None { mounting_of(path) } else { Rotation::None };
        Ok(Self {
            path: path.to_owned(),
            file,
            layout,
            memory,
            saved_colours: None,
            dark: false,
            mounting,
            flusher: None,
        })
    }

    /// Has `draw` paint each of `areas`, and sends them to the panel.
    fn paint(&mut self, areas: &[Rect], draw: impl Fn(Rect, &mut Target<'_>)) {
        for &area in areas {
            self.layout.paint(&mut self.memory, area, &draw);
        }
        // If a flush is waiting already, it covers this frame too.
        let _ = self.flusher.get_or_insert_with(|| start_flusher(&self.file)).try_send(());
    }
}

/// Each message has a driver with deferred I/O send the frame now, and not when its timer ends.
/// The kernel does that in `fsync`, which lasts as long as the transfer, so a thread makes the calls.
fn start_flusher(file: &File) -> SyncSender<()> {
    let (sender, frames) = sync_channel(1);
    if let Ok(file) = file.try_clone() {
        // A kernel without deferred I/O refuses the first call, which ends the thread.
        let flush = move || while frames.recv().is_ok() && file.sync_all().is_ok() {};
        let _ = threads::spawn("flusher", flush);
    }
    sender
}

/// fbdev does not say how a panel is mounted, but the kernel turns its own console to suit.
fn mounting_of(path: &Path) -> Rotation {
    if !path.ends_with("fb0") {
        return Rotation::None;
    }
    match std::fs::read_to_string("/sys/class/graphics/fbcon/rotate").unwrap_or_default().trim() {
        "1" => Rotation::Quarter,
        "2" => Rotation::Half,
        "3" => Rotation::ThreeQuarters,
        _ => Rotation::None,
    }
}

fn map(file: &File, path: &Path) -> Result<(Layout, MmapMut), Error> {
    let path = path.display();
    let (fixed, variable) = sys::screen_info(file)
        .map_err(|cause| Error::caused(format_args!("{path} is not a framebuffer"), cause))?;
    let page_size = sysconf(SysconfVar::PAGE_SIZE).ok().flatten().unwrap_or(4096);
    let layout = Layout::new(&fixed, &variable, page_size as usize).map_err(|cause| {
        Error::caused(format_args!("cannot draw on {path}"), cause)
            .advise("Choose another mode with fbset, or with the kernel's video= or vga= argument")
    })?;
    // SAFETY: this is device memory, which cannot shrink, and we never read what others write there.
    let memory = unsafe { MmapOptions::new().len(layout.mapping_length()).map_mut(file) }
        .map_err(|cause| Error::caused(format_args!("cannot map {path}"), cause))?;
    Ok((layout, memory))
}

impl Display for Framebuffer {
    fn panels(&self) -> Vec<Panel> {
        vec![Panel { mounting: self.mounting, ..self.layout.panel() }]
    }

    fn frame_interval(&self) -> Duration {
        FRAME_INTERVAL
    }

    fn acquire(&mut self) -> Result<(), Error> {
        sys::bring_to_front(&self.file);
        self.dark = false;
        // The text console may have panned the picture, and fbset may have changed the mode.
        (self.layout, self.memory) = map(&self.file, &self.path)?;
        if let Some(colours) = self.layout.colours() {
            if self.saved_colours.is_none() {
                self.saved_colours = ColourMap::get(&self.file, colours.len()).ok();
            }
            let attempt = format_args!("cannot set the palette of {}", self.path.display());
            colours.put(&self.file).map_err(|cause| Error::caused(attempt, cause))?;
        }
        Ok(())
    }

    fn release(&mut self) {
        if std::mem::take(&mut self.dark) {
            sys::set_power(&self.file, true);
        }
        if let Some(colours) = self.saved_colours.take() {
            // If this fails, the text console still sets the 16 colours that it needs.
            let _ = colours.put(&self.file);
        }
    }

    /// Firmware framebuffers cannot be turned off, so it is painted black too.
    fn darken(&mut self) {
        let all = self.layout.panel().size.bounds();
        self.paint(&[all], |area, target| target.blacken(area));
        sys::set_power(&self.file, false);
        self.dark = true;
    }

    /// A driver that replaces the firmware's gives the same path to a new device.
    fn outlasts_hotplug(&mut self) -> bool {
        false
    }

    fn show(&mut self, panel: &Panel, picture: &Picture<'_>, damage: &Region) -> Result<(), Error> {
        let areas = picture.damage_on(panel, damage);
        self.paint(areas.rects(), |area, target| picture.copy_out(panel, area, target));
        Ok(())
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        self.release();
    }
}
