//! The cache of a layer's planted cells around the eye.
//!
//! The plants themselves are on the device, in a buffer of fixed size called the pool. The pool is cut into pages of
//! equal size, and each cell holds a linked list of them. This file keeps the books and makes no Vulkan call.

use glam::{DVec2, DVec3, IVec2, Vec3, Vec3Swizzles};

use super::record::{header, record, stored_distance};
use super::{CellRequest, Grid, Plant};
use crate::flora::constants::{FADE_FRAMES, HEADER_WORDS, PLANT_WORDS, RANKS, STATE_WORD};
use crate::flora::{Layer, LayerKind};

/// Every device can bind a storage buffer of this size.
const MAX_BYTES: f64 = (128 << 20) as f64;
const NO_PAGE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(in crate::flora) struct Cell {
    pub at: IVec2,
    /// It holds every plant whose rank is below this. With zero it is not planted.
    pub ranks: u32,
    /// Whether the ground or the sun has changed since it was planted.
    pub is_stale: bool,
    pub first_page: u32,
    pub plants: u32,
    /// The number of the upload that carries it to the pool. It is not drawn until that upload is complete.
    pub upload: u64,
    /// The frame from which its newest plants dissolve in, while its headers say so.
    pub fade_start: Option<u32>,
    /// Its north-west corner, at the height that its plants count from.
    pub corner: DVec3,
    /// The world heights of its lowest and highest root.
    pub roots: [f64; 2],
    /// The same on the clipmap's coarser levels, once a draw has needed it.
    pub drawn: Option<DrawnRoots>,
    /// The largest scale among its plants, and the furthest distance at which one is still a mesh.
    pub largest: f32,
    pub mesh_range: f32,
}

/// The world heights between which a cell's roots lie, whichever levels up to `level` the terrain is drawn with.
#[derive(Clone, Copy)]
pub(in crate::flora) struct DrawnRoots {
    pub heights: [f64; 2],
    pub level: u32,
}

/// A cell that should be in the cache, as its offset from the eye's cell and the ranks that it should hold.
#[derive(Clone, Copy)]
pub(in crate::flora) struct WantedCell {
    pub offset: IVec2,
    pub ranks: u32,
}

/// A link in the list of a cell's pages, which are in order of rank.
#[derive(Clone, Copy, Default)]
struct Page {
    next: u32,
    count: u8,
    first_rank: u8,
}

/// What the CPU keeps of a plant that can be a mesh.
#[derive(Clone, Copy, Default)]
pub(in crate::flora) struct MeshPlant {
    /// From its cell's corner.
    pub root: Vec3,
    pub scale: f32,
    pub transitions: [f32; 3],
    pub species: u8,
}

pub(in crate::flora) struct CellCache {
    pub grid: Grid,
    /// Nearest first.
    pub wanted: Vec<WantedCell>,
    pub centre: IVec2,
    /// A cell lives at its coordinates modulo `side`, a power of two.
    pub cells: Vec<Cell>,
    side: i32,
    /// No cell that is held is further from the centre along an axis.
    reach: i32,
    /// The cells of `wanted` before this one are planted.
    cursor: usize,
    pages: Vec<Page>,
    free: Vec<u32>,
    /// No page from this one on has been used.
    pub pages_used: u32,
    /// One for each record of the pool; empty for grass.
    pub mesh_plants: Vec<MeshPlant>,
    pub plants: u64,
    words: Vec<u32>,
}

impl CellCache {
    pub fn new(layer: &Layer, grid: Grid) -> Result<Self, String> {
        let offsets = grid.offsets();
        let grounds = if layer.on_triangles.is_empty() { 1.0 } else { 2.0 };
        let storeys = if layer.density > 0.0 { layer.storeys.map_or(grounds, f64::from) } else { 0.0 };
        let scattered = offsets.iter().map(|offset| grid.pages_held(*offset)).sum::<f64>() * storeys;
        let placed = layer.placed.len().min(offsets.len()) + layer.placed.len() / grid.page_plants as usize;
        let pages = scattered.ceil() + placed as f64 + 1.0;
        let bytes = pages * f64::from(4 * (HEADER_WORDS + PLANT_WORDS * grid.page_plants));
        if bytes > MAX_BYTES {
            let millions = pages * f64::from(grid.page_plants) / 1e6;
            return Err(format!(
                "it needs room for {millions:.0} million plants, and 6 fit; lower its density or range, or thin it"
            ));
        }
        let (pages, reach) = (pages as u32, offsets.iter().map(|offset| offset.abs().max_element()).max().unwrap_or(0));
        let side = (2 * reach as u32 + 1).next_power_of_two() as i32;
        let mesh_plants = if layer.kind == LayerKind::Grass { 0 } else { pages * grid.page_plants };
        Ok(Self {
            grid,
            wanted: offsets.into_iter().map(|offset| WantedCell { offset, ranks: grid.ranks_held(offset) }).collect(),
            centre: IVec2::ZERO,
            cells: vec![Cell::default(); (side * side) as usize],
            side,
            reach,
            cursor: 0,
            pages: vec![Page::default(); pages as usize],
            free: (0..pages).rev().collect(),
            pages_used: 0,
            mesh_plants: vec![MeshPlant::default(); mesh_plants as usize],
            plants: 0,
            words: Vec::with_capacity((HEADER_WORDS + PLANT_WORDS * grid.page_plants) as usize),
        })
    }

