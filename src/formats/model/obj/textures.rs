//! An MTL's maps: their options, their images, and those images repacked into the channels that materials use.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, IVec2, UVec2, Vec2, Vec3};

use super::statements::{number, split_word, without_comment};
use crate::formats::model::limits::MAX_PIXELS;
use crate::formats::model::references::locate;
use crate::formats::model::{TextureMap, Wrap};
use crate::formats::{BlockFormat, Picture};

/// How far white stands above black in a bump map, in pixels. The format does not say.
const BUMP_HEIGHT: f32 = 4.0;

/// What was made, and from which pictures.
type RepackKey = (&'static str, [Option<*const Picture>; 2]);

/// Reads or makes each picture once.
#[derive(Default)]
pub(super) struct Textures {
    read: HashMap<PathBuf, Result<Arc<Picture>, String>>,
    made: HashMap<RepackKey, Arc<Picture>>,
    pixels: u64,
}

impl Textures {
    /// A map and its bump multiplier, from what follows a keyword such as `map_Kd`. An error is a warning.
    pub fn map(&mut self, folder: &Path, mut arguments: &str) -> Result<(TextureMap, f32), String> {
        let (mut offset, mut scale, mut wrap, mut bump) = (Vec2::ZERO, Vec2::ONE, Wrap::Repeat, 1.0);
        while let (option, mut rest) = split_word(arguments)
            && option.starts_with('-')
            && !rest.is_empty()
        {
            let (first, after_first) = split_word(rest);
            let mut values = Vec::new();
            while let Some(value) = number(split_word(rest).0) {
                values.push(value as f32);
                rest = split_word(rest).1;
            }
            let pair = |default: f32| Vec2::from([0, 1].map(|axis| values.get(axis).copied().unwrap_or(default)));
            match option {
                "-o" => offset = pair(0.0),
                "-s" => scale = pair(1.0),
                "-bm" => bump = pair(1.0).x,
                "-clamp" if first.eq_ignore_ascii_case("on") => wrap = Wrap::Clamp,
                _ => {}
            }
            arguments = if values.is_empty() { after_first } else { rest };
        }
        let files = [arguments, without_comment(arguments)].map(|name| locate(folder, name.trim_matches('"')));
        let picture = self.picture(files.iter().find(|file| file.is_file()).unwrap_or(&files[0]))?;
        // The options act on UVs whose V runs up.
        let transform =
            Affine2::from_scale_angle_translation(scale, 0.0, Vec2::new(offset.x, 1.0 - scale.y - offset.y));
        Ok((TextureMap { transform, wrap: [wrap; 2], ..TextureMap::new(picture) }, bump))
    }

    fn picture(&mut self, file: &Path) -> Result<Arc<Picture>, String> {
        let read = || {
            if self.pixels > MAX_PIXELS {
                return Err(format!("its maps past the first {MAX_PIXELS} pixels are left out; scale them down"));
            }
            let picture = Picture::read_texture(file).map_err(|error| format!("a map is left out: {error}"))?;
            self.pixels += u64::from(picture.size().element_product());
            Ok(Arc::new(picture))
        };
        self.read.entry(file.to_owned()).or_insert_with(read).clone()
    }

    /// Opacity is a picture's alpha if it has any, and otherwise its brightness.
    pub fn with_opacity(&mut self, color: Option<TextureMap>, opacity: Option<TextureMap>) -> Option<TextureMap> {
        let Some(mask) = &opacity else { return color };
        let channel = if mask.picture.any_pixel(|pixel| pixel[3] < 255) { 3 } else { 1 };
        // Merging a picture with its own alpha would only lose its compression.
        if channel == 3 && color.as_ref().is_some_and(|color| Arc::ptr_eq(&color.picture, &mask.picture)) {
            return color;
        }
        self.merge("opacity", [color, opacity], |[red, green, blue, _], mask| [red, green, blue, mask[channel]])
    }

    /// `metallic` is the factor that the map will be multiplied by.
    pub fn metallic_roughness(
        &mut self,
        metal: Option<TextureMap>,
        rough: Option<TextureMap>,
        metallic: f32,
    ) -> Option<TextureMap> {
        // With no metal, blue does not matter, and so the roughness can stay compressed.
        if metallic == 0.0 && rough.as_ref().is_some_and(|rough| rough.picture.block_format().is_some()) {
            return rough;
        }
        self.merge("metallic-roughness", [metal, rough], |metal, rough| [255, rough[1], metal[2], 255])
    }

    /// Exporters put both heights and normals under `bump`. Only normals are far from grey.
    pub fn as_normal_map(&mut self, map: TextureMap) -> TextureMap {
        let heights = &map.picture;
        let make = || {
            let is_two_channel = heights.block_format() == Some(BlockFormat::Bc5);
            if is_two_channel || heights.any_pixel(|[red, _, blue, _]| red.abs_diff(*blue) > 64) {
                return heights.clone();
            }
            let size = heights.size();
            let height = |at: IVec2| f32::from(texel(heights, at.rem_euclid(size.as_ivec2()).as_uvec2(), size)[1]);
            Arc::new(picture_from_fn(size, |at| {
                let rise = |step: IVec2| (height(at.as_ivec2() + step) - height(at.as_ivec2() - step)) / 510.0;
                let normal = Vec3::new(-rise(IVec2::X), rise(IVec2::Y), 1.0 / BUMP_HEIGHT).normalize();
                (normal.extend(1.0) * 127.5 + 127.5).round().as_u8vec4().to_array()
            }))
        };
        let picture = self.made.entry(("normal", [Some(Arc::as_ptr(heights)), None])).or_insert_with(make).clone();
        TextureMap { picture, ..map }
    }

    /// A picture as large as either, laid out as the first is. An absent one is white.
    fn merge(
        &mut self,
        kind: &'static str,
        maps: [Option<TextureMap>; 2],
        mix: impl Fn([u8; 4], [u8; 4]) -> [u8; 4],
    ) -> Option<TextureMap> {
        let layout = maps.iter().flatten().next()?.clone();
        let pictures = maps.each_ref().map(|map| map.as_ref().map(|map| &map.picture));
        let size = pictures.iter().flatten().fold(UVec2::ONE, |size, picture| size.max(picture.size()));
        let pixel = |at: UVec2| {
            let [first, second] = pictures.map(|picture| picture.map_or([255; 4], |picture| texel(picture, at, size)));
            mix(first, second)
        };
        let key = (kind, pictures.map(|picture| picture.map(Arc::as_ptr)));
        let picture = self.made.entry(key).or_insert_with(|| {
            self.pixels += u64::from(size.element_product());
            Arc::new(picture_from_fn(size, pixel))
        });
        Some(TextureMap { picture: picture.clone(), ..layout })
    }
}

/// The pixel at `at` if the picture were stretched to `size`.
fn texel(picture: &Picture, at: UVec2, size: UVec2) -> [u8; 4] {
    let at = at * picture.size() / size;
    picture.pixels()[(at.y * picture.size().x + at.x) as usize]
}

fn picture_from_fn(size: UVec2, pixel: impl Fn(UVec2) -> [u8; 4]) -> Picture {
    Picture::whole(size, (0..size.element_product()).map(|at| pixel(UVec2::new(at % size.x, at / size.x))).collect())
}
