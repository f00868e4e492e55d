mod limits;
mod load;
mod reference;
mod salvage;
mod save;
mod set;

use crate::test_support::Sandbox;
use crate::{Settings, Source};

const OWN_FILE: &str = "home/.config/rushlight/config.toml";
const SYSTEM_FILE: &str = "etc/rushlight/config.toml";

/// Loads `contents` as the file `c.toml`, and then `overrides`.
fn load(contents: impl AsRef<[u8]>, overrides: &[&str]) -> Result<Settings, String> {
    let sandbox = Sandbox::new();
    let source = Source {
        theme: None,
        file: Some(sandbox.write("c.toml", contents)),
        overrides: overrides.iter().map(|&text| text.to_owned()).collect(),
    };
    source
        .salvage_from(&sandbox.folders)
        .and_then(crate::Loaded::whole)
        .map_err(|error| sandbox.message(&error))
}
