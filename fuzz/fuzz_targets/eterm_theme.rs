//! Any bytes, read as an Eterm theme and as one of its escapes, give settings that are valid.
#![no_main]

use libfuzzer_sys::fuzz_target;
use rushlight_config::{Changes, Settings};
use rushlight_eterm::{Origin, translate_bytes, translate_escape};

fuzz_target!(|bytes: &[u8]| {
    let (settings, _) = translate_bytes(&[b"<Eterm-0.9>\n", bytes].concat());
    let mut copy = Settings::default();
    Changes::between(&copy, &settings).apply(&mut copy).expect("settings that a file can hold");
    _ = translate_escape(&String::from_utf8_lossy(bytes), Origin::User, &settings, None);
});
