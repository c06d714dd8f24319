// The Arrow library trusts every count in a file, so that one damaged byte could make it allocate without end.
import { Type } from "@uwdata/flechette";

/** The fields of a flatbuffer's table that lead to lists, by their numbers in Arrow's Schema.fbs, Message.fbs and File.fbs. */
interface Shape {
  readonly tables?: Readonly<Record<number, Shape>>;
  /** Lists of tables, each with their shape. Undefined stands for a list of numbers or structs. */
  readonly lists?: Readonly<Record<number, Shape | undefined>>;
}

const FIELD_TYPE_TAG = 2;
const UNION: Shape = { lists: { 1: undefined } };
const FIELD: Shape = {
  get lists() {
    return { 5: FIELD, 6: {} };
  },
};
const SCHEMA: Shape = { lists: { 1: FIELD, 2: {} } };
const RECORD_BATCH: Shape = { lists: { 1: undefined, 2: undefined, 4: undefined } };
/** The shape of a message's header, by the message's type. */
const HEADERS: readonly Shape[] = [{}, SCHEMA, { tables: { 1: RECORD_BATCH } }, RECORD_BATCH];
const MESSAGE_TYPE = 1;

/** Where a field of a flatbuffer's table is, or 0 if it is absent. */
export function positionOf(flatbuffer: Buffer, field: number, table = flatbuffer.readUInt32LE(0)): number {
  const vtable = table - flatbuffer.readInt32LE(table);
  const offset = 4 + 2 * field < flatbuffer.readUInt16LE(vtable) ? flatbuffer.readUInt16LE(vtable + 4 + 2 * field) : 0;
  return offset && table + offset;
}

function checkTable(flatbuffer: Buffer, shape: Shape, table = flatbuffer.readUInt32LE(0)): void {
  const follow = (at: number) => at && at + flatbuffer.readUInt32LE(at);
  const targetOf = (field: number | string) => follow(positionOf(flatbuffer, Number(field), table));
  if (shape === FIELD && flatbuffer[positionOf(flatbuffer, FIELD_TYPE_TAG, table)] === Type.Union)
    checkTable(flatbuffer, UNION, targetOf(FIELD_TYPE_TAG + 1));
  for (const [field, inner] of Object.entries(shape.tables ?? {}))
    if (targetOf(field)) checkTable(flatbuffer, inner, targetOf(field));
  for (const [field, item] of Object.entries(shape.lists ?? {})) {
    const list = targetOf(field);
    const count = list && flatbuffer.readUInt32LE(list);
    if (list + 4 * count > flatbuffer.length) throw new Error("a list is longer than its header");
    for (let at = 1; item && at <= count; at++) checkTable(flatbuffer, item, follow(list + 4 * at));
  }
}

export const messageType = (header: Buffer): number => header[positionOf(header, MESSAGE_TYPE)];

export const checkMessage = (header: Buffer): void =>
  checkTable(header, { tables: { 2: HEADERS[messageType(header)] ?? {} }, lists: { 4: {} } });

export const checkFooter = (footer: Buffer): void =>
  checkTable(footer, { tables: { 1: SCHEMA }, lists: { 2: undefined, 3: undefined, 4: {} } });

/** A decoded array, as far as its size goes. */
export interface ArrowArray {
  readonly length: number;
  readonly stride?: number;
  readonly offsets?: ArrayLike<number | bigint> | null;
  readonly sizes?: ArrayLike<number | bigint>;
  readonly children?: readonly ArrowArray[];
  readonly type: { readonly typeId: number };
}

/** Throws unless the array has at most `maxLength` values, and each of its lists lies within its items. */
export function checkArray(
  { length, stride, offsets, sizes, children = [], type }: ArrowArray,
  maxLength: number,
): void {
  if (!(length >= 0 && length <= maxLength)) throw new Error("an array is longer than its data");
  for (const child of children) checkArray(child, maxLength);
  if (children.length === 0 || type.typeId === Type.Union) return;
  const numItems = children[0].length;
  let sound = length * (stride ?? 0) <= numItems;
  for (let row = 0; offsets && sound && row < length; row++) {
    const start = Number(offsets[row]);
    const end = sizes ? start + Number(sizes[row]) : Number(offsets[row + 1]);
    sound = start >= 0 && start <= end && end <= numItems;
  }
  if (!sound) throw new Error("a list is longer than its data");
}
