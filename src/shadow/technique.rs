//! The shadows' two steps: create, and prepare with a callback that draws the casters.

use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use glam::{UVec2, Vec3};

use super::ShadowSettings;
use super::cache::CachePlan;
use super::cascades::Cascades;
use crate::error::{Error, Result};
use crate::gpu::{
    Bindings, CastShadows, Device, Frame, Gpu, Image, ImageShape, Owned, Pass, Requirements, Target, Use,
};
use crate::view::{Light, View};

/// With the casters' range of kilometres, 16 bits would be coarser than the nearest cascade's texels.
const FORMAT: vk::Format = vk::Format::D32_SFLOAT;

/// The sun's shadow maps. After [`prepare`](Self::prepare), every technique's colour draws in that frame receive them.
pub struct Shadows {
    pub(super) device: Arc<Device>,
    pub(super) settings: ShadowSettings,
    pub(super) map: Image,
    pub(super) layers: Vec<Owned<vk::ImageView>>,
    receivers: Bindings,
    pub(super) last_use: Use,
    /// The depths of the still casters, and the use that the image is in. It is made when first needed.
    pub(super) cache: Option<(Image, Use)>,
    /// What that holds, and what the next frame will do with it.
    pub(super) held: Option<CachePlan>,
    pub(super) planned: Option<CachePlan>,
    pub(super) last_sun: Option<Vec3>,
}

impl Shadows {
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements::BASE;

    /// Creates the maps.
    pub fn new(gpu: &Gpu, settings: &ShadowSettings) -> Result<Self> {
        gpu.require("shadows", &Self::REQUIREMENTS)?;
        settings.check()?;
        let shape =
            ImageShape { layers: Some(settings.cascades), ..ImageShape::flat(FORMAT, UVec2::splat(settings.size)) };
        let usage = Usage::DEPTH_STENCIL_ATTACHMENT | Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let map = Image::new(&gpu.device, "shadow map", shape, usage)?;
        Ok(Self {
            device: gpu.device.clone(),
            settings: *settings,
            layers: (0..settings.cascades)
                .map(|layer| map.layer_view(&gpu.device, "cascade", layer))
                .collect::<Result<_>>()?,
            receivers: gpu.bindings_with_shadows(&map)?,
            map,
            last_use: Use::Nothing,
            cache: None,
            held: None,
            planned: None,
            last_sun: None,
        })
    }

    /// What casters are drawn into: depth only, and reversed whatever the picture's depth is.
    pub fn target(&self) -> Target {
        Target::new(vk::Format::UNDEFINED, FORMAT)
    }

    /// The views that [`prepare`](Self::prepare) will draw for the same arguments, to
    /// [declare](crate::mesh::Meshes::declare_view) to techniques that cull for several views at once.
    pub fn views(&self, view: &View, light: &Light) -> impl Iterator<Item = View> + use<> {
        let cascades = self.fit(view, light);
        (0..cascades.count()).map(move |index| cascades.view(index))
    }

    /// There are none if the sun gives no light.
    pub(super) fn fit(&self, view: &View, light: &Light) -> Cascades {
        let cascades = Cascades::fit(view, light.towards_sun().as_dvec3(), &self.settings);
        if light.sun_color.max_element() <= 0.0 { cascades.unlit() } else { cascades }
    }

    pub(super) fn check(&self, frame: &Frame<'_>, view: &View) -> Result<()> {
        frame.check_device(&self.device)?;
        if view.eye().is_finite() { Ok(()) } else { Err(Error::Misuse("the view's eye is not finite")) }
    }

    /// Makes the rest of the frame receive the map.
    pub(super) fn publish(&self, frame: &mut Frame<'_>, view: &View, cascades: &Cascades) {
        frame.receive(CastShadows { set: self.receivers.set, block: cascades.block(view.eye()), eye: view.eye() });
    }

    /// Fits the cascades to `view` and fills each with `draw_casters`, in rendering scopes of its own. Call it outside
    /// rendering, after the casters' own `prepare`. If it fails, or the sun gives no light, the frame has no shadows.
    pub fn prepare(
        &mut self,
        frame: &mut Frame<'_>,
        view: &View,
        light: &Light,
        mut draw_casters: impl FnMut(&mut Pass<'_, '_>, &View) -> Result<()>,
    ) -> Result<()> {
        self.check(frame, view)?;
        let cascades = self.fit(view, light);
        if cascades.count() == 0 {
            return Ok(());
        }
        frame.scope(c"shadows", |frame| {
            frame.commands().image_barrier(&self.map, self.last_use, Use::DepthAttachment);
            let drawn = self.layers.iter().enumerate().try_for_each(|(index, layer)| {
                let sun_view = cascades.view(index);
                // SAFETY: outside rendering, and the layer has the target's format and this size, in the use above.
                unsafe {
                    frame.render_into(&self.target(), layer.raw, self.map.shape.size, |pass| {
                        draw_casters(pass, &sun_view)
                    })
                }
            });
            frame.commands().image_barrier(&self.map, Use::DepthAttachment, Use::DrawSampled);
            self.last_use = Use::DrawSampled;
            drawn
        })?;
        self.publish(frame, view, &cascades);
        Ok(())
    }
}
