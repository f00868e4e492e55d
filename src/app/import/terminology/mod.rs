//! Terminology's colour schemes and stored settings.

mod colors;
mod keys;
mod stored;
mod structure;

use std::path::Path;

use rushlight_media::{Options, edje};

pub(super) use self::colors::take_scheme;
use self::structure::Structure;
use super::Imported;

pub(super) fn read_compiled(path: &Path) -> Result<Imported, String> {
    let mut imported = Imported::default();
    let mut found = structures(path)?.into_iter();
    let first =
        found.next().ok_or("it holds neither a colour scheme nor Terminology's settings")?;
    match first.name.as_str() {
        stored::TYPE => stored::take(&first, path, &mut imported),
        _ => colors::take_compiled(&first, &mut imported)?,
    }
    for other in found {
        let name = other.value("md.name").unwrap_or(&other.name);
        imported.leave_out(name, "only the first scheme of a file is read");
    }
    Ok(imported)
}

/// The structures in a file that are Terminology's.
fn structures(path: &Path) -> Result<Vec<Structure>, String> {
    let entries = edje::dump(path, &Options::default()).map_err(|error| error.to_string())?;
    let parsed = entries.iter().filter_map(|(_, text)| Structure::parse(text));
    Ok(parsed.filter(|it| [stored::TYPE, colors::TYPE].contains(&it.name.as_str())).collect())
}
