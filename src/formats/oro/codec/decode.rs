//! A tile's bytes to its heights.

use super::FIRST_RUN_CONTEXT;
use super::bits::BitReader;
use super::entropy::{BATCH, DecodingTables, SymbolReader};
use super::lattice::{Lattice, clamp, corrected};
use super::precision::{MOST_STEPS_OFF, Precision};
use super::predict::{Lanes, Number, Residuals, Strip, refine};
use super::tile::{Tile, TileFrame};

/// `None` if the bytes are not a tile. Time and memory depend on the frame alone, whatever the bytes say.
pub(crate) fn decode(bytes: &[u8], frame: &TileFrame) -> Option<Tile> {
    let mut bits = BitReader::new(bytes);
    let (has_voids, has_corrections) = (bits.read(1) == 1, bits.read(1) == 1);
    let lattice = Lattice::read(&mut bits)?;
    let quantum = 2 * bits.read_number().filter(|&steps| steps <= MOST_STEPS_OFF)? as i32 + 1;
    let tables = DecodingTables::read(&mut bits)?;
    let mut symbols = SymbolReader::new(&tables, bits)?;

    let voids = if has_voids { read_voids(&mut symbols, frame.samples())? } else { Vec::new() };
    let heights = refine(frame, Precision { lattice, quantum }, &mut symbols);
    let mut tile = Tile::new(frame.size.x as usize, heights, voids);
    if has_corrections {
        apply_corrections(&mut symbols, lattice, frame.range, &mut tile);
    }
    tile.repeat_edges(frame.cells);
    symbols.ended_cleanly().then_some(tile)
}

impl Residuals for SymbolReader<'_> {
    #[inline(always)]
    fn fill(&mut self, strip: Strip, _: &Lanes<Number>, contexts: &Lanes<u8>, residuals: &mut Lanes<i32>) {
        self.read_batch(&contexts[..strip.count], residuals);
    }
}

fn read_voids(symbols: &mut SymbolReader, samples: usize) -> Option<Vec<u64>> {
    let mut voids = vec![0u64; samples.div_ceil(64)];
    let (mut start, mut is_void) = (0, false);
    while start < samples {
        let length = usize::try_from(symbols.read(FIRST_RUN_CONTEXT + u8::from(is_void))).ok()?;
        // Only the first run may be empty, so the loop always ends.
        if length > samples - start || (length == 0 && (start > 0 || is_void)) {
            return None;
        }
        if is_void {
            (start..start + length).for_each(|index| voids[index / 64] |= 1 << (index % 64));
        }
        (start, is_void) = (start + length, !is_void);
    }
    Some(voids)
}

fn apply_corrections(symbols: &mut SymbolReader, lattice: Lattice, range: [f32; 2], tile: &mut Tile) {
    let (mut places, mut contexts, mut corrections) = (Vec::new(), [0; BATCH], [0; BATCH]);
    for row in 0..tile.rows() {
        tile.correctable(row, &mut places);
        for places in places.chunks(BATCH) {
            for (context, &index) in contexts.iter_mut().zip(places) {
                *context = lattice.correction_context(tile.heights[index]);
            }
            symbols.read_batch(&contexts[..places.len()], &mut corrections);
            for (&correction, &index) in corrections.iter().zip(places) {
                let height = corrected(tile.heights[index], correction);
                tile.heights[index] = if height.is_nan() { range[0] } else { clamp(height, range) };
            }
        }
    }
}
