//! What a channel's name says of it.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Rotation,
    Position,
    /// The animator's own rotation of an IK bone, which the game ignores.
    ForwardRotation,
    /// A morph target's weight, from 0 to 100.
    Weight,
}

impl Kind {
    pub fn of(name: &str) -> Self {
        let suffix = name.rsplit_once(' ').map_or("", |(_, suffix)| suffix);
        let kinds = [("rot", Self::Rotation), ("pos", Self::Position), ("rotfk", Self::ForwardRotation)];
        kinds.into_iter().find(|kind| suffix.eq_ignore_ascii_case(kind.0)).map_or(Self::Weight, |kind| kind.1)
    }

    pub fn width(self) -> usize {
        match self {
            Self::Rotation | Self::ForwardRotation => 4,
            Self::Position => 3,
            Self::Weight => 1,
        }
    }
}

const DROPPED_WEIGHTS: &str = "brow_worry$ eyes_down$ eyes_excited_$ eyes_l_squint$ eyes_left$ eyes_right$ eyes_smile$ eyes_up_$ \
                               jaw_open-open$ mouth_l_smile_open$ viseme_eat$";
const DROPPED_BONES: [&str; 9] = [
    "helmet bone",
    "buckle bone",
    "belt attachments bone",
    "backpack bone",
    "target_left_hand",
    "target_right_hand",
    "jaw open-closed",
    "helper lshoulder01",
    "helper lshoulder02",
];

/// Whether the game discards a channel. A bone that needs such a one copies its parent's matrix.
pub fn is_dropped(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let bone = name.rsplit_once(' ').map_or("", |(bone, _)| bone);
    let of_side = |prefixes: [&str; 2]| prefixes.iter().find_map(|prefix| bone.strip_prefix(prefix));
    let is_helper = || {
        DROPPED_BONES.contains(&bone)
            || matches!(
                of_side(["helper l", "helper r"]),
                Some("elbow" | "shoulder" | "ankle" | "knee" | "hip" | "hip01")
            )
    };
    let is_finger = |limb: &str| {
        matches!(limb.strip_prefix("finger").map(str::as_bytes), Some([b'0'..=b'4'] | [b'0'..=b'4', b'1' | b'2']))
    };
    let has_fixed_length = || {
        matches!(bone.strip_prefix("bip01 "), Some("spine" | "spine1" | "spine2" | "neck" | "head"))
            || of_side(["bip01 l ", "bip01 r "]).is_some_and(|limb| {
                matches!(limb, "clavicle" | "upperarm" | "forearm" | "hand" | "toe0") || is_finger(limb)
            })
    };
    let is_other_actor = name.contains("bip0") && !name.contains("bip01") && !name.contains("footsteps");
    is_other_actor
        || match Kind::of(&name) {
            Kind::Position => is_helper() || has_fixed_length(),
            Kind::Rotation => is_helper(),
            Kind::ForwardRotation => false,
            Kind::Weight => DROPPED_WEIGHTS.split_whitespace().any(|dropped| dropped == name),
        }
}
