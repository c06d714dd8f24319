import { InputError } from "../../../base/errors.ts";
import { alternatives, quote } from "../../../base/wording.ts";
import type { VectorColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Transformer } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { selectSlots } from "./select-slots.ts";

const distinct = {
  default: [],
  rule: { says: "with none twice", holds: (items: readonly unknown[]) => new Set(items).size === items.length },
};

export class VectorSlicer extends declareStage(Transformer, {
  type: "VectorSlicer",
  spark: "org.apache.spark.ml.feature.VectorSlicer",
  summary: "Takes some of a vector's slots: first those given by index, then those given by name.",
  rowWise: true,
  params: {
    inputCol,
    outputCol,
    indices: param.list("The slots to take, counted from 0.", param.integer("", { min: 0 }), distinct),
    names: param.list("The slots to take, by the names that a VectorAssembler gave them.", param.string(""), distinct),
  },
}) {
  protected outputSchema(input: Schema): Schema {
    const { indices, names } = this.settings;
    if (indices.length + names.length === 0) throw new InputError("no slot is chosen. Set indices or names.");
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol, indices, names } = this.settings;
    const vectors = data.vectors(inputCol);
    const named = names.map((name) => (vectors.length === 0 ? 0 : this.slotNamed(name, vectors)));
    return data.withColumn(outputCol, selectSlots(data, inputCol, [...indices, ...named]));
  }

  override slotOrigins(input: DataFrame): SlotOrigins {
    const { inputCol, indices, names } = this.settings;
    const slotNames = input.column(inputCol).metadata?.slots?.map(({ name }) => name) ?? [];
    return { kind: "selected", slots: [...indices, ...names.map((name) => slotNames.lastIndexOf(name))] };
  }

  private slotNamed(name: string, { metadata }: VectorColumn): number {
    const { inputCol, indices } = this.settings;
    const attributes = metadata?.slots ?? [];
    const slot = attributes.findLastIndex((attribute) => attribute.name === name);
    if (slot < 0) {
      const known = attributes.flatMap((attribute) => attribute.name ?? []);
      throw new InputError(
        `column ${quote(inputCol)} has no slot ${quote(name)}. ${alternatives(name, known, "named slots")}`,
      );
    }
    if (indices.includes(slot))
      throw new InputError(`${quote(name)} is slot ${slot}, which indices has too. Choose it once.`);
    return slot;
  }
}
