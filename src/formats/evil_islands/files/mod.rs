//! Bytes to structs.

pub mod adb;
pub mod anm;
pub mod bon;
pub mod cam;
pub mod database;
pub mod fig;
pub mod lnk;
pub mod mmp;
pub mod mob;
pub mod mob_fields;
pub mod mob_stats;
pub mod mob_values;
pub mod mob_write;
pub mod mp;
pub mod reg;
pub mod res;
pub mod res_rewrite;
pub mod schema;
pub mod sec;
pub mod zones;
