//! The metallic-roughness material of glTF 2.0.

use std::sync::Arc;

use glam::{Affine2, Vec3, Vec4};

use crate::formats::Picture;

/// What the base colour's alpha means.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum AlphaMode {
    /// Nothing.
    #[default]
    Opaque,
    /// The surface is cut away where alpha is below this.
    Mask(f32),
    /// The surface is blended over what lies behind it.
    Blend,
}

/// What a map shows outside 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    /// It tiles.
    #[default]
    Repeat,
    /// Every other tile is flipped.
    Mirror,
    /// Its edge goes on.
    Clamp,
}

/// A picture, and how it lies on a mesh. UV (0, 0) is its top left corner.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TextureMap {
    /// Maps that share an image share the pointer.
    pub picture: Arc<Picture>,
    /// From the mesh's UVs to the picture's.
    pub transform: Affine2,
    /// Along U and along V.
    pub wrap: [Wrap; 2],
    /// Whether pixels stay square when magnified.
    pub nearest: bool,
}

impl TextureMap {
    /// A smooth, tiling, untransformed map.
    pub fn new(picture: impl Into<Arc<Picture>>) -> Self {
        Self { picture: picture.into(), transform: Affine2::IDENTITY, wrap: [Wrap::Repeat; 2], nearest: false }
    }
}

/// How a surface looks. Factors are linear, and multiply their maps. The default is white, matt and not metal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// For messages; may be empty.
    pub name: String,
    /// Colour and alpha, also multiplied by vertex colours.
    pub base_color: Vec4,
    /// 0 to 1.
    pub metallic: f32,
    /// 0 to 1.
    pub roughness: f32,
    /// The light given off.
    pub emissive: Vec3,
    /// Scales the normal map's X and Y.
    pub normal_scale: f32,
    /// sRGB, with alpha.
    pub base_color_map: Option<TextureMap>,
    /// Linear, in tangent space, with green towards the picture's top. BC5 holds only X and Y.
    pub normal_map: Option<TextureMap>,
    /// Linear: roughness in green, metallic in blue.
    pub metallic_roughness_map: Option<TextureMap>,
    /// sRGB.
    pub emissive_map: Option<TextureMap>,
    /// Linear: the share of ambient light that arrives, in red.
    pub occlusion_map: Option<TextureMap>,
    /// What alpha means.
    pub alpha: AlphaMode,
    /// Whether back faces are drawn.
    pub double_sided: bool,
    /// Whether the base colour is shown as it is, without lighting.
    pub unlit: bool,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            base_color: Vec4::ONE,
            metallic: 0.0,
            roughness: 1.0,
            emissive: Vec3::ZERO,
            normal_scale: 1.0,
            base_color_map: None,
            normal_map: None,
            metallic_roughness_map: None,
            emissive_map: None,
            occlusion_map: None,
            alpha: AlphaMode::Opaque,
            double_sided: false,
            unlit: false,
        }
    }
}

impl Material {
    /// The maps that it has.
    pub fn maps(&self) -> impl Iterator<Item = &TextureMap> {
        [&self.base_color_map, &self.normal_map, &self.metallic_roughness_map, &self.emissive_map, &self.occlusion_map]
            .into_iter()
            .flatten()
    }

    pub(crate) fn is_finite(&self) -> bool {
        let cutoff = if let AlphaMode::Mask(cutoff) = self.alpha { cutoff } else { 0.0 };
        Vec4::new(self.metallic, self.roughness, self.normal_scale, cutoff).is_finite()
            && self.base_color.is_finite()
            && self.emissive.is_finite()
            && self.maps().all(|map| map.transform.is_finite())
    }
}
