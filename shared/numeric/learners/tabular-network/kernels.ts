// The contracts of the tabular network's SIMD loops, which are in ../../wasm/assembly/float-panels.ts and periodic.ts.
import { floatWorkspace, type NeuralKernels } from "../neural-network/kernels.ts";

type Address = number;

/** A matrix is stored in panels of this many columns, one panel after another and each row by row. */
export const PANEL = 8;
/** A wave is its frequency, its phase, and its weight in each of the three mixtures. */
export const WAVE_FLOATS = 5;
/** An embedded number gives this many inputs: itself, and three mixtures of its waves. */
export const INPUTS_PER_NUMBER = 4;

/** Every count of rows and columns is a multiple of PANEL. */
export interface TabularKernels extends NeuralKernels {
  /** `into = leftᵀ × right`, plus each row's entry of `start`. Both operands have `inner` rows. */
  multiplyPanels(
    into: Address,
    start: Address,
    left: Address,
    right: Address,
    rows: number,
    inner: number,
    columns: number,
  ): void;
  transposePanels(into: Address, from: Address, rows: number, columns: number): void;
  sumPanelRows(into: Address, from: Address, rows: number, columns: number): void;
  /** Copies a matrix that is stored row by row into panels, each row times its scale. */
  scaleIntoPanels(into: Address, from: Address, scales: Address, rows: number, columns: number): void;
  /** The backward pass of `scaleIntoPanels`. */
  unscaleFromPanels(
    into: Address,
    scaleGradient: Address,
    panels: Address,
    unscaled: Address,
    scales: Address,
    rows: number,
    columns: number,
  ): void;
  /** `inputs` has a line of `batch` floats for each input. From each number's line, it fills in the next three. */
  embedPeriodic(inputs: Address, waves: Address, numbers: number, numWaves: number, batch: number): void;
  /** The backward pass of `embedPeriodic`: writes the gradient of each wave. */
  periodicGradient(
    into: Address,
    inputs: Address,
    inputGradient: Address,
    waves: Address,
    numbers: number,
    numWaves: number,
    batch: number,
  ): void;
}

export interface FloatSpace<Name extends string> {
  readonly kernels: TabularKernels;
  readonly floats: Record<Name, Float32Array>;
}

/** Zeroed arrays of the given lengths, and the kernels that can reach them. */
export const floatSpace = <Name extends string>(lengths: Record<Name, number>) =>
  floatWorkspace(lengths) as FloatSpace<Name>;
