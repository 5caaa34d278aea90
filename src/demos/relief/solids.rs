//! Turns solids, each given by its signed distance, into voxels and layers of colour.

use std::sync::Arc;

use glam::{UVec3, Vec3};
use rayon::prelude::*;

use crate::error::Result;
use crate::formats::Picture;
use crate::relief::{DistanceMap, DistanceMapSettings, ReliefSurface};
use crate::scene::catalog::BakedRelief;
use crate::srgb::srgb_pixel;

/// Density goes from none to full over this many voxels each side of a surface.
const RAMP: f32 = 1.5;

/// Points are in metres along U, V and depth.
pub(super) trait Solid: Sync {
    /// Its centre, and how far it reaches from there.
    fn extent(&self) -> [Vec3; 2];
    /// Negative inside. Where it is over `beyond`, any such value will do.
    fn distance(&self, point: Vec3, beyond: f32) -> f32;
    fn color(&self, point: Vec3) -> Vec3;
}

pub(super) struct Grid {
    pub size: UVec3,
    /// Metres.
    pub voxel: f32,
    pub tile: [bool; 2],
    /// The colour of empty voxels, which shows in mipmaps.
    pub background: Vec3,
}

impl Grid {
    pub fn bake(&self, solids: &[impl Solid]) -> Result<BakedRelief> {
        let (densities, color_maps): (Vec<_>, _) =
            (0..self.size.z).into_par_iter().map(|z| self.layer(z, solids)).unzip();
        let settings = DistanceMapSettings { tile: self.tile, cells: None };
        let map = DistanceMap::from_voxels(self.size, densities.concat(), &settings)?;
        let metres = self.size.as_vec3() * self.voxel;
        let surface = ReliefSurface { color_maps, ..ReliefSurface::new(map, Vec::new(), metres.z) };
        Ok(BakedRelief { surface, tile: metres.truncate() })
    }

    fn layer(&self, z: u32, solids: &[impl Solid]) -> (Vec<u8>, Arc<Picture>) {
        let (size, ramp) = (self.size.truncate(), RAMP * self.voxel);
        let mut nearest = vec![ramp; size.element_product() as usize];
        let mut pixels = vec![srgb_pixel(self.background, 1.0); nearest.len()];
        let metres = |index: i32| (index as f32 + 0.5) * self.voxel;
        for solid in solids {
            let [centre, reach] = solid.extent();
            if (metres(z as i32) - centre.z).abs() > reach.z + ramp {
                continue;
            }
            let span = |axis: usize| {
                let [first, last] = [-1.0, 1.0].map(|side| (centre[axis] + side * (reach[axis] + ramp)) / self.voxel);
                let (count, tile) = (size[axis] as i32, self.tile[axis]);
                let inside = (first.floor() as i32..=last as i32).filter(move |at| tile || (0..count).contains(at));
                inside.map(move |at| (at.rem_euclid(count) as usize, metres(at)))
            };
            for (row, y) in span(1) {
                for (column, x) in span(0) {
                    let (index, point) = (row * size.x as usize + column, Vec3::new(x, y, metres(z as i32)));
                    let distance = solid.distance(point, nearest[index]);
                    if distance < nearest[index] {
                        (nearest[index], pixels[index]) = (distance, srgb_pixel(solid.color(point), 1.0));
                    }
                }
            }
        }
        let densities = nearest.iter().map(|distance| (128.0 - 127.5 * distance / ramp) as u8).collect();
        (densities, Arc::new(Picture::whole(size, pixels)))
    }
}
