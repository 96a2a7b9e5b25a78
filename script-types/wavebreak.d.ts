// The `wavebreak` object, through which the scripts in assets/ share their work.

/** "push" for a step that Back undoes, "replace" to amend the last step, or "keep" the address. */
type HistoryStep = "push" | "replace" | "keep";

/** What a property of a control can hold. */
type Shown = string | number | boolean | null | undefined | string[] | ListOption[] | { background: string };
interface Binding<Value> {
  get(state: State): Value;
  set?(state: State, value: Value): unknown;
  history?: HistoryStep;
}
type ShownBy<Key> = Key extends `${string}.${"hidden" | "checked" | "disabled"}` ? boolean : Key extends `${string}.textContent` ? string : Shown;
/** By "id.property". */
type Bindings<Keys extends string = string> = { [Key in Keys]: Binding<ShownBy<Key>> };
/** Makes a binding that reads and changes one part of the state. */
type BindingOn<Part> = <Value>(get: (part: Part) => Value, set?: (part: Part, value: Value) => unknown) => Binding<Value>;

/** What a button with that `data-action` does, given its value. */
type Action = (value: string, button?: HTMLButtonElement) => unknown;
type DateBox = { input: HTMLInputElement; parts: HTMLElement[]; show(date: IsoDate | null | undefined): void };

interface Wavebreak {
  // 0-state.js
  /** Null until the address is read, and while its link cannot be. */
  state: State | null;
  /** They arrive before there is any state. Until then, use `onStart`. */
  constants: Constants;
  onStart: ((constants: Constants) => void)[];
  listeners: ((state: State) => unknown)[];
  actions: Record<string, Action>;
  /** What changing a table's number box does, by the cell's `edit`. */
  edits: Record<string, (key: string, value: number | null) => unknown>;
  /** What choosing from a table's list does, by the cell's `choose`. */
  choices: Record<string, (key: string, value: string) => unknown>;
  isLocal: boolean;
  provide: (parts: Partial<Wavebreak>) => void;
  addActions: (actions: Record<string, Action>) => void;
  /** The state, for code that only a page on show can reach. It throws if there is none. */
  current: () => State;
  update: (change: (state: State) => unknown, history?: HistoryStep) => void;
  render: () => void;
  address: () => string;
  openScenario: (scenario: Scenario) => void;
  refuseLink: (problem: string) => void;
  pageFailed: (page: string) => void;
  bind: <Keys extends string>(page: string, controls: Bindings<Keys>) => void;
  onState: BindingOn<State>;
  inView: <Name extends keyof View>(name: Name) => Binding<View[Name]>;
  numberInView: (name: FieldOf<View, number | null>, optional?: boolean) => Binding<number | string | null>;
  say: (message: string, seconds?: number) => void;
  /** As `say`, but it adds to a message that offers Undo. */
  sayToo: (message: string, seconds?: number) => void;
  /** Takes down a message that offers Undo, once that would undo something else. */
  withdrawUndo: () => unknown;

