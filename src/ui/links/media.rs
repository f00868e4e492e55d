//! Links that pictures carry, and links that lead to pictures, video or music.

use std::ffi::OsStr;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use super::find::scheme;
use super::open::location;
use super::{Link, Target};
use crate::term::{Material, Original, Placement, Position, Row, Selection};
use crate::ui::pictures::Named;
use crate::ui::{PaneId, Workspace};

/// Only to choose between a popup and a helper. What a file is, its content says.
const EXTENSIONS: &str = "apng bmp gif ico jpeg jpg pam pbm pgm png pnm ppm svg svgz tif tiff webp \
    3gp avi flv m4v mkv mov mp4 mpeg mpg ogv webm wmv aac aiff flac m4a mka mp3 oga ogg opus wav wma";

fn is_media(path: &Path) -> bool {
    let is_known = |it: &OsStr| EXTENSIONS.split(' ').any(|known| it.eq_ignore_ascii_case(known));
    path.extension().is_some_and(is_known)
}

/// A picture that waits to be fetched leads to its own URL.
fn target_of(placement: &Placement) -> Option<Target> {
    if let Material::Url(url) = &*placement.original.material() {
        return Some(Target::Uri(url.clone()));
    }
    let link = placement.link.as_ref()?;
    match Path::new(link).is_absolute() {
        true => Some(Target::Path(link.into())),
        false => link.to_str().filter(|it| scheme(it).is_some()).map(|it| Target::Uri(it.into())),
    }
}

impl Workspace {
    /// One for each row of each picture, from the top down and the lowest up.
    pub(super) fn picture_links(
        &self,
        id: PaneId,
        lines: Range<u64>,
    ) -> Vec<(Link, &Rc<Original>)> {
        let mut links = Vec::new();
        let mut scratch = Row::default();
        let terminal = self.panes.get(&id).map(|pane| &pane.terminal);
        let Some(terminal) = terminal.filter(|it| it.has_pictures()) else { return links };
        for line in lines {
            for (slice, placement) in terminal.pictures_on(terminal.row(line, &mut scratch)) {
                let Some(target) = target_of(placement) else { continue };
                let [start, end] =
                    [slice.columns().start, slice.columns().end].map(|it| Position::new(line, it));
                let text = match &target {
                    Target::Path(path) => path.display().to_string(),
                    Target::Uri(uri) => uri.clone(),
                    Target::Color(_) => continue,
                };
                let pieces = vec![Selection { start, end, block: false }];
                links.push((
                    Link { pane: id, pieces, target, text, has_hidden_target: true },
                    &placement.original,
                ));
            }
        }
        links
    }

    /// The pictures in view that wait to be fetched from there.
    fn waiting_for(&self, target: &Target) -> Vec<Rc<Original>> {
        let (Some(id), Some(terminal)) = (self.focused_id(), self.focused_terminal()) else {
            return Vec::new();
        };
        let links = self.picture_links(id, terminal.view()).into_iter();
        let waits = |original: &Original| matches!(*original.material(), Material::Url(_));
        links
            .filter(|(link, it)| link.target == *target && waits(it))
            .map(|(_, it)| Rc::clone(it))
            .collect()
    }

    pub(in crate::ui) fn previewable(&self, target: &Target) -> Option<Named> {
        let name = location(target, &self.machine)?;
        let path = match name.to_str().filter(|it| !it.starts_with('/')) {
            Some(url) => Path::new(url.split(['?', '#']).next()?.splitn(4, '/').nth(3)?),
            None => Path::new(&name),
        };
        is_media(path).then(|| Named::new(&name, None))
    }

    /// What a plain click does: shows media here, and hands the rest to a helper.
    pub(in crate::ui) fn follow_link(&mut self, target: &Target) {
        if let Some(original) = self.waiting_for(target).first() {
            self.store.fetch(original);
            self.redraw_soon();
        } else if let Some(named) = self.previewable(target).filter(|_| self.settings.links.preview)
        {
            self.preview(named);
        } else {
            self.open_link(target);
        }
    }
}
