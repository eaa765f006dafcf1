//! The other direction of [`super::Reader`].

use glam::{Quat, Vec3};

#[derive(Default)]
pub struct Writer {
    pub bytes: Vec<u8>,
    pub big_endian: bool,
}

impl Writer {
    pub fn raw(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    pub fn u8(&mut self, value: u8) {
        self.bytes.push(value);
    }

    pub fn u16(&mut self, value: u16) {
        self.raw(&if self.big_endian { value.to_be_bytes() } else { value.to_le_bytes() });
    }

    pub fn u32(&mut self, value: u32) {
        self.raw(&if self.big_endian { value.to_be_bytes() } else { value.to_le_bytes() });
    }

    /// A count or an offset, which the limits keep within 32 bits.
    pub fn size(&mut self, value: usize) {
        self.u32(value as u32);
    }

    pub fn f32(&mut self, value: f32) {
        self.u32(value.to_bits());
    }

    pub fn floats(&mut self, values: &[f32]) {
        values.iter().for_each(|&value| self.f32(value));
    }

    pub fn vec3(&mut self, value: Vec3) {
        self.floats(&value.to_array());
    }

    pub fn quat_wxyz(&mut self, value: Quat) {
        self.floats(&[value.w, value.x, value.y, value.z]);
    }

    /// A NUL inside would end it early, and is left out.
    pub fn cstring(&mut self, text: &str) {
        self.bytes.extend(text.bytes().filter(|&byte| byte != 0).chain([0]));
    }

    /// Zeros up to this many bytes in all.
    pub fn pad_to(&mut self, size: usize) {
        self.bytes.resize(size.max(self.bytes.len()), 0);
    }

    pub fn counted<T>(&mut self, items: &[T], mut write: impl FnMut(&T, &mut Self)) {
        self.size(items.len());
        items.iter().for_each(|item| write(item, self));
    }

    /// Indices of two or four bytes.
    pub fn indices(&mut self, indices: &[u32], size: usize) {
        indices.iter().for_each(|&index| if size == 2 { self.u16(index as u16) } else { self.u32(index) });
    }
}
