//! The `orogen` tool: renders, views, describes, bakes and exports. It uses only the library's public interface.

mod arguments;
mod convert;
mod export_mesh;
mod failure;
mod host;
mod info;
mod interrupt;
mod outputs;
mod progress;
mod render;
mod viewer;
mod visible_sets;

use std::io::Write;
use std::process::ExitCode;

use arguments::Command;

fn main() -> ExitCode {
    env_logger::Builder::from_env(env_logger::Env::new().filter_or("OROGEN_LOG", "orogen=warn"))
        .format(|out, record| writeln!(out, "orogen: {}", record.args()))
        .init();
    let outcome = arguments::parse().and_then(|command| match command {
        Command::View(arguments) => viewer::run(&arguments),
        Command::Render(arguments) => render::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Bake(arguments) if visible_sets::is_output(&arguments) => visible_sets::bake(&arguments),
        Command::Bake(arguments) => convert::bake(&arguments),
        Command::Export(arguments) if arguments.is_mesh() => export_mesh::run(&arguments),
        Command::Export(arguments) => convert::export(&arguments),
    });
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
