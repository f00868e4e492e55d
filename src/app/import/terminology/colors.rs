//! A colour scheme as the `[colors]` settings.

use std::path::{Path, PathBuf};

use rushlight_config::{HUES, Rgb, Scheme, expand_home};
use rushlight_media::edje::TERMINOLOGY_FOLDERS;

use super::{Imported, Structure, structures};

pub(super) const TYPE: &str = "Color_Scheme";

pub(in crate::app::import) fn take_scheme(scheme: &Scheme, imported: &mut Imported) {
    take(scheme.foreground, scheme.background, scheme.cursor, &scheme.ansi, imported);
    imported.settings.colors.selection = Some(scheme.selection);
}

fn take(foreground: Rgb, background: Rgb, cursor: Rgb, ansi: &[Rgb], imported: &mut Imported) {
    let colors = &mut imported.settings.colors;
    colors.foreground = Some(foreground);
    colors.background = Some(background);
    colors.cursor = Some(cursor);
    colors.palette = ansi.to_vec();
    imported.leave_out("the faint and inverse colours", "they follow from the others");
    imported.leave_out("the colours of tabs and accents", "they come from colors.scheme");
}

pub(super) fn take_compiled(scheme: &Structure, imported: &mut Imported) -> Result<(), String> {
    if scheme.value("version") != Some("1") {
        return Err("the colour scheme is not in version 1 of the format".into());
    }
    let lacks = |what: &str| format!("the colour scheme has no `{what}`");
    let (background, _) = color(scheme, "bg").ok_or_else(|| lacks("bg"))?;
    let blended = |block: &Structure, name: &str| {
        let (color, opacity) = color(block, name).ok_or_else(|| lacks(name))?;
        Ok::<_, String>(background.mix(color, opacity))
    };
    let [normal, bright] =
        ["Normal", "Bright"].map(|name| scheme.field(name).ok_or_else(|| lacks(name)));
    let normal = normal?;
    let bright = bright?;
    let ansi = [normal, bright].into_iter().flat_map(|block| HUES.map(|it| blended(block, it)));
    let ansi = ansi.collect::<Result<Vec<_>, _>>()?;
    take(blended(normal, "def")?, background, blended(scheme, "main")?, &ansi, imported);
    Ok(())
}

/// A colour and its opacity, from 0 to 1.
fn color(block: &Structure, name: &str) -> Option<(Rgb, f32)> {
    let color = block.field(name)?;
    let [r, g, b, a] = ["r", "g", "b", "a"].map(|it| color.value(it)?.parse::<u8>().ok());
    Some((Rgb::new(r?, g?, b?), f32::from(a?) / 255.0))
}

/// The scheme that stored settings name: the user's file, or else one that Rushlight finds by that
/// name, or else the file that came with Terminology.
pub(super) fn take_named(name: &str, settings_file: &Path, imported: &mut Imported) {
    let file_in = |folder: PathBuf| {
        Some(folder.join(format!("colorschemes/{name}.eet"))).filter(|path| path.is_file())
    };
    // The settings lie in config/standard, and may have been copied here with their schemes.
    let beside = settings_file.with_file_name("../..");
    let own = [beside, expand_home("~/.config/terminology")].into_iter().find_map(file_in);
    let our_name = if name == "Default" { "Terminology" } else { name };
    if own.is_none()
        && !name.contains('/')
        && let Ok(scheme) = Scheme::find(our_name)
    {
        return imported.settings.colors.scheme = scheme.name;
    }
    let file = own.or_else(|| TERMINOLOGY_FOLDERS.into_iter().find_map(|it| file_in(it.into())));
    let outcome = file.ok_or_else(|| "it is not installed".to_owned()).and_then(|file| {
        let found = structures(&file)?.into_iter().find(|it| it.name == TYPE);
        take_compiled(&found.ok_or("its file holds no colour scheme")?, imported)
    });
    if let Err(cause) = outcome {
        imported.leave_out(format_args!("the colour scheme {name}"), cause);
    }
}
