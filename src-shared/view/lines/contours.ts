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

/** An edge is named 2·node when it leads right from that node, and 2·node + 1 when it leads down. */
type Links = Map<number, number>;

/** Links the edges of the cell whose upper left corner is `node`, going round it clockwise. */
function linkCell({ values, width }: NodeValues, node: number, level: number, links: Links): void {
  const corners = [node, node + 1, node + width + 1, node + width];
  const edges = [2 * node, 2 * node + 3, 2 * (node + width), 2 * node + 1];
  for (let side = 0; side < 4; side++) {
    if (values[corners[side]] >= level || !(values[corners[(side + 1) % 4]] >= level)) continue;
    let exit = (side + 1) % 4;
    while (values[corners[(exit + 1) % 4]] >= level) exit = (exit + 1) % 4;
    links.set(edges[side], edges[exit]);
  }
}

/** For each whole number that the values cross, which edge leads to which, with the higher values on one side. */
function linkEdges(nodes: NodeValues): Map<number, Links> {
  const { values, width, height } = nodes;
  const levels = new Map<number, Links>();
  for (let row = 0; row + 1 < height; row++)
    for (let node = row * width; node + 1 < (row + 1) * width; node++) {
      const lowest = Math.min(values[node], values[node + 1], values[node + width], values[node + width + 1]);
      const highest = Math.max(values[node], values[node + 1], values[node + width], values[node + width + 1]);
      for (let level = (Math.floor(lowest) + 1) | 0; level <= highest; level++) {
        if (!levels.has(level)) levels.set(level, new Map());
        linkCell(nodes, node, level, levels.get(level)!);
      }
    }
  return levels;
}

function follow({ values, width }: NodeValues, level: number, links: Links, start: number): Contour {
  const points: number[] = [];
  for (let edge: number | undefined = start; edge !== undefined;) {
    const node = edge >> 1;
    const leadsDown = edge & 1;
    const share = (level - values[node]) / (values[node + (leadsDown ? width : 1)] - values[node]);
    points.push((node % width) + (leadsDown ? 0 : share), Math.floor(node / width) + (leadsDown ? share : 0));
    const next = links.get(edge);
    links.delete(edge);
    edge = next;
  }
  return { level, points };
}

/** The lines along which the values are whole numbers. */
export function wholeNumberContours(nodes: NodeValues): Contour[] {
  const contours: Contour[] = [];
  for (const [level, links] of linkEdges(nodes)) {
    const reached = new Set(links.values());
    const openStarts = [...links.keys()].filter((edge) => !reached.has(edge));
    for (const start of openStarts) contours.push(follow(nodes, level, links, start));
    for (const start of links.keys()) contours.push(follow(nodes, level, links, start));
  }
  return contours;
}
