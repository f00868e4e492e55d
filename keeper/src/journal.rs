//! A pane's last checkpoint and the output since, in memory that outlives its writer.
//!
//! The writer may be killed between any two instructions, so each change takes effect with one
//! store to the header. The file holds a page for the header, then the output, and then the
//! checkpoint. A new checkpoint is written beside the old one.

use std::ffi::c_void;
use std::fs::File;
use std::io;
use std::num::NonZeroUsize;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::FileExt;
use std::ptr::NonNull;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use nix::fcntl::{FallocateFlags, fallocate};
use nix::sys::memfd::{MFdFlags, memfd_create};
use nix::sys::mman::{MapFlags, ProtFlags, mmap, munmap};

const OUTPUT_START: usize = 4096;
const CHECKPOINTS_START: usize = 16 << 20;

/// A checkpoint is due after this many times its own size in output, so that checkpoints cost
/// a small and fixed share of the time, however long the history is.
const OUTPUT_PER_CHECKPOINT: usize = 3;
const LEAST_CAPACITY: usize = 256 << 10;
/// This leaves room for a program's last output, which is read even if the journal is full.
const MOST_CAPACITY: usize = 12 << 20;

/// Fills the room that is being read into, so that the end of what has arrived can be found if
/// the reader dies before it has noted the count. UTF-8 never has this byte.
const UNWRITTEN: u8 = 0xff;

/// Output that was being parsed when this many later owners died is skipped.
const MAX_ATTEMPTS: u64 = 2;

/// All positions count from the start of the output, except the checkpoint's.
#[repr(C)]
struct Marks {
    checkpoint_start: AtomicU64,
    checkpoint_length: AtomicU64,
    /// The checkpoint has the effect of the output up to here.
    start: AtomicU64,
    parsed: AtomicU64,
    written: AtomicU64,
    /// During a read, the end of the room that it was given.
    reading_to: AtomicU64,
}

#[repr(C)]
struct Header {
    /// Which of the marks hold.
    current: AtomicU64,
    /// How many owners have begun to parse what an earlier one left, and have not got through.
    attempts: AtomicU64,
    marks: [Marks; 2],
}

/// What a dead or departed owner has left in a journal.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Recovered {
    pub checkpoint: Vec<u8>,
    /// Output after the checkpoint that has had its replies and other effects.
    pub parsed: Vec<u8>,
    /// Output that has had none.
    pub unparsed: Vec<u8>,
    /// For the journal that takes over `unparsed`.
    pub attempts: u64,
}

pub struct Journal {
    file: File,
    /// The header and the output.
    mapping: NonNull<c_void>,
    /// The output is [`UNWRITTEN`] from its end up to here.
    filled_to: usize,
    /// The output that is not parsed yet came from an earlier owner.
    is_inherited: bool,
}

fn position(mark: &AtomicU64) -> usize {
    mark.load(SeqCst) as usize
}

fn set(mark: &AtomicU64, position: usize) {
    mark.store(position as u64, SeqCst);
}

impl Journal {
    /// Starts from a checkpoint and output that is yet to be parsed.
    pub fn new(checkpoint: &[u8], unparsed: &[u8], attempts: u64) -> io::Result<Self> {
        let file = File::from(memfd_create(c"rushlight-journal", MFdFlags::MFD_CLOEXEC)?);
        file.set_len(CHECKPOINTS_START as u64)?;
        let mut journal = Self::map(file)?;
        journal.checkpoint(checkpoint)?;
        journal.read(&mut vec![0; unparsed.len()], |room| {
            room.copy_from_slice(unparsed.get(..room.len()).unwrap_or_default());
            Ok(room.len())
        })?;
        journal.is_inherited = !unparsed.is_empty();
        journal.header().attempts.store(attempts, SeqCst);
        Ok(journal)
    }

    fn map(file: File) -> io::Result<Self> {
        let length = NonZeroUsize::new(CHECKPOINTS_START).ok_or(io::ErrorKind::InvalidInput)?;
        let access = ProtFlags::PROT_READ | ProtFlags::PROT_WRITE;
        // SAFETY: this makes a new mapping, of a file that is long enough and never shrinks.
        let mapping = unsafe { mmap(None, length, access, MapFlags::MAP_SHARED, &file, 0) }?;
        Ok(Self { file, mapping, filled_to: 0, is_inherited: false })
    }

    /// Reads a journal whose writer has stopped.
    pub fn recover(fd: OwnedFd) -> io::Result<Recovered> {
        let file = File::from(fd);
        let file_length = file.metadata()?.len();
        let damaged = || io::Error::new(io::ErrorKind::InvalidData, "the journal is damaged");
        if file_length < CHECKPOINTS_START as u64 {
            return Err(damaged());
        }
        let journal = Self::map(file)?;
        let read = |start: usize, length: usize| {
            if (start as u64).saturating_add(length as u64) > file_length {
                return Err(damaged());
            }
            let mut bytes = vec![0; length];
            journal.file.read_exact_at(&mut bytes, start as u64).map(|()| bytes)
        };
        let output = |from: usize, to: usize| read(OUTPUT_START + from, to.saturating_sub(from));
        let marks = journal.marks();
        let written = position(&marks.written);
        let mut unparsed = output(position(&marks.parsed), written)?;
        let mut arriving = output(written, position(&marks.reading_to))?;
        while arriving.pop_if(|byte| *byte == UNWRITTEN).is_some() {}
        unparsed.append(&mut arriving);
        let mut attempts = journal.header().attempts.load(SeqCst);
        if attempts >= MAX_ATTEMPTS {
            unparsed.clear();
            attempts = 0;
        }
        Ok(Recovered {
            checkpoint: read(
                position(&marks.checkpoint_start),
                position(&marks.checkpoint_length),
            )?,
            parsed: output(position(&marks.start), position(&marks.parsed))?,
            unparsed,
            attempts,
        })
    }

