//! Where a glTF's bytes come from: the GLB container, `data:` URIs and the files beside it.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::fault::{Fault, Within, broken, item};
use super::schema::Document;
use crate::formats::binary::read_start;
use crate::formats::model::limits::MAX_BYTES;
use crate::formats::model::references::{is_remote, locate};
use crate::formats::text;

/// A few bytes of JSON can ask for any number of zeros or copies, so the elements decoded are limited by the bytes read.
const FREE_ELEMENTS: usize = 1 << 24;
const ELEMENTS_PER_BYTE: usize = 16;

/// The JSON, and a GLB's binary chunk.
pub(super) fn parse(bytes: &[u8]) -> Result<(Document, Option<&[u8]>), Fault> {
    let (json, binary) = if bytes.starts_with(b"glTF") { split_glb(bytes)? } else { (bytes, None) };
    // Some exporters pad the chunk with zeros in place of spaces.
    let mut json: Value = serde_json::from_str(text::decode(json).0.trim_end_matches('\0'))
        .map_err(|error| broken(format!("is neither GLB nor valid JSON ({error})")))?;
    match json["asset"]["version"].as_str() {
        Some(version) if version.split('.').next() == Some("2") => {}
        Some(version) => return Err(other_version(version)),
        None => return Err(broken("has no asset.version, so it is not glTF")),
    }
    normalise(&mut json);
    let document =
        serde_path_to_error::deserialize(json).map_err(|error| broken(format!("{:.300}", error.to_string())));
    Ok((document?, binary))
}

fn other_version(version: &str) -> Fault {
    Fault::unsupported(format!("is glTF {:.20}; convert it to 2.0", version.escape_debug().to_string()))
}

fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), Fault> {
    let cut_short = || Fault::invalid(format!("ends early, after {} bytes; copy it again", bytes.len()));
    let word = |at: usize| bytes.get(at..).and_then(<[u8]>::first_chunk).map(|word| u32::from_le_bytes(*word) as usize);
    let chunk = |at: usize| bytes.get(at + 8..)?.get(..word(at)?);
    match word(4).ok_or_else(cut_short)? {
        2 => {}
        version => return Err(other_version(&version.to_string())),
    }
    let json = chunk(12).filter(|_| word(8) <= Some(bytes.len())).ok_or_else(cut_short)?;
    let second = 20 + json.len();
    let has_binary = bytes.get(second + 4..second + 8) == Some(b"BIN\0");
    Ok((json, has_binary.then(|| chunk(second).ok_or_else(cut_short)).transpose()?))
}

/// glTF allows `3.0` for an integer, and exporters write `null` for what is absent. The parser limits the depth to 128.
fn normalise(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(normalise),
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            fields.values_mut().for_each(normalise);
        }
        _ => {
            if let Some(whole) = value.as_f64().filter(|number| f64::from(*number as u32) == *number) {
                *value = (whole as u32).into();
            }
        }
    }
}

/// What a URI stands for.
pub(super) enum Resource {
    Inline(Vec<u8>),
    File(PathBuf),
}

/// A document, and its buffers, which are read when first needed.
pub(super) struct Source<'a> {
    pub document: &'a Document,
    folder: Option<&'a Path>,
    binary: Option<&'a [u8]>,
    buffers: Vec<OnceLock<Cow<'a, [u8]>>>,
    bytes_read: AtomicUsize,
    elements_decoded: AtomicUsize,
}

impl<'a> Source<'a> {
    pub fn new(document: &'a Document, folder: Option<&'a Path>, binary: Option<&'a [u8]>, file_bytes: usize) -> Self {
        let buffers = document.buffers.iter().map(|_| OnceLock::new()).collect();
        Self { document, folder, binary, buffers, bytes_read: file_bytes.into(), elements_decoded: 0.into() }
    }

    /// Call before making `elements` vertices, keys or places.
    pub fn spend(&self, elements: usize) -> Result<(), Fault> {
        let bytes = self.bytes_read.load(Relaxed);
        let limit = FREE_ELEMENTS.saturating_add(bytes.saturating_mul(ELEMENTS_PER_BYTE));
        if elements > limit || self.elements_decoded.fetch_add(elements, Relaxed) + elements > limit {
            return Err(Fault::too_large(format!(
                "its {bytes} bytes expand to over {limit} elements; check its counts, or split it"
            )));
        }
        Ok(())
    }

    /// The bytes of a buffer view, and its stride, or 0 if it is packed.
    pub fn view(&self, index: usize) -> Result<(&[u8], usize), Fault> {
        let view = item(&self.document.buffer_views, "bufferViews", index)?;
        let buffer = self.buffer(view.buffer).within("bufferViews", index)?;
        let bytes = buffer.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length));
        let overrun = || broken(format!("it ends past the {} bytes of buffers[{}]", buffer.len(), view.buffer));
        Ok((bytes.ok_or_else(overrun).within("bufferViews", index)?, view.byte_stride))
    }

    fn buffer(&self, index: usize) -> Result<&[u8], Fault> {
        let slot = item(&self.buffers, "buffers", index)?;
        if let Some(bytes) = slot.get() {
            return Ok(bytes);
        }
        let bytes = self.read_buffer(index).within("buffers", index)?;
        Ok(slot.get_or_init(|| bytes))
    }

    fn read_buffer(&self, index: usize) -> Result<Cow<'a, [u8]>, Fault> {
        let buffer = &self.document.buffers[index];
        match buffer.uri.as_deref().map(|uri| self.resolve(uri)).transpose()? {
            None => self.binary.filter(|_| index == 0).map(Cow::Borrowed).ok_or_else(|| broken("it has no data")),
            Some(Resource::Inline(bytes)) => Ok(bytes.into()),
            Some(Resource::File(path)) => {
                if buffer.byte_length.saturating_add(self.bytes_read.load(Relaxed) as u64) > 2 * MAX_BYTES {
                    return Err(Fault::too_large(format!("the buffers are over {} bytes; split it", 2 * MAX_BYTES)));
                }
                let bytes = read_start(&path, buffer.byte_length)?;
                if (bytes.len() as u64) < buffer.byte_length {
                    let (path, found, expected) = (path.display(), bytes.len(), buffer.byte_length);
                    return Err(Fault::invalid(format!("{path} has {found} bytes of {expected}; copy it again")));
                }
                self.bytes_read.fetch_add(bytes.len(), Relaxed);
                Ok(bytes.into())
            }
        }
    }

    pub fn resolve(&self, uri: &str) -> Result<Resource, Fault> {
        if let Some((header, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            let mut data: Vec<u8> = percent_decode_str(data).collect();
            if header.ends_with(";base64") {
                data.retain(|byte| !byte.is_ascii_whitespace() && *byte != b'=');
                data = STANDARD_NO_PAD.decode(data).map_err(|_| broken("its data: URI is not valid base64"))?;
            }
            return Ok(Resource::Inline(data));
        }
        let (name, shown) = (percent_decode_str(uri).decode_utf8_lossy(), format!("{uri:.100}"));
        if is_remote(&name) {
            return Err(Fault::unsupported(format!("{shown:?} is not fetched; give a path relative to the model")));
        }
        let folder = self.folder.ok_or_else(|| Fault::unsupported(format!("{shown:?} is another file; embed it")))?;
        // Some exporters leave a % in a name unescaped.
        let found = [&*name, uri].map(|name| locate(folder, name));
        Ok(Resource::File(found.iter().find(|path| path.exists()).unwrap_or(&found[0]).clone()))
    }
}
