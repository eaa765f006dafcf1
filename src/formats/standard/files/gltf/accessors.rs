//! Accessors: interleaved, sparse, normalised, or without any data.

use anyhow::{Context, Result, bail, ensure};
use gltf::json::accessor::ComponentType;
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Index};

use super::Gltf;
use crate::binary::{pick, pick_range};

impl Gltf {
    /// Elements of `N` numbers. One of three, as a colour may be, gets a fourth of 1.
    pub fn floats<const N: usize>(&self, index: Index<Accessor>) -> Result<Vec<[f32; N]>> {
        self.elements(index, |number| number as f32).with_context(|| format!("in accessor {index}"))
    }

    pub fn integers(&self, index: Index<Accessor>) -> Result<Vec<u32>> {
        let elements = self.elements::<u32, 1>(index, |number| if number < 0.0 { u32::MAX } else { number as u32 });
        Ok(elements.with_context(|| format!("in accessor {index}"))?.into_flattened())
    }

    fn elements<T: Copy, const N: usize>(&self, index: Index<Accessor>, cast: fn(f64) -> T) -> Result<Vec<[T; N]>> {
        let accessor = pick(&self.root.accessors, index.value(), "accessor")?;
        let (Valid(component), Valid(shape)) = (accessor.component_type, accessor.type_) else {
            bail!("its type is unknown")
        };
        let (component, width, count) = (component.0, shape.multiplicity(), usize::try_from(accessor.count.0)?);
        ensure!(width == N || (width, N) == (3, 4), "its elements have {width} numbers, where {N} are expected");
        self.spend(count.saturating_mul(N.div_ceil(4)))?;
        let element = |bytes: &[u8]| {
            let mut numbers =
                bytes.chunks_exact(component.size()).map(|one| number(component, accessor.normalized, one));
            std::array::from_fn(|_| cast(numbers.next().unwrap_or(1.0)))
        };
        let size = component.size() * width;
        let mut elements = match accessor.buffer_view {
            Some(view) => {
                let (view, bytes) = self.view(view)?;
                let stride = view.byte_stride.map(|stride| stride.0).filter(|&stride| stride > 0).unwrap_or(size);
                ensure!(stride >= size, "its elements of {size} bytes lie {stride} apart");
                rows(bytes, accessor.byte_offset.map_or(0, |offset| offset.0), count, stride, size)?
                    .map(element)
                    .collect()
            }
            None => vec![element(&[0; 64][..size]); count],
        };
        if let Some(sparse) = &accessor.sparse {
            let Valid(kind) = sparse.indices.component_type else { bail!("the type of its sparse indices is unknown") };
            let (count, step) = (usize::try_from(sparse.count.0)?, kind.0.size());
            self.spend(count)?;
            let places =
                rows(self.view(sparse.indices.buffer_view)?.1, sparse.indices.byte_offset.0, count, step, step)?;
            let values = rows(self.view(sparse.values.buffer_view)?.1, sparse.values.byte_offset.0, count, size, size)?;
            for (place, value) in places.map(|bytes| number(kind.0, false, bytes) as usize).zip(values) {
                pick(&elements, place, "element")?;
                elements[place] = element(value);
            }
        }
        Ok(elements)
    }
}

fn rows(bytes: &[u8], offset: u64, count: usize, stride: usize, size: usize) -> Result<impl Iterator<Item = &[u8]>> {
    let length = count.checked_sub(1).map_or(0, |steps| steps.saturating_mul(stride).saturating_add(size));
    Ok(pick_range(bytes, offset.try_into()?, length, "bytes")?.chunks(stride).map(move |row| &row[..size]))
}

fn number(component: ComponentType, normalized: bool, bytes: &[u8]) -> f64 {
    let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
    let (value, full) = match component {
        ComponentType::F32 => return f32::from_bits(word).into(),
        ComponentType::I8 => (f64::from(word as i8), 127.0),
        ComponentType::U8 => (word.into(), 255.0),
        ComponentType::I16 => (f64::from(word as i16), 32767.0),
        ComponentType::U16 => (word.into(), 65535.0),
        ComponentType::U32 => (word.into(), u32::MAX.into()),
    };
    if normalized { (value / full).max(-1.0) } else { value }
}
