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
    pub(super) const FOOT: Self = Self { name: "foot", size: 0.3048 };
    pub(super) const SURVEY_FOOT: Self = Self { name: "US survey foot", size: 1200.0 / 3937.0 };

    pub(super) fn length(metres: f64) -> Self {
        let metric = [("kilometre", 1e3), ("decimetre", 0.1), ("centimetre", 1e-2), ("millimetre", 1e-3)];
        let known = [Self::METRE, Self::FOOT, Self::SURVEY_FOOT].map(|unit| (unit.name, unit.size));
        Self::named(metres, known.into_iter().chain(metric))
    }

    pub(super) fn angle(degrees: f64) -> Self {
        let parts = [("arc-minute", 1.0 / 60.0), ("arc-second", 1.0 / 3600.0)];
        Self::named(degrees, [("degree", 1.0), ("grad", 0.9), ("radian", 1_f64.to_degrees())].into_iter().chain(parts))
    }

    /// Files round a unit's size; the tolerance still tells the two feet apart.
    fn named(size: f64, mut known: impl Iterator<Item = (&'static str, f64)>) -> Self {
        let (name, size) = known.find(|(_, exact)| (size / exact - 1.0).abs() < 5e-7).unwrap_or(("map unit", size));
        Self { name, size }
    }

    /// The length that people call `name`; the name itself if it is none; `None` if it is blank.
    pub(super) fn from_name(name: &str) -> Option<Result<Self, String>> {
        let letters: String = name.to_ascii_lowercase().chars().filter(char::is_ascii_alphabetic).collect();
        let singular = letters.replace("meter", "metre").replace("metres", "metre").replace("feet", "foot");
        let metres = match singular.as_str() {
            "" | "unknown" | "none" => return None,
            "m" | "metre" | "masl" => 1.0,
            "ft" | "foot" | "internationalfoot" | "footinternational" | "footintl" => Self::FOOT.size,
            "usft" | "ftus" | "footus" | "usfoot" | "ussurveyfoot" | "surveyfoot" => Self::SURVEY_FOOT.size,
            "km" | "kilometre" => 1e3,
            "dm" | "decimetre" => 0.1,
            "cm" | "centimetre" => 1e-2,
            "mm" | "millimetre" => 1e-3,
            "fathom" | "fathoms" => 6.0 * Self::FOOT.size,
            _ => return Some(Err(name.chars().take(40).collect())),
        };
        Some(Ok(Self::length(metres)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ellipsoid {
    /// The equatorial radius in metres.
    pub(super) radius: f64,
    pub(super) flattening: f64,
}

impl Ellipsoid {
    pub(super) const WGS84: Self = Self { radius: 6_378_137.0, flattening: 1.0 / 298.257_223_563 };

    /// An inverse flattening of zero means a sphere.
    pub(super) fn new(radius: f64, inverse_flattening: f64) -> Self {
        Self { radius, flattening: if inverse_flattening > 1.0 { 1.0 / inverse_flattening } else { 0.0 } }
    }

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

    pub(super) fn plane(name: String, unit: Unit) -> Self {
        Self { name, unit, projection: Projection::Plane }
    }

    /// A projected system, which is a plane unless its code or name is that of a Mercator of the whole world.
    pub(super) fn projected(name: String, unit: Unit) -> Self {
        let code = name.split_once(':').and_then(|(_, code)| code.parse().ok());
        let mercator = matches!(code, Some(3395 | 3785 | 3832 | 3857 | 54004 | 102100 | 102113 | 900913));
        let projection =
            if mercator || Self::is_world_mercator(&name) { Projection::Mercator } else { Projection::Plane };
        Self { name, unit, projection }
    }

    /// Whether `name`, of a system or of its method, is one of the many that Web and World Mercator go by.
    pub(super) fn is_world_mercator(name: &str) -> bool {
        let name = name.to_ascii_lowercase().replace(['_', '-'], " ");
        let marks =
            ["pseudo mercator", "web mercator", "world mercator", "global mercator", "mercator auxiliary sphere"];
        marks.iter().any(|mark| name.contains(mark))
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
