//! The one reader of binary data. It checks every count against the bytes left before anything is allocated.

use anyhow::{Result, anyhow, ensure};
use byteorder::{BigEndian, ByteOrder, LittleEndian};
use glam::{Quat, Vec2, Vec3, Vec4};

use super::text;

#[derive(Clone)]
pub struct Reader<'a> {
    /// The format's name, for messages.
    format: &'static str,
    /// Runs from the start of the file, so that positions are file offsets, to the end of what may be read.
    data: &'a [u8],
    position: usize,
    pub big_endian: bool,
}

macro_rules! numbers {
    ($($name:ident $read:ident),*) => {$(
        #[inline]
        pub fn $name(&mut self) -> Result<$name> {
            let bytes = self.bytes(size_of::<$name>())?;
            Ok(if self.big_endian { BigEndian::$read(bytes) } else { LittleEndian::$read(bytes) })
        }
    )*};
}

impl<'a> Reader<'a> {
    pub fn new(format: &'static str, data: &'a [u8]) -> Self {
        Self { format, data, position: 0, big_endian: false }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn remaining(&self) -> usize {
        self.data.len() - self.position
    }

    pub fn is_empty(&self) -> bool {
        self.remaining() == 0
    }

    /// An error that names the format and the present offset.
    #[cold]
    pub fn error(&self, problem: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("{} {problem} at byte {:#x}", self.format, self.position)
    }

    #[cold]
    fn cut_short(&self, wanted: usize) -> anyhow::Error {
        anyhow!("{}: {wanted} bytes are needed, but only {} remain", self.error("is cut short"), self.remaining())
    }

    #[inline]
    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        let bytes = self.data[self.position..].get(..count).ok_or_else(|| self.cut_short(count))?;
        self.position += count;
        Ok(bytes)
    }

    #[inline]
    pub fn skip(&mut self, count: usize) -> Result<()> {
        self.bytes(count).map(drop)
    }

