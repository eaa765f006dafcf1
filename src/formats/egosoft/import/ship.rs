//! An XMF, or a whole component with its parts at their connections, as a scene.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use serde_json::json;

use super::install::Install;
use super::{library, shading};
use crate::binary::{limits, pick_range, text};
use crate::error::InFile;
use crate::formats::egosoft::files::component::{Component, Components, Connection, Part};
use crate::formats::egosoft::files::index::Index;
use crate::formats::egosoft::files::library::Library;
use crate::formats::egosoft::files::xmf::Xmf;
use crate::formats::egosoft::options::Options;
use crate::scene::{Mesh, Node, Primitive, Scene, Surface, Vertices};
use crate::toolkit::Job;
use crate::vfs::Entry;

/// Tags of parts that the game never draws.
const UNSEEN: [&str; 2] = ["collisiononly", "geometryinvisible"];
const MOST_LODS: usize = 8;

struct Builder<'a> {
    job: &'a Job<'a>,
    file: &'a Entry,
    install: Arc<Install>,
    scene: Scene,
    library: Option<Arc<Library>>,
    materials: HashMap<String, usize>,
    /// By file and the materials it is given.
    meshes: HashMap<(Entry, Vec<String>), Option<usize>>,
}

pub fn of_mesh(job: &Job, file: &Entry) -> Result<Scene> {
    let mut builder = Builder::new(job, file);
    // `--lod` leads from a part's finest mesh to a coarser one beside it.
    let part = file.stem().strip_suffix("-lod0").filter(|_| job.options.lod > 0 && job.options.batch.is_none());
    let coarser = part
        .and_then(|part| builder.lod_file("", part))
        .map(|(_, coarser)| coarser)
        .inspect(|coarser| job.found(coarser));
    let mesh = builder.mesh(coarser.as_ref().unwrap_or(file), &[])?;
    builder.scene.place(mesh, None, None);
    Ok(builder.scene)
}

pub fn of_components(job: &Job, file: &Entry) -> Result<Scene> {
    let mut builder = Builder::new(job, file);
    file.parse(Components::read)?.components.iter().for_each(|component| builder.add_component(component));
    Ok(builder.scene)
}

impl<'a> Builder<'a> {
    fn new(job: &'a Job, file: &'a Entry) -> Self {
        Self {
            job,
            file,
            install: Install::around(job, file),
            scene: Scene::named(file.stem()),
            library: None,
            materials: HashMap::new(),
            meshes: HashMap::new(),
        }
    }

    /// `names` replace the mesh's own material names, if there are as many.
    fn mesh(&mut self, file: &Entry, names: &[String]) -> Result<Mesh> {
        let stored = file.parse(Xmf::read)?;
        let (vertices, indices) = geometry(&stored).in_file(file)?;
        let (mut mesh, mut size) = (Mesh::new(file.stem(), Vec::new()), limits::SCENE_ITEMS.tally());
        for (number, range) in stored.materials.iter().enumerate() {
            let name = names.get(number).filter(|_| names.len() == stored.materials.len()).unwrap_or(&range.name);
            let material = Some(self.material(name));
            let own = size
                .add(range.index_count)
                .and_then(|()| pick_range(&indices, range.first_index, range.index_count, "indices"));
            mesh.primitives.push(own.and_then(|own| Primitive::cut_from(&vertices, own, material)).in_file(file)?);
        }
        if stored.materials.is_empty() {
            mesh.primitives.push(Primitive::cut_from(&vertices, &indices, None).in_file(file)?);
        }
        Ok(mesh)
    }

    fn material(&mut self, name: &str) -> usize {
        let Self { job, install, scene, library, .. } = self;
        *self.materials.entry(text::fold(name)).or_insert_with_key(|key| {
            let definition = library.get_or_insert_with(|| library::of(job, install)).materials.get(key);
            // A name without a dot is a placeholder that no library has.
            if definition.is_none() && name.contains('.') {
                job.missing("material", name);
            }
            job.add_surface(
                scene,
                definition.map_or(Surface::named(name), |definition| shading::material(job, install, name, definition)),
            )
        })
    }

    fn add_component(&mut self, component: &Component) {
        let root = self.scene.add_node(Node::named(&component.name, None));
        let (mut part_nodes, mut hung) = (HashMap::new(), Vec::new());
        for connection in &component.connections {
            let extras = json!({ "tags": connection.tags });
            let node = self.scene.add_node(Node {
                transform: connection.offset,
                extras,
                ..Node::named(&connection.name, Some(root))
            });
            hung.push((node, text::fold(&connection.parent)));
            for part in &connection.parts {
                part_nodes.insert(text::fold(&part.name), self.add_part(component, connection, part, node));
            }
        }
        // A part may be defined after the connections that hang from it.
        for (node, parent) in hung {
            self.scene.nodes[node].parent =
                Some(part_nodes.get(&parent).filter(|_| !parent.is_empty()).copied().unwrap_or(root));
        }
    }

