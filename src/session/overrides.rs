//! The settings that a pane's output has changed, for that pane alone.

use std::collections::BTreeMap;

use rushlight_config::{Error, Settings};

/// Nothing here reaches another pane, another window or the settings file.
#[derive(Default)]
pub struct Overrides {
    /// By key, as `--set` takes them.
    values: BTreeMap<String, String>,
    /// The window's settings with those values, if there are any.
    merged: Option<Box<Settings>>,
}

impl Overrides {
    /// The settings that hold in the pane.
    pub fn over<'a>(&'a self, window: &'a Settings) -> &'a Settings {
        self.merged.as_deref().unwrap_or(window)
    }

    pub fn values(&self) -> &BTreeMap<String, String> {
        &self.values
    }

    pub fn has(&self, key: &str) -> bool {
        self.values.contains_key(key)
    }

    /// A fault in any of the values changes nothing.
    pub fn set(&mut self, values: Vec<(String, String)>, window: &Settings) -> Result<(), Error> {
        if values.is_empty() {
            return Ok(());
        }
        let mut merged = self.over(window).clone();
        for (key, value) in &values {
            merged.set(key, value)?;
        }
        self.values.extend(values);
        self.merged = Some(merged.into());
        Ok(())
    }

    /// Drops the keys that are `unwanted`, and lays the rest over the window's settings anew.
    pub fn drop_keys(&mut self, unwanted: impl Fn(&str) -> bool, window: &Settings) {
        self.values.retain(|key, _| !unwanted(key));
        self.merged = None;
        if !self.values.is_empty() {
            let mut merged = window.clone();
            self.values.retain(|key, value| merged.set(key, value).is_ok());
            self.merged = Some(merged.into());
        }
    }
}
