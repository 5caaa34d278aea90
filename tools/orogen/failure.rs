//! How a command fails: one sentence and an exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use orogen::formats::FormatError;
use orogen::scene::SceneError;
use orogen::terrain::SourceError;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// The command line is wrong: status 2.
    Usage(String),
    /// Anything else: status 1.
    Run(String),
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let status = if matches!(self, Self::Usage(_)) { 2 } else { 1 };
        let _ = writeln!(io::stderr(), "orogen: {}", printable(self.message()));
        ExitCode::from(status)
    }

    pub fn message(&self) -> &str {
        let (Self::Usage(message) | Self::Run(message)) = self;
        message
    }
}

/// File names and metadata are the user's text, and must not act as terminal commands or start new lines.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// Writes to standard output. A reader that has gone, such as `head`, is no failure.
pub fn print(text: &str) -> Outcome {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Run(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

impl From<SceneError> for Failure {
    fn from(error: SceneError) -> Self {
        match error {
            SceneError::Argument(message) => Self::Usage(message),
            other => Self::Run(other.to_string()),
        }
    }
}

impl From<FormatError> for Failure {
    fn from(error: FormatError) -> Self {
        Self::Run(error.to_string())
    }
}

impl From<orogen::Error> for Failure {
    fn from(error: orogen::Error) -> Self {
        Self::Run(error.to_string())
    }
}

impl From<SourceError> for Failure {
    fn from(error: SourceError) -> Self {
        Self::Run(error.to_string())
    }
}
