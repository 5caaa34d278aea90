//! An error in a glTF file. As it is passed up, it collects the path of the faulty element, such as `meshes[2]`.

use std::fmt;
use std::path::Path;

use crate::formats::{FormatError, FormatErrorKind};

pub(super) struct Fault {
    kind: fn(String) -> FormatErrorKind,
    /// Such as `meshes[0].primitives[1].accessors[4]`.
    element: String,
    cause: String,
}

impl Fault {
    /// `cause` ends with what to do, here and in the other constructors.
    pub fn invalid(cause: impl Into<String>) -> Self {
        Self { kind: FormatErrorKind::Invalid, element: String::new(), cause: cause.into() }
    }

    pub fn unsupported(cause: impl Into<String>) -> Self {
        Self { kind: FormatErrorKind::Unsupported, ..Self::invalid(cause) }
    }

    pub fn too_large(cause: impl Into<String>) -> Self {
        Self { kind: FormatErrorKind::TooLarge, ..Self::invalid(cause) }
    }

    pub fn in_file(self, path: &Path) -> FormatError {
        FormatError::new(path, (self.kind)(self.to_string()))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.element.is_empty() { "" } else { ": " };
        write!(formatter, "{}{colon}{}", self.element, self.cause)
    }
}

/// A broken rule, which only the exporter can mend.
pub(super) fn broken(cause: impl fmt::Display) -> Fault {
    Fault::invalid(format!("{cause}; export it again"))
}

/// Another file that the model names is at fault.
impl From<FormatError> for Fault {
    fn from(error: FormatError) -> Self {
        let cause = if error.path.as_os_str().is_empty() { error.kind.to_string() } else { error.to_string() };
        match error.kind {
            FormatErrorKind::Unsupported(_) => Self::unsupported(cause),
            FormatErrorKind::TooLarge(_) => Self::too_large(cause),
            _ => Self::invalid(cause),
        }
    }
}

pub(super) trait Within {
    /// Says that the fault was reached through `list[index]`.
    fn within(self, list: &str, index: usize) -> Self;
}

impl<T> Within for Result<T, Fault> {
    fn within(self, list: &str, index: usize) -> Self {
        self.map_err(|fault| {
            let dot = if fault.element.is_empty() { "" } else { "." };
            Fault { element: format!("{list}[{index}]{dot}{}", fault.element), ..fault }
        })
    }
}

/// Follows an index from the file.
pub(super) fn item<'a, T>(items: &'a [T], list: &str, index: usize) -> Result<&'a T, Fault> {
    items.get(index).ok_or_else(|| broken(format!("{list}[{index}] is named, and there are {}", items.len())))
}
