// A bundle need not have the AWS SDK beside it. Without it, a model is read with signed requests of our own, which takes
// credentials and a region in the environment, as Lambda gives them.
import { AwsClient } from "aws4fetch";
import { messageOf, StoreError } from "../../shared/base/errors.ts";
import { joinKey } from "../../shared/store/keys.ts";
import type { ObjectInfo, Store } from "../../shared/store/store.ts";
import { hasSdk } from "./aws-sdk.ts";

const RETRIES = 5;
const TIMEOUT_MS = 120_000;

const { env } = process;
const region = env.AWS_REGION ?? env.AWS_DEFAULT_REGION;

const tagIn = (xml: string, name: string) => new RegExp(`<${name}>([^<]*)<`).exec(xml)?.[1];

/** As much of a Store as loading a model takes. */
class SignedReader implements Pick<Store, "uri" | "get" | "head" | "list"> {
  private readonly client = new AwsClient({
    accessKeyId: env.AWS_ACCESS_KEY_ID ?? "",
    secretAccessKey: env.AWS_SECRET_ACCESS_KEY ?? "",
    sessionToken: env.AWS_SESSION_TOKEN,
    service: "s3",
    region,
    retries: RETRIES,
  });

  constructor(
    private readonly bucket: string,
    private readonly prefix = "",
  ) {}

  uri(key: string): string {
    return `s3://${joinKey(this.bucket, this.prefix, key)}`;
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    return (await this.request("GET", key))?.bytes;
  }

  async head(key: string): Promise<ObjectInfo | undefined> {
    const headers = (await this.request("HEAD", key))?.headers;
    return headers && { key, size: Number(headers.get("content-length")), version: headers.get("etag") ?? "" };
  }

  async list(folder: string): Promise<ObjectInfo[]> {
    const whole = joinKey(this.prefix, folder);
    const query = `?list-type=2&encoding-type=url&prefix=${encodeURIComponent(whole && `${whole}/`)}`;
    const objects: ObjectInfo[] = [];
    for (let next: string | undefined = ""; next !== undefined; ) {
      const page = await this.request(
        "GET",
        folder,
        query + (next && `&continuation-token=${encodeURIComponent(next)}`),
      );
      const xml = new TextDecoder().decode(page?.bytes);
      for (const entry of xml.split("<Contents>").slice(1)) {
        const key = decodeURIComponent(tagIn(entry, "Key")?.replaceAll("+", " ") ?? "");
        const size = Number(tagIn(entry, "Size"));
        objects.push({ key: key.slice(this.prefix ? this.prefix.length + 1 : 0), size, version: "" });
      }
      next = tagIn(xml, "NextContinuationToken");
    }
    return objects;
  }

  /** Sends a request for the object or, with a `query`, for the bucket. Undefined if there is no such object. */
  private async request(method: string, key: string, query?: string) {
    const domain = region?.startsWith("cn-") ? "amazonaws.com.cn" : "amazonaws.com";
    const endpoint = env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL ?? `https://s3.${region}.${domain}`;
    const path = query ?? `/${joinKey(this.prefix, key).split("/").map(encodeURIComponent).join("/")}`;
    try {
      const url = `${endpoint.replace(/\/$/, "")}/${this.bucket}${path}`;
      const response = await this.client.fetch(url, { method, signal: AbortSignal.timeout(TIMEOUT_MS) });
      const bytes = new Uint8Array(await response.arrayBuffer());
      if (response.ok) return { bytes, headers: response.headers };
      const code = tagIn(new TextDecoder().decode(bytes), "Code");
      if (response.status === 404 && code !== "NoSuchBucket") return undefined;
      throw new Error(code ?? `status ${response.status}`);
    } catch (error) {
      const remedy = `Check that it exists in ${region}, and that the caller may read it. A bucket in another region needs @aws-sdk/client-s3.`;
      throw new StoreError(`cannot read ${this.uri(key)}: ${messageOf(error)}. ${remedy}`, { cause: error });
    }
  }
}

// Required, not imported, since loading it loads the SDK.
const sdkStore = () => require("../../shared/store/s3-store.ts") as { S3Store: unknown };

const canSign = region && env.AWS_ACCESS_KEY_ID && env.AWS_SECRET_ACCESS_KEY;

export const S3Store = canSign && !hasSdk("@aws-sdk/client-s3") ? SignedReader : sdkStore().S3Store;
