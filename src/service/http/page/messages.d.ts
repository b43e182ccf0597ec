// The JSON forms of the messages, as far as the page uses them. Proto3 JSON leaves out zeros and empty lists.

interface Point { x?: number; y?: number }
interface Shape {
  rectangle?: Point & { width?: number; height?: number };
  circle?: Point & { diameter?: number };
  polygon?: { points: Point[] };
  sphere?: Point & { z?: number; diameter?: number };
}
interface Placement extends Point { item: string; z?: number; host?: number; restsOn?: number[]; restsOnContainer?: boolean; chock?: string }
interface Layout {
  container: string;
  repeat?: number;
  shape: Shape;
  placements?: Placement[];
  utilization?: number;
  fill?: number;
  weight?: number;
  centreOfGravity?: Point & { z?: number };
  loadHeight?: number;
  length?: number;
  material?: string;
  cutting?: { cutLength?: number; pierces?: string; offcut?: Shape["rectangle"]; scrap?: number };
}
interface Packing { layouts?: Layout[] }
interface Item { id?: string; diameter?: number; innerDiameter?: number; minCount?: number; maxCount?: number; value?: number; weight?: number; length?: number; maxLoad?: number; material?: string; group?: string; shortfallCost?: number; holes?: (Point & { diameter?: number })[] }
interface Container {
  id?: string;
  shape?: Shape;
  margin?: number;
  count?: number;
  cost?: number;
  maxWeight?: number;
  keepOuts?: Shape[];
  zones?: { shape: Shape; factor?: number }[];
  fixed?: Placement[];
  length?: number;
  balance?: Shape;
  material?: string;
  maxFill?: number;
}
interface Problem { objective?: string; mode?: string; pattern?: string; unit?: string; weightUnit?: string; gap?: number; boreGap?: number; maxNestingDepth?: number; layoutCost?: number; splitCost?: number; knownLayouts?: Layout[]; containers?: Container[]; items?: Item[] }
interface SolveRequest { problem?: Problem; options?: { timeLimit?: string }; start?: Packing }
interface Outcome { status: string; stop: string; detail?: string }
interface MaterialTotal { material?: string; objective?: number; containers?: number; pieces?: number }
interface Costs {
  containers?: number;
  layouts?: number;
  splits?: number;
  shortfall?: number;
  missing?: { item: string; count: number }[];
  splitGroups?: { group: string; containers: number }[];
  changes?: { kept?: { layout?: number; known?: number }[]; new?: number[]; dropped?: number[] };
}
interface SolveResponse {
  elapsed?: string;
  packing?: Packing;
  objective?: number;
  bound?: number;
  gridBound?: number;
  limitedBy?: string;
  outcome?: Outcome;
  warnings?: string[];
  itemCounts?: { item: string; placed?: number; unplaced?: number; pieceCost?: number }[];
  materials?: MaterialTotal[];
  costs?: Costs;
}
/** In millimetres and kilograms. */
interface Preset { name: string; title: string; length: number; width: number; height: number; payload: number }
interface Column { number: number; heading: string; role: string; unit: string }
interface Order { items: Item[]; containers: Container[]; unit: string | null; weightUnit: string | null; reading: string; columns: Column[]; warnings: string[] }
interface ErrorBody { error: { message: string; field?: string; cause?: string; columns?: Column[] } }

// The page's own types that several scripts share.

/** The table of phrases. Its type is inferred from the file, so a missing phrase is a type error. */
type Phrases = typeof import("../../../formats/wording/phrases.json");
/** A cross-section or a tier of a load. `holds` says whether it shows the placement at an index. */
interface Section { title: string; holds: (index: number) => boolean }
/** A layout of lying or standing items, with the item of each placement. */
interface Load { problem: Problem; layout: Layout; container: Container; items: Item[]; sections: Section[] }
/** The objective and its bound at one moment, in seconds since the search began. */
interface Sample { seconds: number; objective: number; bound?: number }
