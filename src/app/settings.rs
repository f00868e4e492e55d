//! The settings file: applying what it says, and saving what the settings panel changes.

use rushlight_config::{Error, Scheme, Settings, Source};

use crate::ui::{SettingsRequest, Workspace};

const NOT_APPLIED: &str = "Settings not applied";

/// A broken file changes nothing.
pub fn reload_settings(source: &Source, workspace: &mut Workspace) {
    if let Err(error) = try_reload_settings(source, workspace) {
        workspace.warn(format!("{NOT_APPLIED}: {error}"));
    }
}

pub(super) fn try_reload_settings(source: &Source, workspace: &mut Workspace) -> Result<(), Error> {
    let mut settings = source.load()?;
    workspace.keep_trial(&mut settings)?;
    apply(settings, workspace)?;
    workspace.withdraw_notice(NOT_APPLIED);
    Ok(())
}

pub fn serve_settings(request: SettingsRequest, source: &mut Source, workspace: &mut Workspace) {
    match request {
        SettingsRequest::Apply { settings, keep, temporary } => {
            if let Err(error) = apply(*settings, workspace) {
                return workspace.warn(format!("{NOT_APPLIED}: {error}"));
            }
            let saved = keep.iter().try_for_each(|key| {
                // Otherwise the next reload would bring the command line's value back.
                source.drop_override(key);
                if !temporary {
                    return source.save(key, workspace.settings());
                }
                let value = workspace.settings().get(key);
                source.overrides.extend(value.map(|value| format!("{key}={value}")));
                Ok(())
            });
            if let Err(error) = saved {
                workspace.warn(format!("Applied, but not saved: {error}"));
            }
        }
        SettingsRequest::ListFonts => workspace.pick_font(rushlight_fonts::families()),
        SettingsRequest::ListSchemes => {
            let listed = Scheme::all().into_iter();
            let schemes =
                listed.filter_map(|it| it.map_err(|error| workspace.warn(error.to_string())).ok());
            let schemes = schemes.collect();
            workspace.pick_scheme(schemes);
        }
    }
}

/// Our own save comes back as an edit of the file, and then changes nothing.
fn apply(settings: Settings, workspace: &mut Workspace) -> Result<(), Error> {
    let scheme = settings.scheme()?;
    if (&settings, &scheme) != (workspace.settings(), workspace.scheme()) {
        workspace.configure(settings, scheme);
    }
    Ok(())
}
