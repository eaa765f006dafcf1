//! Buffer views and accessors.

use std::borrow::Cow;

use bytemuck::Pod;
use gltf_json::accessor::sparse::{Indices, Sparse, Values};
use gltf_json::accessor::{ComponentType, GenericComponentType, IndexComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Index};

use super::writer::Writer;

const _: () = assert!(cfg!(target_endian = "little"), "buffers are written as they lie in memory");

/// The bytes of JSON that a sparse accessor takes beyond a plain one.
const SPARSE_UPKEEP: usize = 180;

/// A type whose memory layout is that of a glTF element.
pub trait Element: Pod {
    const SHAPE: (ComponentType, Type);
}

macro_rules! elements {
    ($($element:ty: $component:ident $shape:ident),*) => {$(
        impl Element for $element {
            const SHAPE: (ComponentType, Type) = (ComponentType::$component, Type::$shape);
        }
    )*};
}

elements!(
    u8: U8 Scalar, u16: U16 Scalar, u32: U32 Scalar, f32: F32 Scalar, [u8; 4]: U8 Vec4, [u16; 4]: U16 Vec4,
    glam::Vec2: F32 Vec2, glam::Vec3: F32 Vec3, glam::Vec4: F32 Vec4, glam::Quat: F32 Vec4, glam::Mat4: F32 Mat4
);

impl<'a> Writer<'a> {
    pub(super) fn view(&mut self, bytes: Cow<'a, [u8]>, target: Option<Target>) -> Index<View> {
        let (offset, size) = (self.data.size, bytes.len());
        self.data.push(bytes);
        self.data.push([0; 3][..size.next_multiple_of(4) - size].into());
        self.root.push(View {
            buffer: Index::new(self.closed.len() as u32),
            byte_length: size.into(),
            byte_offset: Some(offset.into()),
            byte_stride: None,
            target: target.map(Valid),
            name: None,
            extensions: None,
            extras: None,
        })
    }

    pub(super) fn dense<T: Element>(
        &mut self,
        values: impl Into<Cow<'a, [T]>>,
        target: Option<Target>,
    ) -> Index<Accessor> {
        self.column(values.into(), target, false)
    }

    /// Whole numbers that stand for 0 to 1.
    pub(super) fn shares<T: Element>(&mut self, values: Vec<T>) -> Index<Accessor> {
        self.column(values.into(), Some(Target::ArrayBuffer), true)
    }

    /// What is there already is not stored again.
    fn column<T: Element>(
        &mut self,
        values: Cow<'a, [T]>,
        target: Option<Target>,
        normalized: bool,
    ) -> Index<Accessor> {
        /// Enough to tell most columns apart; the rest is compared.
        const CHECKED: usize = 4096;
        let (accessor, bytes) = (Accessor { normalized, ..accessor::<T>(values.len()) }, as_bytes(values));
        let kind = (
            T::SHAPE.0.as_gl_enum(),
            T::SHAPE.1.multiplicity(),
            normalized,
            target == Some(Target::ElementArrayBuffer),
        );
        let key = (kind, bytes.len(), crc32fast::hash(&bytes[bytes.len().saturating_sub(CHECKED)..]));
        if let Some(&(_, known)) =
            self.columns.get(&key).filter(|known| target.is_some() && self.data.has(known.0, &bytes))
        {
            return known;
        }
        let (offset, view) = (self.data.size, self.view(bytes, target));
        let index = self.root.push(Accessor { buffer_view: Some(view), ..accessor });
        self.columns.extend(target.map(|_| (key, (offset, index))));
        index
    }

    /// `count` elements that are zero but for `entries`, which are in rising order.
    /// It is stored whichever way is smaller.
    pub(super) fn mostly_zero<T: Element>(
        &mut self,
        count: usize,
        entries: &[(u32, T)],
        target: Option<Target>,
    ) -> Index<Accessor> {
        let (width, kind) = index_type(count);
        if entries.len() * (width + size_of::<T>()) + SPARSE_UPKEEP > count * size_of::<T>() {
            let mut values = vec![T::zeroed(); count];
            entries.iter().for_each(|&(index, value)| values[index as usize] = value);
            return self.dense(values, target);
        }
        // Some readers refuse an accessor that has no data at all.
        let (indices, values): (Vec<u32>, Vec<T>) =
            if entries.is_empty() { (vec![0], vec![T::zeroed()]) } else { entries.iter().copied().unzip() };
        let sparse = Sparse {
            count: indices.len().into(),
            indices: Indices {
                buffer_view: self.view(narrowed(&indices, width).into(), None),
                byte_offset: 0usize.into(),
                component_type: Valid(IndexComponentType(kind)),
                extensions: None,
                extras: None,
            },
            values: Values {
                buffer_view: self.view(as_bytes(values.into()), None),
                byte_offset: 0usize.into(),
                extensions: None,
                extras: None,
            },
            extensions: None,
            extras: None,
        };
        self.root.push(Accessor { sparse: Some(sparse), ..accessor::<T>(count) })
    }

    /// Animation data, whose view [`Self::flush_keys`] makes.
    pub(super) fn key_data<T: Element>(&mut self, values: &[T]) -> Index<Accessor> {
        let index =
            self.root.push(Accessor { byte_offset: Some(self.keys.len().into()), ..accessor::<T>(values.len()) });
        self.keys.extend_from_slice(bytemuck::cast_slice(values));
        self.key_accessors.push(index);
        index
    }

    pub(super) fn flush_keys(&mut self) {
        let keys = std::mem::take(&mut self.keys);
        if !keys.is_empty() {
            let view = self.view(keys.into(), None);
            self.key_accessors.iter().for_each(|index| self.root.accessors[index.value()].buffer_view = Some(view));
        }
    }

    pub(super) fn set_bounds(&mut self, index: Index<Accessor>, min: &[f32], max: &[f32]) -> Index<Accessor> {
        let accessor = &mut self.root.accessors[index.value()];
        (accessor.min, accessor.max) = (Some(min.into()), Some(max.into()));
        index
    }
}

/// The bytes and the type that number so many things. glTF keeps the highest number of each type for itself.
pub(super) fn index_type(count: usize) -> (usize, ComponentType) {
    match count {
        ..=0xff => (1, ComponentType::U8),
        0x100..=0xffff => (2, ComponentType::U16),
        _ => (4, ComponentType::U32),
    }
}

fn narrowed(indices: &[u32], width: usize) -> Vec<u8> {
    indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(width)).collect()
}

fn as_bytes<T: Pod>(values: Cow<[T]>) -> Cow<[u8]> {
    match values {
        Cow::Borrowed(values) => bytemuck::cast_slice(values).into(),
        Cow::Owned(values) => bytemuck::cast_slice(&values).to_vec().into(),
    }
}

fn accessor<T: Element>(count: usize) -> Accessor {
    Accessor {
        buffer_view: None,
        byte_offset: None,
        count: count.into(),
        component_type: Valid(GenericComponentType(T::SHAPE.0)),
        type_: Valid(T::SHAPE.1),
        min: None,
        max: None,
        normalized: false,
        sparse: None,
        name: None,
        extensions: None,
        extras: None,
    }
}
