// A stack allocator for the kernels. An instance serves one fit or one model, so memory is only ever taken from the
// top.
let top: usize = __heap_base;

const ALIGNMENT: f64 = 16;
const PAGE_BYTES: f64 = 65536;
const MAX_BYTES: f64 = 65535 * PAGE_BYTES;
const MIN_SPARE_PAGES: i32 = 8;
const MAX_SPARE_PAGES: i32 = 1024;

/** Traps if the memory cannot be had. It is zeroed, unless it has been released before. */
export function reserve(bytes: f64): usize {
  const start = Math.ceil(f64(top) / ALIGNMENT) * ALIGNMENT;
  const end = start + bytes;
  if (end > MAX_BYTES) unreachable();
  const missingPages = i32(Math.ceil(end / PAGE_BYTES)) - memory.size();
  // V8 counts the whole memory as new each time that it grows, and collects garbage on that count. So grow it seldom.
  const sparePages = min(3 * memory.size() + MIN_SPARE_PAGES, MAX_SPARE_PAGES);
  if (missingPages > 0 && memory.grow(missingPages + sparePages) < 0 && memory.grow(missingPages) < 0) unreachable();
  top = usize(end);
  return usize(start);
}

/** Gives back all that was reserved from `address` on. */
export function release(address: usize): void {
  top = address;
}
