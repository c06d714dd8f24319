import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { type SavedForm, type SavedStage, table } from "../../../persistence/saved-form.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Model } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { selectSlots } from "./select-slots.ts";

interface SelectorColumns {
  readonly featuresCol: string;
  readonly outputCol: string;
}

const SAVED = { selectedFeatures: { array: "integer" } } as const;

export const selectorSchema = (input: Schema, { featuresCol, outputCol }: SelectorColumns): Schema =>
  oneColumnSchema(input, { inputCol: featuresCol, outputCol });

const ascending = (slots: readonly number[]) => [...new Set(slots)].sort((a, b) => a - b);

/** Keeps the slots that a selector chose, in the order that they have in the input. */
export abstract class SelectorModel extends Model {
  abstract readonly selectedFeatures: readonly number[];

  protected outputSchema(input: Schema): Schema {
    return selectorSchema(input, this.settings as SelectorColumns);
  }

  protected compute(data: DataFrame): DataFrame {
    const { featuresCol, outputCol } = this.settings as SelectorColumns;
    return data.withColumn(outputCol, selectSlots(data, featuresCol, ascending(this.selectedFeatures)));
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "selected", slots: ascending(this.selectedFeatures) };
  }

  override write(): SavedForm {
    return { tables: { data: table(SAVED, [{ selectedFeatures: this.selectedFeatures }]) } };
  }
}

export const readSelection = async (saved: SavedStage): Promise<readonly number[]> =>
  (await saved.row("data", SAVED)).selectedFeatures;
