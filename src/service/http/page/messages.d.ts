// The JSON forms of the messages, as far as the page uses them. Proto3 JSON leaves out zeros and empty lists.

interface Point { x?: number; y?: number }
interface Shape {
  rectangle?: Point & { width?: number; height?: number };
  circle?: Point & { diameter?: number };
  polygon?: { points: Point[] };
}
interface Placement extends Point { item: string; host?: number }
interface Layout { container: string; repeat?: number; shape: Shape; placements?: Placement[]; utilization?: number; weight?: number }
interface Packing { layouts?: Layout[] }
interface Item { id?: string; diameter?: number; innerDiameter?: number; minCount?: number; maxCount?: number; value?: number; weight?: number }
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
}
interface Problem { objective?: string; unit?: string; weightUnit?: string; gap?: number; boreGap?: number; maxNestingDepth?: number; containers?: Container[]; items?: Item[] }
interface SolveRequest { problem?: Problem; options?: { timeLimit?: string }; start?: Packing }
interface Outcome { status: string; stop: string; detail?: string }
interface SolveResponse {
  elapsed?: string;
  packing?: Packing;
  objective?: number;
  bound?: number;
  gridBound?: number;
  outcome?: Outcome;
  warnings?: string[];
  itemCounts?: { item: string; placed?: number; unplaced?: number }[];
}
interface Column { number: number; heading: string; role: string; unit: string }
interface Order { items: Item[]; unit: string | null; weightUnit: string | null; reading: string; columns: Column[]; warnings: string[] }
interface ErrorBody { error: { message: string; field?: string; cause?: string; columns?: Column[] } }
/** The objective and its bound, so many seconds into the search. */
interface Sample { seconds: number; objective: number; bound?: number }
