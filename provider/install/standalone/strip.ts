/* Offsets in a 64-bit, little-endian ELF file; see elf(5). */
const HEADER = { segments: 0x20, sections: 0x28, segmentCount: 0x38, sectionCount: 0x3c, namesIndex: 0x3e };
const SEGMENT = { bytes: 56, offset: 0x08, size: 0x20 };
const SECTION = { bytes: 64, flags: 0x08, offset: 0x18, size: 0x20 };
const IS_LOADED = 0x2;
const ELF_64_LITTLE_ENDIAN = Buffer.from('\x7fELF\x02\x01', 'latin1');

/**
 * Leaves out what follows the last segment of a Linux executable: Node's debug information and symbols, an eighth of the file.
 * The system never loads them, but Terraform hashes the whole provider in each command. Any other file is returned as it is.
 */
export function stripExecutable(file: Buffer): Buffer {
  if (!file.subarray(0, ELF_64_LITTLE_ENDIAN.length).equals(ELF_64_LITTLE_ENDIAN)) return file;
  const numberAt = (row: Buffer, offset: number): number => Number(row.readBigUInt64LE(offset));
  const table = (at: number, countAt: number, bytes: number): Buffer[] => Array.from({ length: file.readUInt16LE(countAt) }, (_, index) =>
    Buffer.from(file.subarray(numberAt(file, at) + index * bytes).subarray(0, bytes)));
  const endOf = (row: Buffer, { offset, size }: typeof SEGMENT): number => numberAt(row, offset) + numberAt(row, size);

  const end = Math.max(...table(HEADER.segments, HEADER.segmentCount, SEGMENT.bytes).map((row) => endOf(row, SEGMENT)));
  const sections = table(HEADER.sections, HEADER.sectionCount, SECTION.bytes);
  if (sections.length === 0) return file;
  const namesRow = sections[file.readUInt16LE(HEADER.namesIndex)];
  const names = file.subarray(numberAt(namesRow, SECTION.offset), endOf(namesRow, SECTION));
  namesRow.writeBigUInt64LE(BigInt(end), SECTION.offset);
  // Sections refer to each other by index, so the row of one that is left out stays, as an inactive one.
  sections.filter((row) => row !== namesRow && !(row[SECTION.flags] & IS_LOADED)).forEach((row) => row.fill(0));

  const padding = Buffer.alloc(-(end + names.length) & 7);
  const stripped = Buffer.concat([file.subarray(0, end), names, padding, ...sections]);
  stripped.writeBigUInt64LE(BigInt(end + names.length + padding.length), HEADER.sections);
  return stripped;
}
