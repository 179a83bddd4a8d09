export interface Store {
  read(): string | undefined;
  write(value: string): void;
  clear(): void;
}

/** One value in `localStorage`. Where the browser forbids storage, it lasts until the page is closed. */
export function storedValue(key: string): Store {
  let held: string | undefined;
  const attempt = <T>(use: (storage: Storage) => T): T | undefined => {
    try {
      return use(localStorage);
    } catch {
      return undefined;
    }
  };
  return {
    read: () => attempt((storage) => storage.getItem(key)) ?? held,
    write(value) {
      held = value;
      attempt((storage) => storage.setItem(key, value));
    },
    clear() {
      held = undefined;
      attempt((storage) => storage.removeItem(key));
    },
  };
}

/** Reads `#name=value`. A plus sign stays one, since a token of the user's own choosing may hold some. */
export function readFromAddress(name: string): string | undefined {
  return new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B')).get(name)?.trim() || undefined;
}

/** Also takes it out of the address, so that a secret stays out of history and bookmarks. */
export function takeFromAddress(name: string): string | undefined {
  const value = readFromAddress(name);
  if (value) history.replaceState(null, '', location.pathname + location.search);
  return value;
}
