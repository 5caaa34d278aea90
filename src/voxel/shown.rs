//! What is drawn: the meshes and seams of one whole tree and, during a fade, those of the tree before it.

use glam::DVec3;

use super::block::BlockId;
use super::store::{Mesh, Store};
use super::tree::Tree;

/// The values of `level_and_change.y` in the shaders.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    Stays,
    Arrives,
    Leaves,
}

/// One draw: a block's body, or one of its seams.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub block: BlockId,
    pub change: Change,
    /// The first record of the block's mesh.
    mesh: u32,
    pub first_vertex: u32,
    /// `None` if the vertices are a plain list.
    pub first_triangle: Option<u32>,
    pub triangles: u32,
    /// From the eye, as bits that sort.
    distance: u64,
}

impl Piece {
    fn identity(&self) -> (u32, Option<u32>) {
        (self.mesh, self.first_triangle)
    }
}

pub(super) struct Shown {
    /// Nearest first.
    pub pieces: Vec<Piece>,
    next: Vec<Piece>,
    fade_frames: u32,
    frames_left: u32,
    sorted_for: Option<DVec3>,
    pub blocks: u32,
    pub vertices: u64,
    pub triangles: u64,
}

impl Shown {
    pub fn new(fade_frames: u32, capacity: usize) -> Self {
        let (pieces, next) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        Self { pieces, next, fade_frames, frames_left: 0, sorted_for: None, blocks: 0, vertices: 0, triangles: 0 }
    }

    pub fn is_fading(&self) -> bool {
        self.frames_left > 0
    }

    /// The share of the pixels that show the new tree.
    pub fn fade(&self) -> f32 {
        1.0 - self.frames_left as f32 / (self.fade_frames + 1) as f32
    }

    /// Moves a fade on by a frame.
    pub fn advance(&mut self, store: &mut Store) {
        if self.frames_left == 1 {
            self.pieces.retain(|piece| piece.change != Change::Leaves);
            self.pieces.iter_mut().for_each(|piece| piece.change = Change::Stays);
            self.hold(store);
        }
        self.frames_left = self.frames_left.saturating_sub(1);
    }

    pub fn clear(&mut self, store: &mut Store) {
        self.pieces.clear();
        (self.frames_left, self.blocks, self.vertices, self.triangles) = (0, 0, 0, 0);
        self.hold(store);
    }

    /// Shows `tree`, all of whose leaves are on record. No fade may be under way.
    pub fn replace(&mut self, tree: &Tree, store: &mut Store, fades: bool) {
        (self.blocks, self.vertices, self.triangles) = (0, 0, 0);
        self.next.clear();
        for (block, mesh) in tree.leaves().filter_map(|block| Some((block, store.get(block)?.mesh?))) {
            self.blocks += 1;
            self.vertices += u64::from(mesh.counts.x + mesh.counts.z);
            self.next.extend(pieces(block, &mesh, [0, 1, 2].map(|axis| tree.needs_seam(block, axis))));
        }
        self.triangles = self.next.iter().map(|piece| u64::from(piece.triangles)).sum();
        std::mem::swap(&mut self.pieces, &mut self.next);
        if fades && self.fade_frames > 0 {
            let (new, old) = (&mut self.pieces, &mut self.next);
            old.sort_unstable_by_key(Piece::identity);
            old.iter_mut().for_each(|piece| piece.change = Change::Leaves);
            for piece in new.iter_mut() {
                match old.binary_search_by_key(&piece.identity(), Piece::identity) {
                    Ok(same) => old[same].change = Change::Stays,
                    Err(_) => piece.change = Change::Arrives,
                }
            }
            new.extend(old.iter().filter(|piece| piece.change == Change::Leaves));
            self.frames_left = self.fade_frames * u32::from(new.iter().any(|piece| piece.change != Change::Stays));
        }
        self.sorted_for = None;
        self.hold(store);
    }

    /// Puts the nearest first, so that the depth test spares the shading of what they hide. `eye` is in cells.
    pub fn sort(&mut self, eye: DVec3) {
        if self.sorted_for.replace(eye) != Some(eye) {
            for piece in &mut self.pieces {
                piece.distance = piece.block.span().bounds().centre().distance_squared(eye).to_bits();
            }
            self.pieces.sort_unstable_by_key(|piece| (piece.distance, piece.block, piece.identity()));
        }
    }

    fn hold(&self, store: &mut Store) {
        store.set_shown(self.pieces.iter().map(|piece| piece.mesh));
    }
}

fn pieces(block: BlockId, mesh: &Mesh, seams: [bool; 3]) -> impl Iterator<Item = Piece> {
    let [vertices, triangles, seam_vertices, _] = mesh.counts.to_array();
    let body = Piece {
        block,
        change: Change::Stays,
        mesh: mesh.first,
        first_vertex: mesh.first,
        first_triangle: (triangles > 0).then_some(mesh.first + vertices),
        triangles: if triangles > 0 { triangles } else { vertices / 3 },
        distance: 0,
    };
    let (first_vertex, faces) = (mesh.first + vertices + triangles, mesh.face_triangles);
    let seams = (0..3).filter(move |axis| seams[*axis] && faces[*axis] > 0).map(move |axis| {
        let first_triangle = Some(first_vertex + seam_vertices + faces[..axis].iter().sum::<u32>());
        Piece { first_vertex, first_triangle, triangles: faces[axis], ..body }
    });
    std::iter::once(body).chain(seams)
}
