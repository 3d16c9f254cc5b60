//! The `dueline` command.

fn main() -> std::process::ExitCode {
    dueline::cli::main()
}
