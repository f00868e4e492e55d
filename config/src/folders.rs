//! Where settings and colour schemes are looked for.

use std::env;
use std::path::{Path, PathBuf};

use crate::text_file::TextFile;

const SETTINGS_FILE: &str = "rushlight/config.toml";

#[derive(Clone)]
pub struct Folders {
    home: Option<PathBuf>,
    xdg_config_home: Option<PathBuf>,
    etc: PathBuf,
}

impl Folders {
    pub fn from_environment() -> Self {
        // The XDG specification says to ignore a path that is empty or relative.
        let absolute = |path: Option<PathBuf>| path.filter(|path| path.is_absolute());
        Self {
            home: absolute(env::home_dir()),
            xdg_config_home: absolute(env::var_os("XDG_CONFIG_HOME").map(PathBuf::from)),
            etc: PathBuf::from("/etc"),
        }
    }

    /// A home and an /etc within `root`.
    #[cfg(any(test, feature = "test-support"))]
    pub(crate) fn within(root: &Path, xdg_config_home: Option<PathBuf>) -> Self {
        Self { home: Some(root.join("home")), xdg_config_home, etc: root.join("etc") }
    }

    pub fn home(&self) -> Option<&Path> {
        self.home.as_deref()
    }

    fn dot_config(&self) -> Option<PathBuf> {
        Some(self.home()?.join(".config"))
    }

    pub fn config_home(&self) -> Option<PathBuf> {
        self.xdg_config_home.clone().or_else(|| self.dot_config())
    }

    /// The user's own settings file; for an account without a home, the system's.
    pub fn own_settings(&self) -> PathBuf {
        self.config_home().as_ref().unwrap_or(&self.etc).join(SETTINGS_FILE)
    }

    /// The first default settings file that exists.
    pub(crate) fn existing_settings(&self) -> Option<PathBuf> {
        [self.own_settings(), self.etc.join(SETTINGS_FILE)].into_iter().find(|path| path.exists())
    }

    /// The folders of colour schemes. Where two hold one name, the earlier wins.
    pub(crate) fn schemes(&self) -> impl Iterator<Item = PathBuf> {
        let ours = self.config_home().map(|base| base.join("rushlight/colorschemes"));
        let terminology = self.dot_config().map(|base| base.join("terminology/colorschemes"));
        ours.into_iter().chain(terminology)
    }

    /// Where Terminology keeps its schemes, themes and fonts: the user's folder, and then the system's.
    pub fn terminology(&self) -> impl Iterator<Item = PathBuf> {
        let own = self.dot_config().map(|base| base.join("terminology"));
        let shared = ["/usr/local/share/terminology", "/usr/share/terminology"];
        own.into_iter().chain(shared.map(PathBuf::from))
    }

    /// The folder for downloads. Its name is in the user's language, so it is read from the file of
    /// xdg-user-dirs.
    fn downloads(&self) -> PathBuf {
        let file =
            self.config_home().and_then(|base| TextFile::read(&base.join("user-dirs.dirs")).ok());
        let named = file.as_ref().and_then(|file| {
            file.text().lines().rev().find_map(|line| line.trim().strip_prefix("XDG_DOWNLOAD_DIR="))
        });
        let named =
            named.map(|value| self.expand(&value.trim_matches('"').replacen("$HOME", "~", 1)));
        let usual = || Some(self.home()?.join("Downloads"));
        named.filter(|path| path.is_absolute()).or_else(usual).unwrap_or_else(env::temp_dir)
    }

    /// A path as the user wrote it, with `~/` resolved.
    pub fn expand(&self, path: &str) -> PathBuf {
        match (path.strip_prefix("~/"), &self.home) {
            (_, Some(home)) if path == "~" => home.clone(),
            (Some(rest), Some(home)) => home.join(rest),
            _ => PathBuf::from(path),
        }
    }
}

/// Where the user's downloads go. It may not exist yet.
pub fn download_folder() -> PathBuf {
    Folders::from_environment().downloads()
}

/// A path as the user typed it, with a leading `~` resolved.
pub fn expand_home(path: &str) -> PathBuf {
    Folders::from_environment().expand(path)
}

/// The first regular file of that name in `folders`. An absolute name is taken as it is.
pub fn find_file(name: &str, folders: &[String]) -> Option<PathBuf> {
    places_for(name, folders).find(|path| path.is_file())
}

/// The paths that [`find_file`] would try, in order. This does not touch the disk.
pub fn places_for(name: &str, folders: &[String]) -> impl Iterator<Item = PathBuf> {
    let name = expand_home(name);
    let alone = name.is_absolute().then(|| name.clone());
    let searched = if alone.is_some() { &[] } else { folders };
    searched.iter().map(move |folder| expand_home(folder).join(&name)).chain(alone)
}
