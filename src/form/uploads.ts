const screened = new WeakSet<File>();

/** The last part of a file's name. The client chooses the name, and `../` must not reach a path. */
export function withoutFolders(name: string): string {
  const base = name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
  return base === '.' || base === '..' ? '' : base;
}

/** Exempts a file from {@link screenUpload}: its parser has removed its folders, or was told to keep them. */
export function asScreened(file: File): File {
  screened.add(file);
  return file;
}

/** The upload itself or, if its name has folders, a copy without them. */
export function screenUpload(file: File): File {
  const name = withoutFolders(file.name);
  if (name === file.name || screened.has(file)) return file;
  return new File([file], name, { type: file.type, lastModified: file.lastModified });
}
