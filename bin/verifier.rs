//! `veridl-verifier`.

fn main() -> std::process::ExitCode {
    (veridl::cli::run::<veridl::cli::Verifier>(std::env::args_os().collect()) as u8).into()
}
