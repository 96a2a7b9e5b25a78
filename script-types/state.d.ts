// The page's state, as model/scenario/ and service/presentation/links.py write it in JSON.

/** A calendar date, written 2020-07-04. */
type IsoDate = string;
type Json = string | number | boolean | null | undefined | Json[] | { [key: string]: Json };

/** A lever's value, or one part of it: a share, or a schedule of shares. */
type Levels = number | number[];
type ByRegion = Record<string, Record<string, Levels>>;
type LeverParts = { [part: string]: Levels | ByRegion | undefined; by_region?: ByRegion };
type LeverValue = number | boolean | LeverParts;

/** Any other field is a lever, which the scripts know only through `Constants`. */
type PhaseRules = {
  [lever: string]: LeverValue | IsoDate | string[] | undefined;
  regions?: string[];
  until?: IsoDate;
  ramp_days?: number;
  tier?: number | Record<string, number>;
  mobility?: LeverParts & { school?: Levels };
};
type Phase = PhaseRules & { from: IsoDate };

type Trigger = {
  scope: "national" | "region" | "health_region";
  signal: "cases" | "icu";
  action: "lockdown" | "tiers";
  on: number;
  off: number;
  min_days: number;
};

type Outbreak = {
  start: IsoDate;
  disease: { preset: string; [figure: string]: string | Levels };
  cases?: Record<string, number>;
  imports: number;
  lockdown: number;
};

type Vaccination = { from: IsoDate; doses_per_day: number; order: number[]; uptake: number };
type Interval = [low: number, high: number];
type Ranges = Record<string, Interval | undefined>;

type Beds = { hospital?: number; icu?: number };

type Scenario = {
  pack: string;
  baseline: string;
  outbreak?: Outbreak;
  age_bands: number;
  days: number;
  runs: number;
  seed: number;
  mode: string;
  symptomatic: string;
  transmission: number;
  symptomatic_contact: number;
  fatality: string;
  life_shortening: number;
  capacity?: Record<string, Beds>;
  economy?: { output_per_head?: number };
  plan: Phase[];
  trigger?: Trigger | null;
  reporting: number;
  vaccination?: Vaccination;
  variant?: { from: IsoDate };
  immunity_days?: number;
  seasons?: { amplitude: number; peak_month: number };
  reinfection_severity?: number;
  antivirals?: { from: IsoDate };
  hospitals?: Record<string, number>;
  ranges?: Ranges;
};

/** As much of a scenario as its dates depend on. */
type Dated = Pick<Scenario, "baseline" | "outbreak">;
type Policy = Pick<Scenario, "plan" | "trigger" | "reporting">;
type DatedPart = "vaccination" | "variant" | "antivirals";

type View = {
  map: string;
  day: IsoDate;
  regions: string[];
  table: boolean;
  curve: string;
  ages: boolean;
  log: boolean;
  harm: string;
  cost: string;
  hide: string[];
  shielding: string;
  first: number;
  second: number;
  area: string;
  nation: string;
  since: string;
  school_cost: number;
  work_cost: number;
  other_cost: number;
  beds: number;
  horizon: number;
  look_ahead: number;
  tool: string;
  goal: string;
  budget: number | null;
  most_deaths: number | null;
  most_icu: number | null;
  unused: string[];
  most_output: number | null;
  most_school_days: number | null;
  within_capacity: boolean;
  futures: number | null;
  lower: string;
  allow: string[];
  caps: string[];
  upload: string;
  disease: string;
  figures: string[];
  counted: string;
  as_of: IsoDate | null;
  own_areas: boolean;
  place: string;
  shade: string;
  counts: string[];
  uk: string;
  series: string;
  compliance: number;
  quarantine: number;
  icu: boolean;
};

type Pin = { name: string; colour: number; scenario: Scenario };
type Link = { scenario: Scenario; view: View; pins: Pin[] };
/** A scenario as a choice of baseline or preset found it, and as that choice left it. */
type Detour = { left: Scenario; arrived: Scenario };
/** What such choices have displaced: each baseline's last scenario, and the user's own plan. */
type Kept = { pack: string; baselines: Record<string, Detour | undefined>; own?: Detour };
/** `step` is its place in the list for Undo. Neither that nor `kept` is in the address. */
type State = Link & { page: string; step?: string; kept?: Kept };

/** The fields of `Whole` that hold a `Value`. */
type FieldOf<Whole, Value> = { [Name in keyof Whole]-?: Whole[Name] extends Value ? Name : never }[keyof Whole];
