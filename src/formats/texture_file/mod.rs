//! KTX2 and DDS, the files that hold textures as a GPU reads them.

mod dds;
mod encoding;
mod ktx2;

use super::{FormatErrorKind, Picture};

/// `None` if `bytes` are some other kind of file.
pub(super) fn decode(bytes: &[u8], turn_upright: bool) -> Option<Result<Picture, FormatErrorKind>> {
    if let Some(after_signature) = bytes.strip_prefix(b"DDS ") {
        Some(dds::decode(after_signature))
    } else {
        bytes.starts_with(b"\xabKTX").then(|| ktx2::decode(bytes, turn_upright))
    }
}
