//! Settings, diagnostics and statistics.

/// How [`Reliefs`](super::Reliefs) trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReliefSettings {
    /// The most texture lookups that one ray may make, from 1 to 16,384; one that runs out stops where it is. Rays end
    /// when they hit, so a high limit costs only where it is needed. The default, 8,192, is high
    /// enough that rays hardly ever reach it.
    pub max_lookups: u32,
}

impl Default for ReliefSettings {
    fn default() -> Self {
        Self { max_lookups: 8192 }
    }
}

/// Ways to see how reliefs are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReliefDiagnostics {
    /// Draws only the edges of the triangles that rays start from.
    pub wireframe: bool,
    /// Draws every mesh, in view or not.
    pub no_culling: bool,
    /// Shows each ray's lookups on a logarithmic scale: black for none, red for 5, yellow for 39 and white for 255.
    pub color_by_lookups: bool,
    /// For comparison, takes [`max_lookups`](ReliefSettings::max_lookups) evenly spaced samples instead.
    pub linear_search: bool,
}

/// What the last `prepare` left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReliefStats {
    /// Those added and not removed.
    pub surfaces: u32,
    /// False while some surface is still being uploaded, and so is not drawn.
    pub complete: bool,
}
