//! `--loadout`: the engines, shields, turrets and weapons that a ship's macro does not have.

use std::collections::HashSet;

use anyhow::Result;

use super::assembly::{Assembly, Placed, Socket};
use super::install::Install;
use super::patched::{self, Base};
use crate::binary::text;
use crate::error::Fault;
use crate::formats::egosoft::files::component::Connection;
use crate::formats::egosoft::files::loadout::{Equipment, Loadout, Slots};
use crate::formats::egosoft::files::macros::Macro;
use crate::toolkit::Job;

const SIZES: [&str; 4] = ["small", "medium", "large", "extralarge"];

/// The ship's own loadout of this id, or the library's. A batch passes over the ships that it is not for.
pub fn find(job: &Job, install: &Install, ship: &Macro, id: &str) -> Result<Option<Loadout>> {
    let files = install.versions("libraries/loadouts");
    let load = || patched::load(job, &files, ("loadouts", Base::Optional), |root, _| Ok(Loadout::all(root)));
    let library = (!files.is_empty()).then(load).and_then(|library| job.tolerate(library));
    files.iter().for_each(|file| job.found(file));
    let listed = || library.iter().flat_map(|library| &library.value);
    let own = || ship.loadouts.iter().chain(listed().rev().filter(|one| one.ship.eq_ignore_ascii_case(&ship.name)));
    let is_it = |loadout: &&Loadout| loadout.id.eq_ignore_ascii_case(id);
    match (own().find(is_it), listed().find(is_it)) {
        (None, _) if job.options.batch.is_some() => Ok(None),
        (Some(loadout), _) => Ok(Some(loadout.clone())),
        (None, Some(other)) => {
            job.warn(format!("the loadout {id} is meant for {}", other.ship));
            Ok(Some(other.clone()))
        }
        (None, None) => {
            let hint = match own().map(|loadout| &loadout.id).collect::<Vec<_>>().as_slice() {
                [] => "it has none here; if libraries/loadouts.xml is elsewhere, name the game with --root".to_owned(),
                ids => format!("it has {}", text::some_of(ids)),
            };
            Err(Fault::failed(format!("{} has no loadout {id}", ship.name)).hint(hint).into())
        }
    }
}

pub fn fit(assembly: &mut Assembly, ship: &Placed, loadout: &Loadout) -> Result<()> {
    let mut taken = HashSet::new();
    for item in &loadout.equipment {
        let stored = assembly.macros.find(&item.name);
        let blueprint = stored.map(|(stored, _)| assembly.drafter.blueprint(&stored.component, &[])).transpose()?;
        let plug = blueprint.iter().flat_map(|own| own.sockets()).map(|own| own.1).find(|own| own.has_tag("component"));
        assembly.keys.add(ship.blueprint.nodes.len() + blueprint.as_ref().map_or(0, |own| own.nodes.len()))?;
        let slots: Vec<usize> = match &item.slots {
            Slots::Connection(name) => assembly.connection(&ship.blueprint, name).into_iter().collect(),
            Slots::Group { name, count } => {
                let group = ship.blueprint.sockets().filter(|(_, slot)| slot.group.eq_ignore_ascii_case(name));
                let free = group.filter(|(node, slot)| !taken.contains(node) && fits(item, plug, slot));
                let slots: Vec<usize> = free.map(|(node, _)| node).take(count.unwrap_or(usize::MAX)).collect();
                if slots.is_empty() && *count != Some(0) {
                    assembly.job.missing("slot", &format!("for a {} in {name}", item.kind));
                }
                slots
            }
        };
        for slot in slots {
            taken.insert(slot);
            let socket =
                Socket { node: Some(ship.first + slot), plug: plug.map_or("", |plug| &plug.name), ..Socket::default() };
            assembly.add_named(&item.name, socket, 1)?;
        }
    }
    Ok(())
}

/// A group has slots of several kinds and sizes.
fn fits(item: &Equipment, plug: Option<&Connection>, slot: &Connection) -> bool {
    let size = plug.and_then(|plug| SIZES.into_iter().find(|size| plug.has_tag(size)));
    slot.has_tag(&item.kind) && size.is_none_or(|size| slot.has_tag(size))
}
