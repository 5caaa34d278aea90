//! Mipmaps that keep the share of a texture that passes the alpha test (Castaño, "Computing Alpha Mipmaps", 2010),
//! and whose clear texels have the colour of their neighbours, so that filtering leaves no dark fringe.

use glam::{UVec2, Vec2, Vec4};

use crate::formats::{Picture, Texels};

/// The chain ends here, since fewer texels cannot hold a share to within a few points.
const SMALLEST: u32 = 4;
/// Coverage is measured at this many points, through the filter that the device will use.
const PROBES: usize = 2048;

/// Square, and largest first.
pub(in crate::flora) type Mipmaps = Vec<Picture>;

/// The mipmaps of `picture` at a `side` that is a power of two.
pub(in crate::flora) fn mipmaps(picture: &Picture, side: u32) -> Mipmaps {
    let wanted = coverage(&probes(picture), 1.0);
    let mut levels = vec![resized(picture, side)];
    while let Some(half) = levels.last().and_then(|larger| larger.half(Texels::Translucent)) {
        levels.push(half);
    }
    // Colour spreads from the smallest level up, into the texels that have none.
    for index in (0..levels.len() - 1).rev() {
        let (size, coarser) = (levels[index].size(), levels[index + 1].pixels());
        let filled = (0..).zip(levels[index].pixels()).map(|(at, pixel): (u32, _)| {
            let [red, green, blue, _] = coarser[(at / size.x / 2 * (size.x / 2) + at % size.x / 2) as usize];
            if pixel[3] == 0 { [red, green, blue, 0] } else { *pixel }
        });
        levels[index] = Picture::whole(size, filled.collect());
    }
    levels.retain(|level| level.size().x >= SMALLEST);
    levels.into_iter().map(|level| covering(level, wanted)).collect()
}

/// The four alphas round each probe, and their weights.
fn probes(picture: &Picture) -> Vec<[Vec4; 2]> {
    // Roberts' R2 sequence spreads them evenly over the texture, and over the phases of a texel.
    let point = |index: usize| {
        Vec2::from([0.754_877_666_246_7, 0.569_840_290_998_1].map(|step| (step * index as f64).fract() as f32))
    };
    let probe = |index| {
        let (texels, weights) = around(picture, point(index));
        [Vec4::from(texels.map(|texel| f32::from(texel[3]))), weights]
    };
    (0..PROBES).map(probe).collect()
}

fn around(picture: &Picture, uv: Vec2) -> ([[u8; 4]; 4], Vec4) {
    let (size, texel) = (picture.size(), (uv * picture.size().as_vec2() - 0.5).max(Vec2::ZERO));
    let Vec2 { x, y } = texel - texel.as_uvec2().as_vec2();
    let corners = [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE].map(|step| (texel.as_uvec2() + step).min(size - 1));
    let weights = Vec4::new((1.0 - x) * (1.0 - y), x * (1.0 - y), (1.0 - x) * y, x * y);
    (corners.map(|at| picture.pixels()[at.y as usize * size.x as usize + at.x as usize]), weights)
}

fn coverage(probes: &[[Vec4; 2]], gain: f32) -> f32 {
    let passes = |[alphas, weights]: &&[Vec4; 2]| (*alphas * gain).min(Vec4::splat(255.0)).dot(*weights) >= 127.5;
    probes.iter().filter(passes).count() as f32 / PROBES as f32
}

fn covering(level: Picture, wanted: f32) -> Picture {
    let probes = probes(&level);
    if (coverage(&probes, 1.0) - wanted).abs() < 0.002 {
        return level;
    }
    let (mut low, mut high) = (0.4_f32, 16.0_f32);
    for _ in 0..10 {
        let middle = (low * high).sqrt();
        *(if coverage(&probes, middle) < wanted { &mut low } else { &mut high }) = middle;
    }
    let scaled = |&[red, green, blue, alpha]: &[u8; 4]| [red, green, blue, (f32::from(alpha) * high + 0.5) as u8];
    Picture::whole(level.size(), level.pixels().iter().map(scaled).collect())
}

