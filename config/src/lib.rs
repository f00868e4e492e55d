//! Typed settings, actions, key bindings and colour schemes.
