import type * as z from "zod";

/** What a route takes and gives. The router checks requests by it, and the OpenAPI document is made from it. */
export interface Route {
  readonly method: "GET" | "POST" | "DELETE";
  /** A part in braces, such as `{runId}`, stands for one path segment. */
  readonly path: string;
  readonly summary: string;
  readonly query?: z.ZodObject;
  readonly headers?: z.ZodObject;
  /** An experiment may be JSON or YAML, and the run service checks it. Any other body is JSON. */
  readonly body?: z.ZodType | "experiment";
  /** The HTTP status of a success. The default is 200. */
  readonly status?: number;
  readonly response: z.ZodType;
  /** When it gives each other status, beyond the 400 and 500 that any route can. */
  readonly otherwise?: Readonly<Record<number, string>>;
}

/** The routes, by their OpenAPI operation ids. */
export type RouteTable = Readonly<Record<string, Route>>;

type Frozen<T> = T extends object ? { readonly [Key in keyof T]: Frozen<T[Key]> } : T;
type Parsed<Schema> = Schema extends z.ZodType ? z.output<Schema> : unknown;
type PathParams<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Record<Name, string> & PathParams<Rest>
  : unknown;

export type ResponseOf<R extends Route> = Frozen<z.output<R["response"]>>;

interface RequestOf<R extends Route> {
  readonly path: PathParams<R["path"]>;
  readonly query: Parsed<R["query"]>;
  readonly headers: Parsed<R["headers"]>;
  readonly body: Parsed<R["body"]>;
}

/** An answer that is too large to send, and is fetched from elsewhere. */
export class SeeOther {
  constructor(readonly url: string) {}
}

export type Handlers<Table extends RouteTable> = {
  readonly [Id in keyof Table]: (request: RequestOf<Table[Id]>) => Promise<ResponseOf<Table[Id]> | SeeOther>;
};

export const pathParamOf = (segment: string): string | undefined => /^\{(\w+)\}$/.exec(segment)?.[1];
