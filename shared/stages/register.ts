// Importing this file makes the built-in stages known to experiments and to `load`.

import { registerLoaders } from "../persistence/registry.ts";
import { type Component, flatten } from "../pipeline/component.ts";
import { BUILT_IN } from "./built-in.ts";

registerLoaders(BUILT_IN);

/** Whether any of the components is, or holds, a class of the user's own. */
export const hasCustomStage = (components: readonly Component[]): boolean =>
  components.flatMap(flatten).some((each) => BUILT_IN.get(each.declaration.type)?.() !== (each.constructor as unknown));
