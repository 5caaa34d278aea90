//! Packs the light maps of a batch into one picture, so that its instances can share a draw.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use glam::{UVec2, Vec2};

use crate::formats::{Picture, Texels};

/// Each map's edge is repeated this far round it, so that filtering never reaches a neighbour.
const BORDER: u32 = 1;

/// Where a map lies in the atlas.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tile {
    corner: Vec2,
    size: Vec2,
}

impl Tile {
    pub fn place(&self, uv: Vec2) -> Vec2 {
        self.corner + self.size * uv.clamp(Vec2::ZERO, Vec2::ONE)
    }
}

/// The tile of each instance.
pub(crate) struct Tiles {
    by_owner: HashMap<u32, Tile>,
    white: Tile,
}

impl Tiles {
    pub fn of(&self, owner: u32) -> Tile {
        self.by_owner.get(&owner).copied().unwrap_or(self.white)
    }
}

/// Packs `maps`, each shared picture once. While they do not fit `most` texels a side, all are halved.
/// `None` if even single texels do not fit.
pub(crate) fn pack(maps: &BTreeMap<u32, Arc<Picture>>, most: u32) -> Option<(Picture, Tiles)> {
    let mut pictures = vec![Arc::new(Picture::whole(UVec2::ONE, vec![[255; 4]]))];
    let mut known = HashMap::new();
    let index_of = |picture: &Arc<Picture>| {
        *known.entry(Arc::as_ptr(picture)).or_insert_with(|| {
            pictures.push(picture.clone());
            pictures.len() - 1
        })
    };
    let indices: Vec<usize> = maps.values().map(index_of).collect();
    let (size, corners) = loop {
        let sizes: Vec<_> = pictures.iter().map(|picture| picture.size() + 2 * BORDER).collect();
        match shelve(&sizes, most) {
            Some(layout) => break layout,
            None if pictures.iter().all(|picture| picture.size() == UVec2::ONE) => return None,
            None => log::warn!("light maps are halved to fit an atlas of {most} texels a side"),
        }
        for picture in &mut pictures {
            *picture = picture.half(Texels::Opaque).map_or_else(|| picture.clone(), Arc::new);
        }
    };

    let mut pixels = vec![[0; 4]; size.x as usize * size.y as usize];
    for (picture, corner) in pictures.iter().zip(&corners) {
        let padded = picture.size() + 2 * BORDER;
        for at in (0..padded.y).flat_map(|y| (0..padded.x).map(move |x| UVec2::new(x, y))) {
            let (from, to) = (at.saturating_sub(UVec2::splat(BORDER)).min(picture.size() - 1), corner + at);
            pixels[(to.y * size.x + to.x) as usize] = picture.pixels()[(from.y * picture.size().x + from.x) as usize];
        }
    }
    let tile = |index: usize| Tile {
        corner: (corners[index] + BORDER).as_vec2() / size.as_vec2(),
        size: pictures[index].size().as_vec2() / size.as_vec2(),
    };
    let by_owner = maps.keys().copied().zip(indices.into_iter().map(tile)).collect();
    Some((Picture::whole(size, pixels), Tiles { by_owner, white: tile(0) }))
}

/// Lays rectangles in rows, tallest first. Returns the size that they take, and the corner of each.
fn shelve(sizes: &[UVec2], most: u32) -> Option<(UVec2, Vec<UVec2>)> {
    let area: u64 = sizes.iter().map(|size| size.as_u64vec2().element_product()).sum();
    let widest = sizes.iter().map(|size| size.x).max()?;
    let width = (area.isqrt() + u64::from(widest)).min(most.into()) as u32;
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.sort_by_key(|index| Reverse(sizes[*index].y));
    let (mut corners, mut next, mut used) = (vec![UVec2::ZERO; sizes.len()], UVec2::ZERO, UVec2::ZERO);
    for index in order {
        if next.x + sizes[index].x > width {
            next = UVec2::new(0, used.y);
        }
        corners[index] = next;
        used = used.max(next + sizes[index]);
        next.x += sizes[index].x;
        if used.max_element() > most {
            return None;
        }
    }
    Some((used, corners))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(owner: u32, size: UVec2) -> (u32, Arc<Picture>) {
        (owner, Arc::new(Picture::whole(size, vec![[owner as u8, 0, 0, 255]; size.element_product() as usize])))
    }

    #[test]
    fn filtering_at_any_corner_of_a_tile_reads_only_its_own_map() {
        let maps: BTreeMap<_, _> = (0..200).map(|at| plain(at, UVec2::new(1 + at * 7 % 23, 1 + at * 5 % 17))).collect();
        for most in [4096, 128] {
            let (atlas, tiles) = pack(&maps, most).unwrap();
            assert!(atlas.size().max_element() <= most.min(220), "{atlas:?}");
            for (owner, corner) in (0..201).flat_map(|owner| [-Vec2::ONE, Vec2::ONE].map(|corner| (owner, corner))) {
                let texel = (tiles.of(owner).place(corner) * atlas.size().as_vec2() + 0.5 * corner).as_uvec2();
                let expected = if owner < 200 { [owner as u8, 0, 0, 255] } else { [255; 4] };
                assert_eq!(atlas.pixels()[(texel.y * atlas.size().x + texel.x) as usize], expected);
            }
        }
        assert!(pack(&maps, 32).is_none());
    }

    #[test]
    fn a_shared_map_is_packed_once() {
        let (_, picture) = plain(1, UVec2::splat(30));
        let (atlas, tiles) = pack(&(0..50).map(|owner| (owner, picture.clone())).collect(), 4096).unwrap();
        assert_eq!((atlas.size(), tiles.of(0)), (UVec2::new(35, 32), tiles.of(49)));
    }
}
