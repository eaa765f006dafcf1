//! Converting everything in a file, an archive or a folder into a mirrored tree.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use rayon::prelude::*;

use super::deliver::{Deliverer, Delivery, State};
use super::gallery::Gallery;
use super::ledger::Ledger;
use super::names::Claims;
use super::output::RECORD_NAME;
use super::plan::{Output, Plan};
use super::rerun::Rerun;
use super::sharing::Sharing;
use super::walk::Item;
use super::{Folder, Record, Report, Status, Walk, plan};
use crate::binary::text;
use crate::error::{Fault, Kind};
use crate::registry;
use crate::scene::Summary;
use crate::toolkit::{Options, Product, Role};
use crate::vfs::Entry;

pub struct Conversion<'a> {
    pub options: &'a Options,
    /// `glb` or `gltf`.
    pub model_extension: &'a str,
    pub gallery: bool,
    pub update: bool,
    /// Models share their images and buffers, and spare files are left out.
    pub compact: bool,
    /// The options as the user gave them.
    pub words: Vec<String>,
}

struct Run<'a> {
    walk: &'a Walk<'a>,
    conversion: &'a Conversion<'a>,
    deliverer: Deliverer<'a>,
    /// Parts and clips, which wait until it is known what the models took.
    waiting: Mutex<Vec<(Plan, Arc<Folder>)>>,
    /// By id. With each, the model that it belongs in and is not in, if no model has it.
    absorbed: Mutex<HashMap<u64, Option<String>>>,
    /// By the id of a model, or of a part of one: that model's input and thumbnail.
    models: Mutex<HashMap<u64, (String, Option<String>)>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn convert(walk: &Walk, out: &Arc<Folder>, conversion: &Conversion) -> Result<Report> {
    if let [input] = walk.inputs.as_slice()
        && !input.is_dir()
        && registry::identify(input).is_ok_and(|known| known.is_none())
    {
        registry::require(input)?;
    }
    out.open()?;
    let mut claims = Claims::default();
    claims.claim(&[RECORD_NAME]);
    let gallery = conversion.gallery.then(|| Gallery::new(out, &mut claims));
    let rerun = Rerun::new(walk, conversion.options, &conversion.words);
    let deliverer = (!rerun.repeat(out)).then(|| run(walk, out, conversion, gallery.as_ref(), claims)).transpose()?;
    let report = walk.log.finish();
    let title = || {
        text::some_of(
            &walk
                .inputs
                .iter()
                .map(|input| if input.name().is_empty() { input.to_string() } else { input.name().into() })
                .collect::<Vec<_>>(),
        )
    };
    let save = |Deliverer { ledger, written, .. }| {
        ledger.save(out, || rerun.to_store(&report, written.into_inner().unwrap_or_else(PoisonError::into_inner)))
    };
    let page = gallery.as_ref().filter(|_| report.has_outputs());
    let (saved, shown) =
        rayon::join(|| deliverer.map_or(Ok(()), save), || page.map_or(Ok(()), |page| page.write(&title(), &report)));
    let finished = saved.and(shown);
    // Where outputs could not be written, the report says so already.
    if !report.inputs.iter().any(|record| record.unwritable) {
        finished?;
    }
    Ok(report)
}

fn run<'a>(
    walk: &'a Walk,
    out: &'a Arc<Folder>,
    conversion: &'a Conversion,
    gallery: Option<&'a Gallery>,
    mut claims: Claims,
) -> Result<Deliverer<'a>> {
    let deliverer = Deliverer {
        ledger: Ledger::of(out)?,
        gallery,
        sharing: conversion.compact.then(|| Sharing::new(out, &mut claims)),
        written: Mutex::default(),
        root: out,
        update: conversion.update,
        inputs: &walk.inputs,
    };
    let run = Run {
        walk,
        conversion,
        deliverer,
        waiting: Mutex::default(),
        absorbed: Mutex::default(),
        models: Mutex::default(),
    };
    run.folder(run.first_plans(), out, claims);

    let waiting = std::mem::take(&mut *lock(&run.waiting));
    for role in [Role::Whole, Role::Part, Role::Attachment] {
        // What this round absorbs must not count yet, or the result would depend on the order of the threads.
        let absorbed = lock(&run.absorbed).clone();
        waiting.par_iter().with_max_len(1).filter(|(plan, _)| plan.role() == role).for_each(|(plan, out)| {
            let Some(known) = &plan.known else { return };
            let record = |status: Status| plan.item.record(status).of_format(known);
            match absorbed.get(&known.entry.id()).filter(|_| role != Role::Whole) {
                None if conversion.compact && !plan.item.named && (known.format.is_spare)(&known.entry) => {
                    let kind = Some("left out by --compact".into());
                    walk.log
                        .add(Record { kind, ..record(Status::Skipped).because("it only stands in for another model") })
                }
                None => run.file(plan, out),
                Some(None) => walk.log.add(record(Status::Merged)),
                Some(Some(model)) => walk.log.add(Record {
                    kind: Some("due in a model that is out of date".into()),
                    ..record(Status::Skipped).because(format!("it belongs in {model}, which is kept as it was"))
                }),
            }
        });
    }
    Ok(run.deliverer)
}

