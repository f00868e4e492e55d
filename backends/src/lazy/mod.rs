//! libinput and gbm are loaded when the console first needs them.
//!
//! Linked in the usual way, they and the ten libraries that they bring would slow every start, and
//! every `ctl`. Their crates cannot load them at run time, so we define the C functions that those
//! crates call, and forward each. The linker then finds no use for the libraries. A function that
//! is missing here only links its library again, which a test notices.
//!
//! libseat is loaded in the same way, and so need not be installed.

/// Defines each function, and `load`, which must succeed before any of them is called.
macro_rules! forward {
    ($file:literal; $(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        type Pointer = *mut std::ffi::c_void;

        struct Functions {
            $($name: unsafe extern "C" fn($($type),*) $(-> $result)?,)*
            _library: libloading::Library,
        }

        static FUNCTIONS: std::sync::LazyLock<Result<Functions, libloading::Error>> =
            // SAFETY: the signatures are those of the library's header, and it stays loaded.
            std::sync::LazyLock::new(|| unsafe {
                let library = libloading::Library::new($file)?;
                Ok(Functions {
                    $($name: *library.get(stringify!($name).as_bytes())?,)*
                    _library: library,
                })
            });

        pub(crate) fn load() -> std::io::Result<()> {
            match &*FUNCTIONS {
                Ok(_) => Ok(()),
                Err(cause) => Err(std::io::Error::other(cause.to_string())),
            }
        }

        $(
            #[unsafe(no_mangle)]
            pub(crate) unsafe extern "C" fn $name($($argument: $type),*) $(-> $result)? {
                let Ok(functions) = &*FUNCTIONS else { std::process::abort() };
                // SAFETY: the caller keeps the contract of the function that this stands for.
                unsafe { (functions.$name)($($argument),*) }
            }
        )*
    };
}

#[cfg(feature = "drm")]
pub(crate) mod gbm;
#[cfg(feature = "libinput")]
pub(crate) mod libinput;
#[cfg(feature = "console")]
pub(crate) mod libseat;
