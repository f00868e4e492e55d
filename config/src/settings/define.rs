//! The macros that turn the table of settings into types and their description.

/// Defines an enum whose variants are written as names. `NAMES for Type` gives names to an enum
/// of another crate.
macro_rules! choice {
    ($type:ident { $($variant:ident = $name:literal),* $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $type {
            $($variant,)*
        }

        impl $type {
            const NAMES: &[&str] = &[$($name),*];
        }

        $crate::settings::define::choice!(@field $type { $($variant = $name),* });
    };
    ($names:ident for $type:ident { $($variant:ident = $name:literal),* $(,)? }) => {
        const $names: &[&str] = &[$($name),*];

        $crate::settings::define::choice!(@field $type { $($variant = $name),* });
    };
    (@field $type:ident { $($variant:ident = $name:literal),* }) => {
        impl $crate::settings::field::Field for $type {
            fn from_toml(value: &toml_edit::Value) -> Option<Self> {
                match value.as_str()? {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            fn to_toml(&self) -> toml_edit::Value {
                match self {
                    $(Self::$variant => $name.into(),)*
                }
            }
        }
    };
}

/// A default as the table writes it: `"text"` for a `String`, `[...]` for a `Vec`.
macro_rules! initial {
    (String, $default:expr) => {
        String::from($default)
    };
    (Vec, $default:expr) => {
        Vec::from($default)
    };
    ($other:ident, $default:expr) => {
        $default
    };
}

/// Defines a struct for each section, `Settings`, and a `SettingInfo` for each row.
macro_rules! settings {
    ($($section:ident: $Section:ident {
        $($name:ident: $type:ident $(<$item:ty>)? = $default:expr, $kind:expr, $description:literal;)*
    })*) => {
        $(
            #[doc = concat!("The `[", stringify!($section), "]` section.")]
            #[derive(Clone, Debug, PartialEq)]
            pub struct $Section {
                $(#[doc = $description] pub $name: $type $(<$item>)?,)*
            }

            impl Default for $Section {
                fn default() -> Self {
                    Self { $($name: $crate::settings::define::initial!($type, $default),)* }
                }
            }
        )*

        /// All that the user can configure.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Settings {
            $(pub $section: $Section,)*
            pub keys: $crate::Bindings,
            /// The menus that the user has defined, by name.
            pub menus: std::collections::BTreeMap<String, Vec<$crate::MenuEntry>>,
            pub skins: $crate::look::Skins,
            /// By the name of the connector, in capitals.
            pub monitors: std::collections::BTreeMap<String, $crate::Monitor>,
        }

        impl Settings {
            /// Every setting but the key bindings, menus, skins and monitors, section by section.
            pub fn describe() -> &'static [$crate::SettingInfo] {
                use $crate::settings::field::Field;
                const ALL: &[$crate::SettingInfo] = &[$($($crate::SettingInfo {
                    key: concat!(stringify!($section), ".", stringify!($name)),
                    description: $description,
                    kind: $kind,
                    read: |settings| settings.$section.$name.to_toml(),
                    write: |settings, value| {
                        settings.$section.$name = Field::from_toml(value)?;
                        Some(())
                    },
                },)*)*];
                ALL
            }
        }
    };
}

pub(super) use {choice, initial, settings};
