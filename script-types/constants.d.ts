// What the server tells the scripts once, at the start: `script_constants` in components/shell.py.

/** So many days after a calendar date, or after one of the scenario's own, by name. */
type DateRule = [origin: IsoDate | "outbreakStart" | "fitStart" | "fitEnd", days: number];

/** Each phase starts so many days after the baseline's `presetsStart`. A what-if has a baseline. */
type UndatedPreset = Omit<Policy, "plan"> & { plan: { from: number; until?: number | "vaccine" }[]; baseline?: string; days?: number };

/** For each default range, its high end over its middle, in odds for a share. */
type Spreads = Record<string, number | undefined>;
/** A pack's people, by the age at which their band starts, the supplies that suit them, and whether it has a fit to 2020. */
type Supplies = { people: Record<number, number>; dailyDoses: number; courses: number; hasFit: boolean };

type BaselineKind = {
  start: DateRule;
  historyEnd: DateRule;
  presetsStart: DateRule;
  presets: Record<string, UndatedPreset>;
  /** Dates stay as they are in a move between two shipped baselines. */
  shipped: boolean;
  /** The fields that must be at their defaults. */
  fixed: (keyof Scenario)[];
  /** The fields that a move to it sets, and a move away resets. */
  brings: Partial<Scenario>;
  /** The presets that head the list. */
  offeredFirst: string[];
  /** The ranges that have a meaning on it. */
  ranged: string[];
  spreads: Spreads;
  endsInLockdown: boolean;
  /** What holds where no phase does, before the end of history and after it. */
  unplanned: [past: string, later: string];
  daysBetweenPhases: number;
  /** The value of `reporting` that means "as fitted", if any does. */
  reportingAsFitted: number | null;
};

type LeverControl = { id: string; label: string; fields: string[]; part?: string };
type LeverSlider = LeverControl & { kind: "slider"; part: string; words: string; named: Record<number, string>; follows_baseline: boolean };
/** The templates of model/scenario/levers/phrasing.py. */
type Phrases = Record<"clause" | "control" | "brief" | "lockdown" | "history", string>;

/** `Tag` in model/scenario/levers/declaration.py, with its lever's field. */
type LeverTag = { field: string; words: string; part: string; named: Record<number, string>; varying: string };

type TypedKind = "number" | "whole" | "percent" | "numbers" | "text";
type FormField = {
  path: string;
  label: string;
  kind: TypedKind | "date" | "switch";
  hint: string;
  options?: [value: string, label: string][];
  /** What an empty box means, if it may be empty. */
  optional?: string;
  /** What a message calls it, if its label makes sense only in place. */
  name?: string;
  wide?: boolean;
  /** The range whose two ends it holds. */
  range?: string;
};

type Constants = {
  home: string;
  pages: Record<string, string>;
  linkVersion: string;
  defaults: Link;
  opening: Link;
  packs: string[];
  fittedPack: string;
  /** The listed packs that open on the study's baseline. Any other opens on `baselineWithoutFactors`. */
  studyPacks: string[];
  baselineWithoutFactors: string;
  packFiles: Record<string, [label: string, about: string]>;
  uploadsOff: boolean;
  mostUploadBytes: number;
  colours: string[];

  baselines: Record<string, string>;
  baselineKinds: Record<string, BaselineKind>;
  ownFits: string;
  datedParts: DatedPart[];
  neutralValues: Record<string, Json>;
  daysPastHistory: number;
  mostDays: number;
  dateRange: [IsoDate, IsoDate];
  presetTitles: Record<string, string>;
  ownPolicy: string;
  /** By pack. A link or an answer adds its own pack's. */
  supplies: Record<string, Supplies>;
  olderFrom: number;
  daysToProtect: number;
  uncertain: Record<string, { replaces: string[]; isShare: boolean; bounds: Interval }>;
  diseaseSpreads: Record<string, Spreads>;
  outbreakHospitals: Record<string, number>;
  reinfectionSeverity: Record<string, number | undefined>;

  newPhase: Phase;
  /** By kind of baseline, a phase that changes nothing. */
  idlePhases: Record<string, Phase>;
  modes: ListOption[];
  leverTags: LeverTag[];
  untagged: string;
  contactLevers: Record<string, LeverValue>;
  phrases: Record<string, Phrases>;
  leverControls: (LeverSlider | (LeverControl & { kind: "switch" | "button" }))[];
  triggers: Record<string, Trigger>;
  signals: Record<Trigger["signal"], { unit: string; most: number }>;
  tiers: { name: string; colour: string }[];
  forms: Record<string, FormField[]>;
  fitForms: Record<string, FormField[]>;
  contactsLabel: string;
  fieldLabels: Record<string, string | undefined>;
  fresh: Record<string, number | Record<string, Json>>;
  freshAfterDays: Record<string, number>;
  partDefaults: Record<string, Record<string, Json> | undefined>;
  pathogens: Record<string, Record<string, string | Levels>>;
  firstCases: number;
  mostRegions: number;
  curvesByAge: string[];
  bedsOfCurve: Record<string, keyof Beds | undefined>;

  mostPins: number;
  longestName: number;
  mappedCosts: string[];
  studyPins: string[];
  families: string[];
  levers: string[];
  optIn: string[];
  studyAssumptions: (keyof Scenario)[];
};
