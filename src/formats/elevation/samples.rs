//! From the numbers that a file stores to metres.

use super::ImportSettings;

/// No height is this large. Tools mark voids with values from 1e20 up to the largest float, and the text that
/// declares one is often rounded or lost, so all of them are voids.
const HUGE: f64 = 1e19;

/// Turns a stored value into metres, or into NaN for a void.
#[derive(Clone, Copy, Debug)]
pub(super) struct ToMetres {
    /// The file's and the user's. NaN, which equals nothing, stands for none.
    nodata: [f64; 2],
    /// Values at or below this are voids too.
    floor: f64,
    scale: f64,
    offset: f64,
}

impl ToMetres {
    /// For a file whose values are metres.
    pub(super) fn new(nodata: Option<f64>, options: &ImportSettings) -> Self {
        let (scale, offset) = options.scale_and_offset();
        // The lowest 32-bit integer printed with `%g` is -2.14748e+09, which equals no sample.
        let rounded = |value: &f64| *value < -1e9 && format!("{value:.6e}").parse() == Ok(*value);
        let floor = nodata.filter(rounded).map_or(-HUGE, |value| (value * (1.0 - 1e-5)).max(-HUGE));
        Self { floor, nodata: [nodata, options.nodata].map(|value| value.unwrap_or(f64::NAN)), scale, offset }
    }

    /// For a file whose values give metres when multiplied by `scale` and raised by `offset`.
    pub(super) fn stored_as(self, scale: f64, offset: f64) -> Self {
        Self { scale: scale * self.scale, offset: offset * self.scale + self.offset, ..self }
    }

    /// For a file of `f32`s, which can hold a nodata value such as -9999.9 only after rounding it.
    pub(super) fn single_precision(self) -> Self {
        Self { nodata: self.nodata.map(|value| f64::from(value as f32)), ..self }
    }

    #[inline]
    pub(super) fn apply(&self, stored: f64) -> f32 {
        // Subtracting, because adding zero would turn -0 into 0 and so change the file's bits.
        let metres = (stored * self.scale - (0.0 - self.offset)) as f32;
        let valid = (stored > self.floor)
            & (stored < HUGE)
            & (stored != self.nodata[0])
            & (stored != self.nodata[1])
            & metres.is_finite();
        if valid { metres } else { f32::NAN }
    }

    /// The warning for heights that were stored in eight bits or fewer.
    pub(super) fn terrace_warning(&self, bits: u32) -> Option<String> {
        let step = self.scale.abs() as f32;
        (bits <= 8).then(|| {
            format!(
                "{bits}-bit heights move in steps of {step} m, so slopes will show terraces; export 16 bits if you can."
            )
        })
    }
}

/// How one value is stored, in whole bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SampleType {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F16,
    F24,
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The unsigned integer in up to eight `bytes`.
    #[inline]
    pub(super) fn read(self, bytes: &[u8]) -> u64 {
        let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rfold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}

impl SampleType {
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::F16 => 2,
            Self::F24 => 3,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    /// Fills `heights` from `bytes`, taking the first of every `bands` values.
    pub(super) fn decode(self, bytes: &[u8], order: ByteOrder, bands: usize, units: &ToMetres, heights: &mut [f32]) {
        let run = Run { bytes, order, bands, units: *units, heights };
        match self {
            Self::U8 => run.decode(|bytes| u8::from_le_bytes(bytes).into()),
            Self::I8 => run.decode(|bytes| i8::from_le_bytes(bytes).into()),
            Self::U16 => run.decode(|bytes| u16::from_le_bytes(bytes).into()),
            Self::I16 => run.decode(|bytes| i16::from_le_bytes(bytes).into()),
            Self::U32 => run.decode(|bytes| u32::from_le_bytes(bytes).into()),
            Self::I32 => run.decode(|bytes| i32::from_le_bytes(bytes).into()),
            Self::U64 => run.decode(|bytes| u64::from_le_bytes(bytes) as f64),
            Self::I64 => run.decode(|bytes| i64::from_le_bytes(bytes) as f64),
            Self::F16 => run.decode(|bytes| short_float(u16::from_le_bytes(bytes).into(), 5, 10)),
            Self::F24 => {
                run.decode(|[low, middle, high]| short_float(u32::from_le_bytes([low, middle, high, 0]), 7, 16))
            }
            Self::F32 => run.decode(|bytes| f32::from_le_bytes(bytes).into()),
            Self::F64 => run.decode(f64::from_le_bytes),
        }
    }
}

struct Run<'a> {
    bytes: &'a [u8],
    order: ByteOrder,
    bands: usize,
    units: ToMetres,
    heights: &'a mut [f32],
}

impl Run<'_> {
    fn decode<const N: usize>(self, from_little_endian: impl Fn([u8; N]) -> f64) {
        let (values, _) = self.bytes.as_chunks::<N>();
        let height = |mut value: [u8; N]| {
            if self.order == ByteOrder::Big {
                value.reverse();
            }
            self.units.apply(from_little_endian(value))
        };
        // One band has its own loop, which vectorises.
        if self.bands == 1 {
            self.heights.iter_mut().zip(values).for_each(|(out, &value)| *out = height(value));
        } else {
            self.heights
                .iter_mut()
                .zip(values.iter().step_by(self.bands))
                .for_each(|(out, &value)| *out = height(value));
        }
    }
}

/// The value of an IEEE-style float of 16 or 24 bits. Infinities come out as NaN: both are voids.
fn short_float(bits: u32, exponent_bits: u32, fraction_bits: u32) -> f64 {
    let fraction = bits & ((1 << fraction_bits) - 1);
    let top_exponent = (1 << exponent_bits) - 1;
    let exponent = (bits >> fraction_bits) & top_exponent;
    if exponent == top_exponent {
        return f64::NAN;
    }
    let significand = if exponent == 0 { fraction } else { fraction | 1 << fraction_bits };
    let biased_for_f64 = exponent.max(1) + 1023 - top_exponent / 2 - fraction_bits;
    let sign = bits >> (exponent_bits + fraction_bits);
    f64::from(significand) * f64::from_bits(u64::from(sign) << 63 | u64::from(biased_for_f64) << 52)
}
