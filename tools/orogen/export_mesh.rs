//! `orogen export` to OBJ: the triangles of a scene's voxels and subdivision surfaces.

use orogen::formats::model::write_obj;
use orogen::standalone::Headless;

use crate::arguments::Export;
use crate::failure::{Failure, Outcome};
use crate::host::{SceneSetup, check_validation};
use crate::outputs::OutputName;

pub fn run(arguments: &Export) -> Outcome {
    let drawing = &arguments.drawing;
    let description = SceneSetup::describe(drawing)?;
    OutputName::new(&arguments.output, "obj", description.files())?;
    let setup = SceneSetup::load(drawing, &description)?;
    let settings = setup.device_settings(drawing);
    let meshes = {
        let mut host = Headless::new(drawing.size, &settings)?;
        let view = setup.camera(0).view(drawing.size, host.target().depth).at_time(setup.time(0));
        setup.scene.triangles(&mut host, &view)?
    };
    check_validation(&settings)?;
    if meshes.is_empty() {
        let name = drawing.input.inputs.first().map(|input| input.display().to_string()).unwrap_or_default();
        return Err(Failure::Run(format!("{name}: it has no [voxels] or [[surface]]; export heights to a .npy file")));
    }
    Ok(write_obj(&arguments.output, &meshes)?)
}
