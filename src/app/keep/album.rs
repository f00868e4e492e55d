//! Copies of a pane's pictures, in memory that outlives their writer.
//!
//! The file is a row of records. Each has its length in 8 bytes, and then a picture's number and
//! material. The length is written last, so a record is either whole or not there.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::FileExt;

use nix::sys::memfd::{MFdFlags, memfd_create};

use crate::term::Material;

const LENGTH_BYTES: u64 = 8;

pub(super) struct Album {
    file: File,
    end: u64,
    /// The length of each picture's record.
    lengths: BTreeMap<u64, u64>,
}

impl Album {
    pub(super) fn new() -> io::Result<Self> {
        let file = memfd_create(c"rushlight-pictures", MFdFlags::MFD_CLOEXEC)?.into();
        Ok(Self { file, end: 0, lengths: BTreeMap::new() })
    }

    /// Returns the pictures by their numbers, without any that this build cannot read.
    pub(super) fn read(fd: OwnedFd) -> io::Result<BTreeMap<u64, Material>> {
        let file = File::from(fd);
        let size = file.metadata()?.len();
        let mut pictures = BTreeMap::new();
        let mut start = 0;
        while start + LENGTH_BYTES <= size {
            let mut length = [0; LENGTH_BYTES as usize];
            file.read_exact_at(&mut length, start)?;
            let length = u64::from_le_bytes(length);
            start += LENGTH_BYTES;
            if length == 0 || length > size - start {
                break;
            }
            let mut record = vec![0; length as usize];
            file.read_exact_at(&mut record, start)?;
            pictures.extend(postcard::from_bytes::<(u64, Material)>(&record));
            start += length;
        }
        Ok(pictures)
    }

    pub(super) fn has(&self, number: u64) -> bool {
        self.lengths.contains_key(&number)
    }

    pub(super) fn add(&mut self, number: u64, material: &Material) -> io::Result<()> {
        let record = postcard::to_stdvec(&(number, material)).map_err(io::Error::other)?;
        let length = record.len() as u64;
        self.file.write_all_at(&record, self.end + LENGTH_BYTES)?;
        self.file.write_all_at(&length.to_le_bytes(), self.end)?;
        self.end += LENGTH_BYTES + length;
        self.lengths.insert(number, length);
        Ok(())
    }

    /// Whether most of it is pictures other than these.
    pub(super) fn is_mostly_stale(&self, in_use: impl Iterator<Item = u64>) -> bool {
        let lengths = in_use.filter_map(|number| self.lengths.get(&number));
        lengths.map(|length| LENGTH_BYTES + length).sum::<u64>() * 2 < self.end
    }
}

impl AsFd for Album {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}
