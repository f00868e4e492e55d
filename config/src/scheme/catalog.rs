//! Finding schemes among the user's files and the built-in ones.

use std::collections::HashSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::file::has_extension;
use super::{Scheme, builtin, file};
use crate::{Error, Folders, names};

/// How many entries of one folder are looked at.
const MAX_FOLDER_ENTRIES: usize = 4096;

impl Scheme {
    pub(crate) fn find_in(folders: &Folders, name: &str) -> Result<Self, Error> {
        let name = name.trim();
        if name.contains('/') {
            return file::read(&folders.expand(name));
        }
        if file::has_known_extension(Path::new(name)) && Path::new(name).is_file() {
            return file::read(Path::new(name));
        }
        // Names of files and of built-in schemes come first, so that start-up reads one file at most.
        let (files, _) = list(folders.schemes());
        let stem = file::stem(Path::new(name));
        let named = || files.iter().filter(|path| names::same(&file::stem(path), &stem));
        if let Some(path) = named().find(|path| is_readable(path)) {
            return file::read(path);
        }
        if let Some(found) = builtin::all().find(|scheme| names::same(scheme.name, name)) {
            return Ok(found.to_scheme());
        }
        let all: Vec<_> = Self::all_in(folders).into_iter().flatten().collect();
        if let Some(found) = all.iter().find(|scheme| names::same(&scheme.name, name)) {
            return Ok(found.clone());
        }
        if Path::new(name).is_file() {
            return file::read(Path::new(name));
        }
        // A compiled scheme counts only where there is no source for it.
        let installed = folders.terminology().map(|folder| folder.join("colorschemes"));
        let (installed, _) = list(installed);
        let mut compiled = files.iter().chain(&installed).filter(|path| has_extension(path, "eet"));
        if let Some(path) = compiled.find(|path| names::same(&file::stem(path), &stem)) {
            return file::read(path);
        }
        let known = all.iter().map(|scheme| &scheme.name);
        Err(names::unknown("colour scheme", name, known, "--list-schemes shows them all"))
    }

    pub(super) fn all_in(folders: &Folders) -> Vec<Result<Self, Error>> {
        let (mut files, mut errors) = list(folders.schemes());
        let mut taken = HashSet::new();
        files.retain(|path| is_readable(path) && taken.insert(names::fold(&file::stem(path))));
        let mut schemes: Vec<_> = builtin::all()
            .filter(|scheme| taken.insert(names::fold(scheme.name)))
            .map(builtin::Builtin::to_scheme)
            .collect();
        for path in files {
            match file::read(&path) {
                Ok(mut scheme) => {
                    // An edited copy often keeps the name of its original.
                    let stem = file::stem(&path);
                    let usable = names::same(&scheme.name, &stem)
                        || (!scheme.name.contains('/') && taken.insert(names::fold(&scheme.name)));
                    if !usable {
                        scheme.name = stem;
                    }
                    schemes.push(scheme);
                }
                Err(error) => errors.push(error),
            }
        }
        schemes.sort_by_cached_key(|scheme| scheme.name.to_lowercase());
        schemes.into_iter().map(Ok).chain(errors.into_iter().map(Err)).collect()
    }
}

/// Whether a file in a folder of schemes is meant as one that we can read.
fn is_readable(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_other = name.starts_with("readme")
        || name.starts_with("licen")
        || name.ends_with('~')
        || ["eet", "bak", "orig", "md", "png", "sh", "py"].iter().any(|it| has_extension(path, it));
    !is_other && !path.is_dir()
}

/// Lists the files in the scheme folders in order of precedence, with an error for each folder that
/// could not be listed in full.
fn list(folders: impl Iterator<Item = PathBuf>) -> (Vec<PathBuf>, Vec<Error>) {
    let mut files = Vec::new();
    let mut errors = Vec::new();
    for folder in folders {
        let mut entries = match fs::read_dir(&folder) {
            Ok(entries) => entries.flatten(),
            Err(cause) if cause.kind() == ErrorKind::NotFound => continue,
            Err(cause) => {
                errors.push(Error::new(format!("cannot list: {cause}")).in_file(&folder));
                continue;
            }
        };
        let start = files.len();
        // Hidden files are skipped, since editors and macOS leave their locks and metadata in them.
        let visible =
            |entry: &fs::DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
        files.extend(entries.by_ref().take(MAX_FOLDER_ENTRIES).filter(visible).map(|e| e.path()));
        files[start..].sort();
        if entries.next().is_some() {
            let message = format!("only {MAX_FOLDER_ENTRIES} of its files were looked at");
            errors.push(Error::new(message).in_file(&folder));
        }
    }
    (files, errors)
}
