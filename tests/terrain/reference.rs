//! A ray caster that shares no code with the library: its own camera, and every triangle against every ray.

use orogen::glam::{DVec2, DVec3, IVec2};
use orogen::view::Camera;

/// The ray through the centre of each pixel at 60 degrees, scaled so that its parameter is depth along the axis.
pub fn pixel_rays(camera: &Camera, [width, height]: [u32; 2]) -> Vec<DVec3> {
    let forward = camera.forward();
    let right = forward.cross(DVec3::Y).try_normalize().unwrap_or(DVec3::X);
    let (up, pixel) = (right.cross(forward), 2.0 * 30_f64.to_radians().tan() / f64::from(height));
    let offset = |index: u32, count: u32| (f64::from(index) + 0.5 - 0.5 * f64::from(count)) * pixel;
    (0..width * height)
        .map(|at| forward + right * offset(at % width, width) - up * offset(at / width, height))
        .collect()
}

/// The first of the grid's triangles along a ray. Those with a NaN corner are holes.
pub fn cast(size: [u32; 2], spacing: [f64; 2], height: &impl Fn(IVec2) -> f32, start: DVec3, ray: DVec3) -> f64 {
    let mut nearest = f64::INFINITY;
    let (spacing, flat) = (DVec2::from(spacing), |point: DVec3| DVec2::new(point.x, point.z));
    for cell in (0..size[1] as i32 - 1).flat_map(|y| (0..size[0] as i32 - 1).map(move |x| IVec2::new(x, y))) {
        let corner = cell.as_dvec2() * spacing;
        // Skips cells that the ray's shadow on the ground passes well clear of.
        if flat(ray).perp_dot(corner - flat(start)).abs() > flat(ray).length() * 1.01 * spacing.length() {
            continue;
        }
        let [north_west, north_east, south_west, south_east] =
            [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, y)| f64::from(height(cell + IVec2::new(x, y))));
        let planes = [
            (true, DVec2::new(north_east - north_west, south_east - north_east)),
            (false, DVec2::new(south_east - south_west, south_west - north_west)),
        ];
        for (is_north_east, rise) in planes {
            let (from, along) = ((flat(start) - corner) / spacing, flat(ray) / spacing);
            let distance = (north_west + rise.dot(from) - start.y) / (ray.y - rise.dot(along));
            let within = from + along * distance;
            if distance > 0.0
                && within.min_element() >= 0.0
                && within.max_element() <= 1.0
                && (within.x >= within.y) == is_north_east
            {
                nearest = nearest.min(distance);
            }
        }
    }
    nearest
}
