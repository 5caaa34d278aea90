//! Relaxes samples towards a spline in tension: Smith and Wessel, "Gridding with continuous curvature splines in
//! tension", 1990. With `L` the grid's Laplacian, the surface solves `L L h - tension L h = 0` where it is free.

/// Conjugate-gradient steps. They settle what spans about ten samples; coarser levels have settled the rest.
const STEPS: usize = 32;

/// A sample and which of its four neighbours exist, found once because it takes a division.
#[derive(Clone, Copy)]
struct Site {
    index: u32,
    west_east_north_south: [bool; 4],
}

impl Site {
    fn new(index: usize, columns: usize, count: usize) -> Self {
        let x = index % columns;
        let exists = [x > 0, x + 1 < columns, index >= columns, index + columns < count];
        Self { index: index as u32, west_east_north_south: exists }
    }

    /// Past the map's edge a sample is its own neighbour.
    #[inline]
    fn neighbours(self, columns: usize) -> [usize; 4] {
        let (at, [west, east, north, south]) = (self.index as usize, self.west_east_north_south);
        let row = |exists: bool| usize::from(exists) * columns;
        [at - usize::from(west), at + usize::from(east), at - row(north), at + row(south)]
    }

    /// Summed as differences, which are exactly zero on level ground.
    #[inline]
    fn laplacian(self, field: &[f32], columns: usize) -> f32 {
        let (here, [west, east, north, south]) = (field[self.index as usize], self.neighbours(columns));
        (field[west] - here) + (field[east] - here) + (field[north] - here) + (field[south] - here)
    }
}

/// The spline's equation at the free samples.
struct Equation {
    columns: usize,
    tension: f32,
    free: Vec<Site>,
    /// The fixed samples next to a free one.
    rim: Vec<Site>,
    /// Scratch, indexed like the grid.
    bending: Vec<f32>,
}

impl Equation {
    fn new(free: &[u32], columns: usize, count: usize, tension: f32) -> Self {
        let free: Vec<_> = free.iter().map(|&index| Site::new(index as usize, columns, count)).collect();
        let mut listed = vec![false; count];
        free.iter().for_each(|site| listed[site.index as usize] = true);
        let beside = free.iter().flat_map(|site| site.neighbours(columns));
        let rim = beside.filter(|&at| !std::mem::replace(&mut listed[at], true));
        let rim = rim.map(|at| Site::new(at, columns, count)).collect();
        Self { columns, tension, free, rim, bending: vec![0.0; count] }
    }

    /// Writes the force on each free sample of `field`, scaled so that great tension does not overflow.
    fn apply(&mut self, field: &[f32], forces: &mut [f32]) {
        let plate = 1.0 / (1.0 + self.tension);
        let membrane = 1.0 - plate;
        for sites in [&self.free, &self.rim] {
            for site in sites {
                let at = site.index as usize;
                self.bending[at] = plate * site.laplacian(field, self.columns);
            }
        }
        for (site, force) in self.free.iter().zip(forces) {
            *force = site.laplacian(&self.bending, self.columns) - membrane * site.laplacian(field, self.columns);
        }
    }
}

/// Moves the samples of `heights` whose indices are in `free`, and holds the others.
pub(super) fn relax(heights: &mut [f32], columns: usize, free: &[u32], tension: f32) {
    let mut equation = Equation::new(free, columns, heights.len(), tension);
    let mut residual = vec![0.0; free.len()];
    equation.apply(heights, &mut residual);
    let mut response = vec![0.0; free.len()];
    let mut direction = vec![0.0; heights.len()];
    let mut previous_error = f64::INFINITY;
    for _ in 0..STEPS {
        let error: f64 = residual.iter().map(|&force| f64::from(force) * f64::from(force)).sum();
        let carried = (error / previous_error) as f32;
        previous_error = error;
        for (&at, &force) in free.iter().zip(&residual) {
            direction[at as usize] = carried * direction[at as usize] - force;
        }
        equation.apply(&direction, &mut response);
        let along = |(&at, &force): (&u32, &f32)| f64::from(direction[at as usize]) * f64::from(force);
        let step = (error / free.iter().zip(&response).map(along).sum::<f64>()) as f32;
        // Solved to the last bit, or overflowed.
        if !step.is_normal() || error < f64::from(f32::MIN_POSITIVE) {
            break;
        }
        for ((&at, force), &change) in free.iter().zip(&mut residual).zip(&response) {
            heights[at as usize] += step * direction[at as usize];
            *force += step * change;
        }
    }
}
