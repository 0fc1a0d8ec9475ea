/** A 64-bit DLL with no code, whose one export `name` is `target`, such as "advapi32.SystemFunction036". */
export function forwardingLibrary(name: string, target: string): Buffer {
  const file = Buffer.alloc(0x400);
  const words = (at: number, ...values: number[]) =>
    values.forEach((value, n) => file.writeUInt16LE(value, at + 2 * n));
  const longs = (at: number, ...values: number[]) =>
    values.forEach((value, n) => file.writeUInt32LE(value, at + 4 * n));
  const [header, optional, section, data, size, address] = [0x40, 0x58, 0x148, 0x200, 0x200, 0x1000];

  file.write("MZ", 0);
  longs(0x3c, header);
  file.write("PE", header);
  words(header + 4, 0x8664, 1); // x64, one section
  words(header + 20, section - optional, 0x2022); // a DLL
  words(optional, 0x20b); // PE32+
  longs(optional + 24, 0x80000000, 1, 0x1000, 0x200); // the base, and the alignments in memory and in the file
  words(optional + 40, 6, 0, 0, 0, 6, 0); // the versions of Windows
  longs(optional + 56, 0x2000, data); // the sizes of the image and of its headers
  words(optional + 68, 3, 0x160); // for the console, and may be moved
  longs(optional + 108, 16, address, size); // the directories, of which the exports are the first

  file.write(".edata", section);
  longs(section + 8, size, address, size, data);
  longs(section + 36, 0x40000040); // readable data

  // An export whose address lies within this directory is the name of another library's.
  const [functions, names, ordinals, nameText, targetText] = [40, 44, 48, 64, 128].map((offset) => address + offset);
  longs(data + 12, nameText, 1, 1, 1, functions, names, ordinals, targetText, nameText, 0);
  file.write(name, data + 64);
  file.write(target, data + 128);
  return file;
}
