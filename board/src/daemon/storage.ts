/** What the browser keeps between visits. */

/** A browser may forbid storage, or have none left. Then nothing is kept, and the answer is undefined. */
export function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
