//! Errors and panics, turned into a code and a message.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use ash::vk;

use crate::Error;
use crate::formats::FormatError;
use crate::scene::SceneError;

/// How a call ended. `orogen_last_error` has the reason in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub enum OrogenStatus {
    Ok = 0,
    /// A null pointer, a value out of range, or calls in the wrong order.
    InvalidArgument = 1,
    /// A scene, or a file that it names, is missing or at fault.
    BadFile = 2,
    /// The device lacks a feature, a format or a limit.
    Unsupported = 3,
    OutOfMemory = 4,
    /// One of the rings in `OrogenDeviceInfo` is too small.
    BudgetFull = 5,
    /// Destroy the renderer.
    DeviceLost = 6,
    /// Any other Vulkan call failed.
    VulkanError = 7,
    /// A fault in the library. The renderer can only be destroyed.
    InternalError = 8,
}

pub(super) struct Fault(pub OrogenStatus, pub String);

pub(super) type Outcome<T = ()> = Result<T, Fault>;

pub(super) fn invalid(cause: impl Into<String>) -> Fault {
    Fault(OrogenStatus::InvalidArgument, cause.into())
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        use OrogenStatus as Status;
        let status = match error {
            Error::InvalidSetting(_) | Error::Misuse(_) | Error::StaleHandle(_) => Status::InvalidArgument,
            Error::InvalidModel { .. } => Status::BadFile,
            Error::NoDevice(_) | Error::NoValidationLayer | Error::MissingFeatures { .. } | Error::Unsupported(_) => {
                Status::Unsupported
            }
            Error::OutOfMemory { .. }
            | Error::Vulkan {
                result: vk::Result::ERROR_OUT_OF_HOST_MEMORY | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY,
                ..
            } => Status::OutOfMemory,
            Error::BudgetFull { .. } => Status::BudgetFull,
            Error::DeviceLost => Status::DeviceLost,
            Error::Vulkan { .. } => Status::VulkanError,
        };
        Self(status, error.to_string())
    }
}

impl From<FormatError> for Fault {
    fn from(error: FormatError) -> Self {
        Self(OrogenStatus::BadFile, error.to_string())
    }
}

impl From<SceneError> for Fault {
    fn from(error: SceneError) -> Self {
        match error {
            SceneError::File(error) => error.into(),
            SceneError::Argument(cause) => invalid(cause),
            SceneError::Device(error) => error.into(),
        }
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub(super) fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// Runs the body of a function that C has called.
pub(super) fn guard(body: impl FnOnce() -> Outcome) -> OrogenStatus {
    // A renderer that a panic passed through refuses all further use, so nothing sees its broken state.
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        Err(Fault(OrogenStatus::InternalError, format!("Orogen panicked: {}", text.unwrap_or("no reason was given"))))
    });
    let Err(Fault(status, message)) = outcome else { return OrogenStatus::Ok };
    // It is gone only while the thread ends.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_text(&message)));
    status
}

/// Why the last call that failed on this thread did, in UTF-8. It is never null, and lasts until the next one fails.
#[unsafe(no_mangle)]
pub extern "C" fn orogen_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_code_and_a_message() {
        assert_eq!(guard(|| panic!("at {}\0", 7)), OrogenStatus::InternalError);
        assert_eq!(guard(|| Ok(())), OrogenStatus::Ok);
        assert_eq!(LAST_ERROR.take().to_str(), Ok("Orogen panicked: at 7\\0"));
    }
}
