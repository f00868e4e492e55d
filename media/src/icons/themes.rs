//! Finding an icon's file in the installed themes.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::files;

const MAX_THEMES: usize = 16;
const MAX_INDEX_BYTES: u64 = 1 << 20;

/// The folders of each theme, the preferred theme first.
static THEMES: LazyLock<Vec<Vec<Folder>>> = LazyLock::new(installed);

struct Folder {
    path: PathBuf,
    side: u32,
    scalable: bool,
}

pub fn find(name: &str, side: u32) -> Option<PathBuf> {
    THEMES.iter().find_map(|folders| {
        let mut folders: Vec<&Folder> = folders.iter().collect();
        // The exact size is best, then a scalable icon, then the nearest larger size, then the
        // nearest smaller.
        folders.sort_by_key(|folder| {
            let distance = folder.side.abs_diff(side);
            (distance != 0, !folder.scalable, folder.side < side, distance)
        });
        let candidates = folders.into_iter().flat_map(|folder| {
            ["png", "svg"].map(|extension| folder.path.join(format!("{name}.{extension}")))
        });
        candidates.into_iter().find(|path| path.is_file())
    })
}

fn installed() -> Vec<Vec<Folder>> {
    let system = std::env::var_os("XDG_DATA_DIRS").filter(|list| !list.is_empty());
    let system = system.unwrap_or_else(|| "/usr/local/share:/usr/share".into());
    let data: Vec<PathBuf> = files::user_folder("XDG_DATA_HOME", ".local/share")
        .into_iter()
        .chain(std::env::split_paths(&system))
        .collect();
    let old_home = std::env::var_os("HOME").map(|home| Path::new(&home).join(".icons"));
    let bases: Vec<PathBuf> =
        old_home.into_iter().chain(data.iter().map(|folder| folder.join("icons"))).collect();

    let mut to_visit: Vec<String> = ["hicolor", "breeze", "Adwaita"].map(String::from).into();
    to_visit.extend(chosen());
    let mut visited = Vec::new();
    let mut themes = Vec::new();
    while visited.len() < MAX_THEMES
        && let Some(name) = to_visit.pop()
    {
        if visited.contains(&name) {
            continue;
        }
        let roots: Vec<PathBuf> = bases.iter().map(|base| base.join(&name)).collect();
        if let Some(index) = roots.iter().find_map(|root| read(&root.join("index.theme"))) {
            let parents = value(&index, "Icon Theme", "Inherits").unwrap_or_default();
            let parents = parents.rsplit(',').map(str::trim).filter(|parent| *parent != "hicolor");
            to_visit.extend(parents.map(String::from));
            themes.push(folders(&index, &roots));
        }
        visited.push(name);
    }
    let loose =
        |folder: &PathBuf| Folder { path: folder.join("pixmaps"), side: 0, scalable: false };
    themes.push(data.iter().map(loose).collect());
    themes
}

fn chosen() -> Option<String> {
    let config = files::user_folder("XDG_CONFIG_HOME", ".config")?;
    [
        ("gtk-4.0/settings.ini", "Settings", "gtk-icon-theme-name"),
        ("gtk-3.0/settings.ini", "Settings", "gtk-icon-theme-name"),
        ("kdeglobals", "Icons", "Theme"),
    ]
    .into_iter()
    .find_map(|(file, section, key)| {
        Some(value(&read(&config.join(file))?, section, key)?.trim_matches('"').to_owned())
    })
}

fn folders(index: &str, roots: &[PathBuf]) -> Vec<Folder> {
    let mut folders = Vec::new();
    for (name, body) in sections(index) {
        let number = |key| setting(body, key).and_then(|text| text.parse::<u32>().ok());
        let Some(size) = number("Size") else { continue };
        let side = size.saturating_mul(number("Scale").unwrap_or(1));
        let scalable = setting(body, "Type") == Some("Scalable");
        let paths = roots.iter().map(|root| root.join(name)).filter(|path| path.is_dir());
        folders.extend(paths.map(|path| Folder { path, side, scalable }));
    }
    folders
}

fn read(path: &Path) -> Option<String> {
    let bytes = files::read_part(&files::open_regular(path).ok()?.0, 0, MAX_INDEX_BYTES).ok()?;
    Some(format!("\n{}", String::from_utf8_lossy(&bytes)))
}

fn sections(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("\n[").skip(1).filter_map(|section| section.split_once(']'))
}

fn setting<'a>(body: &'a str, key: &str) -> Option<&'a str> {
    let mut pairs = body.lines().filter_map(|line| line.split_once('='));
    pairs.find(|(name, _)| name.trim() == key).map(|(_, value)| value.trim())
}

fn value<'a>(text: &'a str, section: &str, key: &str) -> Option<&'a str> {
    setting(sections(text).find(|(name, _)| *name == section)?.1, key)
}