    pub fn rest(&mut self) -> &'a [u8] {
        let rest = &self.data[self.position..];
        self.position = self.data.len();
        rest
    }

    /// A reader at an absolute offset.
    pub fn at(&self, offset: usize) -> Result<Self> {
        let end = self.data.len();
        ensure!(offset <= end, "{} points to byte {offset:#x}, but ends at {end:#x}", self.format);
        Ok(Self { position: offset, ..*self })
    }

    /// Splits off the next `count` bytes as a reader of their own.
    pub fn take(&mut self, count: usize) -> Result<Self> {
        let start = self.position;
        self.skip(count)?;
        Ok(Self { data: &self.data[..self.position], position: start, ..*self })
    }

    /// Requires that nothing is left of `what`.
    pub fn finish(&self, what: &str) -> Result<()> {
        ensure!(self.is_empty(), self.error(format_args!("has {} bytes left over after {what}", self.remaining())));
        Ok(())
    }

    pub fn magic(&mut self, magic: &[u8]) -> Result<()> {
        let found = self.data[self.position..].starts_with(magic);
        ensure!(found, self.error(format_args!("lacks the signature \"{}\"", magic.escape_ascii())));
        self.skip(magic.len())
    }

    numbers!(u16 read_u16, i16 read_i16, u32 read_u32, i32 read_i32, f32 read_f32);

    #[inline]
    pub fn u8(&mut self) -> Result<u8> {
        Ok(self.bytes(1)?[0])
    }

    #[inline]
    pub fn i8(&mut self) -> Result<i8> {
        Ok(self.u8()? as i8)
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.u8()? != 0)
    }

    /// A u32 that serves as an index, a size or an offset.
    #[inline]
    pub fn size(&mut self) -> Result<usize> {
        Ok(self.u32()? as usize)
    }

    /// A u16 that serves as an index or a size.
    #[inline]
    pub fn size16(&mut self) -> Result<usize> {
        Ok(self.u16()?.into())
    }

    #[inline]
    pub fn array<T: Copy + Default, const N: usize>(
        &mut self,
        read: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<[T; N]> {
        let mut items = [T::default(); N];
        for item in &mut items {
            *item = read(self)?;
        }
        Ok(items)
    }

    #[inline]
    pub fn floats<const N: usize>(&mut self) -> Result<[f32; N]> {
        let words = self.bytes(4 * N)?.as_chunks::<4>().0;
        let bits: [u32; N] = std::array::from_fn(|number| u32::from_le_bytes(words[number]));
        Ok(if self.big_endian { bits.map(u32::swap_bytes) } else { bits }.map(f32::from_bits))
    }

    #[inline]
    pub fn vec2(&mut self) -> Result<Vec2> {
        self.floats().map(Vec2::from_array)
    }

    #[inline]
    pub fn vec3(&mut self) -> Result<Vec3> {
        self.floats().map(Vec3::from_array)
    }

    #[inline]
    pub fn vec4(&mut self) -> Result<Vec4> {
        self.floats().map(Vec4::from_array)
    }

    #[inline]
    pub fn quat_xyzw(&mut self) -> Result<Quat> {
        self.floats().map(Quat::from_array)
    }

    pub fn quat_wxyz(&mut self) -> Result<Quat> {
        self.floats().map(|[w, x, y, z]| Quat::from_xyzw(x, y, z, w))
    }

    /// A name that ends in NUL.
    pub fn cstring(&mut self) -> Result<String> {
        let length = text::until_nul(&self.data[self.position..]).len();
        self.bytes(length + 1).map(text::name)
    }

    /// A name in a field of `length` bytes.
    pub fn name(&mut self, length: usize) -> Result<String> {
        self.bytes(length).map(text::name)
    }

    /// Bytes led by their u32 count.
    pub fn sized(&mut self) -> Result<&'a [u8]> {
        let count = self.count("bytes", 1)?;
        self.bytes(count)
    }

    /// Bytes led by their u16 count.
    pub fn sized16(&mut self) -> Result<&'a [u8]> {
        let count = self.size16()?;
        self.bytes(count)
    }

    /// A name led by its u32 length.
    pub fn string(&mut self) -> Result<String> {
        self.sized().map(text::name)
    }

    fn check(&self, what: &str, count: usize, item_size: usize, offset: usize) -> Result<usize> {
        let left = self.remaining();
        ensure!(
            count.saturating_mul(item_size.max(1)) <= left,
            "{} declares {count} {what} at byte {offset:#x}, but only {left} bytes remain",
            self.format
        );
        Ok(count)
    }

    /// A u32 count of items that each take at least `item_size` of the bytes left.
    pub fn count(&mut self, what: &str, item_size: usize) -> Result<usize> {
        let count = self.size()?;
        self.check(what, count, item_size, self.position - 4)
    }

    /// The bytes of `count` items of exactly `item_size`.
    pub fn block(&mut self, what: &str, count: usize, item_size: usize) -> Result<&'a [u8]> {
        self.check(what, count, item_size, self.position)?;
        self.bytes(count * item_size)
    }

    /// `count` items that each take at least `item_size` bytes.
    pub fn list<T>(
        &mut self,
        what: &str,
        count: usize,
        item_size: usize,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.check(what, count, item_size, self.position)?;
        // An item may be far larger in memory than in the file.
        let mut items = Vec::with_capacity(count.min(self.remaining() / size_of::<T>().max(1)));
        for _ in 0..count {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// A list led by its u32 count.
    pub fn counted<T>(
        &mut self,
        what: &str,
        item_size: usize,
        read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let count = self.count(what, item_size)?;
        self.list(what, count, item_size, read)
    }

    /// A list led by its u16 count.
    pub fn counted16<T>(
        &mut self,
        what: &str,
        item_size: usize,
        read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let count = self.size16()?;
        self.list(what, count, item_size, read)
    }

    /// Items up to the end. `read` must consume at least a byte.
    pub fn until_end<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_empty() {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// An item that only some files have.
    pub fn when<T>(&mut self, present: bool, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        present.then(|| read(self)).transpose()
    }
}
