fn main() -> std::process::ExitCode {
    musubi::cli::run()
}
