//! Egosoft's X Rebirth and X4, and the EMotion FX actors and motions that they share with other games.

mod actor;
mod cat;
mod component;
mod emotion;
mod install;
mod library;
mod motion;
mod shading;
mod ship;
mod xac;
mod xac_material;
mod xac_mesh;
mod xmf;
mod xpm;
mod xsm;

pub use install::catalogues;

use super::Format;

pub static FORMATS: &[&Format] =
    &[&xmf::FORMAT, &xac::FORMAT, &xsm::FORMAT, &xpm::FORMAT, &cat::FORMAT, &component::FORMAT];
