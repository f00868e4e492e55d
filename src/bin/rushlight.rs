fn main() -> std::process::ExitCode {
    rushlight_media::run_if_worker().unwrap_or_else(rushlight::app::main)
}
