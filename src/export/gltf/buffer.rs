//! Buffer views and accessors.

use std::borrow::Cow;
use std::hash::BuildHasher;

use bytemuck::Pod;
use foldhash::fast::FixedState;
use gltf_json::accessor::{ComponentType, Type};
use gltf_json::buffer::Target;

use super::tables::{Accessor, Id, Sparse, SparsePart, View};
use super::writer::{Column, Writer, index};

const _: () = assert!(cfg!(target_endian = "little"), "buffers are written as they lie in memory");

/// The bytes of JSON that a sparse accessor takes beyond a plain one.
const SPARSE_UPKEEP: usize = 80;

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
    pub(super) fn view(&mut self, bytes: Cow<'a, [u8]>, target: Option<Target>) -> usize {
        let view = self.store(bytes, target);
        self.views.push(view);
        self.views.len() - 1
    }

    fn store(&mut self, bytes: Cow<'a, [u8]>, target: Option<Target>) -> View {
        let (byte_offset, byte_length) = (self.data.size, bytes.len());
        self.data.push(bytes);
        self.data.push([0; 3][..byte_length.next_multiple_of(4) - byte_length].into());
        View { buffer: self.closed.len(), byte_length, byte_offset, target }
    }

    fn add(&mut self, accessor: Accessor) -> Id {
        self.accessors.push(accessor);
        index(self.accessors.len() - 1)
    }

    /// Vertex attributes or indices.
    pub(super) fn dense<T: Element>(&mut self, values: impl Into<Cow<'a, [T]>>, target: Target) -> Id {
        self.column(values.into(), target, false)
    }

    /// Whole numbers that stand for 0 to 1.
    pub(super) fn shares<T: Element>(&mut self, values: Vec<T>) -> Id {
        self.column(values.into(), Target::ArrayBuffer, true)
    }

    /// What is there already is not stored again.
    fn column<T: Element>(&mut self, values: Cow<'a, [T]>, target: Target, normalized: bool) -> Id {
        let (key, count) = (key_of(&values, [normalized, target == Target::ArrayBuffer]), values.len());
        let bytes = as_bytes(values);
        if let Some(&(_, known)) = self.columns.get(&key).filter(|known| self.data.has(known.0, &bytes)) {
            return known;
        }
        let (offset, view) = (self.data.size, self.view(bytes, Some(target)));
        let id = self.add(Accessor { buffer_view: Some(view), normalized, ..accessor::<T>(count) });
        self.columns.insert(key, (offset, id));
        id
    }

    /// `count` elements that are zero but for `entries`, which are in rising order.
    /// It is stored whichever way is smaller. Without a target it is animation data.
    pub(super) fn mostly_zero<T: Element>(
        &mut self,
        count: usize,
        entries: &[(u32, T)],
        target: Option<Target>,
        normalized: bool,
    ) -> Id {
        let (width, kind) = index_type(count);
        if entries.len() * (width + size_of::<T>()) + SPARSE_UPKEEP > count * size_of::<T>() {
            let mut values = vec![T::zeroed(); count];
            entries.iter().for_each(|&(index, value)| values[index as usize] = value);
            return match target {
                Some(target) => self.column(values.into(), target, normalized),
                None => self.pooled(&values, false),
            };
        }
        // Some readers refuse an accessor that has no data at all.
        let nothing = [(0, T::zeroed())];
        let entries = if entries.is_empty() { &nothing } else { entries };
        let places = entries.iter().map(|entry| entry.0);
        let indices = match width {
            1 => self.pour(&places.map(|place| place as u8).collect::<Vec<_>>()),
            2 => self.pour(&places.map(|place| place as u16).collect::<Vec<_>>()),
            _ => self.pour(&places.collect::<Vec<_>>()),
        };
        let sparse = Sparse {
            count: entries.len(),
            indices: SparsePart { component_type: Some(kind), ..indices },
            values: self.pour(&entries.iter().map(|entry| entry.1).collect::<Vec<_>>()),
        };
        self.add(Accessor { sparse: Some(sparse.into()), normalized, ..accessor::<T>(count) })
    }

    /// A skin's, which glTF wants in a view that holds nothing else.
    pub(super) fn matrices(&mut self, values: Vec<glam::Mat4>) -> Id {
        let (accessor, view) = (accessor::<glam::Mat4>(values.len()), self.view(as_bytes(values.into()), None));
        self.add(Accessor { buffer_view: Some(view), ..accessor })
    }

    /// Keys, each list stored once. Times are kept apart from values, since they get bounds.
    pub(super) fn pooled<T: Element>(&mut self, values: &[T], are_times: bool) -> Id {
        let key = key_of(values, [are_times, false]);
        let is_alike = |id: &&Id| {
            self.pool.bytes[self.accessors[id.value()].byte_offset..].starts_with(bytemuck::cast_slice(values))
        };
        if let Some(&known) = self.pool.columns.get(&key).filter(is_alike) {
            return known;
        }
        let SparsePart { buffer_view, byte_offset, .. } = self.pour(values);
        let id = self.add(Accessor { buffer_view: Some(buffer_view), byte_offset, ..accessor::<T>(values.len()) });
        self.pool.columns.insert(key, id);
        id
    }

    /// Adds to the pool.
    fn pour<T: Pod>(&mut self, values: &[T]) -> SparsePart {
        let buffer_view = *self.pool.view.get_or_insert_with(|| {
            self.views.push(View { buffer: 0, byte_length: 0, byte_offset: 0, target: None });
            self.views.len() - 1
        });
        let (bytes, byte_offset) = (bytemuck::cast_slice(values), self.pool.bytes.len());
        self.pool.bytes.extend_from_slice(bytes);
        self.pool.bytes.resize(self.pool.bytes.len().next_multiple_of(4), 0);
        SparsePart { buffer_view, byte_offset, component_type: None }
    }

    /// Puts the pool into the buffer, and starts another.
    pub(super) fn flush_pool(&mut self) {
        let pool = std::mem::take(&mut self.pool);
        if let Some(view) = pool.view {
            self.views[view] = self.store(pool.bytes.into(), None);
        }
    }

    pub(super) fn set_bounds(&mut self, id: Id, min: &[f32], max: &[f32]) -> Id {
        let accessor = &mut self.accessors[id.value()];
        if accessor.min.is_empty() {
            (accessor.min, accessor.max) = (min.into(), max.into());
        }
        id
    }
}

