//! `veridl-owner`.

fn main() -> std::process::ExitCode {
    (veridl::cli::run::<veridl::cli::Owner>(std::env::args_os().collect()) as u8).into()
}
