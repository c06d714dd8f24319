// Writes as TypeScript what a kernel and its caller must agree on, so that the AssemblyScript alone states it:
//
//   @unmanaged class Node { gain: f32; slot: u32 }   NODE = { gain: 0, slot: 1 } and NODE_WORDS = 2, in 32-bit words
//   enum Storage { Narrow = 0, Wide = 1 }            STORAGE = { narrow: 0, wide: 1 }
//   export const CELL_BYTES: u32 = 8                 CELL_BYTES = 8
import type {
  Class,
  DeclaredElement,
  FloatLiteralExpression,
  IntegerLiteralExpression,
  Program,
  PropertyPrototype,
  VariableLikeDeclarationStatement,
} from "assemblyscript";

/** The compiler declares its enums `const`, which `verbatimModuleSyntax` forbids using, but it exports them as objects too. */
type Enums = Record<string, Record<string, number>>;

const WORD_BYTES = 4;

const constant = (name: string, value: number | [string, number][]) =>
  `export const ${name} = ${typeof value === "number" ? value : `${JSON.stringify(Object.fromEntries(value))} as const`};\n`;

/** `program` has been compiled. What it imports from other folders is left out. */
export async function layoutsOf(program: Program): Promise<string> {
  const { CommonFlags, DecoratorFlags, ElementKind, LiteralKind } = (await import(
    "assemblyscript"
  )) as unknown as Enums;

  /** Undefined unless the value is written as a plain number. */
  function numberOf({ declaration }: DeclaredElement): number | undefined {
    const { initializer } = declaration as VariableLikeDeclarationStatement;
    if (initializer?.isLiteralKind(LiteralKind.Float)) return (initializer as FloatLiteralExpression).value;
    if (!initializer?.isLiteralKind(LiteralKind.Integer)) return undefined;
    return i64_low((initializer as IntegerLiteralExpression).value);
  }

  function enumEntry(member: DeclaredElement): [string, number] {
    const value = numberOf(member);
    if (value === undefined) throw new Error(`${member.internalName} has no plain number. Write one after it.`);
    return [member.name[0].toLowerCase() + member.name.slice(1), value];
  }

  function declarationsOf(element: DeclaredElement): string[] {
    const name = element.name.toUpperCase();
    const members = [...(element.members?.values() ?? [])];
    if (element.kind === ElementKind.Enum) return [constant(name, members.map(enumEntry))];
    if (element.kind === ElementKind.Class && element.hasDecorator(DecoratorFlags.Unmanaged)) {
      const fields = members.flatMap((member): [string, number][] => {
        const field = (member as PropertyPrototype).instance;
        return field?.isField ? [[member.name, field.memoryOffset / WORD_BYTES]] : [];
      });
      return [constant(name, fields), constant(`${name}_WORDS`, (element as Class).nextMemoryOffset / WORD_BYTES)];
    }
    const isExported = element.kind === ElementKind.Global && element.is(CommonFlags.Export | CommonFlags.Const);
    const value = isExported ? numberOf(element) : undefined;
    return value === undefined ? [] : [constant(element.name, value)];
  }

  const elements = [...program.elementsByName.values(), ...program.instancesByName.values()] as DeclaredElement[];
  return [...new Set(elements)]
    .filter(({ internalName }) => /^[\w-]+\/\w+$/.test(internalName))
    .flatMap(declarationsOf)
    .join("");
}
