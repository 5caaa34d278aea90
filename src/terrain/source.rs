//! The trait through which heights reach every terrain technique.

use glam::{IVec2, UVec2};

use super::Region;

/// Why a [`HeightSource`] could not give its heights. The message should name the file or tile.
pub type SourceError = Box<dyn std::error::Error + Send + Sync>;

/// A pyramid of heights in metres. Implement it to draw your own data.
///
/// Level 0 is the data. Sample `s` of level `k` is sample `s * 2^k` of level 0; where that would pass the map's
/// edge it is the edge's sample, so every level ends on the edge, at [`last_sample`]. Any level up to 30 may be
/// asked for. Regions are never empty and never leave the map.
pub trait HeightSource: Send + Sync {
    /// The columns and rows of level 0, or `None` for ground without end in every direction.
    fn size(&self) -> Option<UVec2>;

    /// Fills `heights` with `region` of `level`, row by row. It may block.
    ///
    /// Every height is within 1e11 of zero, under holes too, and the same at every call until the host marks it as changed.
    fn read(&self, level: u32, region: Region, heights: &mut [f32]) -> Result<(), SourceError>;

    /// A lowest and a highest height that no sample in `region` of level 0 passes. It must not block.
    ///
    /// Loose bounds are correct; tight ones make culling and ray casts faster.
    fn bounds(&self, region: Region) -> [f32; 2];

    /// Whether any sample is a hole. A triangle with a hole at one of its corners is not drawn.
    fn has_holes(&self) -> bool {
        false
    }

    /// Like [`read`](Self::read), with `true` for each sample that is a hole.
    fn read_holes(&self, level: u32, region: Region, holes: &mut [bool]) -> Result<(), SourceError> {
        let _ = (level, region);
        holes.fill(false);
        Ok(())
    }

    /// Starts loading `region` of `level`, and says whether reading it would now return without waiting, with the
    /// heights or with an error. It must not block. Sources that are always ready leave it as it is.
    fn request(&self, level: u32, region: Region, urgency: Urgency) -> bool {
        let _ = (level, region, urgency);
        true
    }
}

/// How soon a [`HeightSource::request`] is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// The picture lacks detail until it arrives.
    Now,
    /// The camera is heading that way. A source may ignore it.
    Ahead,
}

/// What to draw where an elevation file has no data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Voids {
    /// Ground that joins its surroundings smoothly.
    #[default]
    Fill,
    /// Nothing.
    Holes,
}

/// The last column and row of `level`, for a map whose level 0 has `size` columns and rows.
pub fn last_sample(size: UVec2, level: u32) -> IVec2 {
    let last = |count: u32| u64::from(count.saturating_sub(1)).div_ceil(1 << level.min(32)) as i32;
    IVec2::new(last(size.x), last(size.y))
}
