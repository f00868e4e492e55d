//! Taking the console, or saying in one message why that cannot be done.

use super::input::Input;
use super::screen::Screen;
use super::vt::Session;
use super::{Console, Display};
use crate::choice::{self, Choice};
use crate::keyboard::Keyboard;
use crate::{Error, Kind, Options};

pub(crate) fn open(options: &Options, choice: &Choice) -> Result<Console, Error> {
    let keyboard = Keyboard::from_names(&options.keyboard)?;
    let session = Session::take(choice.vt, choice.asked)?;
    let in_front = session.is_in_front()?;

    // Everything is tried before giving up, so that one message names all that needs mending.
    let mut failures = Vec::new();
    let screen = choice.kinds.iter().find_map(|&kind| {
        let screen = open_display(kind, options, choice)
            .and_then(|display| Screen::new(display, options.rotation, in_front))
            .inspect_err(|error| failures.push(format!("{}: {error}", choice::name(kind))));
        Some((kind, screen.ok()?))
    });
    let input = Input::open(keyboard, in_front)
        .inspect_err(|error| failures.push(format!("input: {error}")));
    let (Some((kind, screen)), Ok(input)) = (screen, input) else {
        return Err(Error::new(format!(
            "cannot start on the console:\n  {}",
            failures.join("\n  ")
        )));
    };
    for failure in failures {
        eprintln!("rushlight: falling back to {}, after {failure}", choice::name(kind));
    }
    Console::new(input, screen, session, in_front)
}

#[cfg_attr(not(all(feature = "drm", feature = "fbdev")), expect(unused_variables))]
fn open_display(kind: Kind, options: &Options, choice: &Choice) -> Result<Box<dyn Display>, Error> {
    match kind {
        #[cfg(feature = "drm")]
        Kind::Drm => Ok(Box::new(crate::drm::open(options)?)),
        #[cfg(feature = "fbdev")]
        Kind::Fbdev => Ok(Box::new(crate::fbdev::Framebuffer::open(&choice.framebuffer)?)),
        _ => Err(choice::left_out(&[kind])),
    }
}
