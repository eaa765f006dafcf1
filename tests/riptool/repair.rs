//! Dirty data of the kinds that real files have. Dry models carry it here, but every family goes through the same pass.

use crate::builders::dry::{self, Mdl, ani, bone};
use crate::builders::{STILL, turn};
use crate::glb::{Glb, near};
use crate::support::{sandbox, with_file};

fn converted(change: impl FnOnce(&mut Mdl)) -> Glb {
    let mut model = Mdl::banner();
    change(&mut model);
    with_file("a.mdl", model.bytes()).model("a.mdl")
}

#[test]
fn bad_normals_and_tangents_are_replaced() {
    let model = converted(|model| {
        (model.vertices[0].normal, model.vertices[1].normal, model.vertices[2].normal) =
            ([f32::NAN; 3], [0.0; 3], [0.0, 0.0, -9.0]);
        (model.vertices[0].tangent, model.vertices[1].tangent) = ([f32::NAN; 4], [3.0, 0.0, 0.0, 0.0]);
    });
    model.floats::<3>(&model.attributes()["NORMAL"]).into_iter().for_each(|normal| near(normal, [0.0, 0.0, -1.0]));
    for [x, y, z, w] in model.floats(&model.attributes()["TANGENT"]) {
        near([x.hypot(y), z, w], [1.0, 0.0, 1.0]);
    }
}

#[test]
fn normals_that_all_oppose_the_winding_are_turned() {
    let model = converted(|model| model.vertices.iter_mut().for_each(|vertex| vertex.normal = [0.0, 0.0, 1.0]));
    near(model.floats::<3>(&model.attributes()["NORMAL"])[0], [0.0, 0.0, -1.0]);
}

#[test]
fn weights_are_merged_and_normalised_and_a_vertex_without_any_stays_put() {
    let model = converted(|model| {
        model.bones[0].2 = [0.0, 0.0, 10.0];
        (model.vertices[0].weights, model.vertices[0].joints) = ([2.0, 2.0, f32::NAN, -1.0], [0, 0, 1, 1]);
        model.vertices[3].weights = [0.0; 4];
    });
    assert_eq!(model.floats::<4>(&model.attributes()["WEIGHTS_0"])[0], [1.0, 0.0, 0.0, 0.0]);
    model.rest().has_corner([0.0, 0.0, 10.0]);
    model.rest().has_corner([-1.0, 0.0, 0.0]);
}

#[test]
fn several_roots_and_parent_cycles_end_up_as_one_tree() {
    let model = converted(|model| {
        model.bones =
            vec![bone("a", 0, [0.0; 3], [0.0; 3]), bone("b", 2, [0.0; 3], [0.0; 3]), bone("c", 1, [0.0; 3], [0.0; 3])]
    });
    // One root for the skeleton, and one for the mesh.
    assert_eq!(model.json["scenes"][0]["nodes"].as_array().unwrap().len(), 2);
    model.rest().spans([-1.0, 0.0, 0.0], [0.0, 2.0, 0.0]);
}

#[test]
fn faces_that_draw_nothing_are_left_out() {
    let model = converted(|model| {
        model.vertices[3].position[0] = f32::INFINITY;
        (model.indices, model.geometries[0].1[0][2]) = (vec![0, 1, 2, 0, 2, 3, 1, 1, 2], 9);
    });
    assert_eq!(model.rest().triangles.len(), 1);
    assert!(model.stderr.contains("left out 1 face"));
    assert!(converted(|model| model.geometries[0].1[0][2] = 0).json["meshes"].is_null());
}

#[test]
fn of_keys_with_one_time_the_later_counts_and_rotations_take_the_short_way() {
    let sandbox = sandbox(dry::data());
    let keys = vec![
        (0.0, [0.0; 3], STILL),
        (0.5, [0.0, 9.0, 0.0], STILL),
        (0.5, [0.0, 4.0, 0.0], STILL),
        (1.0, [0.0, 4.0, 0.0], turn(1, 90.0).map(|part| part * -1.04)),
    ];
    sandbox.put("a.ani", ani(1, 1.0, &[("Top", keys)], &[]));
    let model = sandbox.model("Models/Banner.mdl --anim a.ani");
    near(model.pose("a", 0.5).node("Top"), [0.0, 4.0, 0.0]);
    model.pose("a", 0.75).has_corner([-0.707, 4.0, -0.707]);
}

#[test]
fn scale_multiplies_every_length() {
    let model = sandbox(dry::data()).model("Models/Banner.mdl --scale 10");
    model.morphed(0).spans([-10.0, 0.0, 0.0], [0.0, 20.0, 5.0]);
    model.pose("Banner_Wave", 1.0).has_corner([0.0, 30.0, -10.0]);
}

#[test]
fn one_shape_in_two_materials_is_stored_once() {
    use crate::builders::dry_scene::{Spelling, model, node, scene};
    let mut green = model("Banner");
    green["Material"] = "Material;Materials/Green.xml".into();
    let sandbox = crate::support::sandbox(crate::builders::dry::data());
    sandbox.put("Materials/Green.xml", sandbox.read("Materials/Banner.xml"));
    let nodes = [node("a").with("StaticModel", model("Banner")), node("b").with("StaticModel", green)];
    sandbox.put("Scenes/Two.xml", scene(nodes).spelled(Spelling::UrhoXml));
    let json = sandbox.model("Scenes/Two.xml").json;
    let [one, other] = [0, 1].map(|mesh| &json["meshes"][mesh]["primitives"][0]);
    assert_ne!(one["material"], other["material"]);
    assert_eq!((&one["attributes"], &one["indices"]), (&other["attributes"], &other["indices"]));
}
