/*
 * Reads and writes the protocol's messages by the tables in generated/services.ts, in the shapes that protoc-gen-es declares.
 * That library's own codec would first parse descriptors at each start of the provider, which adds about 170 ms to a run of Terraform.
 */
import type { DescMessage, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import { BinaryReader, BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { dict } from '../core/json';

/** An enum is an `int32`. */
const DEFAULTS = { string: '', bytes: new Uint8Array(0), bool: false, int32: 0, int64: 0n };

export interface Field {
  readonly number: number;
  readonly name: string;
  /** The type of a field. A message type is a function, because a message may contain itself. A map's fields are `key` and `value`. */
  readonly type: keyof typeof DEFAULTS | (() => readonly Field[]);
  readonly repeats?: 'list' | 'map';
  /** The property that holds `{ case, value }` for this field and its alternatives. */
  readonly oneof?: string;
}

/** The fields of a message. `declared` exists only for the compiler. */
export type MessageType<D extends DescMessage> = readonly Field[] & { readonly declared?: D };

export interface Method<I extends DescMessage, O extends DescMessage> {
  readonly path: string;
  readonly input: MessageType<I>;
  readonly output: MessageType<O>;
}

type Message = Record<string, unknown>;

export function decodeMessage<D extends DescMessage>(type: MessageType<D>, bytes: Uint8Array): MessageShape<D> {
  return read(type, bytes) as MessageShape<D>;
}

export function encodeMessage<D extends DescMessage>(type: MessageType<D>, message: MessageInitShape<D>): Uint8Array {
  return write(new BinaryWriter(utf8Of), type, message as Message).finish();
}

const utf8Of = (text: string): Uint8Array => Buffer.from(text);

function read(fields: readonly Field[], bytes: Uint8Array): Message {
  const message: Message = {};
  for (const { name, type, repeats, oneof } of fields) {
    if (oneof) message[oneof] = { case: undefined };
    else if (repeats) message[name] = repeats === 'list' ? [] : dict();
    else if (typeof type === 'string') message[name] = DEFAULTS[type];
  }
  const reader = new BinaryReader(bytes);
  while (reader.pos < reader.len) {
    const [number, wireType] = reader.tag();
    const field = fields.find((candidate) => candidate.number === number);
    if (field) store(message, field, readValue(reader, field));
    else reader.skip(wireType, number);
  }
  return message;
}

function readValue(reader: BinaryReader, { type }: Field): unknown {
  return typeof type === 'string' ? reader[type]() : read(type(), reader.bytes());
}

function store(message: Message, { name, repeats, oneof }: Field, value: unknown): void {
  if (oneof) message[oneof] = { case: name, value };
  else if (repeats === 'list') (message[name] as unknown[]).push(value);
  else if (repeats === 'map') (message[name] as Message)[(value as Message).key as string] = (value as Message).value;
  else message[name] = value;
}

function write(writer: BinaryWriter, fields: readonly Field[], message: Message): BinaryWriter {
  for (const field of fields) {
    const { name, type, repeats, oneof } = field;
    const given = message[oneof ?? name];
    if (given === undefined || given === null) continue;
    if (oneof) {
      if ((given as Message).case === name) writeValue(writer, field, (given as Message).value);
    } else if (repeats === 'list') {
      for (const item of given as unknown[]) writeValue(writer, field, item);
    } else if (repeats === 'map') {
      for (const [key, value] of Object.entries(given)) writeValue(writer, field, { key, value });
    } else if (typeof type !== 'string' || (type === 'bytes' ? (given as Uint8Array).length > 0 : given !== DEFAULTS[type])) {
      writeValue(writer, field, given);
    }
  }
  return writer;
}

function writeValue(writer: BinaryWriter, { number, type }: Field, value: unknown): void {
  if (typeof type !== 'string') write(writer.tag(number, WireType.LengthDelimited).fork(), type(), value as Message).join();
  else writer.tag(number, type === 'string' || type === 'bytes' ? WireType.LengthDelimited : WireType.Varint)[type](value as never);
}
