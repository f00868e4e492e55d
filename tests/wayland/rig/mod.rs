//! A private desktop, the devices to work it with, and a terminal on it.

mod client;
mod desktop;
mod drag_source;
mod input_method;
mod mouse;
mod process;
mod session;

pub use desktop::Desktop;
pub use drag_source::DragSource;
pub use input_method::InputMethod;
pub use mouse::{LEFT_BUTTON, MIDDLE_BUTTON, Mouse, RIGHT_BUTTON};
pub use process::Process;
pub use session::{BACKGROUND, GREEN, RED, Session, block, rushlight};
