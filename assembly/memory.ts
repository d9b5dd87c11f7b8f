// The allocator. Every block belongs to an arena, and closing an arena frees whatever is left in it.
// Blocks lie back to back below `top`. Freed ones merge with their neighbours and are reused first-fit.
import { outOfMemory } from "./host";

/** A header. Its links chain a block in use into its arena's ring, and a free block into the free ring. */
@unmanaged
class Block {
  size: usize;
  sizeBefore: usize;
  next: Block;
  previous: Block;
  /** Bytes asked for, or FREE. */
  requested: usize;

  guard: u64;
}

const HEADER: usize = 32;
const FREE: usize = usize.MAX_VALUE;
const PAGE: f64 = 65536;
const LIMIT: f64 = 65535 * PAGE;
/** The checked build surrounds each block with guard words, poisons fresh memory and detaches views at every turn. */
const CHECKED = !ASC_NO_ASSERT;
/** V8 counts each growth as a new memory, so detaching a large one soon costs a full garbage collection. */
const MOST_DETACHED_PAGES = 64;
const GUARD: u64 = 0xa5a5a5a5a5a5a5a5;

const bottom: usize = (__heap_base + 31) & ~31;
const freeRing = changetype<Block>(memory.data(32, 16));
freeRing.next = freeRing;
freeRing.previous = freeRing;
let top = bottom;
/** The highest that `top` has been. All memory above it is zero, and takes no room until it is written. */
let highest = bottom;
let lastSize: usize = 0;
let arena = freeRing;

function blockAt(address: usize): Block {
  return changetype<Block>(address);
}

function link(block: Block, ring: Block): void {
  block.next = ring.next;
  block.previous = ring;
  ring.next.previous = block;
  ring.next = block;
}

function unlink(block: Block): void {
  block.previous.next = block.next;
  block.next.previous = block.previous;
}

function resize(block: Block, size: usize): void {
  block.size = size;
  const end = changetype<usize>(block) + size;
  if (end == top) lastSize = size;
  else blockAt(end).sizeBefore = size;
}

/** Makes the memory at least `end` bytes long. It grows by half at once, as each growth detaches JavaScript's views. */
function reach(end: f64): bool {
  const missing = <i32>ceil(end / PAGE) - memory.size();
  if (missing <= 0) return true;
  return memory.grow(max(missing, memory.size() >> 1)) >= 0 || memory.grow(missing) >= 0;
}

function take(bytes: f64): Block {
  if (!(bytes >= 0 && bytes < LIMIT)) outOfMemory(bytes, false);
  const size = (<usize>bytes + HEADER + (CHECKED ? 8 : 0) + 31) & ~31;
  let block = freeRing.next;
  while (block != freeRing && block.size < size) block = block.next;
  if (block != freeRing) {
    unlink(block);
    const spare = block.size - size;
    if (spare > 0) {
      const rest = blockAt(changetype<usize>(block) + size);
      resize(block, size);
      resize(rest, spare);
      rest.requested = FREE;
      link(rest, freeRing);
    }
  } else {
    const end = <f64>top + <f64>size;
    if (end > LIMIT || !reach(end)) outOfMemory(bytes, end <= LIMIT);
    block = blockAt(top);
    block.sizeBefore = lastSize;
    top += size;
    highest = max(highest, top);
    resize(block, size);
  }
  block.requested = <usize>bytes;
  if (CHECKED) {
    const data = changetype<usize>(block) + HEADER;
    if (memory.size() <= MOST_DETACHED_PAGES) memory.grow(0);
    memory.fill(data, 0xff, block.requested);
    block.guard = GUARD;
    store<u64>(data + block.requested, GUARD);
  }
  return block;
}

function give(block: Block): void {
  let start = changetype<usize>(block);
  let size = block.size;
  if (CHECKED) {
    assert(block.requested != FREE, "a block was freed twice");
    const intact = block.guard == GUARD && load<u64>(start + HEADER + block.requested) == GUARD;
    assert(intact, "a kernel wrote outside its block");
    memory.fill(start + HEADER, 0xff, block.requested);
  }
  unlink(block);
  block.requested = FREE;
  if (start + size < top && blockAt(start + size).requested == FREE) {
    unlink(blockAt(start + size));
    size += blockAt(start + size).size;
  }
  if (start > bottom && blockAt(start - block.sizeBefore).requested == FREE) {
    start -= block.sizeBefore;
    size += block.sizeBefore;
    unlink(blockAt(start));
  }
  const merged = blockAt(start);
  if (start + size == top) {
    top = start;
    lastSize = merged.sizeBefore;
  } else {
    resize(merged, size);
    link(merged, freeRing);
  }
}

/** Uninitialised bytes in the current arena, aligned to 32. The count is an f64 so that products cannot wrap. */
export function allocate(bytes: f64): usize {
  assert(arena != freeRing, "no arena is open");
  const block = take(bytes);
  link(block, arena);
  return changetype<usize>(block) + HEADER;
}

export function allocateZeroed(bytes: f64): usize {
  const untouched = highest;
  const data = allocate(bytes);
  const end = data + <usize>bytes;
  memory.fill(data, 0, (CHECKED ? end : min(end, max(data, untouched))) - data);
  return data;
}

/** Grows the memory at once so that `bytes` more will fit, if it can. */
export function reserve(bytes: f64): void {
  reach(min(<f64>top + bytes, LIMIT));
}

/** A zeroed instance of an unmanaged class. */
export function create<T>(): T {
  return changetype<T>(allocateZeroed(offsetof<T>()));
}

/** Replaces a block by one of `bytes` in the same arena, whichever is current, and carries `keep` bytes over. */
export function reallocate(data: usize, bytes: f64, keep: f64): usize {
  const block = take(bytes);
  const moved = changetype<usize>(block) + HEADER;
  link(block, blockAt(data - HEADER));
  memory.copy(moved, data, <usize>keep);
  release(data);
  return moved;
}

/** Frees a block before its arena closes. */
export function release(data: usize): void {
  give(blockAt(data - HEADER));
}

/** Moves a block into the arena `handle`. */
export function transfer(data: usize, handle: usize): void {
  unlink(blockAt(data - HEADER));
  link(blockAt(data - HEADER), blockAt(handle));
}

/** The bytes that a block was allocated with. */
export function blockBytes(data: usize): f64 {
  return <f64>blockAt(data - HEADER).requested;
}

export function openArena(): usize {
  const ring = take(0);
  ring.next = ring;
  ring.previous = ring;
  return changetype<usize>(ring);
}

/** Makes `handle` the arena that allocations go to, and returns the one that was. */
export function useArena(handle: usize): usize {
  const before = arena;
  arena = blockAt(handle);
  return changetype<usize>(before);
}

export function closeArena(handle: usize): void {
  const ring = blockAt(handle);
  while (ring.next != ring) give(ring.next);
  give(ring);
}

/** Bytes from the first block to the end of the last one in use. */
export function bytesInUse(): f64 {
  return <f64>(top - bottom);
}