impl Run<'_> {
    /// What the input holds goes straight into the output folder, without a folder of the input's name.
    fn first_plans(&self) -> Vec<Plan> {
        let mut roots: Vec<Plan> = self.walk.roots().into_par_iter().filter_map(|item| self.plan(item)).collect();
        let Some(mut root) = roots.pop_if(|_| !self.walk.several) else { return roots };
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
        let _held = item.entry.hold();
        match registry::identify(&item.entry) {
            Ok(known) if known.is_some() || item.entry.is_dir() => {
                let plan = Plan::new(item, known, self.conversion.model_extension, self.conversion.options.effort);
                return Some(if self.conversion.compact { plan.compacted() } else { plan });
            }
            _ if !item.included => self.walk.pass_over(&item),
            Ok(_) => self.walk.log.add(item.record(Status::Skipped).foreign(&item.entry, "unknown format")),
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
                // A model that shares the batch's images waits until it is known where they are.
                Role::Whole if !(self.conversion.compact && plan.outputs.iter().any(is_model)) => self.file(&plan, out),
                _ => lock(&self.waiting).push((plan, out.clone())),
            }
        });
    }

    fn file(&self, plan: &Plan, out: &Folder) {
        let Some(known) = &plan.known else { return };
        let (job, _held) = (registry::job(self.conversion.options), known.entry.hold());
        let mut deliveries = Vec::new();
        let model = || lock(&self.models).get(&job.notes().shown_on.as_ref()?.id()).cloned();
        let mut record = plan.item.record(Status::Kept).of_format(known).attempt(|record| {
            let mut deliver = |output: &Output| {
                deliveries.push(
                    self.deliverer
                        .deliver(&job, known, output, out, || model().is_some_and(|model| model.1.is_some()))?,
                );
                record.outputs.push(out.relative(&output.name));
                Ok(())
            };
            // One output's failure does not keep the others from being written.
            let outcomes: Vec<Result<()>> =
                plan.outputs.iter().filter(|output| !is_folder(output)).map(&mut deliver).collect();
            match (outcomes.into_iter().collect(), &plan.fallback) {
                (Err(error), Some(name)) if Fault::of(&error).kind == Kind::Unsupported => {
                    deliver(&Output { product: Product::Json, name: name.clone(), further: None })
                }
                (outcome, _) => outcome,
            }
        });
        let (shown_on, notes) = (model(), job.finish());
        if let Some(model) = deliveries.first().filter(|_| record.status == Status::Kept) {
            self.absorb(&notes.absorbed, model, &record.outputs[0]);
        }
        record.label = notes.label;
        if !deliveries.is_empty() {
            record.warnings.clone_from(&plan.warnings);
        }
        deliveries.into_iter().for_each(|delivery| delivery.describe(&mut record));
        if let Some((input, thumbnail)) = shown_on.filter(|_| !record.outputs.is_empty()) {
            (record.shown_on, record.thumbnail) = (Some(input), record.thumbnail.take().or(thumbnail));
        } else if plan.role() != Role::Attachment && matches!(record.summary, Some(Summary::Model { .. })) {
            self.note_model(&record, &known.entry, &notes.absorbed);
        }
        self.walk.log.add(record);
    }

    /// A part of several models counts as the first one's.
    fn note_model(&self, record: &Record, model: &Entry, parts: &[Entry]) {
        let (own, mut models) = ((record.input.clone(), record.thumbnail.clone()), lock(&self.models));
        for entry in parts.iter().chain([model]) {
            let known = models.entry(entry.id()).or_insert_with(|| own.clone());
            if own < *known {
                known.clone_from(&own);
            }
        }
    }

    /// A part that a kept model lacks waits for that model to be updated. One that never will be leaves it to go alone.
    fn absorb(&self, parts: &[Entry], model: &Delivery, name: &str) {
        let held: HashSet<&String> = model.row.holds.iter().collect();
        for part in parts {
            let lacking = match model.state {
                _ if self.deliverer.name_of(part).is_some_and(|part| held.contains(&part)) => None,
                State::Edited { .. } => continue,
                _ => Some(name.to_owned()),
            };
            // The least, so that the order of the threads does not matter.
            let mut absorbed = lock(&self.absorbed);
            let known = absorbed.entry(part.id()).or_insert_with(|| lacking.clone());
            *known = known.take().min(lacking);
        }
    }
}

fn is_folder(output: &Output) -> bool {
    output.product == Product::Contents
}

fn is_model(output: &Output) -> bool {
    output.product == Product::Model
}
