import { RemovalPolicy } from "aws-cdk-lib";
import {
  AccessLogFormat,
  AuthorizationType,
  EndpointType,
  LambdaRestApi,
  LogGroupLogDestination,
  type RestApi,
} from "aws-cdk-lib/aws-apigateway";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import { logGroupIn } from "./functions.ts";

/** Every path goes to the one function, which knows the routes. */
export function createApi(parent: Construct, handler: IFunction, requestsPerSecond: number): RestApi {
  const scope = new Construct(parent, "Gateway");
  const api = new LambdaRestApi(scope, "Api", {
    restApiName: "fanfold",
    description: "Starts and follows fanfold's runs, and serves their models.",
    handler,
    endpointTypes: [EndpointType.REGIONAL],
    defaultMethodOptions: { authorizationType: AuthorizationType.IAM },
    integrationOptions: { allowTestInvoke: false },
    // Access logs need a role that the whole account shares, so it stays when the stack goes.
    cloudWatchRole: true,
    cloudWatchRoleRemovalPolicy: RemovalPolicy.RETAIN,
    deployOptions: {
      stageName: "v1",
      throttlingRateLimit: requestsPerSecond,
      throttlingBurstLimit: 2 * requestsPerSecond,
      accessLogDestination: new LogGroupLogDestination(logGroupIn(scope)),
      accessLogFormat: AccessLogFormat.jsonWithStandardFields(),
    },
  });
  // ApiUrl says the same under a name that does not vary.
  api.node.tryRemoveChild("Endpoint");
  return api;
}