    fn add_part(&mut self, component: &Component, connection: &Connection, part: &Part, parent: usize) -> usize {
        let (job, node) = (self.job, self.scene.add_node(Node::named(&part.name, Some(parent))));
        let wrecked = job.options.game::<Options>().wreck && !part.wreck.is_empty();
        let (geometry, name) = match part.reference.split_once('.') {
            Some((lender, name)) => (self.geometry_of(lender), name),
            None => (Some(component.geometry.clone()), if wrecked { part.wreck.as_str() } else { &part.name }),
        };
        let Some(geometry) = geometry else { return node };
        if !connection.tags.iter().any(|tag| UNSEEN.contains(&tag.as_str())) {
            match self.lod_file(&geometry, name) {
                Some((lod, file)) => {
                    self.scene.nodes[node].mesh = self
                        .shared_mesh(file, part.materials.get(lod).filter(|_| !wrecked).cloned().unwrap_or_default())
                }
                None => job.missing("part", &format!("{name}-lod0.xmf")),
            }
        }
        if let Some(file) =
            job.options.collision.then(|| self.part_file(&geometry, &format!("{name}-collision.xmf"))).flatten()
        {
            let mesh = self.shared_mesh(file, Vec::new());
            self.scene.add_node(Node { mesh, ..Node::named(format!("{name}-collision"), Some(node)) });
        }
        node
    }

    fn shared_mesh(&mut self, file: Entry, names: Vec<String>) -> Option<usize> {
        let key = (file, names);
        if !self.meshes.contains_key(&key) {
            let mesh = self.mesh(&key.0, &key.1);
            let mesh =
                self.job.tolerate(mesh).inspect(|_| self.job.absorb(&key.0)).map(|mesh| self.scene.add_mesh(mesh));
            self.meshes.insert(key.clone(), mesh);
        }
        self.meshes[&key]
    }

    /// In the install, or else in the folder of that name beside the component.
    fn part_file(&self, geometry: &str, name: &str) -> Option<Entry> {
        let beside = || {
            self.file
                .ancestors()
                .find(|folder| folder.is_dir() || !folder.has_extension(&["pck", "gz"]))?
                .find_file(&format!("{}/{name}", text::file_name(geometry)))
        };
        self.install.find(&format!("{geometry}/{name}")).filter(|_| !geometry.is_empty()).or_else(beside)
    }

    /// The level of detail asked for, or the nearest finer one.
    fn lod_file(&self, geometry: &str, part: &str) -> Option<(usize, Entry)> {
        let wanted = self.job.options.lod.min(MOST_LODS);
        (0..=wanted)
            .rev()
            .chain(wanted + 1..MOST_LODS)
            .find_map(|lod| Some((lod, self.part_file(geometry, &format!("{part}-lod{lod}.xmf"))?)))
    }

    /// The geometry folder of another component, found through the game's index or beside this one.
    fn geometry_of(&self, name: &str) -> Option<String> {
        let indexed = || {
            self.install.versions("index/components").iter().rev().find_map(|index| {
                index.unwrapped().and_then(|file| file.shared(Index::read)).ok()?.0.get(&text::fold(name)).cloned()
            })
        };
        let beside = || self.file.parent()?.find_file(&format!("{name}.xml"));
        let file = indexed().and_then(|path| self.install.find_as(&path, &["xml", "pck"])).or_else(beside);
        let lenders = self.job.tolerate(
            self.job.expect("component", name, file)?.unwrapped().and_then(|file| file.shared(Components::read)),
        )?;
        let lender = lenders
            .components
            .iter()
            .find(|lender| lender.name.eq_ignore_ascii_case(name))
            .or(lenders.components.first())?;
        Some(lender.geometry.clone())
    }
}

fn geometry(stored: &Xmf) -> Result<(Vertices, Vec<u32>)> {
    let mut vertices = Vertices::default();
    stored.vertex_buffers().try_for_each(|buffer| vertices.fill_from(&buffer))?;
    // Stored tangents run against U and do not reliably mark mirrored faces; a viewer's own are better.
    vertices.tangents.clear();
    Ok((vertices, stored.indices()?))
}
