//! A picture, video or piece of music that is known by its path or URL.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::rc::Rc;

use rushlight_media::Source;

use crate::term::{Material, Original};
use crate::ui::asking::safe_name;
use crate::ui::links::Target;
use crate::ui::pane::Pane;
use crate::ui::{PaneId, Workspace};

#[derive(Clone)]
pub(in crate::ui) struct Named {
    pub(in crate::ui) original: Rc<Original>,
    pub(in crate::ui) target: Target,
    /// The user has named it, and not output.
    pub(in crate::ui) is_chosen: bool,
}

impl Named {
    /// A relative path counts from `directory`, or else from our own.
    pub(in crate::ui) fn new(name: &OsStr, directory: Option<PathBuf>) -> Self {
        let (material, target) = match Material::named(name) {
            Material::Source(Source::Path(path)) => {
                let path = directory.unwrap_or_default().join(path);
                (Material::Source(Source::Path(path.clone())), Target::Path(path))
            }
            url => (url, Target::Uri(name.to_string_lossy().into_owned())),
        };
        Self { original: Original::new(material), target, is_chosen: false }
    }

    /// The file called `name` in whichever of `places` has one.
    pub(in crate::ui) fn first_of(name: &str, places: impl Iterator<Item = PathBuf>) -> Self {
        let original = Original::new(Material::Source(Source::FirstOf(places.collect())));
        Self { original, target: Target::Path(name.into()), is_chosen: false }
    }

    /// For a name that the user has given or clicked on, which may wake an automounter.
    pub(in crate::ui) fn chosen(self) -> Self {
        let original = match &self.target {
            Target::Path(path) => Original::new(Material::Source(Source::Chosen(path.clone()))),
            _ => self.original,
        };
        Self { original, target: self.target, is_chosen: true }
    }

    /// Also once it has been fetched.
    pub(in crate::ui) fn is_url(&self) -> bool {
        matches!(self.target, Target::Uri(_))
    }

    /// The last part of its name, fit to be shown.
    pub(in crate::ui) fn title(&self) -> String {
        match &self.target {
            Target::Path(path) => safe_name(path.as_os_str()),
            Target::Uri(url) => safe_name(url.split(['?', '#']).next().unwrap_or(url).as_ref()),
            Target::Color(_) => String::new(),
        }
    }
}

impl Workspace {
    pub(in crate::ui) fn name_in(&self, id: PaneId, name: &OsStr) -> Named {
        let is_absolute = name.as_encoded_bytes().starts_with(b"/");
        Named::new(name, self.panes.get(&id).filter(|_| !is_absolute).and_then(Pane::directory))
    }
}
