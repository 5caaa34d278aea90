//! A folder to run the tool in, and readers for what it writes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use orogen::formats::Picture;
use serde_json::Value;

pub struct Workspace(tempfile::TempDir);

/// The height in column `x` and row `z` of `hill.r32`, which is 65 samples square.
pub fn hill(x: usize, z: usize) -> f32 {
    100.0 + (20.0 * (x as f32 / 9.0).sin() * (z as f32 / 7.0).cos()).round() + z as f32
}

impl Workspace {
    pub fn new() -> Self {
        let workspace = Self(tempfile::tempdir().unwrap());
        workspace.write_heights("hill.r32", 65, hill);
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn write_heights(&self, name: &str, side: usize, height: impl Fn(usize, usize) -> f32) {
        self.write(
            name,
            (0..side * side).flat_map(|at| height(at % side, at / side).to_le_bytes()).collect::<Vec<_>>(),
        );
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Words are separated by spaces. Whatever draws does so under validation, and small unless told otherwise.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_orogen"));
        command.args(line.split(' ')).current_dir(self.0.path()).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        if line.starts_with("render") || line.starts_with("view") {
            command.arg("--validate").args((!line.contains("--size")).then_some("--size=40x30"));
        }
        command
    }

    /// Expects success, and returns what was printed.
    pub fn run(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Expects `status`, one line of complaint that has all of `words`, and no file left behind.
    pub fn expect_failure(&self, command: &mut Command, status: i32, words: &[&str]) {
        let (before, output) = (self.files(), command.output().unwrap());
        // Whether progress is shown depends on how busy the machine is.
        let message = String::from_utf8(output.stderr).unwrap().replace("orogen: drawing the first frame\n", "");
        assert_eq!((output.status.code(), message.lines().count()), (Some(status), 1), "{command:?}: {message}");
        assert!(words.iter().all(|word| message.contains(word)), "{command:?}: {message}");
        assert_eq!(self.files(), before);
    }

    pub fn fails(&self, line: &str, status: i32, words: &[&str]) {
        self.expect_failure(&mut self.command(line), status, words);
    }

    pub fn picture(&self, name: &str) -> Picture {
        Picture::read(self.path(name)).unwrap()
    }

    pub fn ppm(&self, name: &str, [width, height]: [usize; 2]) -> Vec<[u8; 3]> {
        let bytes = self.read(name);
        bytes[bytes.len() - 3 * width * height..].as_chunks().0.to_vec()
    }

    pub fn example(file: &str) -> PathBuf {
        Path::new(env!("CARGO_BIN_EXE_orogen")).with_file_name("examples").join(file)
    }

    /// Runs a host with the validation layer forced on from outside. Returns whether it succeeded, and what it and
    /// the layer printed.
    pub fn run_validated(&self, program: &Path, arguments: &str) -> (bool, String) {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.path(""));
        command.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation").env("VK_LOADER_DEBUG", "layer");
        command.env("VK_LAYER_VALIDATE_SYNC", "1").env("VK_LAYER_SYNCVAL_SHADER_ACCESSES_HEURISTIC", "1");
        let output = command.output().expect("the examples are built by tools/test, or by cargo test without --test");
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(log.contains("Insert instance layer \"VK_LAYER_KHRONOS_validation\""), "{log}");
        (output.status.success(), String::from_utf8_lossy(&output.stdout).into())
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// The values of a float32 `.npy` file, which must have this shape.
    pub fn array(&self, name: &str, rows: usize, columns: usize) -> Vec<f32> {
        let bytes = self.read(name);
        let (header, values) = bytes.split_at(bytes.len() - 4 * rows * columns);
        let text = String::from_utf8_lossy(header);
        assert!(
            header.starts_with(b"\x93NUMPY")
                && text.contains("<f4")
                && text.contains(&format!("({rows}, {columns})"))
                && text.ends_with('\n')
        );
        values.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect()
    }
}
