//! One line of a listing, made from a name and its metadata. No file is opened.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rushlight_media::Source;
use unicode_width::UnicodeWidthStr;

use crate::text::{printable, shortened, size, verbatim};

// Only the scheme's own colours are used, so that a listing reads as well on a light background.
const PLAIN: &str = "0";
const RED: &str = "31";
const GREEN: &str = "32";
const YELLOW: &str = "33";
const BOLD_BLUE: &str = "1;34";
const MAGENTA: &str = "35";
const CYAN: &str = "36";

const GENERIC_ICON: &str = "text-x-generic";
const PICTURE_ICON: &str = "image-x-generic";

/// Extensions, with their colour and freedesktop icon. Those with no icon get a thumbnail.
const TYPES: [(&str, &str, Option<&str>); 16] = [
    ("png jpg jpeg gif webp bmp tif tiff ico pbm pgm ppm pnm svg svgz", MAGENTA, None),
    ("mp4 m4v mkv webm avi mov mpg mpeg ogv wmv flv", MAGENTA, None),
    ("mp3", CYAN, Some("audio-x-mpeg")),
    ("aac flac m4a oga ogg opus wav wma", CYAN, Some("audio-x-generic")),
    ("tar tgz gz bz2 xz zst", RED, Some("application-x-tar")),
    ("zip jar", RED, Some("application-x-zip")),
    ("7z rar deb rpm apk", RED, Some("package-x-generic")),
    ("iso", RED, Some("application-x-cd-image")),
    ("ttf otf ttc woff woff2 pcf bdf psf", PLAIN, Some("font-x-generic")),
    ("c", PLAIN, Some("text-x-c")),
    ("h", PLAIN, Some("text-x-chdr")),
    ("cc cpp cxx hpp", PLAIN, Some("text-x-c++")),
    ("sh bash zsh py pl rb lua js ts rs go java", PLAIN, Some("text-x-script")),
    ("htm html", PLAIN, Some("text-x-html")),
    ("pdf ps doc docx odt ods odp xls xlsx ppt pptx rtf epub", YELLOW, Some("x-office-document")),
    ("txt md rst log csv json toml yaml yml xml ini conf css lock", PLAIN, Some(GENERIC_ICON)),
];

pub(super) struct Entry {
    /// The name, with unprintable characters escaped.
    name: String,
    path: PathBuf,
    /// The size in bytes, for regular files only.
    size: Option<u64>,
    /// The colour of the name, as SGR parameters.
    colour: &'static str,
    /// The character that `ls -F` would put after the name.
    mark: &'static str,
    /// The icon's name, or `None` to show a thumbnail. Only a regular file has `None`, so nothing
    /// else is ever opened.
    icon: Option<&'static str>,
}

impl Entry {
    pub(super) fn new(name: &OsStr, path: PathBuf) -> Self {
        let target = fs::metadata(&path).ok();
        let (mut colour, mut mark, icon) = match &target {
            Some(it) if it.is_file() => file_style(&path, it.permissions().mode() & 0o111 != 0),
            Some(it) if it.is_dir() => (BOLD_BLUE, "/", Some("folder")),
            Some(it) if it.file_type().is_fifo() => (YELLOW, "|", Some(GENERIC_ICON)),
            Some(it) if it.file_type().is_socket() => (YELLOW, "=", Some(GENERIC_ICON)),
            Some(_) => (YELLOW, "", Some("drive-harddisk")),
            None => (RED, "", Some(GENERIC_ICON)),
        };
        if path.is_symlink() {
            mark = "@";
            colour = if target.is_some() { CYAN } else { RED };
        }
        let size = target.filter(fs::Metadata::is_file).map(|it| it.len());
        Self { name: printable(name), path, size, colour, mark, icon }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// The name in its colour and with its mark, cut to fit `columns`, and the width of that.
    pub(super) fn label(&self, columns: usize) -> (String, usize) {
        let Self { colour, mark, .. } = self;
        let name = shortened(&self.name, columns.saturating_sub(mark.len()));
        (format!("\x1b[{colour}m{name}\x1b[0m{mark}"), name.width() + mark.len())
    }

    pub(super) fn size(&self) -> String {
        self.size.map(size).unwrap_or_default()
    }

    pub(super) fn thumbnail(&self) -> Option<Source> {
        self.icon.is_none().then(|| Source::Thumbnail(self.path.clone()))
    }

    /// What a block names: the file that a click opens, and on a second line its icon, unless the
    /// file is shown as a thumbnail.
    pub(super) fn block_source(&self) -> String {
        match (verbatim(&self.path), self.icon) {
            (Some(path), Some(icon)) => format!("{path}\n{icon}"),
            (Some(path), None) => path.to_owned(),
            (None, _) => self.fallback_icon().to_owned(),
        }
    }

    /// The icon to show when there is no thumbnail.
    pub(super) fn fallback_icon(&self) -> &'static str {
        self.icon.unwrap_or(if self.colour == MAGENTA { PICTURE_ICON } else { GENERIC_ICON })
    }
}

fn file_style(path: &Path, executable: bool) -> (&'static str, &'static str, Option<&'static str>) {
    let extension = path.extension().unwrap_or_default();
    let matches = |list: &str| list.split(' ').any(|known| extension.eq_ignore_ascii_case(known));
    let mark = if executable { "*" } else { "" };
    match TYPES.into_iter().find(|(list, ..)| matches(list)) {
        Some((_, PLAIN, icon)) if executable => (GREEN, mark, icon),
        Some((_, colour, icon)) => (colour, mark, icon),
        None if executable => (GREEN, mark, Some("application-x-executable")),
        None => (PLAIN, mark, None),
    }
}
