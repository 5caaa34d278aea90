//! The list of draws: the meshes and seams of one complete octree. While a new octree fades in, the list also holds the
//! draws of the one that it replaces.

use glam::DVec3;

use super::block::BlockId;
use super::cache::{Mesh, MeshCache};
use super::constants::{FADE_IN, FADE_NONE, FADE_OUT};
use super::octree::Octree;

/// Whether a draw is fading in or out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fade {
    None = FADE_NONE,
    In = FADE_IN,
    Out = FADE_OUT,
}

/// One draw: a block's body, or one of its seams.
#[derive(Clone, Copy)]
pub(super) struct DrawItem {
    pub block: BlockId,
    pub fade: Fade,
    /// The first record of the block's mesh.
    mesh: u32,
    pub first_vertex: u32,
    /// `None` if the mesh is not indexed.
    pub first_triangle: Option<u32>,
    pub triangles: u32,
    /// The bits of the squared distance from the eye, which sort as the distance does.
    distance: u64,
}

impl DrawItem {
    /// The same for the same draw in two lists.
    fn key(&self) -> (u32, Option<u32>) {
        (self.mesh, self.first_triangle)
    }
}

pub(super) struct DrawList {
    /// Nearest first.
    pub items: Vec<DrawItem>,
    next: Vec<DrawItem>,
    fade_frames: u32,
    frames_left: u32,
    sorted_for: Option<DVec3>,
    pub blocks: u32,
    pub vertices: u64,
    pub triangles: u64,
}

impl DrawList {
    pub fn new(fade_frames: u32, capacity: usize) -> Self {
        let (items, next) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        Self { items, next, fade_frames, frames_left: 0, sorted_for: None, blocks: 0, vertices: 0, triangles: 0 }
    }

    pub fn is_fading(&self) -> bool {
        self.frames_left > 0
    }

    /// The share of the pixels that show the new tree.
    pub fn fade_progress(&self) -> f32 {
        1.0 - self.frames_left as f32 / (self.fade_frames + 1) as f32
    }

    /// Moves a fade on by a frame.
    pub fn advance(&mut self, cache: &mut MeshCache) {
        if self.frames_left == 1 {
            self.items.retain(|item| item.fade != Fade::Out);
            self.items.iter_mut().for_each(|item| item.fade = Fade::None);
            self.pin_meshes(cache);
        }
        self.frames_left = self.frames_left.saturating_sub(1);
    }

    pub fn clear(&mut self, cache: &mut MeshCache) {
        self.items.clear();
        (self.frames_left, self.blocks, self.vertices, self.triangles) = (0, 0, 0, 0);
        self.pin_meshes(cache);
    }

    /// Shows `tree`, all of whose leaves are in the cache. No fade may be under way.
    pub fn replace(&mut self, tree: &Octree, cache: &mut MeshCache, fades: bool) {
        (self.blocks, self.vertices, self.triangles) = (0, 0, 0);
        self.next.clear();
        for (block, mesh) in tree.leaves().filter_map(|block| Some((block, cache.get(block)?.mesh?))) {
            self.blocks += 1;
            self.vertices += u64::from(mesh.counts.x + mesh.counts.z);
            self.next.extend(items(block, &mesh, [0, 1, 2].map(|axis| tree.needs_seam(block, axis))));
        }
        self.triangles = self.next.iter().map(|item| u64::from(item.triangles)).sum();
        std::mem::swap(&mut self.items, &mut self.next);
        if fades && self.fade_frames > 0 {
            let (new, old) = (&mut self.items, &mut self.next);
            old.sort_unstable_by_key(DrawItem::key);
            old.iter_mut().for_each(|item| item.fade = Fade::Out);
            for item in new.iter_mut() {
                match old.binary_search_by_key(&item.key(), DrawItem::key) {
                    Ok(same) => old[same].fade = Fade::None,
                    Err(_) => item.fade = Fade::In,
                }
            }
            new.extend(old.iter().filter(|item| item.fade == Fade::Out));
            self.frames_left = self.fade_frames * u32::from(new.iter().any(|item| item.fade != Fade::None));
        }
        self.sorted_for = None;
        self.pin_meshes(cache);
    }

    /// Puts the nearest first, so that the depth test spares the shading of what they hide. `eye` is in cells.
    pub fn sort(&mut self, eye: DVec3) {
        if self.sorted_for.replace(eye) != Some(eye) {
            for item in &mut self.items {
                item.distance = item.block.samples().bounds().centre().distance_squared(eye).to_bits();
            }
            self.items.sort_unstable_by_key(|item| (item.distance, item.block, item.key()));
        }
    }

    /// Keeps the cache from reusing the memory of any mesh in the list.
    fn pin_meshes(&self, cache: &mut MeshCache) {
        cache.pin(self.items.iter().map(|item| item.mesh));
    }
}

fn items(block: BlockId, mesh: &Mesh, seams: [bool; 3]) -> impl Iterator<Item = DrawItem> {
    let [vertices, triangles, seam_vertices, _] = mesh.counts.to_array();
    let body = DrawItem {
        block,
        fade: Fade::None,
        mesh: mesh.first,
        first_vertex: mesh.first,
        first_triangle: (triangles > 0).then_some(mesh.first + vertices),
        triangles: if triangles > 0 { triangles } else { vertices / 3 },
        distance: 0,
    };
    let (first_vertex, faces) = (mesh.first + vertices + triangles, mesh.face_triangles);
    let seams = (0..3).filter(move |axis| seams[*axis] && faces[*axis] > 0).map(move |axis| {
        let first_triangle = Some(first_vertex + seam_vertices + faces[..axis].iter().sum::<u32>());
        DrawItem { first_vertex, first_triangle, triangles: faces[axis], ..body }
    });
    std::iter::once(body).chain(seams)
}
