//! The one schema of all databases. Nothing in a file says what its fields are; the names are the community's guesses.
//!
//! A field is `name:type`. Ids count up from 0, and `N=` jumps to id N. A word in capitals stands for a shared run.
//! Types: `s` text, `i` i32, `u` u32, `f` f32, `b` u8, `F` floats, `B` bytes, `S` texts, `x` raw, or a sub-record.

use crate::binary::text;

/// A name and its fields. A table's id is its place in its file's list, from 1.
pub type Table = (&'static str, &'static str);

/// The extension chooses the schema, or for `.db` the name.
pub fn of_file(name: &str) -> &'static [Table] {
    let name = name.to_lowercase();
    match text::split_extension(&name) {
        (_, "idb") => ITEMS,
        (_, "ldb") => LEVERS,
        (_, "pdb") => PERKS,
        (_, "sdb") => SPELLS,
        (_, "udb") => UNITS,
        (_, "qdb") => QUESTS,
        (stem, _) if stem.contains("prints") => PRINTS,
        (stem, _) if stem.contains("acks") => ACKS,
        _ => &[],
    }
}

pub struct Field {
    pub id: u8,
    pub name: &'static str,
    pub kind: &'static str,
    /// The fields of a sub-record.
    pub inner: Vec<Field>,
}

pub fn fields(layout: &'static str) -> Vec<Field> {
    let words = layout.split_whitespace().flat_map(|word| shared(word).unwrap_or(word).split_whitespace());
    let field = |next: &mut u8, word: &'static str| {
        let (jump, word) = word.split_once('=').unwrap_or(("", word));
        let (name, kind) = word.split_once(':')?;
        let id = jump.parse().unwrap_or(*next);
        *next = id + 1;
        Some(Field { id, name, kind, inner: shared(kind).map(fields).unwrap_or_default() })
    };
    words.scan(0, field).collect()
}

fn shared(name: &str) -> Option<&'static str> {
    Some(match name {
        "ITEM" => {
            "name:s type:s type_id:i material_type:s unknown4:i texture1:i texture2:i price:f weight:f size:f mana:f \
             slots:i durability:f components:i shops:u deconstructable:b"
        }
        "TEMPLATE" => "1=prototype:s required:S optional:S power:s shops:u",
        "mark" => "1=opacity:f lifetime:i fadeout:i",
        "limb" => "location:s unknown1:u weight:f vitality:f",
        "loot" => "chance:f mask:f min:f max:f",
        // A list of such records.
        "lines" => "1=path:s unknown2:i text:s code:s 10=unknown10:u",
        _ => return None,
    })
}

const ITEMS: &[Table] = &[
    (
        "materials",
        "name:s type:s code:s id:i price:f weight:f mana:f slots:i durability:f skill:i damage:f absorption:F \
         unknown12:i shops:u",
    ),
    (
        "weapons",
        "ITEM 21=actions:i unknown22:x range:f damage_min:f damage_max:f damage_split:F unknown27:x unknown28:x \
         attack:f defence:f",
    ),
    ("armors", "ITEM 21=absorption_main:F absorption_extra:F apply_wounds:b wear_order:i unknown25:x unknown26:x"),
    ("quick_items", "ITEM 21=item_id:i level:i damage:f unknown24:f spell:s skill_bonus:B unknown27:x"),
    ("quest_items", "ITEM 21=script_id:i zones:S"),
    ("loot_items", "ITEM 21=loot_type:i unknown22:x unknown23:i"),
];

const LEVERS: &[Table] = &[("levers", "name:s places:F place_count:i scale:f switch_time:i material:s sound:s text:s")];

const PERKS: &[Table] = &[
    ("skills", "name:s code:s texture:i 10=attributes:S"),
    (
        "perks",
        "name:s code:s texture:i 10=required_perk:s skill:s skill_id:i unknown13:i skill_level:i strength:f \
         dexterity:f intelligence:f cost:i modifier:i multiply:i add:i active:b exclusive:i",
    ),
];

