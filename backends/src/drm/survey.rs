//! The cards and their monitors, as sysfs has them: the first to open a card becomes its master.

use std::fs;
use std::path::{Path, PathBuf};

use super::card;
use super::route::OutputOptions;
use crate::Options;
use crate::console::survey::{Displays, check_access};
use crate::console::sysfs::{attribute, entries, sysfs_folder};
use crate::survey::{Finding, Severity};

/// `lent` says that a seat manager would open them for us.
pub(crate) fn survey(options: &Options, lent: bool) -> Displays {
    let paths =
        OutputOptions::new(&options.drm).and_then(|_| card::candidates(options.device.as_deref()));
    let mut cards = Displays::default();
    match paths {
        Ok(paths) => paths.iter().for_each(|path| add_card(path, options, lent, &mut cards)),
        Err(error) => cards.findings.push(error.into()),
    }
    if !cards.usable && cards.findings.iter().all(|it| it.severity == Severity::Good) {
        cards.findings.push(Finding::broken("no card has an output", "Load the display's driver"));
    }
    cards
}

fn add_card(path: &Path, options: &Options, lent: bool, cards: &mut Displays) {
    if let Some(refusal) = check_access(path, "video").err().filter(|_| !lent || !path.exists()) {
        return cards.findings.push(refusal);
    }
    let name = path.display();
    let Some(folder) = sysfs_folder(path, "drm") else {
        let fix = "Name one in /dev/dri with --device";
        return cards.findings.push(Finding::broken(format!("{name} is not a graphics card"), fix));
    };
    let driver = fs::read_link(folder.join("device/driver")).unwrap_or_default();
    let card = format!("{name} ({})", driver.file_name().unwrap_or("no driver".as_ref()).display());
    let connectors: Vec<_> = entries(&folder, "card").into_iter().filter_map(connector).collect();
    let wanted = &options.drm.connector;
    let is_wanted = |name: &str| wanted.is_empty() || name.eq_ignore_ascii_case(wanted);
    if !connectors.iter().any(|(name, _)| is_wanted(name)) {
        let names: Vec<_> = connectors.iter().map(|(name, _)| name.as_str()).collect();
        return cards.findings.push(match names[..] {
            // Many boards have a card that only renders beside the one that shows.
            [] if options.device.is_none() => Finding::good(format!("{card} only renders")),
            [] => Finding::broken(format!("{card} has no outputs"), "Name another with --device"),
            _ => Finding::broken(
                format!("{card} has no output {wanted}"),
                format!("Set drm.connector to one of {}", names.join(", ")),
            ),
        });
    }
    let monitors = connectors.iter().filter(|(name, _)| is_wanted(name));
    let monitors: Vec<_> =
        monitors.filter_map(|(name, mode)| Some(format!("{name} at {}", mode.as_ref()?))).collect();
    cards.usable = true;
    cards.lit |= !monitors.is_empty();
    cards.findings.push(match monitors[..] {
        [] => Finding::lacking(format!("{card} has no monitor"), "Connect one"),
        _ => Finding::good(format!("{card}: {}", monitors.join(", "))),
    });
}

/// Its name, and the best mode of its monitor if it has one.
fn connector(folder: PathBuf) -> Option<(String, Option<String>)> {
    let (_, name) = folder.file_name()?.to_str()?.split_once('-')?;
    let best_mode = || attribute(&folder, "modes").unwrap_or_else(|| "an unknown size".into());
    Some((name.into(), (attribute(&folder, "status")? != "disconnected").then(best_mode)))
}
