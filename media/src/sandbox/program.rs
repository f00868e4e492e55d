//! Starting one of the system's programs in the sandbox.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use nix::libc;
#[cfg(target_pointer_width = "32")]
use nix::libc::{Elf32_Ehdr as Header, Elf32_Phdr as Segment};
#[cfg(target_pointer_width = "64")]
use nix::libc::{Elf64_Ehdr as Header, Elf64_Phdr as Segment};

use super::{Calls, Readable, Sandbox};
use crate::child;

pub struct Program {
    path: PathBuf,
    file: File,
}

impl Program {
    /// Finds the first program of that name on the `PATH` that is not a script. A script would have
    /// to start other programs, which the sandbox forbids.
    pub fn find(name: &str, environment: &[(OsString, OsString)]) -> Option<Self> {
        let given = environment.iter().rfind(|(variable, _)| variable == "PATH");
        let folders = given.map(|(_, value)| value.clone()).or_else(|| std::env::var_os("PATH"));
        let folders = folders.unwrap_or_else(|| "/bin:/usr/bin".into());
        std::env::split_paths(&folders).filter(|folder| folder.is_absolute()).find_map(|folder| {
            let path = folder.join(name).canonicalize().ok()?;
            let file = File::open(&path).ok()?;
            let mut magic = [0; 4];
            file.read_exact_at(&mut magic, 0).ok()?;
            let can_run = file.metadata().ok()?.mode() & 0o111 != 0 && magic == *b"\x7fELF";
            can_run.then_some(Self { path, file })
        })
    }

    /// Prepares the program to run with `input` as its standard input. It can read no other file
    /// but libraries, and what is in `folders`.
    pub fn command(
        &self,
        input: &File,
        folders: &[&str],
        environment: &[(OsString, OsString)],
    ) -> io::Result<Command> {
        let mut readable = Readable::libraries();
        readable.add_file(input);
        folders.iter().for_each(|folder| readable.add_tree(folder));
        readable.add_program(&self.file);
        if let Some(loader) = self.loader()? {
            readable.add_program(File::open(loader)?);
        }
        // A program that is installed under a prefix of its own has its libraries there.
        readable.add_tree(self.path.with_file_name("../lib"));
        let sandbox = Sandbox::new(Calls::Program, readable);
        let mut command = child::command(&self.path, environment);
        command.stdin(input.try_clone()?);
        // SAFETY: entering makes system calls only, and neither allocates nor locks.
        unsafe { command.pre_exec(move || sandbox.enter()) };
        Ok(command)
    }

    /// The dynamic loader, which the kernel starts for the program.
    fn loader(&self) -> io::Result<Option<PathBuf>> {
        // SAFETY: the structure holds only integers.
        let header: Header = unsafe { self.read(0) }?;
        for index in 0..usize::from(header.e_phnum) {
            let offset = header.e_phoff as usize + index * usize::from(header.e_phentsize);
            // SAFETY: this structure too holds only integers.
            let segment: Segment = unsafe { self.read(offset) }?;
            if segment.p_type == libc::PT_INTERP {
                let mut name = vec![0; segment.p_filesz.min(libc::PATH_MAX as _) as usize];
                self.file.read_exact_at(&mut name, segment.p_offset as _)?;
                let name = name.split(|&byte| byte == 0).next().unwrap_or_default();
                return Ok(Some(OsStr::from_bytes(name).into()));
            }
        }
        Ok(None)
    }

    /// # Safety
    /// Any bytes must be a valid `T`.
    unsafe fn read<T>(&self, offset: usize) -> io::Result<T> {
        let mut bytes = vec![0u8; size_of::<T>()];
        self.file.read_exact_at(&mut bytes, offset as u64)?;
        // SAFETY: there are just enough bytes, and the caller vouches for their meaning.
        Ok(unsafe { bytes.as_ptr().cast::<T>().read_unaligned() })
    }
}
