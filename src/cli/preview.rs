//! `riptool preview`

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::options::{Model, Reading};
use super::terminal::{Outcome, Terminal};
use crate::binary::text;
use crate::error::{Fault, InFile};
use crate::export::preview;
use crate::scene::{Asset, Clip, Effort, Pose, Scene, Texture};
use crate::toolkit::{ClipChoice, Options, Product, Role};
use crate::{batch, export, registry};

const LARGEST_SIDE: u32 = 4096;

/// Draw a picture of a model or map
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  riptool preview zone4.mob zone4.png --size 1600x900
  riptool preview Ninja.mdl kick.png --anim Ninja_Kick --time 0.4")]
pub struct Args {
    /// A model, a map, a texture or a glTF
    input: PathBuf,
    /// The .png file to write
    output: PathBuf,
    /// Pixels a side, or WIDTHxHEIGHT
    #[arg(long, value_name = "SIZE", default_value = "512", value_parser = size)]
    size: (u32, u32),
    /// Pose the model with this clip: a file, or the name of one of the model's own
    #[arg(long, value_name = "CLIP")]
    anim: Option<PathBuf>,
    /// The moment of the pose; without --anim, in the model's first clip
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<f32>,
    #[command(flatten)]
    model: Model,
    #[command(flatten)]
    reading: Reading,
}

fn size(text: &str) -> Result<(u32, u32)> {
    let (width, height) = text.split_once(['x', 'X']).unwrap_or((text, text));
    let size = (width.parse()?, height.parse()?);
    ensure!(
        [size.0, size.1].iter().all(|side| (1..=LARGEST_SIDE).contains(side)),
        "a side is 1 to {LARGEST_SIDE} pixels"
    );
    Ok(size)
}

fn seconds(text: &str) -> Result<f32> {
    Some(text.parse()?).filter(|time: &f32| time.is_finite() && *time >= 0.0).context("expected 0 or more seconds")
}

pub fn run(args: Args, terminal: &Terminal) -> Result<Outcome> {
    if !args.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        Err(Fault::usage("a preview is a .png file")).in_file(args.output.display())?;
    }
    let (tree, input) = args.reading.open(&args.input)?;
    let known = registry::require_or_gltf(&input)?;
    let clip_file = args.anim.as_ref().and_then(|anim| tree.resolve(anim).ok());
    let clip_name = args.anim.as_ref().filter(|_| clip_file.is_none()).map(|name| name.to_string_lossy());
    let posed = args.anim.is_some() || args.time.is_some();
    let clips = match clip_file {
        Some(file) => ClipChoice::Given(vec![file]),
        None if posed || known.format.role == Role::Attachment => ClipChoice::Search,
        None => ClipChoice::None,
    };
    let options = Options { clips, ..args.model.options(&tree)? };
    let (job, (width, height)) = (registry::job(&options), args.size);
    let pixels =
        match known.decode(&job, if known.format.offers(Product::Image) { Product::Image } else { Product::Model })? {
            Asset::Scene(scene) if posed => {
                let clip = choose_clip(&scene, clip_name.as_deref()).in_file(&input)?;
                preview::render(&scene, &Pose::of(&scene, clip, args.time.unwrap_or(0.0)), width, height)?
            }
            Asset::Scene(scene) => preview::render(&scene, &known.telling_pose(&scene), width, height)?,
            Asset::Image(texture) => preview::thumbnail(&texture, width, height)?,
            _ => Err(Fault::failed("it has nothing to draw")).in_file(&input)?,
        };
    batch::write_named(
        &input,
        &args.output,
        &[export::File::new("the preview", Texture::png(pixels, Effort::Small)?)],
    )?;
    terminal.warnings(&input.to_string(), &job.finish().all_warnings());
    Ok(Outcome::Done)
}

fn choose_clip<'a>(scene: &'a Scene, name: Option<&str>) -> Result<&'a Clip, Fault> {
    let names: Vec<&str> = scene.clips.iter().map(|clip| clip.name.as_str()).collect();
    let clip = scene.clips.iter().find(|clip| name.is_none_or(|name| text::compare_folded(&clip.name, name).is_eq()));
    clip.ok_or_else(|| match name {
        Some(name) if !names.is_empty() => Fault::failed(format!("{name} is neither a file nor one of its clips"))
            .hint(format!("it has {}", text::some_of(&names))),
        _ => Fault::failed("there is no clip to pose it with").hint("--anim takes the file of a clip that fits"),
    })
}
