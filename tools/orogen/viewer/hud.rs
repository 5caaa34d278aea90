//! The panel of statistics and keys, drawn on the CPU.

use std::convert::Infallible;

use embedded_graphics::mono_font::MonoTextStyle;
use embedded_graphics::mono_font::ascii::FONT_7X14;
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::text::{Baseline, Text};
use orogen::glam::UVec2;

const COLUMNS: u32 = 48;
const ROWS: u32 = 38;
const MARGIN: u32 = 8;
pub const SIZE: UVec2 = UVec2::new(
    COLUMNS * FONT_7X14.character_size.width + 2 * MARGIN,
    ROWS * FONT_7X14.character_size.height + 2 * MARGIN,
);

pub const KEYS: &str = "\
W A S D   fly            Q E    down, up
drag      look           arrows look
Shift     faster         wheel  set the speed
F         wireframe      L      colour by level
C         freeze culling and detail
O         next culling   V      watch from above
P         screenshot     R      back to start
H         keys, or none  Esc    quit";

/// White `text` on a dark panel just tall enough for it, and clear pixels below.
pub fn paint(text: &str) -> Vec<[u8; 4]> {
    let rows = (text.lines().count() as u32).min(ROWS);
    let height = if rows == 0 { 0 } else { rows * FONT_7X14.character_size.height + 2 * MARGIN };
    let mut panel = Panel(vec![[0; 4]; SIZE.element_product() as usize]);
    panel.0[..(height * SIZE.x) as usize].fill([8, 12, 20, 215]);
    let (corner, style) = (Point::new_equal(MARGIN as i32), MonoTextStyle::new(&FONT_7X14, Rgb888::new(235, 240, 245)));
    let Ok(_) = Text::with_baseline(text, corner, style, Baseline::Top).draw(&mut panel);
    panel.0
}

struct Panel(Vec<[u8; 4]>);

impl OriginDimensions for Panel {
    fn size(&self) -> Size {
        Size::new(SIZE.x, SIZE.y)
    }
}

impl DrawTarget for Panel {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(&mut self, pixels: I) -> Result<(), Infallible> {
        let inside = self.bounding_box();
        for Pixel(at, color) in pixels.into_iter().filter(|Pixel(at, _)| inside.contains(*at)) {
            self.0[(at.y * SIZE.x as i32 + at.x) as usize] = [color.r(), color.g(), color.b(), 255];
        }
        Ok(())
    }
}