fn resized(picture: &Picture, side: u32) -> Picture {
    if picture.size() == UVec2::splat(side) {
        return picture.clone();
    }
    // Enough samples along each axis to touch every texel of a picture that shrinks.
    let taps = picture.size().map(|length| length.div_ceil(side));
    let pixel = |at: u32| {
        let (mut sum, first) = (Vec4::ZERO, UVec2::new(at % side, at / side) * taps);
        for tap in (0..taps.element_product()).map(|tap| UVec2::new(tap % taps.x, tap / taps.x)) {
            let (texels, weights) = around(picture, ((first + tap).as_vec2() + 0.5) / (taps * side).as_vec2());
            for (texel, weight) in texels.into_iter().zip(weights.to_array()) {
                sum += Vec4::from(texel.map(f32::from)).with_w(1.0) * weight * f32::from(texel[3]);
            }
        }
        ((sum / sum.w.max(1e-6)).with_w(sum.w / taps.element_product() as f32) + 0.5).to_array().map(|byte| byte as u8)
    };
    Picture::whole(UVec2::splat(side), (0..side * side).map(pixel).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flora::BuiltIn;
    use crate::flora::art::Impostor;

    /// By brute force, on a grid finer than the texels, and with a filter of its own.
    fn share_drawn(picture: &Picture) -> f32 {
        let (side, count) = (picture.size().x as i32, 301);
        let alpha = |x: i32, y: i32| {
            f32::from(picture.pixels()[(y.clamp(0, side - 1) * side + x.clamp(0, side - 1)) as usize][3])
        };
        let is_drawn = |at: &i32| {
            let [x, y] = [at % count, at / count].map(|at| (at as f32 + 0.5) / count as f32 * side as f32 - 0.5);
            let row = |y: i32| {
                alpha(x.floor() as i32, y) * (1.0 - x.rem_euclid(1.0))
                    + alpha(x.floor() as i32 + 1, y) * x.rem_euclid(1.0)
            };
            row(y.floor() as i32) * (1.0 - y.rem_euclid(1.0)) + row(y.floor() as i32 + 1) * y.rem_euclid(1.0) >= 127.5
        };
        (0..count * count).filter(is_drawn).count() as f32 / (count * count) as f32
    }

    #[test]
    fn coverage_stays_within_five_points_down_every_chain() {
        let mut plain_loss = 0.0_f32;
        for built_in in [BuiltIn::TallGrass, BuiltIn::Daisy, BuiltIn::Fern, BuiltIn::Larch, BuiltIn::Shrub] {
            let shape = built_in.generate().shape;
            let mut chains: Vec<_> = shape.textures.iter().map(|texture| mipmaps(texture, 256)).collect();
            for (texture, chain) in shape.textures.iter().zip(&chains) {
                assert!((share_drawn(texture) - share_drawn(&chain[0])).abs() < 0.02);
                let plain = Picture::mipmaps(texture.clone().into(), Texels::Translucent);
                plain_loss = plain_loss.max(share_drawn(texture) - share_drawn(&plain[5]));
            }
            chains.extend(Impostor::bake(&shape, &chains, 32).views.into_iter().step_by(9));
            for chain in chains {
                let shares: Vec<_> = chain.iter().map(share_drawn).collect();
                assert!(shares[0] > 0.0, "{built_in:?} has an empty picture");
                assert!(shares.iter().all(|share| (share - shares[0]).abs() < 0.05), "{built_in:?}: {shares:?}");
            }
        }
        assert!(plain_loss > 0.05, "these textures would pass without the correction");
    }

    #[test]
    fn black_behind_the_alpha_leaves_no_dark_fringe() {
        let pixels = (0..60 * 100).map(|at| if at % 60 % 9 < 2 && at > 2000 { [40, 200, 90, 255] } else { [0; 4] });
        let chain = mipmaps(&Picture::whole(UVec2::new(60, 100), pixels.collect()), 64);
        assert_eq!(chain.len(), 5);
        assert!(chain.iter().flat_map(Picture::pixels).all(|pixel| pixel[..3] == [40, 200, 90]));
    }
}
