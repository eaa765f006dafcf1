//! Leaving out what the game does not draw.

use super::{Hidden, Material, Motion, Node, Primitive, Scene};

impl Primitive {
    fn why_hidden(&self, materials: &[Material]) -> Option<Hidden> {
        self.hidden.or_else(|| materials.get(self.material?)?.hidden)
    }
}

impl Scene {
    /// Leaves out what is hidden, unless it is to be kept or nothing else would remain.
    /// What stays says in its `extras` why the game hides it.
    pub fn settle_hidden(&mut self, keep: bool) {
        let is_drawn =
            |primitive: &Primitive| primitive.why_hidden(&self.materials).is_none() && !primitive.indices.is_empty();
        let mut shown =
            self.nodes.iter().filter(|node| node.hidden.is_none()).filter_map(|node| self.meshes.get(node.mesh?));
        if !keep && shown.any(|mesh| mesh.primitives.iter().any(is_drawn)) {
            for mesh in &mut self.meshes {
                mesh.primitives.retain(|primitive| primitive.why_hidden(&self.materials).is_none());
            }
            self.nodes.iter_mut().filter(|node| node.hidden.is_some()).for_each(|node| node.mesh = None);
            self.drop_leaves(|node| node.hidden.is_some() && node.light.is_none() && node.camera.is_none());
        }
        for node in self.nodes.iter_mut().filter(|node| node.hidden.is_some()) {
            node.extras["hidden"] = serde_json::json!(node.hidden);
        }
        for primitive in self.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
            if let Some(reason) = primitive.why_hidden(&self.materials) {
                primitive.extras["hidden"] = serde_json::json!(reason);
            }
        }
    }

    /// Drops the unwanted nodes that nothing else hangs from, follows or moves.
    fn drop_leaves(&mut self, unwanted: impl Fn(&Node) -> bool) {
        let mut kept: Vec<bool> = self.nodes.iter().map(|node| !unwanted(node)).collect();
        let joints = self.skins.iter().flat_map(|skin| &skin.joints).map(|joint| joint.node);
        let channels = self.clips.iter().flat_map(|clip| &clip.channels);
        let moved =
            channels.filter(|channel| !matches!(channel.motion, Motion::Weights(_))).map(|channel| channel.node);
        for node in joints.chain(moved).filter(|&node| node < self.nodes.len()) {
            kept[node] = true;
        }
        for (node, parent) in self.hierarchy().into_iter().rev() {
            if let Some(parent) = parent {
                kept[parent] |= kept[node];
            }
        }
        let mut next = 0..;
        let numbers: Vec<Option<usize>> = kept.iter().map(|&kept| if kept { next.next() } else { None }).collect();
        let renumbered = |node: usize| *numbers.get(node)?;
        let mut kept = kept.into_iter();
        self.nodes.retain(|_| kept.next() == Some(true));
        self.nodes.iter_mut().for_each(|node| node.parent = node.parent.and_then(renumbered));
        for joint in self.skins.iter_mut().flat_map(|skin| &mut skin.joints) {
            joint.node = renumbered(joint.node).unwrap_or_default();
        }
        for clip in &mut self.clips {
            clip.channels.retain_mut(|channel| renumbered(channel.node).map(|node| channel.node = node).is_some());
        }
    }
}