const SPELLS: &[Table] = &[
    (
        "spells",
        "name:s code:s subtype:s price:f type:i mana:f slots:i speed:f range:f area:f effect:f target:i targets:i \
         duration:i actions:i needs_trace:u builtin_mods:S special_mods:S texture:i subtype_code:i allowed_mods:B \
         complexity:i shops:u light_r:f light_g:f light_b:f light_radius:f fadeout:f",
    ),
    ("modifiers", "name:s code:s price:f type:i mana:f value:f complexity:i allod:s shops:u"),
    ("templates", "TEMPLATE"),
    ("armor_templates", "TEMPLATE"),
    ("weapon_templates", "TEMPLATE"),
];

const UNITS: &[Table] = &[
    ("hit_locations", "name:s resist1:F resist2:F unknown3:u unknown4:u"),
    (
        "races",
        "name:s type_id:u health_regen:f mana_regen:f language:u locomotion:u vision_arc:f speeds:F \
         attack_distance:f ai_class_stand:u ai_class_lie:u attack:F head:limb torso:limb right_arm:limb \
         left_arm:limb right_leg:limb left_leg:limb 30=model:s textures:S textures2:S model_shift:f sfx_path:s \
         step_sounds:S animation_speeds:F idle_sound_chance:u attack_sound_chance:u defence:F blood_type:u \
         cast_type:u footprint_type:i leg_segments:u skin_type:s first_step_right:b head_height:f unknown47:u \
         unknown48:u unknown49:u unknown50:u",
    ),
    (
        "monsters",
        "name:s race:s unknown2:i skin:u hair:i complexion_y:f complexion_x:f complexion_z:f unknown8:s health:f \
         mana:f absorption:f actions:f move:f attack_range:f to_hit:f parry:f weapon_weight:f weapon_type:u \
         damage_min:f damage_max:f skill_general:f skill_steal:f skill_tame:f skill_peripheral:f senses:F \
         detection:F common_loot:loot rare_loot:loot items:S magic_skills:F spells:S wears:S weapon:s \
         info_scale:f altitude:f to_hit_random:f dialog_distance:f dialog_height:f real_weapon_type:u \
         detonation:f level:u weapon2:s experience:f",
    ),
    (
        "npcs",
        "name:s unknown1:u experience:f strength:f dexterity:f intelligence:f manual_skills:B skills:B perks:S \
         weapons:S quest_items:S spells:S free_experience:f money:u voice:b",
    ),
];

const QUESTS: &[Table] = &[
    ("quests", "name:s experience:f unknown2:i zone:i comment:s money:i record:i unknown7:S"),
    (
        "briefings",
        "name:s unknown1:f money:f give_items:S comment:s take_items:S give_quests:S give_quests2:S open_zones:S \
         unknown9:S bonus:i",
    ),
];

const PRINTS: &[Table] = &[
    ("blood", "1=terrain:s clear:mark rain:mark"),
    ("feet", "1=terrain:s clear:mark rain:mark 10=bloody:mark"),
    ("fire", "1=terrain:s clear:mark rain:mark"),
];

const ACKS: &[Table] = &[
    (
        "answers",
        "1=name:s 10=select:lines move:lines attack:lines cast:lines loot:lines use_object:lines steal:lines \
         follow:lines use_potion:lines change_pose:lines no_way:lines cannot_change_pose:lines no_path:lines \
         cannot_cast:lines cannot_teleport:lines skill_failed:lines no_target:lines spell_too_complex:lines \
         decide_attack:lines no_stamina:lines arm_crippled:lines leg_crippled:lines bored:lines unknown33:lines \
         overloaded:lines injured:lines big_attack:lines armor_broken:lines weapon_broken:lines \
         attack_in_defence:lines wait_follow:lines scenario:lines steal_empty:lines shop_yes:lines shop_no:lines",
    ),
    ("cries", "1=name:s 10=aggression:lines suspect:lines kill:lines rest:lines in_aggression:lines"),
    ("others", "1=name:s 10=talk:lines rest:lines"),
];
