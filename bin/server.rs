//! `veridl-server`.

fn main() -> std::process::ExitCode {
    (veridl::cli::run::<veridl::cli::Server>(std::env::args_os().collect()) as u8).into()
}
