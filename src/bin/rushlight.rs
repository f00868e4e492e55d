fn main() -> std::process::ExitCode {
    #[cfg(feature = "media")]
    if let Some(code) = rushlight_media::run_if_worker() {
        return code;
    }
    rushlight::app::main()
}
