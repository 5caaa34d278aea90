//! The city's plan: a lattice of cells, in which every fifth row and column is a street unless it has been built over.

use glam::{IVec2, Vec3, ivec2, vec3};

use crate::random::Random;

/// The width of a street, and of a house.
pub(super) const CELL: f32 = 16.0;
pub(super) const PERIOD: i32 = 5;
const BLOCKS: i32 = 28;
const CELLS: i32 = BLOCKS * PERIOD + 1;
/// Half the city's width.
pub(super) const REACH: f32 = 0.5 * CELL * CELLS as f32;
/// A cell's neighbours, each a quarter turn on from the last.
pub(super) const SIDES: [IVec2; 4] = [IVec2::Y, IVec2::X, IVec2::NEG_Y, IVec2::NEG_X];
/// The crossings at which the camera's walk turns. The streets between them are never built over.
pub(super) const CORNERS: [IVec2; 6] =
    [ivec2(14, 19), ivec2(14, 17), ivec2(16, 17), ivec2(16, 15), ivec2(15, 15), ivec2(15, 14)];

/// The block in the middle of the towers.
const DOWNTOWN: IVec2 = ivec2(14, 10);
const BASILICAS: [IVec2; 4] = [ivec2(13, 16), ivec2(20, 14), ivec2(7, 9), ivec2(9, 22)];
const GREAT_PARK: [IVec2; 2] = [ivec2(9, 12), ivec2(11, 15)];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ground {
    Street,
    Houses,
    Park,
    Towers,
    Basilica,
    Country,
}

pub(super) struct Map(Vec<Ground>);

pub(super) fn centre_of(cell: IVec2) -> Vec3 {
    let from_middle = (cell - CELLS / 2).as_vec2() * CELL;
    vec3(from_middle.x, 0.0, from_middle.y)
}

fn square(side: i32) -> impl Iterator<Item = IVec2> {
    (0..side * side).map(move |index| ivec2(index % side, index / side))
}

impl Map {
    pub fn new(random: &mut Random) -> Self {
        let blocks: Vec<_> = square(BLOCKS).map(|block| use_of(block, random)).collect();
        let block = |at: IVec2| {
            let is_inside = at.min_element() >= 0 && at.max_element() < BLOCKS;
            if is_inside { blocks[(at.y * BLOCKS + at.x) as usize] } else { Ground::Country }
        };
        let ground =
            |cell: IVec2| if (cell % PERIOD).min_element() == 0 { Ground::Street } else { block(cell / PERIOD) };
        let mut map = Self(Self::cells().map(ground).collect());

        // Some streets are built over, so that others end at a row of houses, as in a city that has grown.
        for (crossing, along) in square(BLOCKS).flat_map(|crossing| [IVec2::X, IVec2::Y].map(|along| (crossing, along)))
        {
            let [one, other] = [crossing, crossing - (IVec2::ONE - along)].map(block);
            let is_built_over = one == Ground::Houses && random.chance(0.17) && !is_walked(crossing, crossing + along);
            if one == other && (is_built_over || one == Ground::Park) {
                (1..PERIOD).map(|step| crossing * PERIOD + along * step).for_each(|cell| map.0[index_of(cell)] = one);
            }
        }
        map
    }

    pub fn cells() -> impl Iterator<Item = IVec2> {
        square(CELLS)
    }

    pub fn at(&self, cell: IVec2) -> Ground {
        if cell.min_element() >= 0 && cell.max_element() < CELLS { self.0[index_of(cell)] } else { Ground::Country }
    }

    /// Whether the street through `cell` has trees.
    pub fn is_avenue(cell: IVec2) -> bool {
        let street = if cell.x % PERIOD == 0 { cell.x } else { cell.y } / PERIOD;
        street % 3 != 0
    }

    /// As a share of the tallest.
    pub fn height_of_towers(cell: IVec2) -> f32 {
        1.0 - 0.16 * (cell / PERIOD - DOWNTOWN).as_vec2().length()
    }
}

fn index_of(cell: IVec2) -> usize {
    (cell.y * CELLS + cell.x) as usize
}

fn use_of(block: IVec2, random: &mut Random) -> Ground {
    let is_by_the_walk = CORNERS.iter().any(|corner| (block - *corner).abs().max_element() <= 2);
    match block {
        _ if BASILICAS.contains(&block) => Ground::Basilica,
        _ if block.cmpge(GREAT_PARK[0]).all() && block.cmple(GREAT_PARK[1]).all() => Ground::Park,
        _ if (block - DOWNTOWN).length_squared() <= 5 && random.chance(0.6) => Ground::Towers,
        _ if random.chance(0.03) && !is_by_the_walk => Ground::Park,
        _ => Ground::Houses,
    }
}

fn is_walked(from: IVec2, to: IVec2) -> bool {
    CORNERS.windows(2).any(|leg| from.cmpge(leg[0].min(leg[1])).all() && to.cmple(leg[0].max(leg[1])).all())
}
