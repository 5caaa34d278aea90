//! TIFF's compression schemes, each as a stream, so that a strip of any size can be read a row at a time.

use std::io::{self, BufRead, Read};

use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

/// The decompressed bytes of a strip or tile.
pub(super) type Stream = Box<dyn Read + Send>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Codec {
    Uncompressed,
    Lzw,
    Deflate,
    Zstd,
    PackBits,
}

impl Codec {
    /// The codec with this value of the `Compression` tag, or the name of one that is not read.
    pub(super) fn from_tag(value: u64) -> Result<Self, String> {
        let name = match value {
            1 => return Ok(Self::Uncompressed),
            5 => return Ok(Self::Lzw),
            8 | 32946 => return Ok(Self::Deflate),
            50000 => return Ok(Self::Zstd),
            32773 => return Ok(Self::PackBits),
            2..=4 => "CCITT fax",
            6 | 7 => "JPEG",
            33003 | 33005 | 34712 => "JPEG 2000",
            34887 => "LERC",
            34925 => "LZMA",
            50001 => "WebP",
            50002 | 52546 => "JPEG XL",
            other => return Err(format!("scheme {other}")),
        };
        Err(name.into())
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Uncompressed => "uncompressed",
            Self::Lzw => "LZW",
            Self::Deflate => "Deflate",
            Self::Zstd => "ZSTD",
            Self::PackBits => "PackBits",
        }
    }

    /// libtiff ignores the `Predictor` tag for the others, and files that carry a stale one rely on that.
    pub(super) fn takes_predictor(self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Zstd)
    }

    pub(super) fn decompress(self, mut source: impl BufRead + Send + 'static) -> io::Result<Stream> {
        Ok(match self {
            Self::Uncompressed => Box::new(source),
            Self::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(source)),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(source)?),
            Self::PackBits => Box::new(PackBits { source, remaining: 0, repeated: None }),
            Self::Lzw => {
                // Before TIFF 6, codes were packed from the low bit. The opening clear code shows which way.
                let configuration = match source.fill_buf()? {
                    [0, second, ..] if second & 1 == 1 => Configuration::new(BitOrder::Lsb, 8),
                    _ => Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
                };
                // Yielding stops it decoding ahead into the padding of writers that leave out the end code.
                Box::new(Lzw { source, decoder: configuration.with_yield_on_full_buffer(true).build() })
            }
        })
    }
}

struct Lzw<R> {
    source: R,
    decoder: Decoder,
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        // weezl may report no progress when it has only moved buffered codes along, so it is asked once more.
        let mut stalls = 0;
        loop {
            let step = self.decoder.decode_bytes(self.source.fill_buf()?, bytes);
            self.source.consume(step.consumed_in);
            let status = step.status.map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
            stalls = if step.consumed_in == 0 { stalls + 1 } else { 0 };
            if step.consumed_out > 0 || matches!(status, LzwStatus::Done) || stalls > 2 {
                return Ok(step.consumed_out);
            }
        }
    }
}

struct PackBits<R> {
    source: R,
    /// Bytes left in the current run.
    remaining: usize,
    /// The byte that the run repeats, unless it is literal.
    repeated: Option<u8>,
}

impl<R: BufRead> PackBits<R> {
    fn byte(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.source.read_exact(&mut byte).map(|()| byte[0])
    }
}

impl<R: BufRead> Read for PackBits<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while self.remaining == 0 {
            (self.remaining, self.repeated) = match usize::from(self.byte()?) {
                128 => (0, None),
                literal @ ..128 => (literal + 1, None),
                run => (257 - run, Some(self.byte()?)),
            };
        }
        let count = self.remaining.min(bytes.len());
        match self.repeated {
            Some(byte) => bytes[..count].fill(byte),
            None => self.source.read_exact(&mut bytes[..count])?,
        }
        self.remaining -= count;
        Ok(count)
    }
}
