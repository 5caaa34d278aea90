//! Relaxes samples towards a spline in tension: Smith and Wessel, "Gridding with continuous curvature splines in
//! tension", 1990. With `L` the grid's Laplacian, the surface solves `L L h - tension L h = 0` where it is free.

/// The equation on a list of sites: the free samples, then their fixed neighbours, then the neighbours of those.
/// Voids are scattered, so working on the list and not on the grid keeps each step in the cache.
struct Equation {
    /// The grid index of each site.
    sites: Vec<u32>,
    /// The four sites beside each free sample and each fixed neighbour. Past the map's edge, a site is its own.
    neighbours: Vec<[u32; 4]>,
    /// The shares of bending and of tension. They sum to one, so that great tension does not overflow.
    weights: [f32; 2],
    /// Scratch, for each entry of `neighbours`.
    curvature: Vec<f32>,
}

impl Equation {
    fn new(free: Vec<u32>, columns: usize, count: usize, tension: f32) -> Self {
        // One more than each sample's site, or zero.
        let mut numbers = vec![0_u32; count];
        (1..).zip(&free).for_each(|(number, &at)| numbers[at as usize] = number);
        let mut sites = free;
        let mut neighbours = Vec::new();
        for _ring in 0..2 {
            for site in neighbours.len()..sites.len() {
                let at = sites[site] as usize;
                let x = at % columns;
                let south = if at + columns < count { at + columns } else { at };
                let beside = [
                    at - usize::from(x > 0),
                    at + usize::from(x + 1 < columns),
                    at.checked_sub(columns).unwrap_or(at),
                    south,
                ];
                neighbours.push(beside.map(|at| {
                    if numbers[at] == 0 {
                        sites.push(at as u32);
                        numbers[at] = sites.len() as u32;
                    }
                    numbers[at] - 1
                }));
            }
        }
        let bending = 1.0 / (1.0 + tension);
        Self { sites, curvature: vec![0.0; neighbours.len()], neighbours, weights: [bending, 1.0 - bending] }
    }

    /// Writes the force on each free sample of `field`, which has a value for each site.
    fn apply(&mut self, field: &[f32], forces: &mut [f32]) {
        for ((curvature, &here), neighbours) in self.curvature.iter_mut().zip(field).zip(&self.neighbours) {
            *curvature = laplacian(field, here, neighbours);
        }
        let [bending, tension] = self.weights;
        for ((force, &here), neighbours) in forces.iter_mut().zip(&self.curvature).zip(&self.neighbours) {
            *force = bending * laplacian(&self.curvature, here, neighbours) - tension * here;
        }
    }
}

/// Summed as differences, which are exactly zero on level ground.
#[inline]
fn laplacian(field: &[f32], here: f32, &[west, east, north, south]: &[u32; 4]) -> f32 {
    let rise = |site: u32| field[site as usize] - here;
    (rise(west) + rise(east)) + (rise(north) + rise(south))
}

/// Moves the samples of `heights` whose indices are in `free` by `steps` of conjugate gradients, and holds the others.
pub(super) fn relax(heights: &mut [f32], columns: usize, free: Vec<u32>, tension: f32, steps: usize) {
    let (mut residual, mut response) = (vec![0.0; free.len()], vec![0.0; free.len()]);
    let mut equation = Equation::new(free, columns, heights.len(), tension);
    let mut surface: Vec<f32> = equation.sites.iter().map(|&at| heights[at as usize]).collect();
    equation.apply(&surface, &mut residual);
    let mut direction = vec![0.0; surface.len()];
    let mut previous_error = f64::INFINITY;
    for _ in 0..steps {
        let error = dot(&residual, &residual);
        let carried = (error / previous_error) as f32;
        previous_error = error;
        direction.iter_mut().zip(&residual).for_each(|(direction, force)| *direction = carried * *direction - force);
        equation.apply(&direction, &mut response);
        let step = (error / dot(&direction[..response.len()], &response)) as f32;
        // Solved to the last bit, or overflowed.
        if !step.is_normal() || error < f64::from(f32::MIN_POSITIVE) {
            break;
        }
        surface.iter_mut().zip(&direction[..residual.len()]).for_each(|(height, change)| *height += step * change);
        residual.iter_mut().zip(&response).for_each(|(force, change)| *force += step * change);
    }
    equation.sites.iter().zip(surface).for_each(|(&at, height)| heights[at as usize] = height);
}

/// Short runs are summed in single precision, and do not wait for one another.
fn dot(left: &[f32], right: &[f32]) -> f64 {
    let run = |(left, right): (&[f32], &[f32])| f64::from(left.iter().zip(right).map(|(a, b)| a * b).sum::<f32>());
    left.chunks(8).zip(right.chunks(8)).map(run).sum()
}
