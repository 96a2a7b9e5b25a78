// What the Outlook page is told: see components/outlook/answer.py and acting.py.

type Choice = [value: string, label: string];
type OutlookFound = {
  whole: string;
  areas: Choice[];
  place: string;
  watched: { code: string; name: string; r: string; brief: string; reason: string }[];
  cautions: string[];
  /** The charts that have something to draw. */
  charts: string[];
  hasForecast: boolean;
  hasOwnAreas: boolean;
  disease: string;
  measures: Choice[];
  measure: string;
  /** Explore's curve for that measure. */
  curve: string;
  map?: RegionMap;
  layers?: Record<string, Layer & { finding: string; unit: string }>;
};
/** The example has no file, and nor has one that may not be seen. */
type OutlookAnswer = {
  file: { name: string; own: boolean; shared: boolean; answered: boolean } | null;
  found?: OutlookFound;
  asking?: boolean;
};
/** The browser's files, and the fit of `source`: its progress, or the scenario that it led to. */
type OutlookOwn = { files: Choice[]; source: string; share?: number; words?: string; scenario?: Scenario };

interface Wavebreak {
  // outlook-0-view.js
  outlook: {
    answer: OutlookAnswer | null;
    own: OutlookOwn | null;
    /** What the server needs in order to find the outlook on show. */
    question(state: State): object;
    /** Asks again after the file itself has changed. */
    reread(): void;
    /** Gives a list its options and its value, and says what choosing does. */
    fill(id: string, options: Choice[], value: string, choose: (state: State, value: string) => unknown): void;
    /** Marks the one button of a group that has this value. */
    press(id: string, value: string): void;
  };
}
