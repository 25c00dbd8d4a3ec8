//! The `cashfloor` program.

fn main() -> std::process::ExitCode {
    cashfloor::cli::main(std::env::args_os()).into()
}
