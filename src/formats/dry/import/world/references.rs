//! rbfx's `PrefabReference`: the node that it names in another file.

use std::collections::HashMap;
use std::sync::Arc;

use crate::formats::dry::files::prefab::{Node, Prefab};
use crate::formats::dry::import::inherit;
use crate::formats::dry::import::resources::Resources;
use crate::toolkit::Job;

/// A node, and whether it is spelled by rbfx.
type Target = (Arc<Node>, bool);

pub struct References<'a> {
    job: &'a Job<'a>,
    resources: &'a Resources,
    /// By the path of the file and the path inside it.
    followed: HashMap<(String, String), Option<Target>>,
    placings: usize,
}

impl<'a> References<'a> {
    pub fn new(job: &'a Job<'a>, resources: &'a Resources) -> Self {
        Self { job, resources, followed: HashMap::new(), placings: 0 }
    }

    /// The node, whether it is spelled by rbfx, and a new number for this placing. One that is missing is a warning.
    pub fn follow(&mut self, path: &str, inner: &str) -> Option<(Arc<Node>, bool, usize)> {
        let Self { job, resources, .. } = *self;
        let load = || {
            let file = job.expect("prefab", path, resources.all.find_file(path))?;
            let stored = job.tolerate(inherit::read(job, &file, Prefab::read))?;
            let own = if stored.is_scene { stored.root.children.first() } else { Some(&stored.root) };
            let node = own.and_then(|own| inner.split('/').filter(|name| !name.is_empty()).try_fold(own, child));
            if node.is_none() {
                job.missing("prefab", &format!("{path}/{inner}"));
            }
            Some((node?.clone(), stored.spelled_by_rbfx))
        };
        let (node, spelled_by_rbfx) = self.followed.entry((path.into(), inner.into())).or_insert_with(load).clone()?;
        self.placings += 1;
        Some((node, spelled_by_rbfx, self.placings))
    }
}

/// By its name, or as `#2` by its number.
fn child<'a>(parent: &'a Arc<Node>, name: &str) -> Option<&'a Arc<Node>> {
    match name.strip_prefix('#') {
        Some(number) => parent.children.get(number.parse::<usize>().ok()?),
        None => parent.children.iter().find(|child| child.attributes.text("Name") == name),
    }
}
