//! Rebuilds the committed SPIR-V. `tools/shaders` sets up shaderc and runs this.

use std::path::Path;
use std::process::ExitCode;

fn main() -> ExitCode {
    match orogen::gpu::compile_shaders(&Path::new(env!("CARGO_MANIFEST_DIR")).join("glsl")) {
        Ok(count) => println!("{count} shaders are up to date"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
