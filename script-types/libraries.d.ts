// As much of Plotly and Dash as the scripts use.

type ClickedPoint = { location: string; customdata?: Policy };
/** An axis as Plotly has laid it out, with its place and length in pixels. */
type DrawnAxis = { range: (string | number)[]; _offset: number; _length: number; r2l(end: string | number): number };
interface PlotElement extends HTMLElement {
  _fullLayout?: { xaxis?: DrawnAxis };
  on(event: "plotly_afterplot" | "plotly_relayouting", handle: () => void): void;
  on(event: "plotly_click", handle: (event: { points: ClickedPoint[] }) => void): void;
  on(event: "plotly_relayout", handle: (change: object) => void): void;
}

declare var Plotly: {
  react(plot: Element, data: Trace[], layout: Layout & { width: number; height: number }, config: object): Promise<PlotElement>;
  downloadImage(figure: { data: Trace[]; layout: Layout; config: object }, options: object): Promise<string>;
  purge(plot: Element): void;
  Fx: { loneUnhover(plot: Element): void };
};

type DashCallback = { clientside_function?: object; inputs: { id: string }[] };
/** The functions that `in_browser`, in components/channels.py, has Dash call. */
type Callbacks = {
  start(constants: Constants): void;
  opened(read: Link & { address: string; problem?: string; supplies?: Constants["supplies"] }): void;
  changed(): void;
};

interface Window {
  wavebreak: Wavebreak;
  dash_clientside: {
    wavebreak: Callbacks;
    set_props(id: string, props: object): void;
    callback_context: { triggered: { prop_id: string; value: Shown }[] };
  };
  dashMantineFunctions: { dayLabel(day: number): string };
}
