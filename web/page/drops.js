// Turns what was dropped or pasted into files. What cannot be taken comes back too, so that it is never passed over.

/** @import { Arrival, Origin } from "./types.d.ts" */

/** A folder is not taken if it holds more files and folders than this, at all depths. */
const MOST_ENTRIES = 200;
const LINK = "text/uri-list";

/** @type {(file: File) => Arrival} */
export const chosen = (file) => ({ file, name: file.name, origin: "file" });

/** @type {(name: string, origin: Origin) => Arrival} */
const standIn = (name, origin) => ({ file: new File([], name), name, origin });

/** @type {(transfer: DataTransfer) => boolean} */
export const holdsFilesOrLink = ({ types }) => types.includes("Files") || types.includes(LINK);

/**
 * The browser empties `transfer` when its event ends, so all of it is asked for before the first wait.
 * @param {DataTransfer} transfer
 * @returns {Promise<Arrival[]>}
 */
export async function arrivals(transfer) {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  if (items.length === 0) return [standIn(transfer.getData(LINK).slice(0, 100), "link")];
  const taken = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return folder(entry);
    const file = item.getAsFile();
    return [file ? chosen(file) : standIn(entry?.name ?? "", "file")];
  });
  return (await Promise.all(taken)).flat();
}

/**
 * All of a folder's files or none, since a part could pass for the whole.
 * @param {FileSystemEntry} top
 * @returns {Promise<Arrival[]>}
 */
async function folder(top) {
  /** @type {Arrival[]} */
  const files = [];
  const entries = [top];
  try {
    for (const entry of entries) {
      if (entry.isDirectory) {
        for await (const child of children(/** @type {FileSystemDirectoryEntry} */ (entry))) {
          if (entries.push(child) > MOST_ENTRIES + 1) return [standIn(top.name, "large_folder")];
        }
      } else {
        /** @type {File} */
        const file = await new Promise((...ends) => /** @type {FileSystemFileEntry} */ (entry).file(...ends));
        files.push({ file, name: entry.fullPath.slice(1), origin: "in_folder" });
      }
    }
  } catch {
    return [standIn(top.name, "closed_folder")];
  }
  if (files.length === 0) return [standIn(top.name, "empty_folder")];
  return files.sort((a, b) => a.name.localeCompare(b.name));
}

/**
 * A folder's entries, without the hidden ones that Git and macOS keep there.
 * @param {FileSystemDirectoryEntry} entry
 */
async function* children(entry) {
  const reader = entry.createReader();
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((...ends) => reader.readEntries(...ends));
    if (batch.length === 0) return;
    yield* batch.filter((child) => !child.name.startsWith("."));
  }
}
