//! The settings file: applying what it says, and saving what the settings panel changes.

use rushlight_backends::Capabilities;
use rushlight_base::language::translate;
use rushlight_base::{tr, tr_noop};
use rushlight_config::{Error, Loaded, Scheme, Settings, Source};
use rushlight_fonts::Fonts;

use super::desktop::Desktop;
use crate::session::Machine;
use crate::ui::{SettingsRequest, Window, font_options};

const NOT_APPLIED: &str = tr_noop!("Settings not applied");

fn not_applied(cause: impl std::fmt::Display) -> String {
    format!("{}: {cause}", translate(NOT_APPLIED))
}

/// What to tell a user whose window has opened without some lines of the file.
pub(super) fn fault_notice(loaded: &Loaded) -> Option<String> {
    let (first, others) = loaded.faults().split_first()?;
    let mut notice = not_applied(first);
    if !others.is_empty() {
        notice += &tr!(" (and {count} more on standard error)", count = others.len());
    }
    let precautions: Vec<&str> = loaded.precautions().map(String::as_str).collect();
    if !precautions.is_empty() {
        notice += &tr!(". Until it is mended: {limits}", limits = precautions.join(", "));
    }
    Some(notice)
}

/// A broken file changes nothing. One that an editor has only half written may still be valid,
/// so no pane loses history by this.
pub fn reload_settings(source: &Source, window: &mut Window) {
    if let Err(error) = try_reload_settings(source, window) {
        window.warn(not_applied(error));
    }
}

pub(super) fn try_reload_settings(source: &Source, window: &mut Window) -> Result<(), Error> {
    log::info!("reading the settings again");
    let mut settings = source.load()?;
    window.keep_trial(&mut settings)?;
    apply(settings, window)?;
    window.withdraw_notice(translate(NOT_APPLIED));
    Ok(())
}

pub fn serve_settings(request: SettingsRequest, source: &mut Source, window: &mut Window) {
    match request {
        SettingsRequest::Apply { settings, keep, temporary } => {
            let outcome =
                check_names(&settings, &keep).and_then(|()| Ok(apply(*settings, window)?));
            if let Err(error) = outcome {
                return window.warn(not_applied(error));
            }
            window.settings_chosen(&keep);
            if temporary {
                return keep.iter().for_each(|key| hold(key, source, window));
            }
            if keep.is_empty() {
                return;
            }
            match source.save(&keep, window.settings()) {
                Ok(()) => {
                    // Otherwise the next reload would bring the command line's value back.
                    keep.iter().for_each(|key| source.drop_override(key));
                    window.settings_saved(&keep);
                }
                Err(error) => {
                    keep.iter().for_each(|key| hold(key, source, window));
                    window.warn(tr!("Applied, but not saved: {error}", error));
                }
            }
        }
        SettingsRequest::Hold { keys, before } => {
            if let Err(error) = check_names(window.settings(), &keys) {
                window.configure(*before, window.session().scheme().clone());
                return window.warn(not_applied(error));
            }
            window.settings_chosen(&keys);
            keys.iter().for_each(|key| hold(key, source, window));
            if keys.iter().any(|key| key.starts_with("colors.")) {
                reapply_settings(window);
            }
        }
        SettingsRequest::ListFonts => window.pick_font(rushlight_fonts::families()),
        SettingsRequest::ListSchemes(key) => {
            let listed = Scheme::all().into_iter();
            let schemes =
                listed.filter_map(|it| it.map_err(|error| window.warn(error.to_string())).ok());
            let schemes = schemes.collect();
            window.pick_scheme(key, schemes);
        }
    }
}

pub(super) fn follows_desktop(settings: &Settings, capabilities: Capabilities) -> bool {
    capabilities.windows && !settings.colors.light_scheme.is_empty()
}

/// Takes the scheme for the desktop's dark or light preference, if the settings have one for each.
pub(super) fn follow_desktop(window: &mut Window, desktop: &mut Desktop) {
    let session = window.session();
    if !follows_desktop(session.settings(), session.capabilities()) {
        return;
    }
    let is_light = desktop.is_light(false);
    if is_light != session.machine().is_light {
        let machine = Machine { is_light, ..session.machine().clone() };
        window.change_session(|session| session.set_machine(machine));
        reapply_settings(window);
    }
}

/// Loads the scheme again that the window's settings name.
fn reapply_settings(window: &mut Window) {
    if let Err(error) = apply(window.settings().clone(), window) {
        window.warn(not_applied(error));
    }
}

/// A scheme or font that cannot be loaded must not be kept, since it would stop the next start.
pub(super) fn check_names(
    settings: &Settings,
    keys: &[impl AsRef<str>],
) -> Result<(), Box<dyn std::error::Error>> {
    for key in keys {
        match key.as_ref() {
            "colors.scheme" => _ = settings.scheme()?,
            "colors.light_scheme" => _ = settings.scheme_for_desktop(true)?,
            "font.family" => _ = Fonts::new(&font_options(settings, settings.font.size, 1.0))?,
            _ => {}
        }
    }
    Ok(())
}

/// Has the key's present value outlast a reload.
fn hold(key: &str, source: &mut Source, window: &Window) {
    source.drop_override(key);
    source.overrides.extend(window.settings().get(key).map(|value| format!("{key}={value}")));
}

/// Our own save comes back as an edit of the file, and then changes nothing.
fn apply(settings: Settings, window: &mut Window) -> Result<(), Error> {
    let scheme = settings.scheme_for_desktop(window.session().machine().is_light)?;
    let has_other_keys = settings.keys.chosen() != window.settings().keys.chosen();
    if has_other_keys || (&settings, &scheme) != (window.settings(), window.session().scheme()) {
        window.configure(settings, scheme);
    }
    Ok(())
}
