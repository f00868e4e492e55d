//! The system's libraries, which are loaded when they are first needed and never unloaded.

use std::mem::ManuallyDrop;

use libloading::Library;

pub type Handle = *mut std::ffi::c_void;

#[cfg_attr(not(feature = "full"), allow(dead_code, reason = "only Edje says what is missing"))]
pub enum Missing {
    Library(&'static str),
    Symbol(&'static str),
}

/// Defines a table of functions from one or more libraries, with the signatures in their headers.
macro_rules! functions {
    ($table:ident { $($library:literal {
        $($name:ident($($argument:ty),*) $(-> $result:ty)?;)*
    })* }) => {
        #[derive(Clone, Copy)]
        pub struct $table {
            $($(pub $name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*)*
        }

        impl $table {
            pub fn load() -> std::result::Result<Self, $crate::dynamic::Missing> {
                // SAFETY: each type is the function's signature.
                unsafe {
                    Ok(Self { $($($name: $crate::dynamic::find($library, stringify!($name))?,)*)* })
                }
            }
        }
    };
}

pub(crate) use functions;

/// # Safety
/// `T` is a pointer of the symbol's type.
pub unsafe fn find<T: Copy>(library: &'static str, name: &'static str) -> Result<T, Missing> {
    // SAFETY: these are system libraries with harmless initializers.
    let opened = unsafe { Library::new(library) }.map_err(|_| Missing::Library(library))?;
    let opened = ManuallyDrop::new(opened);
    // SAFETY: the caller vouches for the type, and the library stays loaded.
    let symbol = unsafe { opened.get::<T>(name.as_bytes()) };
    symbol.map(|symbol| *symbol).map_err(|_| Missing::Symbol(name))
}
