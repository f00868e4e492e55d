//! A picture, video or piece of music that is known by its path or URL.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use rushlight_config::{Settings, expand_home, find_file};
use rushlight_media::{Kind, Player, Source};
use rushlight_pictures::Store;
use serde::{Deserialize, Serialize};

use super::file_name::safe_name;
use crate::term::{Material, PictureId};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Location {
    Url(String),
    Path(OsString),
}

impl Location {
    /// A relative path counts from the `directory`, or else from our own.
    pub fn new(name: &OsStr, directory: impl FnOnce() -> Option<PathBuf>) -> Self {
        match Material::named(name) {
            Material::Source(Source::Path(path)) if path.is_absolute() => Self::Path(path.into()),
            Material::Source(Source::Path(path)) => {
                Self::Path(directory().unwrap_or_default().join(path).into())
            }
            _ => Self::Url(name.to_string_lossy().into_owned()),
        }
    }

    /// For a name in the settings. A relative one is sought along `background.path` first.
    pub fn of_setting(name: &str, settings: &Settings) -> Self {
        let mut path = expand_home(name);
        if path.is_relative()
            && let Some(found) = find_file(name, &settings.background.path)
        {
            path = found;
        }
        Self::new(path.as_os_str(), || None)
    }
}

#[derive(Clone)]
pub struct Named {
    picture: PictureId,
    location: Location,
    is_chosen: bool,
}

impl Named {
    /// For a name that output has given.
    pub fn new(location: Location, store: &mut Store) -> Self {
        Self::from_source(location, Source::Path, store)
    }

    /// For a name that the user has given or clicked on, which may wake an automounter.
    pub fn chosen(location: Location, store: &mut Store) -> Self {
        Self { is_chosen: true, ..Self::from_source(location, Source::Chosen, store) }
    }

    fn from_source(location: Location, source: fn(PathBuf) -> Source, store: &mut Store) -> Self {
        let material = match &location {
            Location::Url(url) => Material::Url(url.clone()),
            Location::Path(path) => Material::Source(source(path.into())),
        };
        Self { picture: store.add(material), location, is_chosen: false }
    }

    /// The file called `name` in whichever of `places` has one.
    pub fn first_of(name: &str, places: Vec<PathBuf>, store: &mut Store) -> Self {
        let picture = store.add(Material::Source(Source::FirstOf(places)));
        Self { picture, location: Location::Path(name.into()), is_chosen: false }
    }

    pub fn picture(&self) -> &PictureId {
        &self.picture
    }

    pub fn location(&self) -> &Location {
        &self.location
    }

    /// Whether the user has named it, and not output.
    pub fn is_chosen(&self) -> bool {
        self.is_chosen
    }

    /// This stays true after it has been fetched.
    pub fn is_url(&self) -> bool {
        matches!(self.location, Location::Url(_))
    }

    /// The last part of its name, fit to be shown.
    pub fn title(&self) -> String {
        match &self.location {
            Location::Path(path) => safe_name(path),
            Location::Url(url) => safe_name(url.split(['?', '#']).next().unwrap_or(url).as_ref()),
        }
    }
}

/// The player of a video or a piece of music. An animation has no controls.
pub fn player_with_controls<'a>(store: &'a Store, picture: &PictureId) -> Option<&'a Player> {
    match store.info(picture)?.kind {
        Kind::Video | Kind::Music => store.player(picture),
        Kind::Still | Kind::Animation => None,
    }
}
