//! Why a game does not draw a thing that its files hold.

use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Hidden {
    /// Until a script or a clip shows it.
    AtSpawn,
    /// It takes the model's place in the distance.
    FarStandIn,
    EditorMarker,
    SkyBox,
    /// It only serves collision, aiming, picking or the level's compiler.
    Helper,
}
