fn main() -> std::process::ExitCode {
    rushlight_tools::tysend()
}