  // 0-base.js
  same: (a: unknown, b: unknown) => boolean;
  pick: <Whole, Name extends keyof Whole>(from: Whole, ...names: Name[]) => Pick<Whole, Name>;
  valueAt: (whole: Json, keys: string[]) => Json;
  /** The number in a box, which may send text. Null if it is empty or holds none. */
  typedNumber: (value: Shown) => number | null;
  messageOf: (error: unknown) => string;
  /** It throws if the page has no such element. */
  byId: (id: string) => HTMLElement;
  element: <Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    properties: Partial<HTMLElementTagNameMap[Tag]>,
    ...children: (Node | string)[]
  ) => HTMLElementTagNameMap[Tag];

  // 1-calendar.js
  kindOf: (scenario: Dated) => BaselineKind;
  later: (date: IsoDate, days: number) => IsoDate;
  startOf: (scenario: Dated) => IsoDate;
  historyEnd: (scenario: Dated) => IsoDate;
  presetsStart: (scenario: Dated) => IsoDate;
  dayOf: (date: IsoDate, scenario?: Dated) => number;
  dateOf: (day: number, scenario?: Dated) => IsoDate;
  shortDate: (date: IsoDate) => string;

  // 2-channels.js
  send: (method: string, address: string, body?: BodyInit) => Promise<Response>;
  channel: <Data>(page: string, name: string, questionOf: (state: State) => object | null, receive?: (data: Data) => unknown) => void;
  refresh: (name: string) => void;
  callbackResolved: (callback: DashCallback, outcome: { error?: unknown }) => void;

  // 3-charts.js
  draw: (id: string, figure: Figure) => void;
  figureIn: (id: string) => Figure | undefined;
  onClick: (id: string, handle: (point: ClickedPoint) => unknown) => void;

  // 4-dates.js
  readDate: (text: string, earliest?: IsoDate) => { date?: IsoDate; problem?: string };
  dateBox: (options: { id: string; set(date: IsoDate | null): unknown; earliest?(): IsoDate | undefined; optional?: boolean }) => DateBox;
  bindDate: (page: string, id: string, binding: Binding<IsoDate | null> & { earliest?(state: State): IsoDate; optional?: boolean }) => void;

  // 4-files.js
  api: (method: string, route: string, body?: BodyInit) => Promise<Response>;
  save: (response: Response, name: string) => Promise<void>;
  chooseFile: (accept: string, use: (file: File) => unknown) => void;

  // baselines.js
  presetOf: (scenario: Scenario) => string | null;
  nameOf: (scenario: Scenario) => string;
  /** These two keep nothing. A user's choice goes through `applyPreset` or `setBaseline`. */
  putPreset: (scenario: Scenario, name: string) => void;
  moveToBaseline: (scenario: Scenario, baseline: string, outbreak?: Outbreak) => void;
  /** Whether the scenario's pack can run a baseline. */
  offersBaseline: (scenario: Scenario, baseline: string) => boolean;
  keepingDates: (scenario: Scenario, move: () => unknown) => void;
  /** Ends a phase on a date, or as soon after its start as can be, or never. */
  endOn: (phase: Phase, end: IsoDate | undefined) => void;
  presetOptions: (scenario: Scenario) => ListOption[];
  reportsAsFitted: (scenario: Scenario) => boolean;
  setPack: (state: State, pack: string) => void;
  newPhase: (scenario: Scenario) => Phase;

  // choosing.js
  /** Within `update`, these keep what they displace, and tell the user. */
  applyPreset: (scenario: Scenario, name: string) => Scenario;
  setBaseline: (scenario: Scenario, baseline: string) => void;
  /** Puts into `after` what a choice has displaced, and gives what the user should be told. */
  keepDisplaced: (before: State, after: State, isAnotherScenario: boolean) => string;
  isFromPreset: (scenario: Scenario) => boolean;
  baselineTitle: (baseline: string) => string;

  // editor.js
  /** Chooses the phase to edit. The page shows it when it next renders. */
  choosePhase: (index: number) => unknown;
  phaseIndex: (scenario: Scenario) => number;
  phaseOf: (scenario: Scenario) => Phase;
  editablePhase: (scenario: Scenario) => Phase;

  // phases.js
  phaseOrder: (scenario: Scenario) => number[];
  /** Each from its first day to the day after its last, which may be Infinity. */
  stretchesOf: (scenario: Scenario, index?: number) => Interval[];
  phaseWords: (scenario: Scenario, phase: Phase) => string;
  movePhase: (scenario: Scenario, phase: Phase, date: IsoDate) => void;
  /** These go as far towards a day as they can, and say what stopped them, if anything did. */
  slidePhase: (scenario: Scenario, index: number, day: number, keepsEnd?: boolean) => string;
  slidePhaseEnd: (scenario: Scenario, index: number, day: number) => string;
  planOddities: (scenario: Scenario) => string;

  // undo.js
  /** Notes a state that is being adopted. True if it amends the last step. */
  recordStep: (state: State) => boolean;

  // 5-bindings.js
  onScenario: BindingOn<Scenario>;
  onPhase: BindingOn<Phase>;
  percent: (share: number) => number;
  share: (percentage: number) => number;

  // explore.js
  reporting: () => number | undefined;
  mapShown: () => RegionMap | undefined;
  areaName: (area: string) => string;

  // fields.js
  /** A scenario with the figures that its disease and its optional parts have by default. */
  resolved: (scenario: Scenario) => Scenario;
  /** Sets the field at a path, or with `undefined` removes it, and brings the rest into line. */
  setField: (scenario: Scenario, path: string, value: Json) => void;
  /** An optional part as it is when switched on, dated from `plansBegin` or else the end of history. */
  freshPart: (scenario: Scenario, name: string, plansBegin?: IsoDate) => Json;
  olderPeopleProtected: (scenario: Scenario) => IsoDate | undefined;

  // following.js
  defaultRanges: (scenario: Scenario) => Ranges;
  following: (scenario: Scenario, edit: () => unknown) => void;
  chooseForBaseline: (before: Scenario, moved: Scenario) => void;

  // levers.js
  /** A level of distancing, from 0 to 1, in the words that suit the scenario's baseline. */
  contactWords: (scenario: Scenario, level: number, form: keyof Phrases) => string;

  // forms.js
  labelOf: (path: string) => string;
  /** The server's complaint about a field, with the name and the units of its control. */
  problemAt: (path: string, problem: string) => string;
  /** Builds a field whose value is not the scenario's, and gives the function that shows a value in it. */
  addField: (holder: HTMLElement, spec: FormField, set: (path: string, value: Json) => void) => (value: Json) => void;

  // premises.js
  /** What the Data page's form states, as fields of a request to fit. It throws if a part is half filled in. */
  statedPremises: () => Record<string, unknown>;
  /** The server's refusal of those fields, with the name and the units of the control at fault. */
  premiseProblem: (message: string) => string;

  // chart-tables.js
  /** Plotly's text, which is a little HTML, as plain text. */
  unescaped: (text: string) => string;

  // map-scale.js
  mapScale: {
    /** The layer on its measure's held scale, with any note on that shown on the map. */
    hold(measure: string, layer: Layer, scenario: Scenario): Layer;
    refit(): void;
    clear(): void;
  };

  // map.js
  /** Text escaped so that Plotly shows it as written. */
  plain: (text: string) => string;
  mapFigure: (map: RegionMap, layer: Layer, selected?: string[], outline?: Outline | null) => Figure;
  unpack: (layer: DailyLayer) => Promise<DailyRates>;
  regionChooser: (id: string, map: RegionMap, label: string, verb: string, choose: (code: string) => unknown) => void;

  // outbreak.js
  seeding: {
    active(scenario: Scenario): boolean;
    stop(): void;
    regions(scenario: Scenario, map: RegionMap): string[];
    toggle(scenario: Scenario, map: RegionMap, code: string): void;
  };

  // compare.js
  uniqueName: (others: Pin[], name: string) => string;

  // optimise.js
  /** Sets Optimise's view for an arrival by a tab or a bare address, or else by a link. */
  arrive: (state: State, byLink: boolean) => State;

  // options.js
  showOptions: (id: string, options: Options) => void;
  /** The words of a button that compares the options, which say if it would replace any pins. */
  compareLabel: (state: State, options: Options | null, words: string) => string;
  compareOptions: (options: Options | null) => void;

  // search.js
  bestPolicy: (state: State) => Policy | null;

  // tables.js
  table: (holder: HTMLElement, table: Table) => void;
  regionTable: (holder: HTMLElement, map: RegionMap, layers: Record<string, Layer>, key: string) => void;

  // tiers.js
  tiers: {
    painting(): boolean;
    stop(): void;
    instruction(): string;
    layer(scenario: Scenario, map: RegionMap): Layer;
    paint(scenario: Scenario, map: RegionMap, code: string): void;
  };
}
