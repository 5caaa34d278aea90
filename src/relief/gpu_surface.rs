//! A surface on the device, and the images that surfaces share.

use std::sync::{Arc, Weak};

use ash::vk;
use glam::{DAffine3, UVec2, Vec3};

use super::shell::{Piece, Shell};
use super::texture::LayeredTexture;
use super::uniforms::{Options, ReliefBlock};
use super::{DistanceMap, ReliefSurface};
use crate::error::Result;
use crate::formats::model::{Wrap, enclose};
use crate::formats::{Picture, Texels};
use crate::gpu::{Binding, Bindings, ConstantBuffer, Device, Filter, Frame, Owned, sampler};
use crate::view::Bounds;

/// What an image was made from. The weak pointers keep those addresses from being reused.
#[derive(Clone)]
enum Source {
    Distances(Weak<DistanceMap>),
    Shape(Weak<DistanceMap>),
    Pictures(Vec<Weak<Picture>>, Texels),
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Distances(a), Self::Distances(b)) | (Self::Shape(a), Self::Shape(b)) => a.ptr_eq(b),
            (Self::Pictures(a, texels), Self::Pictures(b, same)) => {
                texels == same && a.iter().map(Weak::as_ptr).eq(b.iter().map(Weak::as_ptr))
            }
            _ => false,
        }
    }
}

struct SharedTexture {
    source: Source,
    texture: LayeredTexture,
    /// Each surface that uses it holds a clone.
    users: Arc<()>,
}

/// Every image, once however many surfaces use it.
pub(super) struct TextureCache {
    device: Arc<Device>,
    shared: Vec<SharedTexture>,
    white: [Arc<Picture>; 1],
}

impl TextureCache {
    pub fn new(device: &Arc<Device>) -> Self {
        let white = [Arc::new(Picture::whole(UVec2::ONE, vec![[255; 4]]))];
        Self { device: device.clone(), shared: Vec::new(), white }
    }

    /// A set with the layout of every surface's, for building programs. It is never bound.
    pub fn example_bindings(&self) -> Result<Bindings> {
        let white = LayeredTexture::of_pictures(&self.device, &self.white, Texels::Opaque)?;
        let sampler = sampler(&self.device, "relief example", Filter::Nearest)?;
        Bindings::new(&self.device, "relief", &[Binding::Sampled(&white.image, &sampler); 4])
    }

    pub fn drop_unused(&mut self) {
        self.shared.retain(|shared| Arc::strong_count(&shared.users) > 1);
    }

    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        self.shared.iter_mut().try_for_each(|shared| shared.texture.upload(frame))
    }

    fn is_complete(&self, users: &Arc<()>) -> bool {
        self.shared.iter().any(|shared| Arc::ptr_eq(&shared.users, users) && shared.texture.is_complete())
    }

    fn find(&mut self, source: Source, make: impl FnOnce(&Arc<Device>) -> Result<LayeredTexture>) -> Result<usize> {
        if let Some(index) = self.shared.iter().position(|shared| shared.source == source) {
            return Ok(index);
        }
        self.shared.push(SharedTexture { source, texture: make(&self.device)?, users: Arc::default() });
        Ok(self.shared.len() - 1)
    }

    /// With no pictures it is plain white.
    fn find_pictures(&mut self, pictures: &[Arc<Picture>], texels: Texels) -> Result<usize> {
        let white = self.white.clone();
        let (pictures, texels) = if pictures.is_empty() { (&white[..], Texels::Opaque) } else { (pictures, texels) };
        let source = Source::Pictures(pictures.iter().map(Arc::downgrade).collect(), texels);
        self.find(source, |device| LayeredTexture::of_pictures(device, pictures, texels))
    }
}

pub(super) struct GpuSurface {
    pub bindings: Bindings,
    /// The indices, and from `vertex_offset` the vertices.
    pub geometry: ConstantBuffer,
    pub vertex_offset: u64,
    pub pieces: Vec<Piece>,
    pub transform: DAffine3,
    pub options: Options,
    /// All but what depends on the view and the transform.
    pub block: ReliefBlock,
    pub bounds: [Vec3; 2],
    /// Whether all that it reads is on the device.
    pub is_ready: bool,
    images: [Arc<()>; 4],
    _sampler: Owned<vk::Sampler>,
}

impl GpuSurface {
    pub fn new(images: &mut TextureCache, surface: &ReliefSurface, shell: Shell) -> Result<Self> {
        let (device, map) = (images.device.clone(), &surface.map);
        let used = [
            images.find(Source::Distances(Arc::downgrade(map)), |device| LayeredTexture::of_distances(device, map))?,
            images.find(Source::Shape(Arc::downgrade(map)), |device| LayeredTexture::of_shape(device, map))?,
            images.find_pictures(&surface.color_maps, Texels::Opaque)?,
            images.find_pictures(surface.normal_map.as_slice(), Texels::Normals)?,
        ];
        let wrap = map.tile.map(|tile| if tile { Wrap::Repeat } else { Wrap::Clamp });
        let sampler = sampler(&device, "relief", Filter::Trilinear(wrap))?;
        let sampled = used.map(|index| Binding::Sampled(&images.shared[index].texture.image, &sampler));
        let bindings = Bindings::new(&device, "relief", &sampled)?;

        let bytes = [bytemuck::cast_slice(&shell.indices), bytemuck::cast_slice(&shell.vertices)].concat();
        Ok(Self {
            bindings,
            geometry: ConstantBuffer::new(&device, "relief shell", bytes)?,
            vertex_offset: size_of_val(&shell.indices[..]) as u64,
            transform: surface.transform,
            options: Options::of(surface, shell.is_curved()),
            block: ReliefBlock::of(surface),
            bounds: enclose(shell.pieces.iter().flat_map(|piece| piece.bounds)).unwrap_or_default(),
            pieces: shell.pieces,
            is_ready: false,
            images: used.map(|index| images.shared[index].users.clone()),
            _sampler: sampler,
        })
    }

    pub fn upload(&mut self, frame: &mut Frame<'_>, images: &TextureCache) -> Result<()> {
        if !self.is_ready {
            self.geometry.upload(frame)?;
            self.is_ready = self.geometry.is_complete() && self.images.iter().all(|image| images.is_complete(image));
        }
        Ok(())
    }
}

/// The box in the world round one in the meshes' space.
pub(crate) fn world_bounds(transform: &DAffine3, [low, high]: [Vec3; 2]) -> Bounds {
    let centre = transform.transform_point3(low.as_dvec3().midpoint(high.as_dvec3()));
    let half = transform.matrix3.abs() * (high - low).as_dvec3() / 2.0;
    Bounds { min: centre - half, max: centre + half }
}
