// One of each for the life of the process: a warm function's data is cached by its Store object.
import { settingsFromEnvironment } from "../../shared/aws/settings.ts";
import { S3Store } from "../../shared/store/s3-store.ts";

export const settings = settingsFromEnvironment();
export const store = new S3Store(settings.bucket);
