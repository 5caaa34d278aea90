//! Typed arrays within buffers: packed, interleaved, quantised or sparse. Elements are decoded only when asked for.

use std::ops::RangeInclusive;

use super::fault::{Fault, Within, broken, item};
use super::schema::{self, SparseArray};
use super::source::Source;

#[derive(Clone, Copy, PartialEq)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn from_code(code: u32) -> Result<Self, Fault> {
        match code {
            5120 => Ok(Self::I8),
            5121 => Ok(Self::U8),
            5122 => Ok(Self::I16),
            5123 => Ok(Self::U16),
            5125 => Ok(Self::U32),
            5126 => Ok(Self::F32),
            _ => Err(broken(format!("{code} is not a componentType"))),
        }
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The stored value that stands for 1 when normalised.
    fn unit(self) -> Option<f64> {
        match self {
            Self::I8 => Some(127.0),
            Self::U8 => Some(255.0),
            Self::I16 => Some(32_767.0),
            Self::U16 => Some(65_535.0),
            Self::U32 | Self::F32 => None,
        }
    }

    /// The first value of `bytes`. Every type fits an `f64` exactly.
    fn decode(self, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => bytes[0].cast_signed().into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        }
    }
}

/// An accessor whose extent has been checked against its buffers.
pub(super) struct Accessor<'a> {
    pub count: usize,
    source: &'a Source<'a>,
    width: usize,
    component: Component,
    unit: Option<f64>,
    /// Bytes and stride. With none, every element is zero.
    dense: Option<(&'a [u8], usize)>,
    /// The elements that replace those, in order of index.
    sparse: Vec<(usize, &'a [u8])>,
}

impl<'a> Accessor<'a> {
    /// `widths` are the numbers of components that its use allows.
    pub fn open(source: &'a Source<'a>, index: usize, widths: RangeInclusive<usize>) -> Result<Self, Fault> {
        Self::new(source, item(&source.document.accessors, "accessors", index)?, widths).within("accessors", index)
    }

    fn new(source: &'a Source<'a>, json: &schema::Accessor, widths: RangeInclusive<usize>) -> Result<Self, Fault> {
        let width = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)]
            .into_iter()
            .find_map(|(shape, width)| (shape == json.shape && widths.contains(&width)).then_some(width))
            .ok_or_else(|| broken(format!("it is {:.20?} where {} components are needed", json.shape, widths.end())))?;
        let component = Component::from_code(json.component_type)?;
        let size = width * component.size();
        let dense =
            json.buffer_view.map(|view| strided(source, view, json.byte_offset, json.count, size)).transpose()?;

        let mut sparse = Vec::new();
        if let Some(changes) = &json.sparse {
            let elements = |array: &SparseArray, size: usize| {
                strided(source, array.buffer_view, array.byte_offset, changes.count, size)
                    .map(|(bytes, stride)| bytes.chunks(stride).take(changes.count))
            };
            let index_type = Component::from_code(changes.indices.component_type)?;
            let indices = elements(&changes.indices, index_type.size())?.map(|bytes| index_type.decode(bytes) as usize);
            source.spend(changes.count)?;
            sparse.extend(indices.zip(elements(&changes.values, size)?));
            sparse.sort_by_key(|(index, _)| *index);
            if let Some((index, _)) = sparse.last().filter(|(index, _)| *index >= json.count) {
                return Err(broken(format!("it replaces element {index}, and there are {}", json.count)));
            }
        }
        let unit = component.unit().filter(|_| json.normalized);
        Ok(Self { count: json.count, source, width, component, unit, dense, sparse })
    }

    /// For colours, weights and the like, which exporters forget to mark.
    pub fn normalized(self) -> Self {
        Self { unit: self.component.unit(), ..self }
    }

    /// The elements at `indices`, which are below `count`. Components that it lacks are 1, as a colour's alpha is.
    pub fn gather<T: From<[f32; N]>, const N: usize>(&self, indices: &[u32]) -> Result<Vec<T>, Fault> {
        self.source.spend(indices.len())?;
        Ok(indices.iter().map(|index| self.element(*index as usize).map(|value| value as f32).into()).collect())
    }

    pub fn all<T: From<[f32; N]>, const N: usize>(&self) -> Result<Vec<T>, Fault> {
        self.source.spend(self.count)?;
        Ok((0..self.count).map(|index| self.element(index).map(|value| value as f32).into()).collect())
    }

    pub fn indices(&self) -> Result<Vec<u32>, Fault> {
        if self.unit.is_some() || !matches!(self.component, Component::U8 | Component::U16 | Component::U32) {
            return Err(broken("its indices are not unsigned integers"));
        }
        self.source.spend(self.count)?;
        Ok((0..self.count).map(|index| self.element::<1>(index)[0] as u32).collect())
    }

    fn element<const N: usize>(&self, index: usize) -> [f64; N] {
        let bytes = match self.sparse.binary_search_by_key(&index, |(index, _)| *index) {
            Ok(at) => Some(self.sparse[at].1),
            Err(_) => self.dense.map(|(bytes, stride)| &bytes[index * stride..]),
        };
        std::array::from_fn(|lane| {
            if lane >= self.width {
                return 1.0;
            }
            let stored = bytes.map_or(0.0, |bytes| self.component.decode(&bytes[lane * self.component.size()..]));
            self.unit.map_or(stored, |unit| (stored / unit).max(-1.0))
        })
    }
}

/// The bytes and the stride of `count` elements of `size` bytes.
fn strided<'a>(
    source: &'a Source<'a>,
    view: usize,
    offset: usize,
    count: usize,
    size: usize,
) -> Result<(&'a [u8], usize), Fault> {
    let (bytes, stride) = source.view(view)?;
    let stride = if stride == 0 { size } else { stride };
    if stride < size {
        return Err(broken(format!("its elements of {size} bytes overlap at the stride of {stride}")));
    }
    let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
    match bytes.get(offset..).and_then(|rest| rest.get(..length)) {
        Some(bytes) => Ok((bytes, stride)),
        None => Err(broken(format!("its {count} elements end past the {} bytes of bufferViews[{view}]", bytes.len()))),
    }
}
