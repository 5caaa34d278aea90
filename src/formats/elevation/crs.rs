//! As much of a coordinate system as it takes to measure a cell in metres.

use std::fmt;

/// A unit of length or angle.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Unit {
    pub(super) name: &'static str,
    /// Metres in a unit of length; degrees in a unit of angle.
    pub(super) size: f64,
}

impl Unit {
    pub(super) const METRE: Self = Self { name: "metre", size: 1.0 };
    pub(super) const DEGREE: Self = Self { name: "degree", size: 1.0 };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ellipsoid {
    /// The equatorial radius in metres.
    pub(super) radius: f64,
    pub(super) flattening: f64,
}

impl Ellipsoid {
    pub(super) const WGS84: Self = Self { radius: 6_378_137.0, flattening: 1.0 / 298.257_223_563 };

    /// Metres in a radian of longitude and of latitude, at `latitude` radians.
    fn metres_per_radian(self, latitude: f64) -> [f64; 2] {
        let eccentricity_squared = self.flattening * (2.0 - self.flattening);
        let w_squared = 1.0 - eccentricity_squared * latitude.sin().powi(2);
        let prime_vertical = self.radius / w_squared.sqrt();
        [prime_vertical * latitude.cos(), prime_vertical * (1.0 - eccentricity_squared) / w_squared]
    }
}

/// How coordinates relate to distances on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Projection {
    /// They are distances, as near as matters: UTM, state planes, national and local grids.
    Plane,
    /// Longitude and latitude.
    Geographic(Ellipsoid),
    /// Web or World Mercator, whose metres are true only on the equator.
    Mercator,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Crs {
    /// A code or a name; empty if the file has none.
    pub(super) name: String,
    pub(super) unit: Unit,
    pub(super) projection: Projection,
}

impl Crs {
    pub(super) fn wgs84() -> Self {
        Self { name: "EPSG:4326".into(), unit: Unit::DEGREE, projection: Projection::Geographic(Ellipsoid::WGS84) }
    }

    /// Whether tiles in the two can be joined. A code cannot be compared with a name, so then the units must do.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let coded = |crs: &Self| crs.name.starts_with("EPSG:");
        let comparable = coded(self) == coded(other) && !self.name.is_empty() && !other.name.is_empty();
        (!comparable || self.name == other.name)
            && std::mem::discriminant(&self.projection) == std::mem::discriminant(&other.projection)
            && (self.unit.size / other.unit.size - 1.0).abs() < 1e-9
    }

    /// The eastings once round the globe, if they are longitudes.
    pub(super) fn full_turn(&self) -> Option<f64> {
        matches!(self.projection, Projection::Geographic(_)).then(|| 360.0 / self.unit.size)
    }

    /// Metres on the ground in one unit east and one north, at `northing`, with a note if that took a conversion.
    /// `None` if there is no such latitude.
    pub(super) fn metres_per_unit(&self, northing: f64) -> Option<([f64; 2], Option<String>)> {
        let Unit { name, size } = self.unit;
        let at = |latitude: f64| {
            format!("the centre latitude, {:.4}° {}", latitude.abs(), if latitude < 0.0 { 'S' } else { 'N' })
        };
        match self.projection {
            Projection::Plane => {
                let note = (size != 1.0)
                    .then(|| format!("Spacing is converted to metres from the unit {name} ({size:.7} m)."));
                Some(([size; 2], note))
            }
            Projection::Geographic(ellipsoid) => {
                let latitude = Some(northing * size).filter(|latitude| latitude.abs() < 90.0)?;
                let metres =
                    ellipsoid.metres_per_radian(latitude.to_radians()).map(|metres| metres * size.to_radians());
                Some((
                    metres,
                    Some(format!("Spacing is converted from {name}s to metres on the ellipsoid at {}.", at(latitude))),
                ))
            }
            Projection::Mercator => {
                let earth = Ellipsoid::WGS84;
                let latitude = (northing * size / earth.radius).sinh().atan();
                // The scale on the sphere keeps cells square, and is within 0.7% of the ellipsoid's on either axis.
                let note =
                    format!("Spacing is converted from Mercator to ground metres at {}.", at(latitude.to_degrees()));
                Some(([size * latitude.cos(); 2], Some(note)))
            }
        }
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if self.name.is_empty() { "unnamed system" } else { &self.name };
        write!(formatter, "{name} ({})", self.unit.name)
    }
}
