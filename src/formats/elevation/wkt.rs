//! Coordinate systems as text: OGC's WKT 1 and 2, Esri's dialect, and the keyword lines of old ArcInfo.

use super::crs::{Crs, Ellipsoid, Projection, Unit};
use super::metadata::Metadata;

/// Real definitions nest about six deep.
const MAX_DEPTH: usize = 16;
const UNITS: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// `KEYWORD["name", 1, 2, CHILD[...]]`.
struct Node<'a> {
    keyword: &'a str,
    /// Strings without their quotes, numbers and bare words.
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

/// The coordinate system and height unit in `text`. What is not understood is left unstated.
pub(super) fn parse(text: &str) -> Metadata {
    if !text.contains('[') {
        return parse_keywords(text);
    }
    let root = Node::parse("", &mut &*text, 0);
    let vertical = root.find(&["VERT_CS", "VERTCS", "VERTCRS"]).and_then(Node::unit_size);
    Metadata { crs: horizontal(&root), height_unit: vertical.map(|size| Ok(Unit::length(size))), ..Metadata::default() }
}

fn horizontal(root: &Node) -> Option<Crs> {
    if let Some(projected) = root.find(&["PROJCS", "PROJCRS", "LOCAL_CS", "ENGCRS"]) {
        let method = projected.find(&["PROJECTION", "METHOD"]).map_or("", Node::name);
        let mut crs = Crs::projected(projected.code_or_name(), Unit::length(projected.unit_size()?));
        if Crs::is_world_mercator(method) || Crs::is_world_mercator(projected.name()) {
            crs.projection = Projection::Mercator;
        }
        return Some(crs);
    }
    let geographic = root.find(&["GEOGCS", "GEOGCRS", "GEODCRS"])?;
    let shape = geographic.find(&["SPHEROID", "ELLIPSOID"]);
    let ellipsoid = shape.and_then(|shape| Some(Ellipsoid::new(shape.number(1)?, shape.number(2)?)));
    let name = if geographic.name() == "GCS_WGS_1984" { Crs::wgs84().name } else { geographic.code_or_name() };
    let unit = geographic.unit_size().map_or(Unit::DEGREE, |radians| Unit::angle(radians.to_degrees()));
    Some(Crs { name, unit, projection: Projection::Geographic(ellipsoid.unwrap_or(Ellipsoid::WGS84)) })
}

/// Lines such as `Projection UTM`, `Units METERS` and `Zunits NO`.
fn parse_keywords(text: &str) -> Metadata {
    let value = |key: &str| {
        let mut pairs = text.lines().filter_map(|line| line.trim().split_once(char::is_whitespace));
        pairs.find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value.trim().to_ascii_uppercase())
    };
    // ArcInfo's feet are survey feet.
    let length = |key: &str| match value(key)?.as_str() {
        "FEET" => Some(Unit::SURVEY_FOOT),
        name => Unit::from_name(name)?.ok(),
    };
    let crs = value("Projection").map(|projection| match projection.as_str() {
        "GEOGRAPHIC" => {
            let unit = if value("Units").as_deref() == Some("DS") { Unit::angle(1.0 / 3600.0) } else { Unit::DEGREE };
            Crs { name: String::new(), unit, ..Crs::wgs84() }
        }
        _ => {
            let name = value("Zone").map_or_else(|| projection.clone(), |zone| format!("{projection} zone {zone}"));
            Crs::plane(name, length("Units").unwrap_or(Unit::METRE))
        }
    });
    Metadata { crs, height_unit: length("Zunits").map(Ok), ..Metadata::default() }
}

impl<'a> Node<'a> {
    /// Consumes `rest` up to and including the bracket that closes the node.
    fn parse(keyword: &'a str, rest: &mut &'a str, depth: usize) -> Self {
        let mut node = Self { keyword, values: Vec::new(), children: Vec::new() };
        while let Some(at) = rest.find(['"', ',', '[', ']']).filter(|_| depth <= MAX_DEPTH) {
            let (word, mark) = (rest[..at].trim(), rest.as_bytes()[at]);
            *rest = &rest[at + 1..];
            match mark {
                b'[' => node.children.push(Self::parse(word, rest, depth + 1)),
                b'"' => {
                    let (quoted, after) = rest.split_once('"').unwrap_or_default();
                    node.values.push(quoted);
                    *rest = after;
                }
                _ => node.values.extend(Some(word).filter(|word| !word.is_empty())),
            }
            if mark == b']' {
                break;
            }
        }
        node
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first such node at any depth.
    fn find(&self, keywords: &[&str]) -> Option<&Self> {
        self.child(keywords).or_else(|| self.children.iter().find_map(|child| child.find(keywords)))
    }

    fn name(&self) -> &'a str {
        self.values.first().unwrap_or(&"")
    }

    fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok()
    }

    fn code_or_name(&self) -> String {
        match self.child(&["AUTHORITY", "ID"]).map(|id| id.values.as_slice()) {
            Some([authority, code, ..]) => format!("{authority}:{code}"),
            _ => self.name().into(),
        }
    }

    /// Metres or radians in the system's own unit, which WKT 2 may give on each axis.
    fn unit_size(&self) -> Option<f64> {
        self.child(UNITS).or_else(|| self.child(&["AXIS"])?.child(UNITS))?.number(1).filter(|&size| size > 0.0)
    }
}
