//! Letting go of the memory that only the start needed.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::time::Duration;

use nix::libc;

/// By then the shell has printed its prompt, and the start is over.
pub(super) const START_TIME: Duration = Duration::from_millis(400);

/// The small build keeps its peak low. The others would rather start a few milliseconds sooner.
pub(super) fn end_stage_of_start() {
    if cfg!(not(feature = "media")) {
        release_clean_pages();
    }
}

/// Unmaps the clean pages of read-only files. Those still in use come back from the page cache,
/// and the rest are the first that the kernel reclaims.
pub(super) fn release_clean_pages() {
    // Another thread could put its own memory where a file was while we look. The one that reads
    // from the compositor unmaps no file.
    let may_unmap = |thread: &fs::DirEntry| {
        !fs::read(thread.path().join("comm")).is_ok_and(|name| name == b"wayland-drain\n")
    };
    let threads = fs::read_dir("/proc/self/task");
    if !threads.is_ok_and(|threads| threads.flatten().filter(may_unmap).count() == 1) {
        return;
    }
    let Ok(maps) = File::open("/proc/self/smaps") else { return };
    for range in clean_mappings(BufReader::new(maps)) {
        // SAFETY: every page of the range is the file's own, so the next touch finds the same
        // bytes. A failure only leaves them resident.
        unsafe { libc::madvise(range.start as *mut _, range.len(), libc::MADV_DONTNEED) };
    }
}

/// Read-only mappings of files. Those with anonymous pages, in memory or in swap, were relocated
/// and have to stay.
fn clean_mappings(smaps: impl BufRead) -> Vec<Range<usize>> {
    let (mut clean, mut candidate) = (Vec::new(), None);
    for line in smaps.lines().map_while(Result::ok) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["Anonymous:" | "Swap:", size, ..] if size != "0" => candidate = None,
            ["Swap:", ..] => clean.extend(candidate.take()),
            [range, "r--p" | "r--s" | "r-xp", _, _, inode, ..] if inode != "0" => {
                let address = |hex| usize::from_str_radix(hex, 16).ok();
                candidate =
                    range.split_once('-').and_then(|(from, to)| Some(address(from)?..address(to)?));
            }
            _ => {}
        }
    }
    clean
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_unchanged_pages_of_files_are_released() {
        let mappings = [
            ("1000-2000 r--p 00000000 08:01 7 /bin/program", 0, 0),
            ("2000-5000 r-xp 00001000 08:01 7 /bin/program", 0, 0),
            ("5000-6000 r--p 00004000 08:01 7 /bin/program", 4, 0),
            ("6000-7000 r--p 00005000 08:01 7 /bin/program", 0, 4),
            ("7000-8000 rw-p 00006000 08:01 7 /bin/program", 0, 0),
            ("8000-9000 rw-s 00000000 00:05 9 /dev/fb0", 0, 0),
            ("9000-a000 r-xp 00000000 00:00 0 [vdso]", 0, 0),
        ];
        let describe = |(head, anonymous, swap)| {
            format!("{head}\nRss: 4 kB\nAnonymous: {anonymous} kB\nSwap: {swap} kB\n")
        };
        let smaps = mappings.map(describe).concat();
        assert_eq!(clean_mappings(smaps.as_bytes()), [0x1000..0x2000, 0x2000..0x5000]);
    }
}
