//! A worker and nothing else, for programs that cannot be their own, such as tests.

use std::process::ExitCode;

fn main() -> ExitCode {
    rushlight_media::run_if_worker().unwrap_or_else(|| {
        eprintln!("rushlight-media-worker: only the rushlight-media library starts this program");
        ExitCode::from(2)
    })
}
