// The types that the scripts' JSDoc comments name. The browser never loads this file.

// What the service sends.

export type Problem = { title: string; detail: string; hint: string; code?: string; field?: string | null; choices?: (string | boolean)[] };
export type Warning = { code: string; message: string };
export type Decimal = "point" | "comma";
export type Step = { t: number; timestamp?: string };
export type Limits = Record<`${"lower" | "upper" | "q"}_${string}`, number | null>;
export type Row = Step & Limits & {
  value: number | null;
  se: number | null;
  lead?: number;
  origin?: number;
  actual?: number | null;
  baseline?: number;
  z?: number | null;
  above?: number;
  reached?: number;
};
export type Input = {
  time_column: string | null;
  value_column: string | null;
  observations: number;
  missing: number;
  frequency: string | null;
  sheet?: string;
  series_id?: string;
  unit?: string;
  decimal?: Decimal;
  day_first?: boolean;
  assumed?: string[];
  other_columns?: string[];
};
export type Anomaly = Step & { end: number; kind: string; description: string };
export type Model = {
  ma_sign?: "plus" | "minus";
  ma?: number[];
  seasonal_ma?: number[];
  regressors?: object;
  transfers?: object;
  transform?: string | object;
  outliers?: { t: number; kind: string; value: number }[];
};
export type Forecast = {
  forecast: Row[];
  psi: number[];
  model: Model;
  equation: string;
  intervals: string;
  warnings: Warning[];
  state?: string;
  input?: Input;
  crossing?: { threshold: number; direction: "up" | "down" | "none"; description: string; explanation: string; median: { lead: number } | null };
  fitted?: Row[];
  innovations?: Row[];
  cumulative?: Row[];
  period_totals?: (Limits & { timestamp: string; observed: number; value: number | null })[];
  components?: Record<string, number | string>[];
  effects?: { name: string; description: string }[];
  anomalies?: Anomaly[];
  members?: object[];
  estimation?: { order: number[]; seasonal_order: number[]; candidates?: object[] };
};
export type Accuracy = Record<string, number | null>;
export type Backtest = { forecast: Row[]; accuracy: Accuracy; baseline: Accuracy; by_lead: Accuracy[]; warnings: Warning[] };
export type Identification = {
  acf: (number | null)[];
  pacf: (number | null)[];
  white_noise_limit: number;
  suggested: { period: number; transform: string | object; d: number; seasonal_d: number };
};
export type Result<Reply> = Reply & { id: string; keys?: Record<string, string>; error?: Problem };
export type Batch<Reply> = { results: Result<Reply>[]; accuracy?: Accuracy; baseline?: Accuracy };

// What the page sends.

/** A query's options. A list is an option that is repeated. */
export type Options = Record<string, string | string[] | undefined>;
/** Without a body it is a GET. */
export type Call = { route: string; options: Options; body?: string | File };
/** With neither a reply nor a problem, the call is still under way. */
export type Answer<Reply> = { call: Call; reply?: Reply; problem?: Problem };

// The page's state.

export type Data = {
  /** An edit keeps it, and other data gets another. */
  id: number;
  /** A file that is not UTF-8 text is sent as it is. */
  body: string | File;
  /** Where it came from, in a sentence. */
  source: string;
  /** If it is an example: its file, and the settings that came with it. */
  example?: string;
  preset?: Settings;
};
/** By the name of the option, as text. An empty one is absent. */
export type Settings = Record<string, string | undefined>;
export type OpenSeries = {
  id: string;
  keys: Record<string, string>;
  /** The options that pick it, and the answers that hold for it alone. */
  options: Settings;
  /** Whether its forecast depends on the other series, through totals or sharing. */
  isJoint: boolean;
};
export type Request = { data: Data; settings: Settings; series: OpenSeries | null };
/** The values that were typed after one series' last, from `firstStep` on. */
export type Entered = { dataId: number; series: string; firstStep: string; texts: string[] };
export type State = {
  /** What the form holds. */
  draft: Request;
  /** What the results are about. */
  request: Request;
  /** The choices among the results, such as the tab, by the names of their controls. */
  view: Settings;
  entered: Entered[];
  key: string;
};

/** One series, as the panels see it. */
export type Subject = {
  state: State;
  /** The forecast from the data alone. */
  base: Forecast;
  history: Row[];
  /** Writes a number on the series' scale. */
  format: (value: number | null | undefined) => string;
  /** The number of entered values that are in use. */
  enteredCount: number;
  /** Asks a route about the data alone. */
  ask: <Reply>(route: string, options?: Options) => Answer<Reply>;
  /** Asks for the forecast that follows the entered values too. */
  askLatest: (options?: Options) => Answer<Forecast>;
};
