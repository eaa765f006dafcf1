use crate::builders::emotion_fx::{LITTLE, paradox};
use crate::builders::{STILL, fixtures, images, turn};
use crate::support::{pixels, sandbox, with_file};

#[test]
fn a_list_gives_an_actor_its_motions_and_what_it_carries() {
    let zipped = with_file("game.zip", images::zip(&fixtures::under("Victoria", paradox())));
    for model in
        [sandbox(paradox()).model("gfx/anims/soldier.xac"), zipped.model("game.zip/Victoria/gfx/anims/soldier.xac")]
    {
        assert_eq!(model.names("animations"), ["bow"]);
        // The spear is 3 long and doubled, on an arm at a height of 1.
        model.rest().has_corner([0.0, 7.0, 0.0]);
        model.pose("bow", 1.0).has_corner([0.0, 1.0, -6.0]);
    }
    assert_eq!(sandbox(paradox()).model("gfx/anims/bow.xsm").rest().triangles.len(), 1);
}

#[test]
fn a_missing_attachment_leaves_a_named_node() {
    let sandbox = sandbox(paradox());
    sandbox.remove("gfx/anims/spear.xac");
    let model = sandbox.model("gfx/anims/soldier.xac");
    assert!(model.names("nodes").contains(&"Spear") && model.stderr.contains("attachment Spear"), "{}", model.stderr);
}

#[test]
fn one_bone_called_joint1_is_no_match_unless_the_names_agree() {
    let sandbox = sandbox(paradox());
    sandbox.remove("interface/avatars.gfx");
    let motion = LITTLE.xsm(2, &[("joint1", [0.0; 3], &[(0.0, STILL), (1.0, turn(1, 40.0))])]);
    sandbox.put("gfx/anims/factory_anim.xsm", motion.clone());
    sandbox.put("gfx/anims/spear_spin.xsm", motion);
    assert_eq!(sandbox.model("gfx/anims/spear.xac").names("animations"), ["spear_spin"]);
    assert!(sandbox.model("gfx/anims/factory_anim.xsm").rest().triangles.is_empty());
}

#[test]
fn shadows_blend_and_a_specular_map_is_read_in_its_games_way() {
    let model = |name: &str| {
        let chunks = [
            LITTLE.nodes(&[("root", -1, [0.0; 3], [1.0; 3])], false),
            LITTLE.material(name, &[(2, "skin"), (3, "mask")], false),
            LITTLE.mesh(0, &[[0.0; 3], [0.0, 2.0, 0.0], [1.0, 0.0, 0.0]], false),
        ];
        let sandbox = with_file("a.xac", LITTLE.file("XAC", &chunks));
        sandbox.put("skin.dds", images::dds_of([0, 0, 0, 99]));
        sandbox.put("mask.dds", images::dds_of([40, 200, 0, 255]));
        sandbox.model("a.xac")
    };
    assert_eq!(model("fort:StaticShadow1").material()["alphaMode"], "BLEND");
    for (name, highlight, warns) in [("Standard", [40, 40, 40, 255], true), ("armour", [40, 200, 0, 255], false)] {
        let model = model(name);
        let map = &model.material()["extensions"]["KHR_materials_specular"]["specularColorTexture"];
        assert_eq!((pixels(model.image(map))[0], model.stderr.contains("country's colours")), (highlight, warns));
    }
}

#[test]
fn a_soldier_wears_the_helmet_of_his_culture_and_else_the_generic_gun() {
    let sandbox = sandbox(paradox());
    let bones = [("HelmetNode", -1, [0.0, 9.0, 0.0], [1.0; 3]), ("GunNode", -1, [4.0, 0.0, 0.0], [1.0; 3])];
    sandbox.put("gfx/anims/soldier.xac", LITTLE.file("XAC", &[LITTLE.nodes(&bones, false)]));
    let block =
        |name: &str, file: &str| format!(r#"EMFXActorType = {{ name = "{name}" actorfile = "gfx/anims/{file}.xac" }}"#);
    let props = ["GenericHelmet2", "UsGCHelmet1", "UsGCHelmet2", "GenericGun1"].map(|name| block(name, "spear"));
    sandbox.put("interface/avatars.gfx", block("UsGCInfantry2", "soldier") + &props.concat());
    let rest = sandbox.model("gfx/anims/soldier.xac").rest();
    assert_eq!((rest.node("UsGCHelmet2").y, rest.node("GenericGun1").x, rest.triangles.len()), (9.0, 4.0, 2));
}
