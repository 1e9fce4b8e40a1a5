//! The `voxray` command.

fn main() -> std::process::ExitCode {
    voxray::cli::main()
}
