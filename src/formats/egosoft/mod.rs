//! Egosoft's X Rebirth and X4, and the EMotion FX actors and motions that they share with other games.

#[path = "../emotion_fx/import/actor.rs"]
mod actor;
#[path = "files/cat.rs"]
mod cat;
#[path = "files/component.rs"]
mod component;
#[path = "../emotion_fx/files/chunks.rs"]
mod emotion;
#[path = "import/install.rs"]
mod install;
#[path = "files/library.rs"]
mod library;
#[path = "../emotion_fx/import/motion.rs"]
mod motion;
#[path = "import/shading.rs"]
mod shading;
#[path = "import/ship.rs"]
mod ship;
#[path = "../emotion_fx/files/xac.rs"]
mod xac;
#[path = "../emotion_fx/files/xac_material.rs"]
mod xac_material;
#[path = "../emotion_fx/files/xac_mesh.rs"]
mod xac_mesh;
#[path = "files/xmf.rs"]
mod xmf;
#[path = "../emotion_fx/files/xpm.rs"]
mod xpm;
#[path = "../emotion_fx/files/xsm.rs"]
mod xsm;

pub use install::catalogues;

use super::Format;

pub static FORMATS: &[&Format] =
    &[&xmf::FORMAT, &xac::FORMAT, &xsm::FORMAT, &xpm::FORMAT, &cat::FORMAT, &component::FORMAT];
