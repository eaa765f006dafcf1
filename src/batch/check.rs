//! Parsing everything and verifying checksums, without writing.

use anyhow::{Result, bail};
use rayon::prelude::*;

use super::walk::Item;
use super::{Record, Status, Walk};
use crate::error::{Fault, Kind};
use crate::registry::Known;
use crate::scene::Asset;
use crate::toolkit::{Options, Product};
use crate::{export, registry};

pub fn check(walk: &Walk, options: &Options, trips: bool) -> Result<()> {
    for root in walk.roots() {
        if !root.entry.is_dir() {
            registry::require(&root.entry)?;
        }
        visit(walk, options, trips, &root);
    }
    Ok(())
}

fn visit(walk: &Walk, options: &Options, trips: bool, item: &Item) {
    let known = registry::identify(&item.entry);
    let opens = known.as_ref().ok().and_then(Option::as_ref).filter(|known| known.format.offers(Product::Contents));
    if item.entry.is_dir() || opens.is_some() {
        let opened = opens.map_or(item.record(Status::Opened), |known| {
            item.record(Status::Checked).of_format(known).attempt(|record| {
                if trips {
                    round_trip(known, options, record)?;
                }
                match known.entry.archive()?.and_then(|archive| archive.listing.faults.first().cloned()) {
                    Some(fault) => bail!(fault),
                    None if known.format.batch.contains(&Product::Json) => {
                        known.decode(&registry::job(options), Product::Json).map(drop)
                    }
                    None => item.entry.verify(),
                }
            })
        });
        let children = match opens {
            Some(known) => walk.assets(item, known, opened),
            None => walk.children(item, opened),
        };
        children.par_iter().with_max_len(1).for_each(|child| visit(walk, options, trips, child));
    } else if item.included {
        let is_foreign = matches!(known, Ok(None));
        let record = item.record(Status::Checked).attempt(|record| {
            item.entry.verify()?;
            known?.map_or(Ok(()), |known| {
                parse(&known, options, record)?;
                if trips { round_trip(&known, options, record) } else { Ok(()) }
            })
        });
        walk.log.add(if is_foreign && record.status == Status::Checked {
            record.foreign(&item.entry, "unknown format")
        } else {
            record
        });
    } else {
        walk.pass_over(item);
    }
}

fn parse(known: &Known, options: &Options, record: &mut Record) -> Result<()> {
    (record.format, record.version) = (Some(known.format.name), known.version.clone());
    known.entry.verify()?;
    // What a companion lacks is no fault of this file, so the job's notes are dropped.
    let job = registry::job(options);
    known.decode(&job, Product::Json)?;
    for &product in known.format.batch.iter().filter(|&&product| product != Product::Json) {
        match known.decode(&job, product) {
            Ok(asset @ (Asset::Sound(_) | Asset::Image(_))) => {
                export::files(&asset, "", options.effort)?;
            }
            // A clip that parses is sound, even if it has no model.
            Err(error) if product != Product::Model || Fault::of(&error).kind != Kind::Unsupported => {
                return Err(error);
            }
            _ => {}
        }
    }
    Ok(())
}

fn round_trip(known: &Known, options: &Options, record: &mut Record) -> Result<()> {
    let job = registry::job(options);
    record.identical = super::rebuild::round_trip(&job, known)?;
    if record.identical == Some(false) {
        record
            .warnings
            .push(job.finish().warnings.pop().unwrap_or_else(|| "it is not the same once written again".into()));
    }
    Ok(())
}
