fn main() -> std::process::ExitCode {
    rushlight::app::main()
}
