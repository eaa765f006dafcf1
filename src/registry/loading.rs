//! Edited files as people save them, and whether they say anything new.

use anyhow::{Context, Result, bail};
use serde_json::Value;

use super::decode::finish;
use super::detect::gltf;
use super::{Known, require};
use crate::binary::json::JSON_VERSION;
use crate::binary::text;
use crate::error::{Fault, InFile};
use crate::export::{self};
use crate::formats::standard::gltf_scene;
use crate::scene::{Asset, Scene};
use crate::toolkit::{ClipChoice, Edits, Format, Job, Options, Product, Role, textures};
use crate::vfs::Entry;

/// What kind of edit a file is, by its extension.
pub fn product_in(file: &Entry) -> Option<Product> {
    match file.extension().as_str() {
        "json" => Some(Product::Json),
        "xlsx" => Some(Product::Tables),
        "txt" => Some(Product::Text),
        "wav" => Some(Product::Sound),
        _ if gltf(file).is_some() => Some(Product::Model),
        _ => require(file).is_ok_and(|known| known.format.offers(Product::Image)).then_some(Product::Image),
    }
}

/// Reads an edited file for a format into `edits`. False, with nothing added, if it only repeats the original.
pub fn load(
    job: &Job,
    file: &Entry,
    product: Product,
    format: &Format,
    original: Option<&Known>,
    edits: &mut Edits,
) -> Result<bool> {
    // An original that cannot be decoded is replaced all the same.
    let before = || original.and_then(|known| known.decode(job, product).ok());
    let mut load = || match product {
        Product::Image => {
            let image = textures::pixels(&require(file)?.companion())?;
            let is_new =
                original.is_none_or(|known| textures::pixels(&known.companion()).map_or(true, |old| old != image));
            edits.image = is_new.then_some(image);
            Ok(is_new)
        }
        Product::Sound => {
            let sound = export::wav::decode(&file.bytes()?)?;
            let is_new = !matches!(before(), Some(Asset::Sound(old)) if old.whole_frames() == sound.whole_frames() && (old.channels, old.rate, old.bits) == (sound.channels, sound.rate, sound.bits));
            edits.sound = is_new.then_some(sound);
            Ok(is_new)
        }
        Product::Text => {
            let text = text::document(
                &file.bytes()?,
                edits
                    .code_page
                    .unwrap_or(format.builder.map_or(encoding_rs::WINDOWS_1252, |builder| builder.code_page)),
            );
            let is_new =
                !matches!(before(), Some(Asset::Bytes(old)) if text::plain(&old) == text::plain(text.as_bytes()));
            edits.text = is_new.then_some(text);
            Ok(is_new)
        }
        Product::Tables => {
            let tables = export::sheets::decode(&file.bytes()?)?;
            let is_new = !matches!(before(), Some(Asset::Tables(old)) if export::sheets::say_the_same(&old, &tables));
            edits.tables = is_new.then_some(tables);
            Ok(is_new)
        }
        Product::Json => {
            let old = before().map(|asset| {
                Ok::<Value, anyhow::Error>(serde_json::from_slice(
                    &export::files(&asset, "", job.options.effort)?[0].pieces.concat(),
                )?)
            });
            edits.json = changed_json(
                serde_json::from_str(&file.text()?).context("the JSON is malformed")?,
                old.transpose()?,
                format,
            )?;
            Ok(edits.json.is_some())
        }
        Product::Model => {
            edits.scene = Some(finish(job, gltf_scene(job, file, &file.bytes()?)?, None)?);
            if let Some(entry) = edits.original.as_ref().filter(|_| format.role != Role::Attachment) {
                let options = Options {
                    clips: ClipChoice::None,
                    roots: job.options.roots.clone(),
                    ..Options::new(&job.options.tree)
                };
                edits.before =
                    format.scene.map(|scene| scene(&job.aside(&options), entry).in_file(entry)).transpose()?;
            }
            Ok(true)
        }
        _ => bail!("it cannot be read back"),
    };
    load().in_file(file)
}

/// The scene of a game's file, as its unedited `.glb` would bring it back.
pub fn as_exported(job: &Job, known: &Known) -> Result<Scene> {
    let asset = known.decode(job, Product::Model)?;
    let bytes = export::files(&asset, "", job.options.effort)?[0].pieces.concat();
    finish(job, gltf_scene(job, &known.entry, &bytes)?, None)
}

/// The fields of an edited JSON file, if they differ from `old`'s.
fn changed_json(mut new: Value, old: Option<Value>, format: &Format) -> Result<Option<Value>> {
    // The first release wrote fewer keys, and no version.
    let version = new.get("json_version").map(Value::as_u64);
    if old.is_some_and(|old| is_within(&new, &old, version.is_none())) {
        return Ok(None);
    }
    let fields = new.as_object_mut().context("the JSON is no object")?;
    match (fields.shift_remove("format"), version) {
        _ if !format.takes(Product::Json) => {}
        (Some(name), _) if name != format.name => {
            bail!("its \"format\" is {name}, where \"{}\" is expected", format.name)
        }
        (_, Some(Some(JSON_VERSION))) => {}
        (_, None) => {
            let fault = Fault::failed("it has no \"json_version\": riptool 0.1 wrote JSON that lacks part of the file");
            Err(fault.hint("convert the original again, and make the edit in that JSON"))?
        }
        _ => {
            Err(Fault::failed(format!("its \"json_version\" is not {JSON_VERSION}"))
                .hint("use the riptool that wrote it"))?
        }
    }
    fields.shift_remove("json_version");
    Ok(Some(new))
}

/// Whether two values are the same however their numbers are spelled. With `partly`, `whole` may have more keys.
fn is_within(part: &Value, whole: &Value, partly: bool) -> bool {
    match (part, whole) {
        (Value::Object(part), Value::Object(whole)) => {
            (partly || part.len() == whole.len())
                && part.iter().all(|(key, value)| whole.get(key).is_some_and(|other| is_within(value, other, partly)))
        }
        (Value::Array(part), Value::Array(whole)) => {
            part.len() == whole.len() && part.iter().zip(whole).all(|(one, other)| is_within(one, other, partly))
        }
        (Value::Number(one), Value::Number(other)) => one.as_f64() == other.as_f64(),
        _ => part == whole,
    }
}
