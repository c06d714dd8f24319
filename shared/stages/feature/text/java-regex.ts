// Spark's patterns are Java's. They look like JavaScript's, but \s, \b, ".", "$", flags and classes all differ.
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import { caselessClass, propertyClass, shorthandClass, VERTICAL_SPACE } from "./java-regex-classes.ts";

const MAX_NESTING = 100;
const CONTROLS: Readonly<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
const ANY = "[\\s\\S]";

const escaped = (codePoint: number) => `\\u{${codePoint.toString(16)}}`;

/** Reads a Java pattern and writes one for the `v` flag that needs no other flag. */
class Translator {
  private rest: string;
  private flags = new Set<string>();
  private depth = 0;
  private helperGroups = 0;
  /** The name of each capturing group, if it has one. All are renamed, as helper groups shift their numbers. */
  private readonly groups: (string | undefined)[] = [];

  constructor(private readonly pattern: string) {
    this.rest = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined ? whole : Array.from(quoted, (char) => `\\x{${char.codePointAt(0)?.toString(16)}}`).join(""),
    );
  }

  translate(): RegExp {
    const source = this.alternatives();
    if (this.rest) this.refuse('a ")" closes no group');
    try {
      return new RegExp(source, "gv");
    } catch {
      return this.refuse("it is malformed");
    }
  }

  private refuse(cause: string): never {
    throw new InputError(
      `the pattern ${quote(this.pattern)} cannot be used: ${cause}. Rewrite it, in the syntax of Java's regular expressions.`,
    );
  }

  /** Consumes what an anchored expression matches. */
  private take(expected: RegExp): RegExpExecArray | null {
    const match = expected.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }

  private skipComments(): void {
    if (this.flags.has("x")) this.take(/^(?:[ \t-\r]|#.*)*/);
  }

  private nested(read: () => string): string {
    if (++this.depth > MAX_NESTING) this.refuse(`it nests more than ${MAX_NESTING} deep`);
    const source = read();
    this.depth--;
    return source;
  }

  private alternatives(): string {
    let source = "";
    for (this.skipComments(); this.rest && this.rest[0] !== ")"; this.skipComments()) {
      source += this.take(/^\|/) ? "|" : this.quantified(this.atom());
    }
    return source;
  }

  private quantified(atom: string): string {
    this.skipComments();
    const quantifier = atom && this.take(/^([*+?]|\{\d+(?:,\d*)?\})([?+]?)/);
    if (!quantifier) return atom;
    const [, count, mode] = quantifier;
    return mode === "+" ? this.atomic(`(?:${atom})${count}`) : `(?:${atom})${count}${mode}`;
  }

  /** A lookahead never backtracks, so matching what it captured is an atomic group. */
  private atomic(source: string): string {
    const name = `atomic${this.helperGroups++}`;
    return `(?=(?<${name}>${source}))\\k<${name}>`;
  }

  private atom(): string {
    if (/^[*+?{]/.test(this.rest)) this.refuse(`${quote(this.rest[0])} repeats nothing`);
    if (this.take(/^\(/)) return this.nested(() => this.group());
    if (this.take(/^\\R/)) return `(?:\\r\\n|[${VERTICAL_SPACE}])`;
    if (this.take(/^\./)) return this.flags.has("s") ? ANY : `[^${this.lineEnds()}]`;
    const anchor = this.take(/^(?:[$^]|\\[AZzbB])/);
    if (anchor) return this.anchor(anchor[0]);
    return this.backReference() ?? this.characterSet() ?? `[${this.range(this.character())}]`;
  }

  private group(): string {
    const outer = this.flags;
    const switches = this.take(/^\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/);
    if (switches) {
      const [on, off] = [switches[1], switches[2] ?? ""].map((letters) => letters.replace("U", "Uu"));
      this.flags = new Set([...outer, ...on].filter((flag) => !off.includes(flag)));
      if (switches[3] === ")") return "";
    }
    let opening = switches ? "?:" : this.take(/^\?(?:<?[=!]|>)/)?.[0];
    opening ??= `?<group${this.groups.push(this.take(/^\?<([a-zA-Z][a-zA-Z0-9]*)>/)?.[1])}>`;
    const body = this.alternatives();
    if (!this.take(/^\)/)) this.refuse('a "(" is never closed');
    // Read backwards, as a lookbehind is, the stand-in for an atomic group would match nothing.
    if (/^\?<[=!]/.test(opening) && body.includes("<atomic")) this.refuse("a lookbehind cannot be possessive here");
    this.flags = outer;
    return opening === "?>" ? this.atomic(body) : `(${opening}${body})`;
  }

  private lineEnds(): string {
    return this.flags.has("d") ? "\\n" : "\\n\\r\\x85\\u2028\\u2029";
  }

  private anchor(anchor: string): string {
    const [lineEnd, outsideCrLf] = this.flags.has("d")
      ? ["\\n", ""]
      : [`(?:\\r\\n|[${this.lineEnds()}])`, "(?!(?<=\\r)\\n)"];
    const multiline = this.flags.has("m");
    if (anchor === "^" && multiline) return `(?<=^|${lineEnd})${outsideCrLf}(?!$)`;
    if (anchor === "^" || anchor === "\\A") return "^";
    if (anchor === "\\z") return "$";
    if (anchor === "$" && multiline) return `(?=${lineEnd}|$)${outsideCrLf}`;
    if (anchor === "$" || anchor === "\\Z") return `(?=${lineEnd}?$)${outsideCrLf}`;
    // In Java 17, \b counts every letter and digit, and an accent on one, even though \w is ASCII only.
    const word = this.flags.has("U")
      ? `[${shorthandClass("w", true)}]`
      : "[\\p{L}\\p{Nd}_]|\\p{Mn}(?<=[\\p{L}\\p{Nd}]\\p{Mn}+)";
    const boundary = `(?<=${word})(?!${word})|(?<!${word})(?=${word})`;
    return anchor === "\\b" ? `(?:${boundary})` : `(?!${boundary})`;
  }

  private backReference(): string | undefined {
    const reference = this.take(/^\\(?:([1-9])|k<(\w+)>)/);
    if (!reference) return undefined;
    if (this.flags.has("i")) this.refuse("a back reference cannot ignore case here");
    let group = reference[1] ? Number(reference[1]) : this.groups.indexOf(reference[2]) + 1;
    while (reference[1] && /^\d/.test(this.rest) && group * 10 + Number(this.rest[0]) <= this.groups.length) {
      group = group * 10 + Number(this.take(/^\d/)?.[0]);
    }
    if (group < 1 || group > this.groups.length) this.refuse(`${reference[0]} refers to no earlier group`);
    return `\\k<group${group}>`;
  }

  /** A bracketed class, a shorthand such as \d, or a property such as \p{L}. */
  private characterSet(): string | undefined {
    if (this.take(/^\[/)) return this.nested(() => this.bracketed());
    const named = this.take(/^\\(?:([dswhv])|p(?:\{([^}]*)\}|(\w)))/i);
    if (!named) return undefined;
    const [written, shorthand, long, short] = named;
    const unicode = this.flags.has("U");
    const body = shorthand ? shorthandClass(shorthand.toLowerCase(), unicode) : propertyClass(long ?? short, unicode);
    if (!body) this.refuse(`${written} is not a class that fanfold knows`);
    return `[${/[A-Z]/.test(written[1]) ? "^" : ""}${this.flags.has("i") ? caselessClass(body) : body}]`;
  }

  private bracketed(): string {
    const negation = this.take(/^\^/) ? "^" : "";
    const operands = [""];
    // A "]" that comes first is an ordinary character.
    for (let first = true; first || !this.take(/^\]/); first = false) {
      if (!this.rest) this.refuse('a "[" is never closed');
      if (this.take(/^&&/)) operands.push("");
      else operands[operands.length - 1] += this.characterSet() ?? this.bracketedRange();
      this.skipComments();
    }
    const intersected = operands.filter(Boolean).map((operand) => `[${operand}]`);
    return `[${negation}${intersected.join("&&")}]`;
  }

  private bracketedRange(): string {
    this.skipComments();
    const first = this.character();
    const last = this.take(/^-(?=[^[\]])/) ? this.character() : first;
    if (last < first) this.refuse("a range runs backwards");
    return this.range(first, last);
  }

  /** A range of characters. Under (?i) it gains the other letter case: of ASCII letters alone, unless (?u) is on too. */
  private range(first: number, last = first): string {
    let body = first === last ? escaped(first) : `${escaped(first)}-${escaped(last)}`;
    if (!this.flags.has("i")) return body;
    const lastCased = Math.min(last, this.flags.has("u") ? 0x1e943 : 0x7a);
    for (let codePoint = first; codePoint <= lastCased; codePoint++) {
      const char = String.fromCodePoint(codePoint);
      for (const other of [char.toLowerCase(), char.toUpperCase()]) {
        if (other !== char && other.length === char.length) body += escaped(other.codePointAt(0) as number);
      }
    }
    return body;
  }

  private character(): number {
    const pair = this.take(/^\\u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/i);
    if (pair) return 0x10000 + (Number(`0x${pair[1]}`) - 0xd800) * 0x400 + Number(`0x${pair[2]}`) - 0xdc00;
    const hex = this.take(/^\\(?:x([\da-fA-F]{2})|x\{([\da-fA-F]{1,6})\}|u([\da-fA-F]{4}))/);
    if (hex) return Number(`0x${hex[1] ?? hex[2] ?? hex[3]}`);
    const octal = this.take(/^\\0([0-3][0-7]{2}|[0-7]{1,2})/);
    if (octal) return Number(`0o${octal[1]}`);
    const control = this.take(/^\\(?:([tnfrae])|c(.))/);
    if (control) return control[1] ? CONTROLS[control[1]] : control[2].charCodeAt(0) ^ 64;
    const plain = this.take(/^(?:\\([^a-zA-Z0-9])|([^\\]))/u);
    if (!plain) this.refuse(`${this.rest.slice(0, 2)} is not an escape that fanfold knows`);
    return (plain[1] ?? plain[2]).codePointAt(0) as number;
  }
}

/** A global expression that matches what the Java pattern does. Throws if the pattern is wrong or has no equivalent. */
export const javaRegex = (pattern: string): RegExp => new Translator(pattern).translate();

/** Java's `split`: groups add nothing, and there is no empty piece at the end, or before an empty match at the start. */
export function javaSplit(text: string, separator: RegExp): string[] {
  const pieces: string[] = [];
  let start = 0;
  // Unlike matchAll, this does not copy the expression for every text.
  for (let match = separator.exec(text); match; match = separator.exec(text)) {
    const end = separator.lastIndex;
    if (end === match.index) separator.lastIndex += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
    if (end === 0) continue;
    pieces.push(text.slice(start, match.index));
    start = end;
  }
  pieces.push(text.slice(start));
  return withoutTrailingBlanks(pieces);
}

/** As in Java, a text that was not split at all stays, even if it is empty. */
export function withoutTrailingBlanks(pieces: string[]): string[] {
  if (pieces.length > 1) while (pieces.at(-1) === "") pieces.pop();
  return pieces;
}