fn key_of<T: Element>(values: &[T], marks: [bool; 2]) -> Column {
    /// Enough to tell most columns apart; the rest is compared.
    const HASHED: usize = 1024;
    let bytes: &[u8] = bytemuck::cast_slice(values);
    let hash = FixedState::default().hash_one(&bytes[bytes.len().saturating_sub(HASHED)..]);
    (T::SHAPE.0.as_gl_enum(), T::SHAPE.1.multiplicity(), marks, bytes.len(), hash)
}

/// The bytes and the type that number so many things. glTF keeps the highest number of each type for itself.
pub(super) fn index_type(count: usize) -> (usize, ComponentType) {
    match count {
        ..=0xff => (1, ComponentType::U8),
        0x100..=0xffff => (2, ComponentType::U16),
        _ => (4, ComponentType::U32),
    }
}

fn as_bytes<T: Pod>(values: Cow<[T]>) -> Cow<[u8]> {
    match values {
        Cow::Borrowed(values) => bytemuck::cast_slice(values).into(),
        Cow::Owned(values) => bytemuck::cast_slice(&values).to_vec().into(),
    }
}

fn accessor<T: Element>(count: usize) -> Accessor {
    let ((component_type, shape), (min, max)) = (T::SHAPE, Default::default());
    Accessor {
        buffer_view: None,
        byte_offset: 0,
        count,
        component_type,
        shape,
        min,
        max,
        normalized: false,
        sparse: None,
    }
}
