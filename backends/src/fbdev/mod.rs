//! The framebuffer device: one buffer, written in place.

mod layout;
mod palette;
mod sys;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use memmap2::{MmapMut, MmapOptions};
use nix::unistd::{SysconfVar, sysconf};

use crate::Error;
use crate::console::{Display, Panel, Picture, Region, Target, device};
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
}

impl Framebuffer {
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let file = device::open(path).map_err(|cause| device::explain(path, &cause, "video"))?;
        let (layout, memory) = map(&file, path)?;
        Ok(Self { path: path.to_owned(), file, layout, memory, saved_colours: None, dark: false })
    }

    fn panel(&self) -> Panel {
        Panel { size: self.layout.size, millimetres: self.layout.millimetres, ..Panel::default() }
    }

    fn target(&mut self) -> Target<'_> {
        let Layout { visible, stride, format, .. } = &self.layout;
        Target { bytes: &mut self.memory[visible.clone()], stride: *stride, format }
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
    let memory = unsafe { MmapOptions::new().len(layout.visible.end).map_mut(file) }
        .map_err(|cause| Error::caused(format_args!("cannot map {path}"), cause))?;
    Ok((layout, memory))
}

impl Display for Framebuffer {
    fn panels(&self) -> Vec<Panel> {
        vec![self.panel()]
    }

    fn frame_interval(&self) -> Duration {
        FRAME_INTERVAL
    }

    fn acquire(&mut self) -> Result<(), Error> {
        sys::bring_to_front(&self.file);
        self.dark = false;
        // The text console may have panned the picture, and fbset may have changed the mode.
        (self.layout, self.memory) = map(&self.file, &self.path)?;
        if let Some(colours) = &self.layout.colours {
            self.saved_colours = self
                .saved_colours
                .take()
                .or_else(|| ColourMap::get(&self.file, colours.len()).ok());
            colours.put(&self.file).map_err(|cause| {
                Error::caused(
                    format_args!("cannot set the palette of {}", self.path.display()),
                    cause,
                )
            })?;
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
        let all = self.layout.size.bounds();
        self.target().blacken(all);
        sys::set_power(&self.file, false);
        self.dark = true;
    }

    /// A driver that replaces the firmware's gives the same path to a new device.
    fn outlasts_hotplug(&mut self) -> bool {
        false
    }

    fn show(&mut self, picture: &Picture<'_>, damage: &Region) -> Result<(), Error> {
        let panel = self.panel();
        let mut target = self.target();
        for &area in picture.damage_on(&panel, damage).rects() {
            picture.copy_out(&panel, area, &mut target);
        }
        Ok(())
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        self.release();
    }
}
