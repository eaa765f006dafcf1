use super::{Files, W, files, w, w_in};

pub fn hash(name: &str) -> u32 {
    name.bytes().chain([0]).fold(0, |hash: u32, byte| hash.wrapping_mul(0x1003f).wrapping_add(byte.into()))
}

fn key(kind: u32, name: &str) -> u32 {
    kind << 27 | hash(name) & 0x7ff_ffff
}

/// A scene with a camera, a light and a dial, which slides from z = 0 to 30 and turns half around in two seconds.
pub fn bgf(big: bool) -> Vec<u8> {
    let w = || w_in(big);
    let element = |name: &str, item: u32, kind: u8| {
        w().u32s(&[hash(name), if item == 1 { u32::MAX } else { 0 }, item]).raw([kind, 1])
    };
    let elements = [
        w().u32s(&[hash("Scene"), u32::MAX, 1]).raw([7, 5, 2]).n32(1000).n32(0),
        element("Camera", 2, 2)
            .n32(2)
            .u32s(&[key(3, "fov")])
            .f32s(&[45.0])
            .u32s(&[key(19, "a parameter of its own")])
            .f32s(&[2.5]),
        element("Light", 3, 3).n32(1).u32s(&[key(3, "lightdiffuse.g")]).f32s(&[51.0]),
        element("dial", 4, 4).n32(2).u32s(&[key(5, "name"), 0, key(4, "wordwrap"), 1]),
    ];
    let curve = |name: &str, end: f32| {
        w().u32s(&[3, key(0, name)])
            .raw([1, 0])
            .n16(2)
            .n32(0)
            .f32s(&[0.0, 0.0, end / 3.0, 0.0, end / 1.5])
            .n32(2000)
            .f32s(&[end, 0.0, -1.0, 0.0, -1.0])
    };
    let slide = w()
        .raw("SixteenByteSlide")
        .n32(0)
        .raw([9])
        .u32s(&[0, 2000, 1, 3])
        .raw([1])
        .u32s(&[0, 2])
        .raw([0, 1])
        .n16(0)
        .raw([0, 1])
        .n16(1);
    let sections = [
        w().u32s(&[3, 1, 5, 1, 1, 0, 2, 0, 2, 4, 1, 1, 1, 1, 1, 1, 0, 2, 0]).u32s(&[3, 1, 5, 1, 1, 0]),
        w().sized("dial").sized("onPress"),
        w().each(elements, W::raw),
        w().u32s(&[0, 1, 1]),
        w().raw(curve("position.z", 30.0)).raw(curve("rotation.z", std::f32::consts::PI)),
        w().u32s(&[3, 1, hash("onPress") & 0x7fff_ffff, 1, 0, 0, hash("COMMAND_PLAY") & 0x7fff_ffff, 0, 0]),
        w().u32s(&[hash("float")]).f32s(&[6.5]),
        slide,
    ];
    w().raw([big.into(), 4])
        .n32(26)
        .raw("AnarkBGF")
        .u32s(&[3, 0])
        .u16s(&[1280, 720])
        .raw([2])
        .n32(4)
        .raw([0])
        .each(sections, W::sized)
        .done()
}

pub fn bsg(big: bool) -> Vec<u8> {
    let node = |w: W, (parent, id, kind, position): (i32, u32, u8, [f32; 3])| {
        w.u32s(&[parent as u32, id])
            .raw([kind, 0, 0, 0])
            .f32s(&position)
            .f32s(&[0., 0., 0., 1., 1., 1.])
            .fill(36, 0)
            .f32s(&[1.0])
            .raw([0, 4, 0])
            .fill(5, 0)
    };
    let nodes = w_in(big).each(
        [(-1, 1, 8, [0.0; 3]), (0, 2, 3, [0.0, 0.0, 600.0]), (0, 3, 4, [0.0; 3]), (0, 4, 5, [10.0, 20.0, 0.0])],
        node,
    );
    let header =
        w_in(big).raw([big.into(), 4, 0, 0]).n32(24).raw(if big { "FGBkranA" } else { "AnarkBGF" }).u32s(&[2, 2, 0, 0]);
    header.u32s(&[8, 4, 1]).sized(nodes).u32s(&[5, 9]).raw([6]).done()
}

pub fn bgp() -> Vec<u8> {
    let text = |w: W, text: &str| w.sized(format!("{text}\0"));
    let assets = w().raw([0]).n32(1).each(["presentation", "hud", "hud.bgf"], text);
    text(assets.n32(1), "Flying")
        .n32(1)
        .each(["show", "hud"], text)
        .n32(1)
        .each(["Docked", "onDock"], text)
        .n32(0)
        .n32(0)
        .done()
}

pub fn interface() -> Files {
    files([("hud.bgf", bgf(false)), ("hud.bsg", bsg(false)), ("hud.bgp", bgp())])
}
