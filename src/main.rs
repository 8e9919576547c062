//! The `tailbound` command.

fn main() -> std::process::ExitCode {
    tailbound::cli::main()
}
