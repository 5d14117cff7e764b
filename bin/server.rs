//! `veridl-server`.

fn main() -> std::process::ExitCode {
    (veridl_cli::run::<veridl_commands::Server>(std::env::args_os().collect()) as u8).into()
}
