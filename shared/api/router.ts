// Turns a request into a call of a handler, and its result or error into a response. It knows no transport.
import type * as z from "zod";
import { ConflictError, InputError, NotFoundError } from "../base/errors.ts";
import { counted, quote } from "../base/wording.ts";
import { MAX_EXPERIMENT_BYTES, parseDocument } from "../run/experiment/schema.ts";
import { parseExperimentText } from "../run/experiment/text.ts";
import { type Handlers, pathParamOf, type Route, type RouteTable, SeeOther } from "./route.ts";

/** Lambda takes 6 MB, and a body grows as it is wrapped in an event. */
export const MAX_BODY_BYTES = 4_000_000;

export interface ApiRequest {
  readonly method: string;
  /** The path as it was sent, still percent-encoded. */
  readonly path: string;
  readonly query?: Readonly<Record<string, string | undefined>>;
  /** Names may be in any case. */
  readonly headers?: Readonly<Record<string, string | readonly string[] | undefined>>;
  readonly body?: Uint8Array;
}

export interface ApiResponse {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

/** Rejects only at a fault that is not the caller's. The transport logs that, and decides how much of it to tell. */
export type Router = (request: ApiRequest) => Promise<ApiResponse>;

export class TooLargeError extends InputError {}

export const jsonResponse = (status: number, body: unknown, headers: Record<string, string> = {}): ApiResponse => ({
  status,
  headers: {
    "content-type": "application/json; charset=utf-8",
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
    ...headers,
  },
  body: JSON.stringify(body),
});

/** Undefined for a fault that is not the caller's. */
export function refusalOf(error: unknown): ApiResponse | undefined {
  if (error instanceof ConflictError) return jsonResponse(409, { message: error.message });
  if (!(error instanceof InputError)) return undefined;
  const { message, field } = error;
  // Data that is missing makes the experiment wrong. Only a run or a model can be "not found".
  const isUnknown = error instanceof NotFoundError && (field === "runId" || field === "name");
  return jsonResponse(isUnknown ? 404 : error instanceof TooLargeError ? 413 : 400, { message, field });
}

/** The path's params, still encoded, if it is this route's. */
function match(route: Route, path: string): [string, string][] | undefined {
  const [wanted, given] = [route.path, path.replace(/(?<=.)\/$/, "")].map((each) => each.split("/"));
  const fits = (segment: string, at: number) => (pathParamOf(segment) ? given[at] !== "" : segment === given[at]);
  if (wanted.length !== given.length || !wanted.every(fits)) return undefined;
  return wanted.flatMap((segment, at): [string, string][] => {
    const name = pathParamOf(segment);
    return name ? [[name, given[at]]] : [];
  });
}

function decodeSegment(field: string, segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new InputError(`${field}: ${quote(segment)} is not valid percent-encoding.`, { field });
  }
}

function readHeaders(schema: z.ZodObject, { headers = {} }: ApiRequest): unknown {
  const byName = new Map(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
  const read = ([field, header]: [string, z.ZodType]) => {
    const { success, data, error } = header.safeParse(byName.get(field.toLowerCase()));
    if (success) return [field, data];
    throw new InputError(`the ${field} header ${error.issues[0].message}.`, { field });
  };
  return Object.fromEntries(Object.entries(schema.shape).map(read));
}

function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw new InputError("the body is not UTF-8 text.");
  }
}

function parseJson(text: string): unknown {
  try {
    return text.trim() === "" ? {} : JSON.parse(text);
  } catch (error) {
    throw new InputError(`the body is not valid JSON: ${(error as SyntaxError).message}.`);
  }
}

async function readBody(schema: NonNullable<Route["body"]>, { body = new Uint8Array() }: ApiRequest): Promise<unknown> {
  const most = schema === "experiment" ? MAX_EXPERIMENT_BYTES : MAX_BODY_BYTES;
  if (body.length > most) throw new TooLargeError(`the body is over ${counted(most, "byte")}. Send less at a time.`);
  const text = decodeText(body);
  if (schema === "experiment") return parseExperimentText(text, "the experiment");
  return parseDocument(schema, parseJson(text), "the body");
}

export function createRouter<Table extends RouteTable>(routes: Table, handlers: Handlers<Table>): Router {
  const dispatch: Router = async (request) => {
    const atPath = Object.entries(routes).filter(([, route]) => match(route, request.path));
    if (atPath.length === 0) {
      return jsonResponse(404, { message: `there is no route ${quote(request.path)}. GET /openapi.json lists them.` });
    }
    const found = atPath.find(([, { method }]) => method === request.method);
    if (!found) {
      const allow = atPath.map(([, { method }]) => method).join(", ");
      return jsonResponse(405, { message: `this route takes ${allow}, not ${quote(request.method)}.` }, { allow });
    }
    const [id, route] = found;
    const params = match(route, request.path) ?? [];
    const handle = handlers[id] as (request: object) => Promise<unknown>;
    const result = await handle({
      path: Object.fromEntries(params.map(([name, segment]) => [name, decodeSegment(name, segment)])),
      query: route.query && parseDocument(route.query, request.query ?? {}, "the query"),
      headers: route.headers && readHeaders(route.headers, request),
      body: route.body && (await readBody(route.body, request)),
    });
    if (result instanceof SeeOther) return jsonResponse(303, result, { location: result.url });
    return jsonResponse(route.status ?? 200, result);
  };
  return (request) => dispatch(request).catch((error: unknown) => refusalOf(error) ?? Promise.reject(error));
}
