//! How far each sample of a void is from data.

/// For each sample, the steps along rows and columns to the nearest data; zero on data, and 255 at most.
pub(super) struct Depths {
    pub(super) columns: usize,
    pub(super) rows: usize,
    pub(super) steps: Vec<u8>,
}

impl Depths {
    /// What is not finite in `heights` is void.
    pub(super) fn new(heights: &[f32], columns: usize) -> Self {
        let mut steps: Vec<u8> = heights.iter().map(|height| if height.is_finite() { 0 } else { u8::MAX }).collect();
        // One sweep from the north-west and, with the map turned round, one from the south-east.
        for _ in 0..2 {
            let mut north: &[u8] = &vec![u8::MAX; columns];
            for row in steps.chunks_exact_mut(columns) {
                let mut west = u8::MAX;
                for (here, &north) in row.iter_mut().zip(north) {
                    *here = (*here).min(west.min(north).saturating_add(1));
                    west = *here;
                }
                north = row;
            }
            steps.reverse();
        }
        Self { columns, rows: heights.len() / columns, steps }
    }

    pub(super) fn is_data(&self, index: usize) -> bool {
        self.steps[index] == 0
    }
}
