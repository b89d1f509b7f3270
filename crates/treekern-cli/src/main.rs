fn main() -> std::process::ExitCode {
    treekern_cli::run(std::env::args_os()).into()
}
