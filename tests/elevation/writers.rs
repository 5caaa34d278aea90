//! Writes files that are too large or too wrong to keep as fixtures.

use std::io::{Cursor, Write};

use exr::prelude::{AnyChannel, AnyChannels, Encoding, FlatSamples, Image, Layer, LayerAttributes, WritableImage};

use crate::support::grid_of;

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A little-endian TIFF of 32-bit floats in one strip. `extra` tags replace or add to the usual ones.
pub fn one_strip_tiff([columns, rows]: [u32; 2], compression: u32, strip: &[u8], extra: &[(u16, u32)]) -> Vec<u8> {
    let length = strip.len() as u32;
    let usual = [(256, columns), (257, rows), (258, 32), (259, compression), (273, 8), (279, length), (339, 3)];
    let tags: std::collections::BTreeMap<_, _> = usual.iter().chain(extra).copied().collect();
    let mut file = [b"II*\0", &(8 + length).to_le_bytes()[..], strip, &(tags.len() as u16).to_le_bytes()].concat();
    for (tag, value) in tags {
        let one_long = [4, 0, 1, 0, 0, 0];
        file.extend([&tag.to_le_bytes()[..], &one_long, &value.to_le_bytes()].concat());
    }
    file.extend([0; 4]);
    file
}

pub const GREY: u8 = 0;
pub const RGB: u8 = 2;
pub const PALETTE: u8 = 3;
pub const RGBA: u8 = 6;

/// A PNG, written here because the `png` crate does not interlace.
#[derive(Clone, Copy)]
pub struct Png<'a> {
    pub size: [u32; 2],
    pub bits: u8,
    pub color: u8,
    pub interlaced: bool,
    /// Chunks to put before the pixels.
    pub chunks: &'a [(&'a str, &'a [u8])],
}

impl Png<'_> {
    pub fn new(size: [u32; 2], bits: u8, color: u8) -> Self {
        Self { size, bits, color, interlaced: false, chunks: &[] }
    }

    /// `pixel` gives the bytes at a column and row.
    pub fn encode<const N: usize>(self, pixel: impl Fn(u32, u32) -> [u8; N]) -> Vec<u8> {
        // The pass of each pixel in a square of eight, as the specification draws it.
        let order = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];
        let pass_of =
            |x: u32, y: u32| if self.interlaced { order[y as usize % 8].as_bytes()[x as usize % 8] } else { b'1' };
        let mut lines = Vec::new();
        for pass in b'1'..=b'7' {
            for y in 0..self.size[1] {
                let line: Vec<_> =
                    (0..self.size[0]).filter(|&x| pass_of(x, y) == pass).flat_map(|x| pixel(x, y)).collect();
                if !line.is_empty() {
                    lines.push(0);
                    lines.extend(line);
                }
            }
        }
        self.around(&lines)
    }

    /// The file that holds `lines`, each of which starts with its filter.
    pub fn around(self, lines: &[u8]) -> Vec<u8> {
        let size = self.size.map(u32::to_be_bytes);
        let header = [size.as_flattened(), &[self.bits, self.color, 0, 0, self.interlaced.into()]].concat();
        let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
        for (name, data) in [&[("IHDR", &header[..])], self.chunks, &[("IDAT", &zlib(lines)), ("IEND", &[])]].concat() {
            let body = [name.as_bytes(), data].concat();
            file.extend(
                [&(data.len() as u32).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()].concat(),
            );
        }
        file
    }
}

pub fn exr_file(size: [u32; 2], encoding: Encoding, channels: Vec<(&str, FlatSamples)>) -> Vec<u8> {
    let channels =
        AnyChannels::sort(channels.into_iter().map(|(name, samples)| AnyChannel::new(name, samples)).collect());
    let attributes = LayerAttributes { layer_position: (-5, 7).into(), ..LayerAttributes::default() };
    let layer = Layer::new((size[0] as usize, size[1] as usize), attributes, encoding, channels);
    let mut file = Cursor::new(Vec::new());
    Image::from_layer(layer).write().to_buffered(&mut file).unwrap();
    file.into_inner()
}

pub fn hgt(side: u32, height: impl Fn(u32, u32) -> i16) -> Vec<u8> {
    grid_of([side; 2], |column, row| height(column, row).to_be_bytes()).into_flattened()
}

/// An ASCII grid whose south-west corner is at `corner`.
pub fn asc(size @ [columns, rows]: [u32; 2], [x, y]: [f64; 2], cell: f64, height: impl Fn(u32, u32) -> f32) -> String {
    let values = grid_of(size, |column, row| {
        format!("{}{}", height(column, row), if column + 1 == columns { '\n' } else { ' ' })
    });
    format!(
        "ncols {columns}\nnrows {rows}\nxllcorner {x}\nyllcorner {y}\ncellsize {cell}\nNODATA_value -9999\n{}",
        values.concat()
    )
}
