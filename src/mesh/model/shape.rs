//! A model made ready to draw, which needs no device and so can be done on any thread.

use glam::Affine3A;

use super::levels::Levels;
use super::material::{PackedMaterial, Pictures};
use super::merge::{Merger, node_radius};
use super::poses::{self, Poses};
use super::surface::Surface;
use crate::formats::model::{Model, PoseScratch};
use crate::mesh::layout::options::Options;
use crate::mesh::layout::record::{from_rows, stretch};
use crate::mesh::spatial::extent::Extent;

/// A surface at one place in its model: what one draw shows of each instance.
pub(crate) struct Piece {
    pub surface: usize,
    pub transform: Affine3A,
    /// In the model's space, through every pose.
    pub extent: Extent,
    pub is_mirrored: bool,
    pub options: Options,
}

impl Piece {
    /// Its transform, unless that changes nothing.
    pub fn placement(&self) -> Option<&Affine3A> {
        self.options.contains(Options::PLACED).then_some(&self.transform)
    }
}

/// How models are made ready.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packing {
    pub most_levels: u32,
    /// Whether a level's nodes stay apart. Only the pool draws so many pieces cheaply.
    pub keeps_nodes: bool,
    /// Whether compressed pictures stay so, because the device can sample them.
    pub keeps_blocks: bool,
}

pub(crate) struct Shape {
    pub surfaces: Vec<Surface>,
    pub materials: Vec<PackedMaterial>,
    /// For each material of the source model, its place in `materials`, if any triangle has it.
    pub packed_indices: Vec<Option<usize>>,
    /// Those that are blended come last.
    pieces: Vec<Piece>,
    /// Only if something moves.
    pub poses: Option<Poses>,
    /// Round every piece.
    pub extent: Extent,
    /// For each level of detail, how far it strays from the finest.
    pub errors: Vec<f32>,
    /// The opaque triangles at each level.
    triangles: Vec<u64>,
    /// Whether it is a level, whose small nodes were kept apart.
    pub has_nodes: bool,
}

impl Shape {
    /// The error names the element at fault.
    pub fn new(model: &Model, packing: Packing) -> Result<(Self, Pictures), String> {
        model.check().map_err(|error| error.to_string())?;
        let skeleton = model.skeleton.as_ref();
        let rest_pose = skeleton.map(|skeleton| poses::exact(skeleton, None, 0.0, &mut PoseScratch::default()));
        let (rest_pose, moving) = (rest_pose.unwrap_or_default(), skeleton.filter(|found| !found.clips().is_empty()));

        let node_radius = node_radius(model).filter(|_| packing.keeps_nodes && moving.is_none());
        let mut merger = Merger::new(&rest_pose, moving.is_some(), node_radius);
        let (mut materials, mut pictures, mut packed_indices) =
            (Vec::new(), Pictures::new(packing.keeps_blocks), vec![None; model.materials.len()]);
        for part in model.parts.iter().filter(|part| !part.mesh.indices.is_empty() && !part.transforms.is_empty()) {
            let material = *packed_indices[part.material].get_or_insert_with(|| {
                materials.push(PackedMaterial::new(&model.materials[part.material], &mut pictures));
                materials.len() - 1
            });
            merger.add(part, material, materials[material].options);
        }
        if !merger.groups.iter().flat_map(|group| &group.vertices.positions).all(|position| position.is_finite()) {
            return Err("a transform takes a vertex beyond any finite place".into());
        }
        let places: Vec<_> = merger.groups.iter_mut().map(|group| std::mem::take(&mut group.places)).collect();
        let surfaces: Vec<_> =
            merger.groups.into_iter().map(|group| Surface::new(group, packing.most_levels)).collect();

        let reach = poses::reach(surfaces.iter().map(|surface| &surface.vertices), rest_pose.len());
        let moving = moving.filter(|_| reach.iter().any(Option::is_some));
        let poses = moving.map(|skeleton| Poses::new(skeleton, &reach)).transpose()?;
        let mut shape = Self {
            surfaces,
            materials,
            packed_indices,
            pieces: Vec::new(),
            poses,
            extent: Extent::default(),
            errors: vec![0.0],
            triangles: Vec::new(),
            has_nodes: node_radius.is_some(),
        };
        for (surface, places) in places.into_iter().enumerate() {
            shape.place(surface, places, rest_pose.len());
        }
        shape.pieces.sort_by_key(|piece| piece.options.contains(Options::BLENDED));
        shape.extent = Extent::around(shape.pieces.iter().flat_map(|piece| piece.extent.ends())).unwrap_or_default();
        if !shape.extent.radius().is_finite() {
            return Err("it is too large to measure in single precision".into());
        }
        let triangles = |level| -> u64 {
            let indices = |piece: &Piece| shape.surfaces[piece.surface].level(level).indices.len() as u64;
            shape.solid_pieces().iter().map(indices).sum::<u64>() / 3
        };
        shape.triangles = (0..shape.errors.len()).map(triangles).collect();
        Ok((shape, pictures))
    }

    fn place(&mut self, index: usize, places: Vec<Affine3A>, joints: usize) {
        let surface = &self.surfaces[index];
        let (extent, most_stretch) = match self.poses.as_ref().filter(|_| surface.options.contains(Options::SKINNED)) {
            Some(poses) => {
                let reach = poses::reach([&surface.vertices], joints);
                let used = poses.matrices.iter().zip(reach.iter().cycle()).filter(|(_, reach)| reach.is_some());
                let stretches = used.map(|(rows, _)| stretch(from_rows(rows).matrix3));
                (poses::extent(&poses.matrices, &reach), stretches.fold(0.0, f32::max))
            }
            None => {
                let stretches = places.iter().map(|place| stretch(place.matrix3));
                (Some(surface.extent), stretches.fold(0.0, f32::max))
            }
        };
        let coarsest = self.errors[self.errors.len() - 1];
        self.errors.resize(self.errors.len().max(surface.levels().len()), coarsest);
        for (level, error) in self.errors.iter_mut().enumerate() {
            *error = error.max(surface.level(level).error * most_stretch);
        }
        self.pieces.extend(places.into_iter().map(|transform| {
            let placed = if transform == Affine3A::IDENTITY { Options::empty() } else { Options::PLACED };
            let extent = extent.unwrap_or_default().transformed(&transform);
            let is_mirrored = transform.matrix3.determinant() < 0.0;
            Piece { surface: index, transform, extent, is_mirrored, options: surface.options | placed }
        }));
    }

    /// The pieces that are opaque or masked.
    pub fn solid_pieces(&self) -> &[Piece] {
        &self.pieces[..self.pieces.partition_point(|piece| !piece.options.contains(Options::BLENDED))]
    }

    /// Their triangles at one level.
    pub fn solid_triangles(&self, level: usize) -> u64 {
        self.triangles[level]
    }

    pub fn levels(&self) -> Levels<'_> {
        Levels::new(&self.errors, self.extent)
    }

    pub fn blended_pieces(&self) -> &[Piece] {
        &self.pieces[self.solid_pieces().len()..]
    }
}
