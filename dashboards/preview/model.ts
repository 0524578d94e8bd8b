// What passes between Node and the page.

export interface Target {
  refId: string;
  query: string;
  resultFormat?: string;
  alias?: string;
}

export interface Panel {
  id: number;
  type: string;
  title: string;
  description?: string;
  gridPos: { x: number; y: number; w: number; h: number };
  targets: Target[];
  transformations?: Array<{ id: string; options: unknown }>;
  interval?: string;
  timeFrom?: string;
  options: object;
  fieldConfig: {
    defaults: { noValue?: string; custom?: object };
    overrides: Array<{
      matcher: { id: string; options: unknown };
      properties: Array<{ id: string; value: unknown }>;
    }>;
  };
}

export interface Board {
  title: string;
  time?: { from: string; to: string };
  links: Array<{ title: string }>;
  templating: {
    list?: Array<{
      name: string;
      label?: string;
      query: string;
      includeAll: boolean;
      allValue?: string;
    }>;
  };
  panels: Panel[];
}

/** How a dashboard is opened. */
export interface View {
  choices?: Record<string, string | string[]>;
  time?: { from: string; to: string };
  now?: number;
}

/** One series of InfluxDB's answer. */
export interface Series {
  tags?: Record<string, string>;
  columns: string[];
  values?: Array<Array<string | number | null>>;
}