    fn page_bytes(&self) -> u64 {
        u64::from(4 * (HEADER_WORDS + PLANT_WORDS * self.grid.page_plants))
    }

    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    /// The corners of a rectangle of the world that holds every cell.
    pub fn ends(&self) -> [DVec2; 2] {
        [self.centre - self.reach, self.centre + self.reach + 1].map(|cell| self.grid.corner(cell))
    }

    pub fn pool_bytes(&self) -> u64 {
        self.pages.len() as u64 * self.page_bytes()
    }

    #[inline]
    pub fn slot(&self, cell: IVec2) -> usize {
        let wrapped = cell & (self.side - 1);
        (wrapped.y * self.side + wrapped.x) as usize
    }

    /// The pages of `cell` that begin with a rank below `ranks`, each with its number of plants.
    #[inline]
    pub fn pages_of(&self, cell: &Cell, ranks: u32) -> impl Iterator<Item = (u32, u32)> {
        self.pages_from(if cell.plants == 0 { NO_PAGE } else { cell.first_page }, ranks)
    }

    /// The same, from the first page of a cell that has plants.
    #[inline]
    pub fn pages_from(&self, mut next: u32, ranks: u32) -> impl Iterator<Item = (u32, u32)> {
        std::iter::from_fn(move || {
            let page = self.pages.get(next as usize).filter(|page| u32::from(page.first_rank) < ranks)?;
            Some((std::mem::replace(&mut next, page.next), page.count.into()))
        })
    }

    /// Centres the grid on the cell under `eye`, and frees what that leaves out of range.
    pub fn recentre(&mut self, eye: DVec2) {
        let centre = self.grid.cell_at(eye);
        if std::mem::replace(&mut self.centre, centre) != centre {
            self.cursor = 0;
            for slot in 0..self.cells.len() {
                if self.cells[slot].ranks > 0 {
                    self.trim(
                        slot,
                        self.grid.ranks_held(self.cells[slot].at.saturating_sub(centre).max(IVec2::splat(-i32::MAX))),
                    );
                }
            }
        }
    }

    /// Frees the pages of a cell that hold no rank below `ranks`.
    fn trim(&mut self, slot: usize, ranks: u32) {
        let cell = self.cells[slot];
        if ranks >= cell.ranks {
            return;
        }
        let (kept, last) =
            self.pages_of(&cell, ranks).fold((0, None), |(sum, _), (page, count)| (sum + count, Some(page)));
        let mut next =
            last.map_or(cell.first_page, |last| std::mem::replace(&mut self.pages[last as usize].next, NO_PAGE));
        while let Some(page) = self.pages.get(next as usize).filter(|_| cell.plants > 0) {
            self.free.push(std::mem::replace(&mut next, page.next));
        }
        self.plants -= u64::from(cell.plants - kept);
        self.cells[slot] = Cell { ranks, plants: kept, ..cell };
    }

    /// Has the cells that reach into the rectangle planted again. They are drawn as they are until then.
    pub fn mark_stale(&mut self, [low, high]: [DVec2; 2]) {
        let [first, last] = [low, high].map(|end| self.grid.cell_at(end));
        self.cells
            .iter_mut()
            .filter(|cell| cell.at.max(first).min(last) == cell.at)
            .for_each(|cell| cell.is_stale = true);
        self.cursor = 0;
    }

