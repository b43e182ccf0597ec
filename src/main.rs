//! The `roundel` program.

fn main() -> std::process::ExitCode {
    roundel::internal::run()
}
