//! Names, which the files store only as hashes.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::{Serialize, Serializer};

use crate::binary::sdbm;

const ATTRIBUTES: &str = "\
    _AKContractClass _AKIsContract active AKCustomObjType ambient.a ambient.b ambient.g ambient.r backcolor.a \
    backcolor.b backcolor.g backcolor.r BehaviorScripts blendmode boxheight boxwidth brightness clipfar clipnear \
    culling diffuse.a diffuse.b diffuse.g diffuse.r emissivepower endtime expfade fogcolor.a fogcolor.b fogcolor.g \
    fogcolor.r fogenable fogfar fogmode fognear fogtype font fov globalactive horzalign horzscroll layercolor.r \
    layerheight layerwidth leading lightambient.a lightambient.b lightambient.g lightambient.r lightdiffuse.a \
    lightdiffuse.b lightdiffuse.g lightdiffuse.r lightspecular.a lightspecular.b lightspecular.g lightspecular.r \
    linearfade lookatlock lookatpoint.x lookatpoint.y lookatpoint.z mousepicking name opacity orientation \
    orthographic outerconeangle parent pivot.x pivot.y pivot.z pivotu pivotv position.x position.y position.z \
    positionu positionv positionvelocity.x positionvelocity.y positionvelocity.z priority renderbehindcockpit \
    rendergroupidentifier renderpriority renderstyle rendertarget rotation.x rotation.y rotation.z rotationorder \
    rotationuv rotationvelocity.x rotationvelocity.y rotationvelocity.z scale.x scale.y scale.z scaleu scalev size \
    source specular.a specular.b specular.g specular.r specularenable specularpower textcolor.a textcolor.b \
    textcolor.g textcolor.r textstring texttype tilingmodehorz tilingmodevert timeoffset tracking transparent \
    usebackcolor vertalign vertscroll wordwrap";

/// Parameter types, logic commands, and the names that the editor gives new elements.
const OTHERS: &str = "float float3.x float3.y float3.z long color4.r color4.g color4.b color4.a bool string COMMAND_GOTOSLIDENAME \
    COMMAND_SETPROPERTY COMMAND_FIREEVENT COMMAND_PLAY COMMAND_GOTOTIME Scene Layer Camera Light Text Group Material";

/// How many bits of a hash each use keeps.
pub const ATTRIBUTE_BITS: u32 = 27;
pub const EVENT_BITS: u32 = 31;
pub const ALL_BITS: u32 = 32;

/// The terminating NUL is hashed too.
fn hash(name: &str) -> u32 {
    sdbm(sdbm(0, name.as_bytes()), &[0])
}

fn low_bits(hash: u32, bits: u32) -> u32 {
    hash & u32::MAX >> (32 - bits)
}

/// Names by the low bits of their hashes, which every use keeps.
#[derive(Default)]
pub struct Dictionary(HashMap<u32, Vec<String>>);

static KNOWN: LazyLock<Dictionary> =
    LazyLock::new(|| Dictionary::of(ATTRIBUTES.split_whitespace().chain(OTHERS.split_whitespace())));

impl Dictionary {
    pub fn of<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let mut dictionary = Self::default();
        for name in names {
            let alike = dictionary.0.entry(low_bits(hash(name), ATTRIBUTE_BITS)).or_default();
            // More than a few with one hash are no accident, and would only slow every look-up.
            alike.extend((alike.len() < 4).then(|| name.to_owned()));
        }
        dictionary
    }

    /// Looks among the names that the format is known to use, and then among this file's own strings.
    pub fn name(&self, stored: u32, bits: u32) -> Name {
        let stored = low_bits(stored, bits);
        let mut alike =
            [&*KNOWN, self].into_iter().filter_map(|names| names.0.get(&low_bits(stored, ATTRIBUTE_BITS))).flatten();
        Name { hash: stored, text: alike.find(|name| low_bits(hash(name), bits) == stored).cloned() }
    }
}

/// In JSON, the name, or else the hash in hex.
pub struct Name {
    hash: u32,
    pub text: Option<String>,
}

impl Name {
    pub fn is(&self, text: &str) -> bool {
        self.text.as_deref() == Some(text)
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.text {
            Some(text) => serializer.serialize_str(text),
            None => serializer.collect_str(&format_args!("{:#010x}", self.hash)),
        }
    }
}
