//! Bit strings, least significant bit first.

/// Writes the few fields at the start of a tile.
#[derive(Default)]
pub(super) struct BitWriter {
    bytes: Vec<u8>,
    length: usize,
}

impl BitWriter {
    pub fn write(&mut self, value: u64, count: u32) {
        for bit in 0..count {
            if self.length.is_multiple_of(8) {
                self.bytes.push(0);
            }
            self.bytes[self.length / 8] |= ((value >> bit) as u8 & 1) << (self.length % 8);
            self.length += 1;
        }
    }

    /// An exponential Golomb code: short for small numbers.
    pub fn write_number(&mut self, value: u32) {
        let value = u64::from(value) + 1;
        let digits = value.ilog2();
        self.write(1 << digits, digits + 1);
        self.write(value, digits);
    }

    pub fn write_signed(&mut self, value: i32) {
        self.write_number(fold_sign(value));
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// Gives zeros past the end, so that a damaged tile is caught once, by its final position.
#[derive(Clone, Copy)]
pub(super) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    /// How many bits [`peek`](Self::peek) is sure to give.
    pub const PEEKED: u32 = 57;

    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    #[inline(always)]
    pub fn peek(&self) -> u64 {
        let first = self.position / 8;
        let word = match self.bytes.get(first..first + 8).and_then(<[u8]>::first_chunk) {
            Some(word) => u64::from_le_bytes(*word),
            None => last_word(self.bytes, first),
        };
        word >> (self.position % 8)
    }

    #[inline(always)]
    pub fn skip(&mut self, count: u32) {
        self.position += count as usize;
    }

    #[inline(always)]
    pub fn after(mut self, count: u32) -> Self {
        self.skip(count);
        self
    }

    /// Reads up to 32 bits.
    pub fn read(&mut self, count: u32) -> u32 {
        let value = self.peek() & ((1 << count) - 1);
        self.skip(count);
        value as u32
    }

    pub fn read_f64(&mut self) -> f64 {
        f64::from_bits(u64::from(self.read(32)) | u64::from(self.read(32)) << 32)
    }

    pub fn read_number(&mut self) -> Option<u32> {
        let digits = self.skip_through_one().filter(|&digits| digits < 32)?;
        Some((1 << digits | self.read(digits)) - 1)
    }

    pub fn read_signed(&mut self) -> Option<i32> {
        self.read_number().map(unfold_sign)
    }

    /// Passes the next set bit, and says how many zeros came before it.
    pub fn skip_through_one(&mut self) -> Option<u32> {
        let zeros = self.peek().trailing_zeros();
        self.skip(zeros + 1);
        (zeros < Self::PEEKED).then_some(zeros)
    }

    pub fn is_at_end(&self) -> bool {
        self.position == self.bytes.len() * 8
    }
}

#[cold]
#[inline(never)]
fn last_word(bytes: &[u8], first: usize) -> u64 {
    bytes.iter().skip(first).rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Maps 0, -1, 1, -2, 2 to 0, 1, 2, 3, 4.
fn fold_sign(value: i32) -> u32 {
    ((value << 1) ^ (value >> 31)) as u32
}

fn unfold_sign(folded: u32) -> i32 {
    (folded >> 1) as i32 ^ -((folded & 1) as i32)
}
