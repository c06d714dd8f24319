// Sorts doubles a byte at a time, from the lowest (a radix sort), several times faster than a typed array sorts itself.

/** Fewer values than this are not worth a radix sort's passes. */
const MIN_RADIX_COUNT: u32 = 48;
/** u32 by a byte's value: how many keys have it, and then where the next of them goes. */
const PLACES = memory.data(256 * 4, 16);

/** Bits in the order of the numbers. Every NaN comes last. */
function keyOf(value: f64): u64 {
  const bits = reinterpret<i64>(value);
  return select<u64>(bits ^ ((bits >> 63) | i64.MIN_VALUE), u64.MAX_VALUE, value <= Infinity);
}

function valueOfKey(key: u64): f64 {
  return reinterpret<f64>(key ^ (~(i64(key) >> 63) | i64.MIN_VALUE));
}

function sortByInsertion(keys: usize, bytes: u32): void {
  for (let next = keys + 8; next < keys + bytes; next += 8) {
    const key = load<u64>(next);
    let at = next;
    for (; at > keys && load<u64>(at - 8) > key; at -= 8) store<u64>(at, load<u64>(at - 8));
    store<u64>(at, key);
  }
}

/** Equal bytes keep their order. */
function sortByByte(keys: usize, bytes: u32, byte: u32, target: usize): void {
  memory.fill(PLACES, 0, 256 * 4);
  for (let at = keys; at < keys + bytes; at += 8) {
    const place = u32(load<u8>(at + byte)) * 4;
    store<u32>(place, load<u32>(place, PLACES) + 8, PLACES);
  }
  for (let place: u32 = 0, start = target; place < 256 * 4; place += 4) {
    const size = load<u32>(place, PLACES);
    store<u32>(place, start, PLACES);
    start += size;
  }
  for (let at = keys; at < keys + bytes; at += 8) {
    const place = u32(load<u8>(at + byte)) * 4;
    const to = load<u32>(place, PLACES);
    store<u32>(place, to + 8, PLACES);
    store<u64>(to, load<u64>(at));
  }
}

/** Ascending, with NaN last. `spare` has room for as many values. */
export function sortValues(values: usize, count: u32, spare: usize): void {
  const bytes = count * 8;
  // A byte that is 0 in every value, as the low ones of whole numbers are, has no say in the order.
  let usedBits: u64 = 0;
  for (let at = values; at < values + bytes; at += 8) {
    usedBits |= load<u64>(at);
    store<u64>(at, keyOf(load<f64>(at)));
  }
  let sorted = values;
  if (count < MIN_RADIX_COUNT) sortByInsertion(values, bytes);
  for (let byte: u32 = 0; count >= MIN_RADIX_COUNT && byte < 8; byte++) {
    if (((usedBits >> (8 * byte)) & 255) === 0) continue;
    const target = sorted === values ? spare : values;
    sortByByte(sorted, bytes, byte, target);
    sorted = target;
  }
  for (let at: u32 = 0; at < bytes; at += 8) store<f64>(values + at, valueOfKey(load<u64>(sorted + at)));
}
