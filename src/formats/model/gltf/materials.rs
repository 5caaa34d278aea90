//! The materials that are drawn, and their images.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::{Affine2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::fault::{Fault, Within, broken, item};
use super::schema::{self, Document, TextureUse};
use super::source::{Resource, Source};
use crate::formats::model::limits::MAX_PIXELS;
use crate::formats::model::warnings::warn;
use crate::formats::model::{AlphaMode, Material, TextureMap, Wrap};
use crate::formats::{FormatError, FormatErrorKind, Picture};

const NEAREST: u32 = 9728;
const CLAMP_TO_EDGE: u32 = 33_071;
const MIRRORED_REPEAT: u32 = 33_648;

/// What a material asks of a mesh.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    /// A mesh keeps one set of UVs: that of the material's first map.
    pub uv_set: u32,
    pub tangents: bool,
}

type Pictures = BTreeMap<usize, Arc<Picture>>;

#[derive(Default)]
pub(super) struct Materials {
    /// The file's index of each of the model's materials; `None` is glTF's default material.
    requested: Vec<Option<usize>>,
    known: HashMap<Option<usize>, usize>,
}

impl Materials {
    /// The model's index for one of the file's.
    pub fn request(&mut self, document: &Document, index: Option<usize>) -> Result<(usize, Needs), Fault> {
        let json = index.map(|index| item(&document.materials, "materials", index)).transpose()?;
        let slot = *self.known.entry(index).or_insert_with(|| {
            self.requested.push(index);
            self.requested.len() - 1
        });
        Ok((slot, json.map(needs).unwrap_or_default()))
    }

    pub fn load(self, source: &Source, warnings: &mut Vec<String>) -> Result<Vec<Material>, Fault> {
        let document = source.document;
        let mut textures = Vec::new();
        for &index in self.requested.iter().flatten() {
            for map in maps(&document.materials[index]).into_iter().flatten() {
                textures.push(item(&document.textures, "textures", map.index).within("materials", index)?);
            }
        }
        let pictures = load_pictures(source, &textures, warnings)?;
        let convert = |index: Option<usize>| match index {
            Some(index) => material(document, index, &pictures, warnings).within("materials", index),
            None => Ok(Material { metallic: 1.0, ..Material::default() }),
        };
        self.requested.into_iter().map(convert).collect()
    }
}

/// Base colour, normal, metallic-roughness, emissive and occlusion.
fn maps(json: &schema::Material) -> [Option<&TextureUse>; 5] {
    let pbr = &json.pbr_metallic_roughness;
    let diffuse = json.extensions.specular_glossiness.as_ref().and_then(|older| older.diffuse_texture.as_ref());
    [
        diffuse.or(pbr.base_color_texture.as_ref()),
        json.normal_texture.as_ref(),
        pbr.metallic_roughness_texture.as_ref(),
        json.emissive_texture.as_ref(),
        json.occlusion_texture.as_ref(),
    ]
}

fn uv_set(map: &TextureUse) -> u32 {
    map.extensions.transform.tex_coord.unwrap_or(map.tex_coord)
}

fn needs(json: &schema::Material) -> Needs {
    Needs { uv_set: maps(json).into_iter().flatten().next().map_or(0, uv_set), tangents: json.normal_texture.is_some() }
}

fn material(
    document: &Document,
    index: usize,
    pictures: &Pictures,
    warnings: &mut Vec<String>,
) -> Result<Material, Fault> {
    let json = &document.materials[index];
    let [base_color_map, normal_map, metallic_roughness_map, emissive_map, occlusion_map] = maps(json).map(|map| {
        let Some(map) = map else { return Ok(None) };
        if uv_set(map) != needs(json).uv_set {
            warn(warnings, format!("materials[{index}] uses several sets of UVs; only the first set's maps are drawn"));
            return Ok(None);
        }
        texture_map(document, map, pictures, warnings).within("textures", map.index)
    });
    let pbr = &json.pbr_metallic_roughness;
    let (color, metallic, roughness) = match &json.extensions.specular_glossiness {
        // Taken for a dielectric. Where a map holds the gloss, the factor says nothing about it.
        Some(older) if older.specular_glossiness_texture.is_some() => (older.diffuse_factor, 0.0, 0.7),
        Some(older) => (older.diffuse_factor, 0.0, 1.0 - older.glossiness_factor.unwrap_or(1.0)),
        None => (pbr.base_color_factor, pbr.metallic_factor.unwrap_or(1.0), pbr.roughness_factor.unwrap_or(1.0)),
    };
    Ok(Material {
        name: json.name.clone(),
        base_color: color.map_or(Vec4::ONE, Vec4::from),
        metallic: metallic.clamp(0.0, 1.0),
        roughness: roughness.clamp(0.0, 1.0),
        emissive: Vec3::from(json.emissive_factor) * json.extensions.emission.emissive_strength.unwrap_or(1.0),
        normal_scale: json.normal_texture.as_ref().and_then(|map| map.scale).unwrap_or(1.0),
        base_color_map: base_color_map?,
        normal_map: normal_map?,
        metallic_roughness_map: metallic_roughness_map?,
        emissive_map: emissive_map?,
        occlusion_map: occlusion_map?,
        alpha: match json.alpha_mode.as_deref() {
            None | Some("OPAQUE") => AlphaMode::Opaque,
            Some("MASK") => AlphaMode::Mask(json.alpha_cutoff.unwrap_or(0.5)),
            Some("BLEND") => AlphaMode::Blend,
            Some(other) => return Err(broken(format!("{other:.20?} is not an alphaMode"))),
        },
        double_sided: json.double_sided,
        unlit: json.extensions.unlit.is_some(),
    })
}