    fn header(&self) -> &Header {
        // SAFETY: the mapping starts at a page, lives as long as we do, and is valid with any bits.
        unsafe { self.mapping.cast().as_ref() }
    }

    fn marks(&self) -> &Marks {
        &self.header().marks[position(&self.header().current) % 2]
    }

    /// Has `source` read straight into the journal, and copies what it got to `buffer`.
    pub fn read(
        &mut self,
        buffer: &mut [u8],
        source: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let written = position(&self.marks().written);
        let length = buffer.len().min(CHECKPOINTS_START - OUTPUT_START - written);
        // SAFETY: this lies within the mapping and after the header, and only the owner writes.
        let room = unsafe {
            let start = self.mapping.cast::<u8>().add(OUTPUT_START + written);
            std::slice::from_raw_parts_mut(start.as_ptr(), length)
        };
        room[self.filled_to.saturating_sub(written).min(length)..].fill(UNWRITTEN);
        self.filled_to = self.filled_to.max(written + length);

        let marks = self.marks();
        set(&marks.reading_to, written + length);
        let outcome = source(room);
        let count = *outcome.as_ref().unwrap_or(&0);
        set(&marks.written, written + count);
        buffer[..count].copy_from_slice(&room[..count]);
        outcome
    }

    /// To be called before output goes to the terminal.
    pub fn begin_parsing(&self) {
        if self.is_inherited {
            self.header().attempts.fetch_add(1, SeqCst);
        }
    }

    /// Notes that all but the last `remaining` bytes are parsed. Replies must wait until after
    /// this, so that no query is answered twice.
    pub fn finish_parsing(&mut self, remaining: usize) {
        let marks = self.marks();
        set(&marks.parsed, position(&marks.written).saturating_sub(remaining));
        if self.is_inherited {
            set(&self.header().attempts, 0);
            self.is_inherited = remaining > 0;
        }
    }

    pub fn is_checkpoint_due(&self) -> bool {
        let marks = self.marks();
        let capacity = position(&marks.checkpoint_length).saturating_mul(OUTPUT_PER_CHECKPOINT);
        position(&marks.written) >= capacity.clamp(LEAST_CAPACITY, MOST_CAPACITY)
    }

    /// Whether output has been parsed since the checkpoint.
    pub fn has_news(&self) -> bool {
        position(&self.marks().parsed) > position(&self.marks().start)
    }

    /// Takes the state that all the parsed output has led to.
    pub fn checkpoint(&mut self, bytes: &[u8]) -> io::Result<()> {
        let header = self.header();
        let old = self.marks();
        let old_start = position(&old.checkpoint_start).max(CHECKPOINTS_START);
        let mut start = CHECKPOINTS_START;
        if start + bytes.len() > old_start {
            // The gap lets the next checkpoint fit before this one, even if it has grown a little.
            start = old_start + position(&old.checkpoint_length) * 9 / 8;
        }
        self.file.write_all_at(bytes, start as u64)?;

        let next = (position(&header.current) + 1) % 2;
        let new = &header.marks[next];
        let mut parsed = position(&old.parsed);
        let mut written = position(&old.written);
        if parsed == written {
            parsed = 0;
            written = 0;
        }
        set(&new.checkpoint_start, start);
        set(&new.checkpoint_length, bytes.len());
        set(&new.start, parsed);
        set(&new.parsed, parsed);
        set(&new.written, written);
        set(&new.reading_to, 0);
        set(&header.current, next);
        self.filled_to = 0;
        Ok(())
    }

    /// Gives back the memory of earlier checkpoints and of the output that they took in.
    pub fn trim(&mut self) -> io::Result<()> {
        let marks = self.marks();
        set(&marks.reading_to, 0);
        let start = position(&marks.checkpoint_start);
        let unused = [
            OUTPUT_START + position(&marks.written)..start,
            start + position(&marks.checkpoint_length)..self.file.metadata()?.len() as usize,
        ];
        self.filled_to = 0;
        let punch = FallocateFlags::FALLOC_FL_PUNCH_HOLE | FallocateFlags::FALLOC_FL_KEEP_SIZE;
        for range in unused.into_iter().filter(|range| !range.is_empty()) {
            fallocate(&self.file, punch, range.start as _, range.len() as _)?;
        }
        Ok(())
    }
}

impl AsFd for Journal {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        // SAFETY: nothing that points into the mapping outlives us.
        _ = unsafe { munmap(self.mapping, CHECKPOINTS_START) };
    }
}
