//! What the games' XML files have in common.

use glam::{EulerRot, Quat, Vec3};
use roxmltree::Node;

use crate::binary::xml::{self, attribute};
use crate::plain::Transform;

/// The elements called `item` in the child called `list`.
pub fn items<'a, 'i>(node: Node<'a, 'i>, list: &'static str, item: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    xml::children(node, list).flat_map(move |list| xml::children(list, item))
}

/// An attribute of the first child of a name.
pub fn of_child(node: Node, child: &'static str, name: &str) -> String {
    xml::descend(node, &[child]).map_or("", |child| attribute(child, name)).to_owned()
}

/// The `<offset>` in a node. Absent numbers are 0, and angles win over a quaternion.
pub fn offset(node: Node) -> Transform {
    fn numbers<const N: usize>(node: Node, names: [&str; N]) -> [f32; N] {
        names.map(|name| attribute(node, name).parse().unwrap_or(0.0))
    }
    let part = |name: &'static str| xml::descend(node, &["offset", name]);
    let position = part("position").map_or(Vec3::ZERO, |position| numbers(position, ["x", "y", "z"]).into());
    let angles = part("rotation").map(|rotation| {
        let [yaw, pitch, roll] = numbers(rotation, ["yaw", "pitch", "roll"]).map(f32::to_radians);
        Quat::from_euler(EulerRot::YXZ, yaw, -pitch, -roll)
    });
    let quaternion = part("quaternion").map(|parts| Quat::from_array(numbers(parts, ["qx", "qy", "qz", "qw"])));
    Transform::rigid(position, angles.or(quaternion).unwrap_or_default())
}
