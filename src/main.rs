fn main() -> std::process::ExitCode {
    flowspin::cli::run()
}
