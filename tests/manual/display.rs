//! An X server with no screen, to open a window on.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::common::process::Running;

pub struct Display {
    /// For `DISPLAY`.
    pub name: String,
    size: [usize; 2],
    server: Running,
    /// The server keeps its screen in a file here.
    folder: tempfile::TempDir,
}

impl Display {
    pub fn open(size: [usize; 2]) -> Self {
        let (folder, [width, height]) = (tempfile::tempdir().unwrap(), size);
        let options = format!("-displayfd 1 -screen 0 {width}x{height}x24 -nolisten tcp -noreset -fbdir");
        let mut command = Command::new("Xvfb");
        command.args(options.split(' ')).arg(folder.path()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = Running::start(&mut command);
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { name: format!(":{number}"), size, server, folder }
    }

    /// Runs xdotool with the words of `line`, and returns what it prints.
    pub fn xdotool(&self, line: &str) -> String {
        let output = Command::new("xdotool").args(line.split(' ')).env("DISPLAY", &self.name).output();
        String::from_utf8(output.unwrap().stdout).unwrap().trim().to_owned()
    }

    /// The red, green and blue of the screen, top row first.
    pub fn pixels(&self) -> Vec<[u8; 3]> {
        let file = fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let screen = &file[file.len() - 4 * self.size[0] * self.size[1]..];
        screen.as_chunks().0.iter().map(|&[blue, green, red, _]| [red, green, blue]).collect()
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        // Unlike being killed, this lets the server remove its socket.
        self.server.signal("TERM");
        let _ = self.server.0.wait();
    }
}
