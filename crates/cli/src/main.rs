//! The `cashfloor` program.

fn main() -> std::process::ExitCode {
    cashfloor::program::main(std::env::args_os()).into()
}
