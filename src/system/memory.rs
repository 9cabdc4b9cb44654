//! Large tables that are read at random. Huge pages make the search about 4% quicker, and prefetching 6%.
#![allow(unsafe_code)]

use std::collections::TryReserveError;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Range};
use std::thread;

use bytemuck::Pod;

const HUGE_PAGE: usize = 2 << 20;

/// An empty table with room for `len` values.
fn reserve<T>(len: usize) -> Result<Vec<T>, TryReserveError> {
    let mut table = Vec::new();
    table.try_reserve_exact(len)?;
    ask_for_huge_pages(table.spare_capacity_mut());
    Ok(table)
}

/// A table of `len` default values, in huge pages where the system offers them.
pub fn try_large_table<T: Default>(len: usize) -> Result<Vec<T>, TryReserveError> {
    let mut table = reserve(len)?;
    table.resize_with(len, T::default);
    Ok(table)
}

/// Like [`try_large_table`], but can be interrupted: a system can take seconds to supply a gigabyte.
pub fn large_table_unless<T: Default + Send + 'static>(
    len: usize,
    is_interrupted: impl Fn() -> bool,
) -> Option<Vec<T>> {
    const BYTES_BETWEEN_LOOKS: usize = 2 << 20;
    let mut table = reserve(len).ok()?;
    while table.len() < len {
        if is_interrupted() {
            release(table);
            return None;
        }
        table.resize_with(len.min(table.len() + BYTES_BETWEEN_LOOKS.div_ceil(size_of::<T>())), T::default);
    }
    Some(table)
}

/// Frees a table without keeping the caller waiting, for giving gigabytes back takes time too.
pub fn release<T: Send + 'static>(table: Vec<T>) {
    const QUICKLY_FREED_BYTES: usize = 32 << 20;
    if size_of_val(&table[..]) > QUICKLY_FREED_BYTES {
        // If no thread can be had, the table is freed here.
        let _ = thread::Builder::new().spawn(move || drop(table));
    }
}

/// Like [`try_large_table`], for sizes that the user does not choose.
pub fn large_table<T: Default>(len: usize) -> Vec<T> {
    let mut table = Vec::with_capacity(len);
    ask_for_huge_pages(table.spare_capacity_mut());
    table.resize_with(len, T::default);
    table
}

/// An array in huge pages of its own. A vector of a few megabytes would get them for little of
/// its length, which makes the search about 4% slower.
#[repr(C, align(0x20_0000))]
pub struct HugeArray<T, const LEN: usize>([T; LEN]);

impl<T: Default, const LEN: usize> HugeArray<T, LEN> {
    /// Of default values.
    pub fn boxed() -> Box<HugeArray<T, LEN>> {
        let mut array = Box::<HugeArray<T, LEN>>::new_uninit();
        ask_for_huge_pages(std::slice::from_mut(&mut *array));
        // SAFETY: the allocation starts with room for `LEN` values, and all of them are written.
        unsafe {
            (0..LEN).for_each(|index| array.as_mut_ptr().cast::<T>().add(index).write(T::default()));
            array.assume_init()
        }
    }
}

impl<T, const LEN: usize> Deref for HugeArray<T, LEN> {
    type Target = [T; LEN];

    fn deref(&self) -> &[T; LEN] {
        &self.0
    }
}

impl<T, const LEN: usize> DerefMut for HugeArray<T, LEN> {
    fn deref_mut(&mut self) -> &mut [T; LEN] {
        &mut self.0
    }
}

/// As [`HugeArray`], of a length that is known only when it is made.
pub struct HugeTable<T> {
    /// With room for the table to start and end on the border of a page.
    memory: Vec<u8>,
    bytes: Range<usize>,
    values: PhantomData<T>,
}

impl<T: Pod> HugeTable<T> {
    pub fn zeros(len: usize) -> HugeTable<T> {
        let bytes = len * size_of::<T>();
        // Memory this large comes zeroed from the system, which has not backed it with pages yet.
        let mut memory = vec![0; bytes.next_multiple_of(HUGE_PAGE) + HUGE_PAGE];
        ask_for_huge_pages(&mut memory);
        let start = memory.as_ptr().align_offset(HUGE_PAGE);
        HugeTable { memory, bytes: start..start + bytes, values: PhantomData }
    }
}

impl<T: Pod> Clone for HugeTable<T> {
    fn clone(&self) -> HugeTable<T> {
        let mut copy = HugeTable::zeros(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl<T: Pod> Deref for HugeTable<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.memory[self.bytes.clone()])
    }
}

impl<T: Pod> DerefMut for HugeTable<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.memory[self.bytes.clone()])
    }
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages<T>(table: &mut [T]) {
    let (start, bytes) = (table.as_mut_ptr().cast::<u8>(), size_of_val(table));
    let skipped = start.align_offset(HUGE_PAGE);
    let advised = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if advised > 0 {
        // SAFETY: the range lies within `table`, and this advice changes only
        // how its pages are backed, not what they hold.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), advised, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_: &mut [T]) {}

/// Starts loading `value` into the cache.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    prefetch_address(std::ptr::from_ref(value).cast());
}

/// The same for what lies `bytes` into `table[index]`. Outside the table it does no harm, so nothing is checked.
#[inline(always)]
pub fn prefetch_in<T>(table: &[T], index: usize, bytes: usize) {
    prefetch_address(table.as_ptr().wrapping_add(index).cast::<i8>().wrapping_add(bytes));
}

#[inline(always)]
fn prefetch_address(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads nor writes, at any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address, std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_whole_or_given_up() {
        assert_eq!(large_table_unless::<u64>(700_001, || false), Some(vec![0; 700_001]));
        assert_eq!(large_table_unless::<u64>(700_001, || true), None);
    }
}
