//! Finds the plants of a layer in a rectangle of squares: on the terrain, on triangles, and placed by hand.

use std::collections::HashMap;

use glam::{DVec2, IVec2, Vec2, Vec3, Vec3Swizzles};

use super::looks::Looks;
use super::spot::Spot;
use super::{Grid, Plant};
use crate::flora::constants::RANKS;
use crate::flora::ground::{Cover, GroundError, GroundPoint, GroundTriangle, HeightCache};
use crate::flora::{Layer, LayerKind, Materials};
use crate::hash::hash;
use crate::terrain::Palette;
use crate::terrain::Region;

/// Finds the plants of one layer. It holds the layer, and what is worked out from it once.
pub(in crate::flora) struct Scatterer {
    pub layer: Layer,
    pub grid: Grid,
    pub(super) looks: Looks,
    /// The greatest radius and height among its plants' proxies.
    pub(super) largest_proxy: Option<Vec2>,
    /// The level of the terrain that is about as fine as the plants are close.
    level: u32,
    /// The cosines of the rules' slopes, widened so that rounding rejects no ground that is exactly at a limit.
    flatness: [f32; 2],
    /// The placed plants in each cell.
    placed: HashMap<IVec2, Vec<usize>>,
    seed: u32,
}

impl Scatterer {
    pub fn new(layer: Layer, grid: Grid, palette: &Palette, heights: Option<&HeightCache>) -> Self {
        let mut placed = HashMap::<_, Vec<_>>::new();
        for (index, plant) in layer.placed.iter().enumerate() {
            placed.entry(grid.cell_at(plant.position.xz())).or_default().push(index);
        }
        // Layers of different kinds must not share spots just because neither was given a seed.
        let seed = hash(IVec2::splat(layer.kind as i32), layer.seed);
        let [least, most] = layer.rules.slope.map(|degrees| degrees.to_radians().cos());
        let scattered = layer.species.iter().map(|species| (species, species.scale[0].max(species.scale[1])));
        let scaled = scattered.chain(layer.placed.iter().map(|plant| (&layer.species[plant.species], plant.scale)));
        let proxies = scaled.filter_map(|(species, scale)| {
            species.proxy.map(|proxy| Vec2::new(proxy.radii.x.max(proxy.trunk), proxy.centre + proxy.radii.y) * scale)
        });
        Self {
            largest_proxy: proxies.reduce(Vec2::max),
            looks: Looks::new(&layer, &grid, palette, seed),
            level: heights.map_or(0, |heights| heights.level_for((1.4 * grid.spacing).min(16.0))),
            flatness: [most - 1e-6, least + 1e-6],
            placed,
            seed,
            grid,
            layer,
        }
    }

    /// The spot of `square`, if its rank is below `ranks`.
    #[inline]
    fn spot(&self, square: IVec2, ranks: u32) -> Option<Spot> {
        let bits = hash(square, self.seed);
        (bits >> 16 < ranks * ranks).then(|| {
            // Trunks keep a little apart.
            let spread = if self.layer.kind == LayerKind::Trees { 0.86 } else { 1.0 };
            let jitter = hash(square, !self.seed);
            let within = (DVec2::new((jitter >> 16).into(), (jitter & 0xffff).into()) + 0.5) / 65536.0 - 0.5;
            let place = self.grid.origin.xz() + (square.as_dvec2() + 0.5 + within * spread) * self.grid.spacing;
            Spot { place, rank: (bits >> 16).isqrt().min(RANKS - 1) as u8, bits }
        })
    }

    fn is_wanted(&self, spot: &Spot) -> bool {
        spot.random(0) < self.layer.rules.share_at(spot.place, self.grid.origin.xz(), self.layer.seed)
    }

    fn is_flat_enough(&self, flatness: f32) -> bool {
        (self.flatness[0]..=self.flatness[1]).contains(&flatness)
    }

    fn passes_rules(&self, ground: &GroundPoint) -> bool {
        let [low, high] = self.layer.rules.height;
        self.is_flat_enough(ground.flatness) && (low..=high).contains(&ground.height)
    }