    /// The nearest cell that lacks plants or, if none does, is stale.
    pub fn next_to_plant(&mut self) -> Option<CellRequest> {
        let count = self.wanted.len();
        while self.cursor < 2 * count {
            let WantedCell { offset, ranks } = self.wanted[self.cursor % count];
            let cell = &self.cells[self.slot(self.centre + offset)];
            if cell.ranks < ranks || (cell.is_stale && self.cursor >= count) {
                return Some(CellRequest { cell: self.centre + offset, ranks });
            }
            self.cursor += 1;
        }
        None
    }

    /// Whether any cell is stale.
    pub fn has_stale(&self) -> bool {
        self.cursor < 2 * self.wanted.len() && self.cells.iter().any(|cell| cell.is_stale && cell.ranks > 0)
    }

    /// Replaces the plants of the requested cell with `plants`, which are in order of rank, and calls `write` with the
    /// byte offset and the words of each page. With `fade_start`, a frame number, those that are new dissolve in from
    /// that frame. Returns how many had no room.
    pub fn store(
        &mut self,
        request: CellRequest,
        plants: &[Plant],
        upload: u64,
        fade_start: Option<u32>,
        mut write: impl FnMut(u64, &[u32]),
    ) -> usize {
        let CellRequest { cell: at, ranks } = request;
        let (slot, size) = (self.slot(at), self.grid.page_plants as usize);
        let opaque_ranks = if fade_start.is_some() { self.cells[slot].ranks } else { RANKS };
        self.trim(slot, 0);
        let kept = &plants[..plants.len().min(self.free.len() * size)];
        let floor = plants.first().map_or(0, |plant| (plant.position.y - self.grid.origin.y) as i32);
        let corner = self.grid.corner(at).extend(self.grid.origin.y + f64::from(floor)).xzy();
        let mut cell =
            Cell { at, ranks, first_page: NO_PAGE, plants: kept.len() as u32, upload, corner, ..Cell::default() };
        (cell.roots, cell.fade_start) =
            ([f64::MAX, f64::MIN], fade_start.filter(|_| opaque_ranks < ranks && !kept.is_empty()));
        for plants in kept.chunks(size).rev() {
            let Some(page) = self.free.pop() else { break };
            let next = std::mem::replace(&mut cell.first_page, page);
            self.pages[page as usize] = Page { next, count: plants.len() as u8, first_rank: plants[0].rank };
            self.pages_used = self.pages_used.max(page + 1);
            self.words.clear();
            self.words.extend(header(
                at,
                floor,
                plants.len(),
                if cell.fade_start.is_some() { opaque_ranks } else { RANKS },
                fade_start.unwrap_or(0),
            ));
            self.words.extend(plants.iter().flat_map(|plant| record(plant, corner, self.grid.cell_size())));
            write(u64::from(page) * self.page_bytes(), &self.words);
            for (mesh_plant, plant) in self.mesh_plants.iter_mut().skip(page as usize * size).zip(plants) {
                let last = stored_distance(plant.transitions[2]);
                let transitions = [plant.transitions[0].min(last), plant.transitions[1].min(last), last];
                let root = (plant.position - corner).as_vec3();
                *mesh_plant = MeshPlant { root, scale: plant.scale, transitions, species: plant.species as u8 };
                cell.mesh_range = cell.mesh_range.max(last);
            }
        }
        for plant in kept {
            cell.roots = [cell.roots[0].min(plant.position.y), cell.roots[1].max(plant.position.y)];
            cell.largest = cell.largest.max(plant.scale);
        }
        (self.cells[slot], self.plants) = (cell, self.plants + kept.len() as u64);
        plants.len() - kept.len()
    }

    /// Rewrites the headers of cells that have dissolved in by `frame`, before the count of frames wraps round.
    /// Returns whether any is still dissolving.
    pub fn finish_fades(&mut self, frame: u32, mut write: impl FnMut(u64, &[u32])) -> bool {
        let mut is_dissolving = false;
        for slot in 0..self.cells.len() {
            let cell = &self.cells[slot];
            if cell.fade_start.is_some_and(|fade_start| frame.wrapping_sub(fade_start) >= FADE_FRAMES) {
                for (page, count) in self.pages_of(cell, RANKS) {
                    let words = header(cell.at, 0, count as usize, RANKS, 0);
                    write(u64::from(page) * self.page_bytes() + 4 * STATE_WORD as u64, &words[STATE_WORD..]);
                }
                self.cells[slot].fade_start = None;
            }
            is_dissolving |= self.cells[slot].fade_start.is_some();
        }
        is_dissolving
    }
}
