fn main() -> std::process::ExitCode {
    cachetuner::cli::main()
}
