//! Converting everything in a file, an archive or a folder into a mirrored tree.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use rayon::prelude::*;

use super::gallery::Gallery;
use super::names::Claims;
use super::plan::{Output, Plan};
use super::walk::Item;
use super::{Folder, Record, Report, Status, Walk, plan};
use crate::binary::pick;
use crate::error::{Fault, Kind};
use crate::registry::Known;
use crate::scene::Asset;
use crate::toolkit::{Job, Options, Product, Role};
use crate::{export, registry};

pub struct Conversion<'a> {
    pub options: &'a Options,
    /// `glb` or `gltf`.
    pub model_extension: &'a str,
    pub gallery: bool,
}

struct Run<'a> {
    walk: &'a Walk<'a>,
    conversion: &'a Conversion<'a>,
    gallery: Option<Gallery>,
    /// Parts and clips, which wait until it is known what the models took.
    waiting: Mutex<Vec<(Plan, Arc<Folder>)>>,
    absorbed: Mutex<HashSet<u64>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn convert(walk: &Walk, out: &Arc<Folder>, conversion: &Conversion) -> Result<Report> {
    super::heap::keep_freed_memory();
    out.make()?;
    let mut claims = Claims::default();
    let gallery = conversion.gallery.then(|| Gallery::new(out, &mut claims));
    let run = Run { walk, conversion, gallery, waiting: Mutex::default(), absorbed: Mutex::default() };
    run.folder(run.first_plans(), out, claims);

    let waiting = std::mem::take(&mut *lock(&run.waiting));
    for role in [Role::Part, Role::Attachment] {
        // What this round absorbs must not count yet, or the result would depend on the order of the threads.
        let absorbed = lock(&run.absorbed).clone();
        waiting.par_iter().with_max_len(1).filter(|(plan, _)| plan.role() == role).for_each(|(plan, out)| match &plan
            .known
        {
            Some(known) if absorbed.contains(&known.entry.id()) => {
                walk.log.add(plan.item.record(Status::Merged).of_format(known))
            }
            _ => run.file(plan, out),
        });
    }
    let report = walk.log.finish();
    run.gallery.map(|gallery| gallery.write(walk.input.name(), &report)).transpose()?;
    Ok(report)
}

impl Run<'_> {
    /// What the input holds goes straight into the output folder, without a folder of the input's name.
    fn first_plans(&self) -> Vec<Plan> {
        let Some(mut root) = self.plan(self.walk.root()) else { return Vec::new() };
        let mut plans = if root.outputs.iter().any(is_folder) { self.plans_inside(&root) } else { Vec::new() };
        root.outputs.retain(|output| !is_folder(output));
        plans.extend((!root.outputs.is_empty()).then_some(root));
        plans
    }

    fn plans_inside(&self, plan: &Plan) -> Vec<Plan> {
        let record = Record { warnings: plan.warnings.clone(), ..plan.item.record(Status::Opened) };
        self.walk.log.found(usize::from(plan.outputs.len() > 1));
        let items = match &plan.known {
            Some(known) => self.walk.assets(&plan.item, known, record),
            None => self.walk.children(&plan.item, record),
        };
        items.into_par_iter().filter_map(|item| self.plan(item)).collect()
    }

    fn plan(&self, item: Item) -> Option<Plan> {
        match registry::identify(&item.entry) {
            Ok(known) if known.is_some() || item.entry.is_dir() => {
                return Some(Plan::new(item, known, self.conversion.model_extension, self.conversion.options.effort));
            }
            _ if !item.included => self.walk.pass_over(&item),
            Ok(_) => self.walk.log.add(item.record(Status::Skipped).because("unknown format")),
            Err(error) => self.walk.log.add(item.record(Status::Failed).attempt(|_| Err(error))),
        }
        None
    }

    /// Names are settled before `--include` is applied, so that a file's name does not depend on it.
    fn folder(&self, mut plans: Vec<Plan>, out: &Arc<Folder>, mut claims: Claims) {
        claims.sidecars = self.conversion.model_extension == "gltf";
        plan::settle(&mut plans, claims);
        plans.into_par_iter().with_max_len(1).for_each(|plan| {
            if let Some(folder) = plan.outputs.iter().find(|output| is_folder(output)) {
                self.folder(self.plans_inside(&plan), &out.child(&folder.name), Claims::default());
            }
            match plan.role() {
                _ if plan.outputs.iter().all(is_folder) => {}
                _ if !plan.item.included => self.walk.pass_over(&plan.item),
                Role::Whole => self.file(&plan, out),
                Role::Part | Role::Attachment => lock(&self.waiting).push((plan, out.clone())),
            }
        });
    }

    fn file(&self, plan: &Plan, out: &Folder) {
        let Some(known) = &plan.known else { return };
        let job = registry::job(self.conversion.options);
        let mut record = plan.item.record(Status::Kept).of_format(known).attempt(|record| {
            // One output's failure does not keep the others from being written.
            let outputs = plan.outputs.iter().filter(|output| !is_folder(output));
            let outcomes: Vec<Result<()>> =
                outputs.map(|output| self.output(&job, known, output, out, record)).collect();
            match (outcomes.into_iter().collect(), &plan.fallback) {
                (Err(error), Some(name)) if Fault::of(&error).kind == Kind::Unsupported => self.output(
                    &job,
                    known,
                    &Output { product: Product::Json, name: name.clone(), further: None },
                    out,
                    record,
                ),
                (outcome, _) => outcome,
            }
        });
        let notes = job.finish();
        if matches!(record.status, Status::Converted | Status::Kept) {
            lock(&self.absorbed).extend(&notes.absorbed);
        }
        if !record.outputs.is_empty() {
            record.warnings = plan.warnings.iter().cloned().chain(notes.all_warnings()).collect();
        }
        record.label = notes.label;
        self.walk.log.add(record);
    }

    fn output(&self, job: &Job, known: &Known, output: &Output, out: &Folder, record: &mut Record) -> Result<()> {
        let kept = out.keeps(&output.name);
        // A kept model is still assembled: that is how a resumed run knows which parts and clips it holds.
        let wanted = output.product == Product::Model
            || self.gallery.is_some() && matches!(output.product, Product::Image | Product::Sound);
        if !kept || wanted {
            let asset = match output.further {
                Some(number) => {
                    Asset::Image(pick(&known.more_images(job.options.effort)?, number, "picture")?.1.clone())
                }
                None => known.decode(job, output.product)?,
            };
            if !kept {
                export::files(&asset, &output.name, job.options.effort)?
                    .iter()
                    .try_for_each(|file| out.write_file(file))?;
                record.status = Status::Converted;
            }
            record.summary = record.summary.take().or(asset.summary());
            if let Some(gallery) = &self.gallery {
                record.thumbnail =
                    record.thumbnail.take().or(gallery.thumbnail(known, &asset, &out.relative(&output.name), kept)?);
            }
        }
        record.outputs.push(out.relative(&output.name));
        Ok(())
    }
}

fn is_folder(output: &Output) -> bool {
    output.product == Product::Contents
}