    /// Adds to `plants` those of `squares` whose rank is below `ranks`, at the places that `filter` passes.
    pub(super) fn scatter(
        &self,
        mut heights: Option<&mut HeightCache>,
        squares: Region,
        ranks: u32,
        filter: impl Fn(DVec2) -> bool,
        plants: &mut Vec<Plant>,
    ) -> Result<(), GroundError> {
        let spots = |squares: Region| {
            let spots = squares.samples().filter_map(|square| self.spot(square, ranks));
            spots.filter(|spot| filter(spot.place))
        };
        let [low, high] = self.grid.ends(squares);
        if self.layer.density > 0.0 {
            if let Some(heights) = heights.as_deref_mut().filter(|_| self.layer.on_terrain) {
                for spot in spots(squares).filter(|spot| self.is_wanted(spot)) {
                    plants.extend(self.on_terrain(heights, &spot)?);
                }
            }
            // Scan conversion, with a square for a pixel and its spot for the pixel's centre.
            let mut scan = |triangle: &GroundTriangle| {
                let flatness = triangle.flatness();
                if flatness > 0.0
                    && self.is_flat_enough(flatness)
                    && self.layer.rules.materials.intersects(triangle.material)
                {
                    let [first, last] = triangle.ends().map(|end| self.grid.square_at(end));
                    let cover = Cover::plain(&self.looks.palette, triangle.material);
                    plants.extend(spots(Region::inclusive(first, last).intersection(squares)).filter_map(|spot| {
                        let ground = triangle
                            .ground_at(spot.place)
                            .filter(|at| self.passes_rules(at) && self.is_wanted(&spot))?;
                        Some(self.looks.grow(&self.layer, &spot, &ground, &cover))
                    }));
                }
            };
            self.layer.on_triangles.iter().for_each(|source| source.triangles_in(low, high, &mut scan));
        }
        let [first, last] = [squares.start, squares.end - 1].map(|at| at.div_euclid(IVec2::splat(self.grid.squares)));
        let cells = Region::inclusive(first, last).samples().take_while(|_| !self.placed.is_empty());
        for &index in cells.filter_map(|cell| self.placed.get(&cell)).flatten() {
            let place = self.layer.placed[index].position.xz();
            if squares.nearest(self.grid.square_at(place)) == self.grid.square_at(place) && filter(place) {
                plants.push(self.by_hand(heights.as_deref_mut(), index)?);
            }
        }
        Ok(())
    }

    fn on_terrain(&self, heights: &mut HeightCache, spot: &Spot) -> Result<Option<Plant>, GroundError> {
        let Some(point) = heights.terrain.on_map(spot.place) else { return Ok(None) };
        let (palette, materials) = (&self.looks.palette, self.layer.rules.materials);
        let sample = heights.sample(point, self.level)?;
        let cover = Cover::of_terrain(palette, &sample, spot.random(1) - spot.random(2));
        if !materials.intersects(cover.material | Materials::WATER) {
            return Ok(None);
        }
        let Some(ground) = heights.ground_at(point, self.level)? else { return Ok(None) };
        let is_wet = palette.sea_level.is_some_and(|sea| ground.height - self.grid.origin.y <= sea.into());
        let grows =
            self.passes_rules(&ground) && materials.intersects(if is_wet { Materials::WATER } else { cover.material });
        Ok(grows.then(|| Plant { on_terrain: true, ..self.looks.grow(&self.layer, spot, &ground, &cover) }))
    }

    fn by_hand(&self, heights: Option<&mut HeightCache>, index: usize) -> Result<Plant, GroundError> {
        let placed = &self.layer.placed[index];
        let spot = Spot { place: placed.position.xz(), rank: 0, bits: hash(IVec2::splat(index as i32), self.seed) };
        let mut found = None;
        if let Some(heights) = heights.filter(|_| placed.on_terrain)
            && let Some(point) = heights.terrain.on_map(spot.place)
        {
            found = heights.ground_at(point, self.level)?;
        }
        let ground = found.unwrap_or(GroundPoint { height: placed.position.y, normal: Vec3::Y, flatness: 1.0 });
        Ok(Plant { on_terrain: found.is_some(), ..self.looks.place(&self.layer, placed, &spot, &ground) })
    }
}
