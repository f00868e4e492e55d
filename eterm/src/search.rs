//! Where Eterm looks for themes and pictures.

use std::env;
use std::path::{Path, PathBuf};

use rushlight_config::{Error, Folders, excerpt};

const THEME_FILE: &str = "theme.cfg";
const USER_FILE: &str = "user.cfg";
const DEFAULT_THEMES: [&str; 3] = ["Eterm", "DEFAULT", ""];
const SYSTEM_FOLDERS: [&str; 3] = ["/etc/Eterm", "/usr/local/share/Eterm", "/usr/share/Eterm"];

pub(super) struct SearchPaths {
    folders: Folders,
    system: Vec<PathBuf>,
    /// The folders in `$ETERMPATH`.
    extra: Vec<PathBuf>,
}

impl SearchPaths {
    pub(super) fn new(folders: Folders, system: Vec<PathBuf>, extra: Vec<PathBuf>) -> Self {
        Self { folders, system, extra }
    }

    pub(super) fn from_environment() -> Self {
        let extra = env::var_os("ETERMPATH").unwrap_or_default();
        let extra = env::split_paths(&extra).filter(|path| !path.as_os_str().is_empty()).collect();
        Self::new(Folders::from_environment(), SYSTEM_FOLDERS.map(PathBuf::from).into(), extra)
    }

    pub(super) fn is_users(&self, file: &Path) -> bool {
        self.folders.home().is_some_and(|home| file.starts_with(home.join(".Eterm")))
    }

    /// The file with that extension which Rushlight keeps for a theme.
    pub(super) fn own_file(&self, theme: Option<&str>, extension: &str) -> PathBuf {
        let name = Path::new(theme.unwrap_or_default()).file_name().and_then(|it| it.to_str());
        let folder = self.folders.own_settings().with_file_name("eterm");
        folder.join(format!("{}.{extension}", name.unwrap_or(DEFAULT_THEMES[0])))
    }

    fn theme_folders(&self) -> Vec<PathBuf> {
        let bases = self
            .folders
            .home()
            .into_iter()
            .map(|home| home.join(".Eterm"))
            .chain(self.system.clone());
        bases.flat_map(|base| [base.join("themes"), base]).chain(self.extra.clone()).collect()
    }

    fn file_of(&self, theme: &str, file: &str) -> Option<PathBuf> {
        let as_path = theme.contains('/').then(|| self.folders.expand(theme));
        let by_name = self.theme_folders().into_iter().map(|folder| folder.join(theme));
        let found =
            as_path.into_iter().chain(by_name).map(|it| it.join(file)).find(|it| it.exists());
        std::path::absolute(found?).ok()
    }

    pub(super) fn theme_file(&self, theme: &str) -> Option<PathBuf> {
        self.file_of(theme, THEME_FILE).or_else(|| self.file_of(&format!("./{theme}"), THEME_FILE))
    }

    /// Finds the theme's file and the user's. A missing one is an error only if it was asked for by
    /// name.
    pub(super) fn find(
        &self,
        theme: Option<&str>,
        user: Option<&str>,
    ) -> Result<Vec<PathBuf>, Error> {
        let missing = |what: &str, name: &str| {
            let folders = self.theme_folders().into_iter().map(|it| it.display().to_string());
            let folders = folders.collect::<Vec<_>>().join(", ");
            Error::new(format!("there is no {what} `{}` in {folders}", excerpt(name)))
        };
        let names = || theme.into_iter().chain(DEFAULT_THEMES);
        let theme_file = match theme {
            Some(name) => Some(self.theme_file(name).ok_or_else(|| missing("theme", name))?),
            None => names().find_map(|name| self.file_of(name, THEME_FILE)),
        };
        let user_file = names().find_map(|name| self.file_of(name, user.unwrap_or(USER_FILE)));
        let user_file = match (user_file, user) {
            (None, Some(name)) => {
                let path =
                    std::path::absolute(self.folders.expand(name)).ok().filter(|it| it.exists());
                Some(path.ok_or_else(|| missing("file", name))?)
            }
            (found, _) => found,
        };
        Ok(theme_file.into_iter().chain(user_file).collect())
    }

    /// Where pictures are sought after a theme's own `path`.
    pub(super) fn picture_folders(&self, files: &[PathBuf]) -> Vec<String> {
        let of_files = files.iter().filter_map(|path| Some(path.parent()?.to_owned()));
        let stock = self.system.iter().map(|base| base.join("pix")).filter(|it| it.is_dir());
        let folders = of_files.chain(self.extra.clone()).chain(stock);
        folders.map(|folder| folder.to_string_lossy().into_owned()).collect()
    }
}
