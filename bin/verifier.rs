//! `veridl-verifier`.

fn main() -> std::process::ExitCode {
    (veridl_cli::run::<veridl_commands::Verifier>(std::env::args_os().collect()) as u8).into()
}