fn texture_map(
    document: &Document,
    map: &TextureUse,
    pictures: &Pictures,
    warnings: &mut Vec<String>,
) -> Result<Option<TextureMap>, Fault> {
    let texture = &document.textures[map.index];
    let sampler = texture.sampler.map(|sampler| item(&document.samplers, "samplers", sampler)).transpose()?;
    let sampler = sampler.copied().unwrap_or_default();
    let image = image_of(texture, pictures);
    if image.is_none() {
        warn(warnings, format!("textures[{}] has no image that can be read, and is left out", map.index));
    }
    let transform = &map.extensions.transform;
    let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
    Ok(image.and_then(|image| pictures.get(&image)).map(|picture| TextureMap {
        picture: picture.clone(),
        // The angle is counter-clockwise in a picture whose V runs down.
        transform: Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into()),
        wrap: [sampler.wrap_s, sampler.wrap_t].map(|code| match code {
            CLAMP_TO_EDGE => Wrap::Clamp,
            MIRRORED_REPEAT => Wrap::Mirror,
            _ => Wrap::Repeat,
        }),
        nearest: sampler.mag_filter == NEAREST,
    }))
}

/// A texture's DDS image if that was read, and otherwise its plain one if it has one.
fn image_of(texture: &schema::Texture, pictures: &Pictures) -> Option<usize> {
    let dds = texture.extensions.dds.source;
    dds.filter(|image| pictures.contains_key(image)).or(texture.source).or(dds)
}

/// An image whose file is missing only warns, since the shape is still worth seeing.
fn load_pictures(
    source: &Source,
    textures: &[&schema::Texture],
    warnings: &mut Vec<String>,
) -> Result<Pictures, Fault> {
    let (mut pictures, pixels) = (Pictures::new(), AtomicU64::new(0));
    let decode_all = |images: BTreeSet<usize>| -> Vec<_> {
        images.into_par_iter().map(|index| (index, decode_image(source, index, &pixels))).collect()
    };
    let with_fallback = textures.iter().filter_map(|texture| texture.source.and(texture.extensions.dds.source));
    for (index, picture) in decode_all(with_fallback.collect()) {
        match picture.and_then(|picture| Ok(picture?)) {
            Ok(picture) => pictures.extend([(index, picture.into())]),
            Err(fault) => warn(warnings, format!("images[{index}] gives way to its fallback: {fault}")),
        }
    }
    let images = textures.iter().filter_map(|texture| image_of(texture, &pictures));
    for (index, picture) in decode_all(images.filter(|image| !pictures.contains_key(image)).collect()) {
        match picture.within("images", index)? {
            Ok(picture) => pictures.extend([(index, picture.into())]),
            Err(FormatError { path, kind: FormatErrorKind::NotFound }) => {
                warn(warnings, format!("images[{index}] is left out, since {} is missing", path.display()));
            }
            Err(error) => return Err(error.into()).within("images", index),
        }
    }
    Ok(pictures)
}

/// The outer error is the model's, and the inner one the image's. `pixels` counts those of all the model's images.
fn decode_image(source: &Source, index: usize, pixels: &AtomicU64) -> Result<Result<Picture, FormatError>, Fault> {
    if pixels.load(Relaxed) > MAX_PIXELS {
        return Err(Fault::too_large(format!("the images have over {MAX_PIXELS} pixels in all; scale them down")));
    }
    let image = item(&source.document.images, "images", index)?;
    let picture = match (image.buffer_view, image.uri.as_deref().map(|uri| source.resolve(uri)).transpose()?) {
        (Some(view), _) => Picture::decode(source.view(view)?.0, Path::new(""), false),
        (None, Some(Resource::Inline(bytes))) => Picture::decode(&bytes, Path::new(""), false),
        (None, Some(Resource::File(path))) => Picture::read_texture(&path),
        (None, None) => return Err(broken("it has no data")),
    };
    pixels.fetch_add(picture.as_ref().map_or(0, |picture| picture.size().element_product().into()), Relaxed);
    Ok(picture)
}
