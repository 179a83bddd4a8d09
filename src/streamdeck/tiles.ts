import type { Tile } from './draw/face.js';

const SQUARE: Tile[] = [0, 1].flatMap((row) => [0, 1].map((column) => ({ column, row })));

export interface Placed extends Tile {
  id: string;
  /** Only keys of one group can share a picture. */
  group: string;
}

/** Finds the keys that stand four in a square, from the top left, and gives each its quarter. */
export function findTiles(keys: Placed[]): Map<string, Tile> {
  const tiles = new Map<string, Tile>();
  for (const corner of keys.toSorted((a, b) => a.row - b.row || a.column - b.column)) {
    const square = SQUARE.flatMap((tile) => {
      const [column, row] = [corner.column + tile.column, corner.row + tile.row];
      const key = keys.find((one) => one.group === corner.group && one.column === column && one.row === row);
      return key && !tiles.has(key.id) ? { id: key.id, tile } : [];
    });
    if (square.length === SQUARE.length) for (const { id, tile } of square) tiles.set(id, tile);
  }
  return tiles;
}
