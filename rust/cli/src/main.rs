//! The `rustmanet` command.

fn main() -> std::process::ExitCode {
    rustmanet_cli::main()
}
