// Marching squares for a whole family of evenly spaced levels at once.

/** Values at the nodes of a lattice, row by row. */
export interface NodeValues {
  values: Float32Array;
  width: number;
  height: number;
}

export interface Contour {
  level: number;
  /** Column and row, interleaved. A closed contour repeats its first point. */
  points: number[];
}

/**
 * For each edge that a contour enters a cell by, the edge that it leaves by, with the higher values on one side. An edge
 * is named 2·node when it leads right from that node, and 2·node + 1 when it leads down.
 */
type Links = Int32Array;

const NO_LINK = -1;

/** For each whole number that the values cross, the cells that it runs through, by their upper left nodes. */
function crossedCells({ values, width, height }: NodeValues): Map<number, number[]> {
  const levels = new Map<number, number[]>();
  for (let row = 0; row + 1 < height; row++)
    for (let node = row * width; node + 1 < (row + 1) * width; node++) {
      const a = Math.floor(values[node]);
      const b = Math.floor(values[node + 1]);
      const c = Math.floor(values[node + width]);
      const d = Math.floor(values[node + width + 1]);
      if (a === b && a === c && a === d) continue;
      for (let level = (Math.min(a, b, c, d) + 1) | 0; level <= Math.max(a, b, c, d); level++) {
        const cells = levels.get(level);
        if (cells) cells.push(node);
        else levels.set(level, [node]);
      }
    }
  return levels;
}

/** Links the edges of each cell, going round it clockwise. Returns the edges that it was entered by. */
function linkCells({ values, width }: NodeValues, cells: readonly number[], level: number, links: Links): number[] {
  const corners = [0, 1, width + 1, width];
  const edges = [0, 3, 2 * width, 1];
  const entries: number[] = [];
  for (const node of cells)
    for (let side = 0; side < 4; side++) {
      if (values[node + corners[side]] >= level || !(values[node + corners[(side + 1) % 4]] >= level)) continue;
      let exit = (side + 1) % 4;
      while (values[node + corners[(exit + 1) % 4]] >= level) exit = (exit + 1) % 4;
      links[2 * node + edges[side]] = 2 * node + edges[exit];
      entries.push(2 * node + edges[side]);
    }
  return entries;
}

/** Uses up the links that it follows. */
function follow({ values, width }: NodeValues, level: number, links: Links, start: number): Contour {
  const points: number[] = [];
  for (let edge = start; edge !== NO_LINK;) {
    const node = edge >> 1;
    const leadsDown = edge & 1;
    const share = (level - values[node]) / (values[node + (leadsDown ? width : 1)] - values[node]);
    points.push((node % width) + (leadsDown ? 0 : share), Math.floor(node / width) + (leadsDown ? share : 0));
    const next = links[edge];
    links[edge] = NO_LINK;
    edge = next;
  }
  return { level, points };
}

/** The lines along which the values are whole numbers. */
export function wholeNumberContours(nodes: NodeValues): Contour[] {
  const contours: Contour[] = [];
  const links = new Int32Array(2 * nodes.values.length).fill(NO_LINK);
  const isReached = new Uint8Array(links.length);
  for (const [level, cells] of crossedCells(nodes)) {
    const entries = linkCells(nodes, cells, level, links);
    for (const edge of entries) isReached[links[edge]] = 1;
    const openStarts = entries.filter((edge) => !isReached[edge]);
    for (const edge of entries) isReached[links[edge]] = 0;
    for (const start of [...openStarts, ...entries])
      if (links[start] !== NO_LINK) contours.push(follow(nodes, level, links, start));
  }
  return contours;
}
