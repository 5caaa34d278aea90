//! Builds and runs `opensubdiv.cpp`, which needs OpenSubdiv's headers and CPU library.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

const SOURCE: &str = include_str!("opensubdiv.cpp");

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let name = format!("opensubdiv-{:08x}", crc32fast::hash(SOURCE.as_bytes()));
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if !program.exists() {
        let [source, partial] = ["cpp", "partial"].map(|extension| program.with_extension(extension));
        fs::write(&source, SOURCE).unwrap();
        let built =
            Command::new("c++").args(["-std=c++17", "-O2"]).arg(source).args(["-losdCPU", "-o"]).arg(&partial).status();
        assert!(built.unwrap().success(), "cannot build against OpenSubdiv; on Debian, install libosd-dev");
        fs::rename(partial, &program).unwrap();
    }
    program
});

pub fn run(mode: &str, level: u32, cage: &Path) -> String {
    let output =
        Command::new(&*PROGRAM).args([mode, &level.to_string()]).stdin(File::open(cage).unwrap()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
