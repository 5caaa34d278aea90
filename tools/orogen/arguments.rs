//! The command line.

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Args, Parser, Subcommand};
use orogen::glam::{DVec3, UVec2};

use crate::failure::{Failure, Outcome};

/// The largest image of desktop GPUs.
const MAX_SIDE: u32 = 16_384;

/// A Vulkan renderer for large, dense worlds.
///
/// INPUT is a scene (.toml), an elevation file or folder, a pyramid (.oro), a model (.glb, .gltf, .obj), or
/// demo:valley, meadow, mountains, blocks, caves, city, crowd, subdivision or relief.
#[derive(Parser)]
#[command(name = "orogen", version)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Opens a window to fly through
    View(View),
    /// Renders with no display
    Render(Render),
    /// Describes a file or scene; with no input, the devices and what each supports
    Info(Info),
    /// Builds a compressed elevation pyramid (.oro), or the visible sets of block terrain (.ovs)
    Bake(Bake),
    /// Writes the finest heights as .npy, or the triangles of voxels and subdivision surfaces as .obj
    Export(Export),
}

#[derive(Args)]
pub struct Input {
    /// A scene, a demo, models or elevation; several tiles form a mosaic
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Overrides a scene key, such as terrain.detail_levels=3
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub overrides: Vec<String>,
}

/// What `view` and `render` share.
#[derive(Args)]
pub struct Drawing {
    #[command(flatten)]
    pub input: Input,
    /// The picture's size
    #[arg(long, value_name = "WxH", default_value = "1024x768", value_parser = size)]
    pub size: UVec2,
    /// Where the camera stands; +Y is up
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    pub eye: Option<DVec3>,
    /// What the camera looks at
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    pub target: Option<DVec3>,
    /// The vertical field of view [default: 60]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = angle)]
    pub fov: Option<f64>,
    /// Stops after N frames, along the scene's camera path unless a camera is given
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = frames)]
    pub frames: Option<u64>,
    /// One frame for each row of ex,ey,ez,tx,ty,tz
    #[arg(long, value_name = "FILE.csv", conflicts_with_all = ["eye", "target"])]
    pub path: Option<PathBuf>,
    /// Holds animation at this time; otherwise frame i is at i/60 seconds
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = number)]
    pub time: Option<f64>,
    /// Turns on the validation layer with synchronization checks; any message fails the run
    #[arg(long)]
    pub validate: bool,
    /// Picks a device by index or part of its name
    #[arg(long, value_name = "NAME")]
    pub device: Option<String>,
    /// Compiles the shaders in this copy of the glsl folder, and again whenever they change
    #[cfg(feature = "shaderc")]
    #[arg(long, value_name = "FOLDER")]
    pub shaders: Option<PathBuf>,
}

#[derive(Args)]
pub struct View {
    #[command(flatten)]
    pub drawing: Drawing,
}

#[derive(Args)]
pub struct Render {
    /// The picture; with %04d in its name, one for each frame [default, with no other output: orogen.png]
    #[arg(short, long, value_name = "OUT.png")]
    pub output: Option<PathBuf>,
    /// Metres along the camera's forward axis, as float32; infinity for sky
    #[arg(long, value_name = "OUT.npy")]
    pub depth: Option<PathBuf>,
    /// Times and counts for each frame
    #[arg(long, value_name = "OUT.json")]
    pub stats: Option<PathBuf>,
    #[command(flatten)]
    pub drawing: Drawing,
}

#[derive(Args)]
pub struct Info {
    #[command(flatten)]
    pub input: Input,
    /// Prints JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(mut_arg("inputs", |inputs| inputs.required(true)))]
pub struct Bake {
    #[command(flatten)]
    pub input: Input,
    /// The pyramid or the visible sets to write
    #[arg(short, long, value_name = "OUT.oro|OUT.ovs")]
    pub output: PathBuf,
    /// The most that any height may change; 0 is lossless
    #[arg(long, value_name = "METRES", default_value = "0", allow_hyphen_values = true, value_parser = tolerance)]
    pub max_error: f64,
}

#[derive(Args)]
#[command(mut_arg("inputs", |inputs| inputs.required(true)))]
pub struct Export {
    #[command(flatten)]
    pub drawing: Drawing,
    /// The array or mesh to write
    #[arg(short, long, value_name = "OUT.npy|OUT.obj")]
    pub output: PathBuf,
}

impl Export {
    pub fn is_mesh(&self) -> bool {
        self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("obj"))
    }
}

pub fn parse() -> Outcome<Command> {
    CommandLine::try_parse().map(|line| line.command).map_err(|error| {
        use ErrorKind::{DisplayHelp, DisplayHelpOnMissingArgumentOrSubcommand, DisplayVersion};
        if matches!(error.kind(), DisplayHelp | DisplayVersion | DisplayHelpOnMissingArgumentOrSubcommand) {
            error.exit();
        }
        // clap's paragraphs are the fault, perhaps a tip, the usage and a pointer to the help.
        let text = error.to_string();
        let kept = text.split("\n\n").filter(|part| !part.starts_with("Usage:") && !part.starts_with("For more"));
        let parts: Vec<_> = kept.map(|part| part.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
        Failure::Usage(format!("{}; see --help", parts.join("; ").trim_start_matches("error: ").replace("tip: ", "")))
    })
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|value: &f64| value.abs() <= 1e12).ok_or("give a plain number, within 1e12")
}

fn angle(text: &str) -> Result<f64, &'static str> {
    number(text).ok().filter(|degrees| (0.01..=179.0).contains(degrees)).ok_or("give degrees from 0.01 to 179")
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    number(text).ok().filter(|metres| *metres >= 0.0).ok_or("give metres, zero or more")
}

fn frames(text: &str) -> Result<u64, &'static str> {
    text.parse().ok().filter(|count| (1..=10_000_000).contains(count)).ok_or("give a whole number from 1 to 10000000")
}

fn point(text: &str) -> Result<DVec3, &'static str> {
    match text.split(',').map(number).collect::<Vec<_>>()[..] {
        [Ok(x), Ok(y), Ok(z)] => Ok(DVec3::new(x, y, z)),
        _ => Err("give three numbers of metres, such as 100,2500,-40"),
    }
}

fn size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
    let size =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    size.ok_or_else(|| format!("give a width and height from 1 to {MAX_SIDE}, such as 1920x1080"))
}
