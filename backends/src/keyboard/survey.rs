//! Whether the keymap and the table of dead keys load.

use xkbcommon::xkb::compose;

use crate::survey::Finding;

#[cfg(feature = "console")]
pub(crate) fn console_keymap(wanted: &crate::KeyboardOptions) -> Finding {
    super::Keyboard::from_names(wanted).map_or_else(Finding::from, |keyboard| {
        let keymap = keyboard.state.get_keymap();
        Finding::good(keymap.layouts().collect::<Vec<_>>().join(", "))
    })
}

/// Tries the locale that every other falls back to.
pub(crate) fn compose_table() -> Finding {
    let context = super::new_context();
    let locale = super::compose::FALLBACK_LOCALE.as_ref();
    match compose::Table::new_from_locale(&context, locale, compose::COMPILE_NO_FLAGS) {
        Ok(_) => Finding::good("dead keys and Compose have their table"),
        Err(()) => Finding::lacking(
            "dead keys and Compose have no table",
            "Install the package libx11-data",
        ),
    }
}
