//! A font file in memory, which survives the file being cut or overwritten.
//!
//! Touching a page past the new end of a mapped file raises SIGBUS. Reading the fonts instead
//! would cost tens of megabytes for Chinese and emoji.

use std::ffi::{c_int, c_void};
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use memmap2::Mmap;
use nix::libc;
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, sigaction};

/// The most files that can be mapped at once. It is enough for several sets of fonts, each with all
/// the faces that it may keep open.
const MAX_MAPPINGS: usize = 1024;

/// Where one mapping lies, in a form that a signal handler can read.
struct Slot {
    /// The address of the mapping, or 0 while the slot is free.
    start: AtomicUsize,
    length: AtomicUsize,
    has_faulted: AtomicBool,
}

static SLOTS: [Slot; MAX_MAPPINGS] = [const {
    Slot {
        start: AtomicUsize::new(0),
        length: AtomicUsize::new(0),
        has_faulted: AtomicBool::new(false),
    }
}; MAX_MAPPINGS];
static EARLIER_HANDLER: OnceLock<nix::Result<SigAction>> = OnceLock::new();

pub struct Mapping {
    memory: Mmap,
    slot: &'static Slot,
    path: PathBuf,
    metadata: Metadata,
}

impl Mapping {
    pub fn open(path: &Path) -> io::Result<Self> {
        // Opening a FIFO would block.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        (*EARLIER_HANDLER.get_or_init(install_handler))?;
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        // SAFETY: the map is only read, by parsers that check their bounds. A face is dropped as
        // soon as its file has changed, and the handler covers the moment in between.
        let memory = unsafe { Mmap::map(&file) }?;
        let claim = |slot: &&Slot| {
            slot.start.compare_exchange(0, memory.as_ptr() as usize, SeqCst, SeqCst).is_ok()
        };
        let slot =
            SLOTS.iter().find(claim).ok_or_else(|| io::Error::other("too many fonts are open"))?;
        slot.has_faulted.store(false, SeqCst);
        slot.length.store(memory.len(), SeqCst);
        Ok(Self { memory, slot, path: path.into(), metadata })
    }

    /// Whether the mapped file has been written to. One that was replaced by renaming, as package
    /// managers do, does not count.
    pub fn has_changed(&self) -> bool {
        let identity = |it: &Metadata| (it.dev(), it.ino());
        let version = |it: &Metadata| (it.len(), it.mtime(), it.mtime_nsec());
        self.slot.has_faulted.load(SeqCst)
            || self.path.metadata().is_ok_and(|now| {
                identity(&now) == identity(&self.metadata)
                    && version(&now) != version(&self.metadata)
            })
    }
}

impl AsRef<[u8]> for Mapping {
    fn as_ref(&self) -> &[u8] {
        &self.memory
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.slot.length.store(0, SeqCst);
        self.slot.start.store(0, SeqCst);
    }
}

fn install_handler() -> nix::Result<SigAction> {
    let flags = SaFlags::SA_SIGINFO | SaFlags::SA_ONSTACK;
    let action = SigAction::new(SigHandler::SigAction(on_bus_error), flags, SigSet::empty());
    // SAFETY: the handler only reads atomics and makes system calls.
    unsafe { sigaction(Signal::SIGBUS, &action) }
}

/// Puts zeros where the font was. Any other bus error goes to whoever handled them before.
extern "C" fn on_bus_error(_: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: with SA_SIGINFO the kernel passes a valid structure.
    let address = unsafe { (*info).si_addr() } as usize;
    for slot in &SLOTS {
        let start = slot.start.load(SeqCst);
        let length = slot.length.load(SeqCst);
        if (start..start + length).contains(&address) {
            slot.has_faulted.store(true, SeqCst);
            let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            // SAFETY: the range is that of a mapping which the faulting thread is reading.
            if unsafe { libc::mmap(start as _, length, libc::PROT_READ, flags, -1, 0) }
                != libc::MAP_FAILED
            {
                return;
            }
        }
    }
    let default = SigAction::new(SigHandler::SigDfl, SaFlags::empty(), SigSet::empty());
    let earlier = EARLIER_HANDLER.get().and_then(|earlier| earlier.ok());
    // SAFETY: this puts back what was there. The access is then tried again, and faults again.
    let _ = unsafe { sigaction(Signal::SIGBUS, &earlier.unwrap_or(default)) };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_cut_while_it_is_read_gives_zeros() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, [1; 1 << 17]).unwrap();
        let mapping = Mapping::open(file.path()).unwrap();
        file.as_file().set_len(0).unwrap();
        assert_eq!(std::hint::black_box(mapping.as_ref())[1 << 16], 0);
        assert!(mapping.has_changed());
    }
}
