//! A cache bounded by bytes, in which threads that want the same value compute it once.

use std::any::{Any, TypeId};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use anyhow::{Result, anyhow};
use quick_cache::sync::DefaultLifecycle;
use quick_cache::{DefaultHashBuilder, OptionsBuilder, Weighter};

use crate::error::Fault;

/// What a slot costs besides its value.
const SLOT_BYTES: u64 = 256;

type Key = (TypeId, u64);

#[derive(Clone)]
struct Slot {
    /// A failure is remembered too, so that a damaged companion is read once.
    value: Result<Arc<dyn Any + Send + Sync>, Arc<Fault>>,
    bytes: u64,
}

#[derive(Clone)]
struct ByBytes;

impl Weighter<Key, Slot> for ByBytes {
    fn weight(&self, _: &Key, slot: &Slot) -> u64 {
        slot.bytes
    }
}

pub struct Cache(quick_cache::sync::Cache<Key, Slot, ByBytes>);

impl Cache {
    pub fn new(bytes: u64) -> Self {
        let options = OptionsBuilder::new().shards(1).estimated_items_capacity(4096).weight_capacity(bytes).build();
        let options = options.expect("the capacities are set");
        Self(quick_cache::sync::Cache::with_options(
            options,
            ByBytes,
            DefaultHashBuilder::default(),
            DefaultLifecycle::default(),
        ))
    }

    /// The value of type `T` under `key`. `make` gives it with its size in bytes.
    ///
    /// `make` must depend on the key alone, and must not ask for a `T` itself: it would wait for ever.
    pub fn get<T: Any + Send + Sync>(
        &self,
        key: impl Hash,
        make: impl FnOnce() -> Result<(T, usize)>,
    ) -> Result<Arc<T>> {
        let slot = self.0.get_or_insert_with(&(TypeId::of::<T>(), hash(key)), || {
            anyhow::Ok(match make() {
                // An oversized value is kept all the same: making it again for every user would be quadratic.
                Ok((value, bytes)) => Slot {
                    value: Ok(Arc::new(value)),
                    bytes: (bytes as u64 + SLOT_BYTES).min(self.0.capacity() * 3 / 4),
                },
                Err(error) => Slot { value: Err(Arc::new(Fault::of(&error))), bytes: 2 * SLOT_BYTES },
            })
        })?;
        slot.value
            .map_err(|fault| Fault::clone(&fault))?
            .downcast()
            .map_err(|_| anyhow!("the cache holds another type"))
    }

    pub fn clear(&self) {
        self.0.clear();
    }

    /// As [`Self::get`], for a value whose making cannot fail.
    pub fn keep<T: Any + Send + Sync + Default>(&self, key: impl Hash, make: impl FnOnce() -> (T, usize)) -> Arc<T> {
        self.get(key, || Ok(make())).unwrap_or_default()
    }
}

/// A hash that is the same in every run.
pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
