// What the server's replies hold: tables, figures and maps. See components/channels.py.

type ListCell = { choose: string; key: string; value: string | null; label: string; options: [string, string][] };
type NumberCell = { edit: string; key: string; value: number | null; label: string };
type ButtonCell = { action: string; value: Json; label: string };
type Cell = string | ListCell | NumberCell | ButtonCell;
type Table = [header: string[], rows: Cell[][]];

/** Policies side by side: see service/presentation/standing.py. A policy of null is the user's own. */
type OptionCell = [figure: string, detail: string, isWarning: boolean];
type OptionRow = { name: string; words: string; cells: OptionCell[]; policy: Policy | null; mark?: string; tag?: string; step?: string; leads?: boolean };
type Options = { header: OptionCell[]; rows: OptionRow[]; pins: { name: string; policy: Policy | null }[] };

type Datum = string | number | null;
/** The parts of a Plotly trace that the scripts read. */
type Trace = {
  type?: string;
  name?: string;
  x?: Datum[];
  y?: Datum[];
  x0?: IsoDate;
  dx?: number;
  base?: number | number[];
  customdata?: Datum[];
  fill?: string;
  yaxis?: string;
  hoverinfo?: string;
  hovertext?: string[];
  hovertemplate?: string;
};
type Axis = { tickformat?: string; title?: { text?: string } };
type Margin = { l: number; r: number; t: number; b: number };
type Layout = {
  meta?: string;
  title?: object;
  margin: Margin;
  geo?: object;
  xaxis?: Axis;
  yaxis?: Axis;
  annotations?: object[];
};
/** A figure may keep what it was made from, to be read as a table. */
type Figure = { data: Trace[]; layout: Layout; map?: RegionMap; layer?: Layer; table?: Table; caption?: Caption };
/** Plain text, from `titled` in components/theme.py. */
type Caption = { title: string; subtitle: string; source: string };

type RegionMap = {
  layout: Layout;
  views: Record<string, number[]>;
  urls: Record<string, string>;
  codes: string[];
  names: string[];
  /** Every name for an area, with its regions. Where two overlap, the later one's setting holds. */
  areas: [name: string, regions: number[]][];
  largest: string;
};
/** One boundary that is drawn in place of those of its regions. */
type Outline = { url: string; code: string; regions: string[] };
type Layer = {
  title: string;
  values: (number | null)[];
  text: string[];
  colours: [number, string][];
  extent: [number, number];
  legend: { ticktext?: string[]; tickvals?: number[] };
  /** What a scale must span to show it. Only a layer that has this has its scale held. */
  reach?: [number, number] | null;
  dated?: boolean;
  /** The regions with no value, by the reason, where there are several. */
  gaps?: { words: string; colour: string; regions: number[] }[];
  notes?: string[];
  absent?: string;
  /** The map's caption, which is shown if it has a source. */
  finding?: string;
  unit?: string;
  source?: string;
  /** To replace the usual colours of borders, and of regions with no value. */
  border?: string;
  blank?: string;
};
type DailyLayer = Layer & { days: number; packed: string; hundredths?: boolean; daily?: DailyRates; unpacking?: Promise<void> };
type DailyRates = (region: number, day: number) => number;
type ListOption = { value: string; label: string; disabled?: boolean };

type Reply<Data> = {
  text: Record<string, string>;
  tables: Record<string, Table>;
  figures: Record<string, Figure>;
  data: Data;
  partial: boolean;
  again: boolean;
  status: string;
};
type Refusal = { problem: string; field?: string; passing?: boolean };
