// The router behind an API Gateway REST API, with a Lambda proxy integration.
import type { APIGatewayProxyEvent, APIGatewayProxyResult } from "aws-lambda";
import { type ApiRequest, type ApiResponse, jsonResponse, type Router } from "./router.ts";

/** The limit on a Lambda's result, in which the body is a JSON string. */
const MAX_RESULT_BYTES = 6_000_000;
/** Leaves room for each of its quotes to be escaped. */
export const MAX_REPORT_BYTES = 4_000_000;

/** Built from the resource, because `event.path` also has the base path of a custom domain. */
function pathOf({ resource, pathParameters }: APIGatewayProxyEvent): string {
  return resource.replace(/\{(\w+)(\+?)\}/g, (_, name: string, greedy: string) => {
    const value = pathParameters?.[name] ?? "";
    return greedy ? value : value.replaceAll("/", "%2F");
  });
}

const requestOf = (event: APIGatewayProxyEvent): ApiRequest => ({
  method: event.httpMethod,
  path: pathOf(event),
  query: event.queryStringParameters ?? undefined,
  headers: event.headers ?? undefined,
  body: Buffer.from(event.body ?? "", event.isBase64Encoded ? "base64" : "utf8"),
});

const resultOf = ({ status, headers, body }: ApiResponse): APIGatewayProxyResult => ({
  statusCode: status,
  headers,
  body,
});

/** A fault goes to `logFault`. The caller learns only the request's id. */
export function gatewayHandler(route: Router, logFault: (error: unknown, event: APIGatewayProxyEvent) => void) {
  return async (event: APIGatewayProxyEvent): Promise<APIGatewayProxyResult> => {
    try {
      const result = resultOf(await route(requestOf(event)));
      if (Buffer.byteLength(JSON.stringify(result)) <= MAX_RESULT_BYTES) return result;
      return resultOf(jsonResponse(413, { message: "the answer is over Lambda's 6 MB. Ask for less at a time." }));
    } catch (error) {
      logFault(error, event);
      const message = `the request failed. The function's log has the cause, under ${event.requestContext.requestId}.`;
      return resultOf(jsonResponse(500, { message }));
    }
  };
}
