// What the server tells the page, as web/views.py, rows.py and forms.py make it.

type Attributes = Record<string, unknown>;

interface Cell {
  label?: string;
  css?: string;
  duty_type?: string;
  work?: string;
  sign?: string;
  absent?: boolean;
  group?: string;
  details?: string[];
  broken?: string[];
  wishes?: string[];
  was?: string;
}

interface Row {
  id: string;
  name: string | null;
  group: string;
  broken: string[];
  cells: Cell[];
}

interface Look {
  id: string;
  label: string;
  fill: string;
  ink: string;
  hours: string;
}

interface Finding {
  rule: string;
  message: string;
  inspector: string | null;
  group: string | null;
  day: number | null;
}

/** A group's day. */
interface Slot {
  key: string;
  group: string;
  date: string;
  tour?: { duty_type: string; sections: string[]; crew: string[] };
  pinned: boolean;
}

/** A cell of the roster by its indices. */
interface Place {
  row: number;
  day: number;
}

/** A cell with all that belongs to it. */
interface Spot {
  row: Row;
  day: number;
  cell: Cell;
  slot: Slot;
}

/** The month's view, with the look-ups that store.js adds. */
interface Month {
  revision: string;
  name: string;
  period: string;
  first_open: number;
  left_out: number;
  marking: boolean;
  objective: number;
  caveat: string;
  bound: number | null;
  gap: number | null;
  tour_count: number;
  mean_profit: number;
  broken: number;
  violations: Finding[];
  warnings: Finding[];
  days: {
    date: string;
    weekday: string;
    text: string;
    month: string;
    free: boolean;
    holiday: boolean;
  }[];
  duty_types: Look[];
  signs: [kind: string, label: string, name: string][];
  pins: [group: string, day: number][];
  rows: Row[];
  looks: Map<string, Look>;
  areas: Map<string, string[]>;
  neighbours: Map<string, string[]>;
  section_names: Map<string, string | null>;
  /** Null in a month with fixed crews. */
  max_crew: number | null;
  /** How many days are recorded as past. */
  recorded: number;
  today: number;
  depots: Map<string, string | null>;
  depot_of: Map<string, string | null>;
  other_work: Map<string, string | null>;
  slotOf(group: string, day: number): Slot;
  slotAt(row: Row, day: number): Slot;
}

interface Clash {
  role: "instance" | "plan";
  file: string;
  faults: string[];
  joint_faults: string[];
  collisions: { name: string; place: string; desk: string; file: string }[];
}

interface Task {
  kind: string;
  seconds?: number;
  [argument: string]: unknown;
}

interface Status {
  revision: string;
  undo: string | null;
  redo: string | null;
  file: string;
  path: string;
  folder: string;
  replaceable: boolean;
  notes: string[];
  notices: string[];
  continued_in: string | null;
  unsaved: boolean;
  clashes: Clash[];
  job?: { task: Task; elapsed: number; phase: string | null } & Pick<
    Month,
    "objective" | "bound" | "gap"
  >;
  /** The further keys depend on the kind; see web/tasks.py. */
  outcome?: { id: string; kind: string; task: Task; [shown: string]: any };
}

interface Field {
  key: string;
  kind: string;
  label: string;
  help?: string;
  default?: unknown;
  required?: boolean;
  fields?: Field[];
  choices?: [value: string, label: string][];
  refers_to?: string[];
  of?: string;
  or_one?: boolean;
  /** The label of a box that turns a record on, if its mere presence has a meaning. */
  switch?: string;
  /** Words that may stand in place of a number. */
  words?: [value: string, label: string][];
}

interface DialogOptions {
  buttons?: unknown[];
  submit?(value: string): unknown;
  locate?(path: any[]): HTMLElement | undefined;
  /** The label of the button that closes it. */
  leaving?: string;
  wide?: boolean;
  wary?: boolean;
}

/** What stands for a field in a form. `read` gives its value as in the JSON file, or undefined. */
interface Control {
  element: HTMLElement;
  read(): any;
  /** The input at a path inside it. */
  inputAt?(path: any[]): HTMLElement | undefined;
}
